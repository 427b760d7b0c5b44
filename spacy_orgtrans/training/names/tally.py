"""Counting phrases and English word pairs in aligned names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ...lexicon.phrases import GROUPS, Use
from ...lexicon.scoring import BRAND, EDGE, PLACE
from ...lexicon.search import LONGEST_PHRASE
from ...lexicon.styles import GROUP_OF_STYLE, style_of
from ...records import Chunk
from ...structure.vocabulary import split_place, terms
from .aligner import legal_start
from .corpus import Example
from .labeller import CONJUNCTIONS
from .pairs import is_function, plain
from .references import References

# Words that a conventional phrase may absorb, as "Polytechnic" does for 职业技术学院.
_ABSORBED = frozenset({"职业", "技术", "高等", "专科", "科学", "研究", "工作", "事业", "业", "学"}) | CONJUNCTIONS
_DIVISION = re.compile(r" (?:City|Provinc(?:e|ial)|Municipal(?:ity)?|County|District|Town|State|Prefecture)$", re.I)

Sighting = tuple[Use, str, int]


@dataclass
class Tally:
    """`phrases` counts (use, English in lower case, group) for each key; `spellings` how that English was written."""

    phrases: dict[str, Counter[Sighting]] = field(default_factory=lambda: defaultdict(Counter))
    bigrams: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    spellings: Counter[str] = field(default_factory=Counter)

    def add(self, examples: Iterable[Example], references: References) -> "Tally":
        for example in examples:
            if not _corresponds(example):
                continue
            words = [(example.key[start:end], label) for start, end, label in example.words]
            group = GROUP_OF_STYLE[style_of(example.pair.chinese, words, references.on_mainland)]
            for key, use, english in _phrases(example):
                self.phrases[key][use, english.lower(), GROUPS.index(group)] += 1
            sequence = [EDGE, *_classed_tokens(example), EDGE]
            grams = [
                *sequence[1:],
                *map(" ".join, zip(sequence, sequence[1:], strict=False)),
                *[""] * (len(sequence) - 1),
            ]
            self.bigrams[group].update(grams)
            if not example.pair.from_register:
                self.bigrams["all"].update(grams)
            if not example.pair.english.isupper():
                self.spellings.update(example.tokens)
        return self


def _corresponds(example: Example) -> bool:
    """A pair that is no translation has words left over on both sides, and little that is known."""
    body = legal_start(example.key)
    known = sum(link.end - link.start for link in example.links if link.how != "rest")
    brands = sum(end - start for start, end, label in example.words if label == "NC")
    return known >= 0.5 * (body - brands) and bool(example.links)


def _english_span(example: Example, words: Sequence[Chunk]) -> tuple[int, int] | None:
    """The tokens that translate these words and nothing else."""
    start, end = words[0].start, words[-1].end
    links = [link for link in example.links if link.start < end and link.end > start]
    if not links or links[0].start < start or links[-1].end > end:
        return None
    for word in words:
        text = example.key[word.start : word.end]
        needed = len(split_place(text)[0] if word.label == "LC" else text.replace("·", ""))
        covered = sum(max(0, min(link.end, word.end) - max(link.start, word.start)) for link in links)
        absorbed = len(words) > 1 and not covered and text in _ABSORBED
        if (
            covered < needed
            and not absorbed
            and not (word.label in ("MC", "KC") and covered >= needed - 1 > 0 < covered - 1)
        ):
            return None
    first, last = min(link.first for link in links), max(link.last for link in links)
    linked = {i for link in links for i in range(link.first, link.last)}
    if all(i in linked or is_function(example.tokens[i]) for i in range(first, last)):
        return first, last
    return None


def _phrases(example: Example) -> Iterator[tuple[str, Use, str]]:
    body = legal_start(example.key)
    words = [word for word in example.words if word.end <= body]
    for i, word in enumerate(words):
        for run in (words[i:j] for j in range(i + 1, min(i + LONGEST_PHRASE, len(words)) + 1)):
            key = example.key[word.start : run[-1].end]
            if len(run) > 1 and ("(" in key or ")" in key or any(part.label in ("LC", "NC") for part in run)):
                break
            # The model holds words and phrases, never whole names.
            if key == example.key or (len(run) == len(words) > 1) or not (span := _english_span(example, run)):
                continue
            english = " ".join(example.tokens[span[0] : span[1]])
            if word.label == "LC":
                own_name, suffix = split_place(key)
                yield (
                    (key if "auto" in english.lower() else own_name),
                    "place",
                    _DIVISION.sub("", english) if suffix else english,
                )
            elif word.label == "NC":
                yield key, "brand", english
            elif len(run) == 1 or not _only_the_keyword(example.key[run[-1].start : run[-1].end], english):
                yield key, "term", english


def _only_the_keyword(last_word: str, english: str) -> bool:
    """职业学院 as plain "College" has lost a word, though people write it so."""
    return last_word in terms() and english.title() in terms()[last_word].english


def _classed_tokens(example: Example) -> list[str]:
    """The English words, with each brand and place reduced to its class."""
    tokens = [token.lower() for token in example.tokens]
    for start, end, label in example.words:
        for link in example.links:
            if label in ("NC", "LC") and start <= link.start < end:
                for i in range(link.first, link.last):
                    if label == "NC" or not _DIVISION.match(f" {tokens[i]}"):
                        tokens[i] = BRAND if label == "NC" else PLACE
    return [
        token for i, token in enumerate(tokens) if plain(token) and (token[0] != "<" or tokens[i - 1 : i] != [token])
    ]
