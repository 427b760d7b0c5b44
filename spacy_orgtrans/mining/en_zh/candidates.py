"""Chinese candidates for an English phrase: from brackets, the dictionary, and words' renderings joined."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, product
from math import exp, log, sqrt

from ...lexicon.terms import Rendering, Terms, dictionary, english_words
from ...sources.base import Found
from ...text.english import FUNCTION_WORDS
from ...text.fold import HAN, fold, fold_key
from ..patterns import Span
from .context import phrase_pattern, phrase_spans
from .corpus import Corpus

MAX_RENDERINGS = 32
MAX_REORDERED = 8
MAX_JOINED = 450  # looked up at each word
UNSEEN_KEPT = 3
MAX_ENTRIES = 20
MIN_ECHO = 0.25

# Words that introduce a term, and are never part of it.
CUES = ("叫作", "叫做", "称为", "称作", "称之为", "简称", "又称", "所谓", "就是")

Parts = tuple[Rendering, ...]

_UNTRANSLATED = FUNCTION_WORDS - {"and"} | {"a", "an"}
_BEFORE_BRACKET = re.compile(f'([{HAN}]+)[”」』》"]?\\s?[(（]\\s*(?:英[语文語][:：]\\s*)?$')
_CLOSING = re.compile(r"\s*[)）,，;；]")
_IN_BRACKET = re.compile(f"\\s?[(（]([{HAN}]+)[)）]")


@dataclass(slots=True, eq=False)
class Candidate:
    key: str
    count: int
    word_echoes: Sequence[float]
    character_echo: float
    opening_echo: float  # of the first word, in the first character
    ways: list[Parts] = field(default_factory=list)  # to build it from the words
    reordered: bool = False
    entry: bool = False  # the dictionary gives it for the whole phrase
    brackets: list[tuple[Found, Span, Span]] = field(default_factory=list)


class Echoes:
    """How much any Chinese string recalls the words, from 0 to 1. Compounds often keep one character of each."""

    def __init__(self, words: Sequence[str], terms: Terms) -> None:
        self._mentioning = [dictionary().mentioning(word) for word in words]
        self._characters: list[dict[str, float]] = []
        for word in words:
            weights: defaultdict[str, float] = defaultdict(float)
            for rendering in terms.renderings(word, False):
                for char in rendering.chinese:
                    weights[char] += exp(likelihood(rendering))
            top = max(weights.values(), default=1.0)
            self._characters.append({char: sqrt(weight / top) for char, weight in weights.items()})
        self._strong = [{char for char, weight in each.items() if weight >= MIN_ECHO} for each in self._characters]

    def all_heard(self, key: str) -> bool:
        """A word of the dictionary that recalls only some of the words would drop the others."""
        return all(
            key in held or not strong.isdisjoint(key)
            for held, strong in zip(self._mentioning, self._strong, strict=True)
        )

    def of_words(self, key: str) -> list[float]:
        return [
            1.0 if key in mentioning else max(weights.get(char, 0.0) for char in key)
            for mentioning, weights in zip(self._mentioning, self._characters, strict=True)
        ]

    def of_characters(self, key: str) -> float:
        return sum(max(weights.get(char, 0.0) for weights in self._characters) for char in key) / len(key)


def phrase_words(phrase: str) -> list[str]:
    """The content words in Chinese order, where what follows "of" comes first."""
    ordered = [word for part in reversed(" ".join(english_words(phrase)).split(" of ")) for word in part.split()]
    return [word for word in ordered if word not in _UNTRANSLATED]


def gather(phrase: str, terms: Terms, corpus: Corpus) -> list[Candidate]:
    words = phrase_words(phrase)
    echoes = Echoes(words, terms)
    candidates: dict[str, Candidate] = {}

    def keep(key: str) -> Candidate:
        if key not in candidates:
            candidates[key] = Candidate(
                key, corpus.count(key), echoes.of_words(key), echoes.of_characters(key), echoes.of_words(key[0])[0]
            )
        return candidates[key]

    for parts in _combinations(words, terms, corpus):
        keep("".join(part.chinese for part in parts)).ways.append(parts)
    if len(words) == 2:
        # Some compounds put the action first: "muscle building" is 增肌.
        firsts, heads = (choices(word, bool(at), terms, corpus)[:MAX_REORDERED] for at, word in enumerate(words))
        for first, head in product(firsts, heads):
            if (key := head.chinese + first.chinese) not in candidates and corpus.count(key):
                keep(key).ways.append((first, head))
                keep(key).reordered = True
    for key in dictionary().by_sense.get(" ".join(english_words(phrase)), ()):
        keep(key).entry = True
    weakest = {
        key: min(echoes.of_words(key))
        for word in words
        for key in dictionary().mentioning(word)
        if echoes.all_heard(key)
    }
    mentioning = sorted(weakest, key=lambda key: (-weakest[key] - echoes.of_characters(key) / 4, key))
    for key in islice(filter(corpus.count, mentioning), MAX_ENTRIES):
        keep(key)
    for found, english, chinese in brackets(phrase, len(words), corpus.found):
        keep(fold_key(found.hit.text[slice(*chinese)])).brackets.append((found, english, chinese))
    return list(candidates.values())


def brackets(phrase: str, words: int, found: Sequence[Found]) -> Iterator[tuple[Found, Span, Span]]:
    """Every ending of the Chinese before a bracket that holds the phrase, and Chinese in a bracket after it."""
    pattern, seen = phrase_pattern(phrase), set()
    for each in found:
        text = each.hit.text
        for start, end in phrase_spans(pattern, text):
            if (around := (text[max(0, start - 30) : start], text[end : end + 10])) in seen:
                continue
            seen.add(around)
            if _CLOSING.match(text, end) and (before := _BEFORE_BRACKET.search(text, max(0, start - 60), start)):
                (first, last), run = before.span(1), fold(before[1])
                first += max((run.rfind(cue) + len(cue) for cue in CUES if cue in run), default=0)
                for cut in range(max(first, last - 3 * words - 3), last - 1):
                    yield each, (start, end), (cut, last)
            if inside := _IN_BRACKET.match(text, end):
                yield each, (start, end), inside.span(1)


def choices(english: str, head: bool, terms: Terms, corpus: Corpus) -> list[Rendering]:
    """The likeliest renderings; of those that only the dictionary knows, the commonest in the corpus."""
    return sorted(
        terms.renderings(english, head),
        key=lambda each: -likelihood(each) - 0.3 * log(corpus.count(each.chinese) + 0.1),
    )[:MAX_RENDERINGS]


def likelihood(rendering: Rendering) -> float:
    """A rough log probability, good enough to prune with."""
    listed = 0.04 / (1 + rendering.sense / 3) if rendering.sense is not None else 0.005 * rendering.related
    return log(rendering.share + listed + 1e-3)


def _combinations(words: Sequence[str], terms: Terms, corpus: Corpus) -> list[Parts]:
    """Left to right, dropping beginnings that occur nowhere. A few are kept regardless, as guesses."""
    reaching: list[list[tuple[float, str, Parts]]] = [[(0.0, "", ())]]
    for end in range(1, len(words) + 1):
        longer = [
            (score + own, text + rendering.chinese, (*parts, rendering))
            for start in range(max(0, end - 3), end)
            for rendering in choices(" ".join(words[start:end]), end == len(words), terms, corpus)
            for own in [likelihood(rendering)]
            for score, text, parts in reaching[start][:MAX_RENDERINGS]
        ]
        longer.sort(key=lambda joined: -joined[0])
        reaching.append(
            longer[:UNSEEN_KEPT] + [each for each in longer[UNSEEN_KEPT:MAX_JOINED] if corpus.count(each[1])]
        )
    return [parts for _, _, parts in reaching[-1]]
