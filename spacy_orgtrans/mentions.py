"""The organizations of one document: each is translated with the text as a source, a short form as its full name."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, NamedTuple

from .mining.inquiry import Outcome
from .records import Evidence, Name, Record
from .structure.short_forms import find_contractions, find_definitions, is_generic
from .text.fold import fold_key

if TYPE_CHECKING:
    from .translator import Translator

# The text states a definition, but a contraction is our reading, so its answer is never reported as sure.
CONTRACTION_CONFIDENCE = 0.85


class ShortFormRecord(Record):
    full_name: str


class _Link(NamedTuple):
    """The mention that a short form stands for, and the words that define it, if any do."""

    full: int
    definition: str | None


def translate_mentions(
    translator: "Translator", text: str, spans: Sequence[tuple[int, int]], names: Sequence[Name] | None = None
) -> list[Record]:
    """A record for each span of `text`, in order. `names` are the spans already parsed."""
    if not spans:
        return []
    if names is None:
        names = translator._parse([text[start:end] for start, end in spans])
    # A refused name comes without a key, but a Latin one may still be a short form.
    names = [name if name.key else Name(name.text, fold_key(name.text)) for name in names]
    links = _find_links(text, spans, names)
    dependent = {number for number, name in enumerate(names) if number in links or is_generic(name.key)}
    listed = set(filter(translator._lookup.glossary_answers, {names[number].text for number in dependent}))
    asked = [number for number, name in enumerate(names) if number not in dependent or name.text in listed]
    records = dict(zip(asked, translator._translate_parsed([names[number] for number in asked], text), strict=True))

    def record_of(number: int) -> Record:
        own, chain = translator._record(names[number], Outcome([])), []
        while number not in records and number in links:
            chain.append(links[number])
            number = links[number].full
        return _inherit(own, records[number], chain) if chain else own

    return [records.get(number) or record_of(number) for number in range(len(names))]


def _find_links(text: str, spans: Sequence[tuple[int, int]], names: Sequence[Name]) -> dict[int, _Link]:
    defined = defaultdict(list)
    for definition in sorted(find_definitions(text, spans), key=lambda definition: definition.start):
        defined[definition.key].append(definition)
    # A name that is given a short form is not one, which also rules out circles.
    for full in {names[definition.span].key for definitions in defined.values() for definition in definitions}:
        defined.pop(full, None)
    first_mention = {name.key: number for number, name in reversed(list(enumerate(names)))}
    # A contraction is weighed against full names only: a defined short form is not a second body.
    contractions = find_contractions(name for name in names if name.key not in defined and not is_generic(name.key))
    links = {}
    for number, name in enumerate(names):
        if definitions := defined.get(name.key):
            # Where a text defines one form twice, the latest definition holds.
            latest = bisect_right(definitions, spans[number][0], key=lambda definition: definition.start) - 1
            definition = definitions[max(latest, 0)]
            links[number] = _Link(definition.span, text[definition.start : definition.end])
        elif name.key in contractions:
            links[number] = _Link(first_mention[contractions[name.key]], None)
    return links


def _inherit(own: Record, full: Record, chain: Sequence[_Link]) -> ShortFormRecord:
    record: ShortFormRecord = {**deepcopy(full), "full_name": full["name"]}
    record.update({"name": own["name"], "chunks": own["chunks"], "words": own["words"]})
    if any(link.definition is None for link in chain):
        for scored in (record, *record["candidates"]):
            scored["confidence"] = round(scored["confidence"] * CONTRACTION_CONFIDENCE, 4)
    # A guess has no evidence, and a definition is none for it.
    if record["evidence"]:
        record["evidence"] += [
            Evidence(source="document", url="", snippet=link.definition) for link in chain if link.definition
        ]
    return record
