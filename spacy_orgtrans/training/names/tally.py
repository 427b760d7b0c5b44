"""Counting phrases and English word pairs in aligned names."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ...lexicon.phrases import GROUPS, Use
from ...lexicon.scoring import BRAND, EDGE, PLACE
from ...lexicon.search import LONGEST_PHRASE
from ...lexicon.styles import GROUP_OF_STYLE, style_of
from ...records import Chunk
from ...structure.vocabulary import keywords, split_place, terms
from .aligner import legal_start
from .corpus import Example
from .labeller import CONJUNCTIONS
from .pairs import is_function, plain

# A phrase whose English leaves a word out ("Polytechnic") is a convention if it has this count and share of its uses.
CONVENTION_COUNT, CONVENTION_SHARE = 4, 0.05
# Its keyword alone ("College") needs far more: usually that is just a word dropped.
BARE_KEYWORD_SHARE = 0.25
_DIVISION = re.compile(r" (?:City|Provinc(?:e|ial)|Municipal(?:ity)?|County|District|Town|State|Prefecture)$", re.I)

Sighting = tuple[Use, str, int]


@dataclass
class Tally:
    """`phrases` counts (use, English in lower case, group) for each key; `spellings` how that English was written."""

    phrases: dict[str, Counter[Sighting]] = field(default_factory=lambda: defaultdict(Counter))
    bigrams: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    spellings: Counter[str] = field(default_factory=Counter)

    def add(self, examples: Iterable[Example], on_mainland: Callable[[str], bool], keep_all: bool = False) -> "Tally":
        """`keep_all` also counts shortened phrases that are too rare to be conventions."""
        runs, shortened = Counter[tuple[str, int]](), Counter[tuple[str, str, int]]()
        for example in examples:
            if not _corresponds(example):
                continue
            words = [(example.key[start:end], label) for start, end, label in example.words]
            group = GROUP_OF_STYLE[style_of(example.pair.chinese, words, on_mainland)]
            for key, use, english, is_whole in _phrases(example):
                runs[key, GROUPS.index(group)] += 1
                if english and is_whole:
                    self.phrases[key][use, english.lower(), GROUPS.index(group)] += 1
                elif english:
                    shortened[key, english.lower(), GROUPS.index(group)] += 1
            sequence = [EDGE, *_classed_tokens(example), EDGE]
            grams = [*sequence[1:], *map(" ".join, pairwise(sequence)), *[""] * (len(sequence) - 1)]
            self.bigrams[group].update(grams)
            if not example.pair.from_register:
                self.bigrams["all"].update(grams)
            if not example.pair.english.isupper():
                self.spellings.update(example.tokens)
        bare_keywords = {english.lower() for word in keywords() for english in terms()[word].english}
        for (key, english, index), count in shortened.items():
            share = BARE_KEYWORD_SHARE if english in bare_keywords else CONVENTION_SHARE
            if keep_all or count >= max(CONVENTION_COUNT, share * runs[key, index]):
                self.phrases[key]["term", english, index] += count
        return self


def _corresponds(example: Example) -> bool:
    """A pair that is no translation has words left over on both sides, and little that is known."""
    body = legal_start(example.key)
    known = sum(link.end - link.start for link in example.links if link.how != "rest")
    brands = sum(end - start for start, end, label in example.words if label == "NC")
    return known >= 0.5 * (body - brands) and bool(example.links)


def _phrases(example: Example) -> Iterator[tuple[str, Use, str, bool]]:
    """Each word and run of terms, its English ("" where that is unclear), and whether all its words are in that."""
    body = legal_start(example.key)
    words = [word for word in example.words if word.end <= body]
    unlinked = {word for word in words if not _is_covered(example, word)}
    loose = _loose_tokens(example)
    for i, word in enumerate(words):
        for run in (words[i:j] for j in range(i + 1, min(i + LONGEST_PHRASE, len(words)) + 1)):
            key = example.key[word.start : run[-1].end]
            if len(run) > 1 and ("(" in key or ")" in key or any(part.label in ("LC", "NC") for part in run)):
                break
            # The model holds words and phrases, never whole names.
            if key == example.key or len(run) == len(words) > 1:
                continue
            missing = unlinked.intersection(run)
            english, is_whole = _english(example, run, loose if missing == unlinked else set(), bool(missing))
            if word.label == "LC" and is_whole:
                own_name, suffix = split_place(key)
                is_full_title = "auto" in english.lower()
                yield (
                    key if is_full_title else own_name,
                    "place",
                    _DIVISION.sub("", english) if suffix else english,
                    True,
                )
            elif word.label == "NC" and is_whole:
                yield key, "brand", english, True
            elif word.label in ("MC", "KC") and (not missing or len(run) > 1):
                is_light = len(missing) <= 2 and all(example.key[start:end] in terms() for start, end, _ in missing)
                yield key, "term", english if is_whole or is_light else "", is_whole


def _is_covered(example: Example, word: Chunk) -> bool:
    text = example.key[word.start : word.end]
    needed = len(split_place(text)[0] if word.label == "LC" else text.replace("·", ""))
    covered = sum(max(0, min(link.end, word.end) - max(link.start, word.start)) for link in example.links)
    # A long term's last character (业, 学) often has no English of its own.
    return covered >= needed - (word.label in ("MC", "KC") and needed > 2) or text in CONJUNCTIONS


def _loose_tokens(example: Example) -> set[int]:
    """The English words that have no link and mean something."""
    linked = {i for link in example.links for i in range(link.first, link.last)}
    tokens = enumerate(example.tokens)
    return {i for i, token in tokens if i not in linked and not is_function(token) and not _DIVISION.match(f" {token}")}


def _english(example: Example, words: Sequence[Chunk], loose: set[int], has_unlinked: bool) -> tuple[str, bool]:
    """The English of these words, and whether it renders them all. No other word can account for `loose` tokens."""
    start, end, tokens = words[0].start, words[-1].end, example.tokens
    links = [link for link in example.links if link.start < end and link.end > start]
    if not links or links[0].start < start or links[-1].end > end:
        return "", False
    own = {i for link in links for i in range(link.first, link.last)}
    if has_unlinked and len(words) > 1:
        own |= loose
    elif words[0].label != "LC" and not loose.isdisjoint((min(own) - 1, max(own) + 1)):
        # Which neighbour a loose word belongs to is unknown, so neither is counted without it.
        return "", False
    span = range(min(own), max(own) + 1)
    if not all(i in own or is_function(tokens[i]) for i in span):
        return "", False
    return " ".join(tokens[i] for i in span), not has_unlinked or (len(words) > 1 and bool(loose))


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
