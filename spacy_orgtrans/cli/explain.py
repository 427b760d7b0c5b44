"""`orgtrans explain`: every step from one name to its answer."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from .match import links_line
from .options import Settings, with_settings
from .run import Run
from .status import printable

if TYPE_CHECKING:
    from ..mining.inquiry import Outcome
    from ..mining.zh_en.direction import ChineseToEnglish
    from ..records import Name, Record

SHOWN = 5


@with_settings
def explain(settings: Settings, name: Annotated[str, typer.Argument(metavar="NAME", help="One name.")]) -> None:
    """Show how a name is answered: chunks, words, query, snippets, word links and scores."""
    from ..mining.zh_en.direction import ChineseToEnglish

    with Run(settings) as run:
        translator = run.translator
        direction = translator._direction
        (parsed,) = translator._parse([name])
        outcome = translator._lookup.trace(parsed)
        record = translator._record(parsed, outcome)
        lines = [("Name", name)]
        if translator._lookup.accepts(name):
            lines += _analysis(parsed, direction if isinstance(direction, ChineseToEnglish) else None)
            lines += [("Query", str(direction.query(parsed))), ("Hits", _hit_counts(outcome))]
            if isinstance(direction, ChineseToEnglish):
                lines += _candidates(direction, parsed, outcome)
                if record["translation"]:
                    lines.append(("Links", links_line(direction.links(parsed, record["translation"])) or "none"))
        lines += _answers(record)
        for (label, text), (previous, _) in zip(lines, [("", ""), *lines], strict=False):
            print(f"{'' if label == previous else label:<11}{printable(text.replace(chr(10), ' '))}")


def _analysis(name: "Name", direction: "ChineseToEnglish | None") -> Iterator[tuple[str, str]]:
    if name.chunks:
        yield "Chunks", "  ".join(f"{name.text[start:end]}/{label}" for start, end, label in name.chunks)
    for word in name.words:
        options = direction.phrases.translations(word.key)[:3] if direction else ()
        yield (
            "Words",
            f"{name.text[word.start : word.end]}  {', '.join(f'{en} ({p:.2f})' for en, p in options)}".strip(),
        )


def _hit_counts(outcome: "Outcome") -> str:
    sources = [found.source for found in outcome.found]
    counts = ", ".join(f"{sources.count(source)} from {source}" for source in dict.fromkeys(sources))
    return counts or "none (look further with --index DIR or --source web)"


def _candidates(direction: "ChineseToEnglish", name: "Name", outcome: "Outcome") -> Iterator[tuple[str, str]]:
    from ..mining.zh_en.candidates import snippet

    weights, texts = direction.ranker.weights, [found for found in outcome.found if not found.hit.translation]
    for candidate, chance in direction.weigh(name, direction.guess(name), texts)[:SHOWN] if texts else ():
        english, best = candidate.spelling(), candidate.sightings[0]
        terms = {feature: weights.get(feature, 0.0) * value for feature, value in candidate.features[0].items()}
        largest = sorted(terms, key=lambda feature: -abs(terms[feature]))[:8]
        yield "In pages", f"{chance:.2f}  {english}"
        yield "In pages", f"      snippet: {snippet(best)}  [{best.reading.found.hit.url}]"
        yield "In pages", f"      links:   {links_line(direction.links(name, english)) or 'none'}"
        yield (
            "In pages",
            f"      score:   {sum(terms.values()):.1f} = "
            + "; ".join(f"{term} {terms[term]:+.1f}" for term in largest)
            + "; …" * (len(terms) > len(largest)),
        )


def _answers(record: "Record") -> Iterator[tuple[str, str]]:
    for candidate in record["candidates"]:
        yield "Candidates", f"{candidate['confidence']:.2f}  {candidate['translation']}  [{candidate['method']}]"
    for evidence in record["evidence"]:
        yield "Evidence", f"{evidence['source']} {evidence['url']}".strip() + f": {evidence['snippet']}"
    for warning in record["warnings"]:
        yield "Warning", warning
    if not record["translation"]:
        yield "Answer", "none"
        return
    acronym = f" ({record['acronym']})" if record["acronym"] else ""
    guess = ", a guess" if record["method"] in ("composed", "suggested") else ""
    yield "Answer", f"{record['translation']}{acronym}  [{record['method']}{guess}, {record['confidence']:.2f}]"
