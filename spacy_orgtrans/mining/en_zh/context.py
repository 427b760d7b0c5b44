"""Comparing an English phrase's context with a Chinese candidate's (Cao and Li, 2002)."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice

import numpy as np
from scipy.sparse import csr_array, diags_array

from ...lexicon.terms import dictionary, english_words
from ...sources.passages import folded_text
from ...text.english import FUNCTION_WORDS
from ...text.fold import HAN, fold

WINDOWS = (1, 3, 5, 7, 9, 11)
PRIOR_WEIGHT = 5
ITERATIONS = 10
SMOOTHING = 0.01
NEGLIGIBLE = 0.05
MAX_OCCURRENCES = 5  # in one text

Context = list[tuple[str, int]]  # each word, and how many words away it stood

_LONGEST_WORD = 4
_HAN_RUN = re.compile(f"[{HAN}]+")
_STOP_WORDS = FUNCTION_WORDS | frozenset(
    re.findall(
        r"\w+",
        """a an to is are was wa were be been ha have had by on with a as from that this which it or not but also
        their they he his she her can may will would such other than these there into more most some one""",
    )
)


def phrase_pattern(phrase: str) -> re.Pattern[str]:
    """The phrase in any case, spacing or hyphenation, and in the plural."""
    words = r"[\s\-]+".join(map(re.escape, re.split(r"[\s\-]+", phrase.strip().lower())))
    return re.compile(f"{words}(?:e?s)?(?![a-z])")


def phrase_spans(pattern: re.Pattern[str], text: str) -> Iterable[tuple[int, int]]:
    lower = text.lower()
    lower = lower if len(lower) == len(text) else fold(text)
    spans = (match.span() for match in pattern.finditer(lower))
    return islice((span for span in spans if not "a" <= lower[span[0] - 1 : span[0]] <= "z"), MAX_OCCURRENCES)


def english_context(phrase: str, texts: Iterable[str]) -> Context:
    pattern, reach = phrase_pattern(phrase), 9 * WINDOWS[-1]
    context: Context = []
    for text in texts:
        for start, end in phrase_spans(pattern, text):
            context += _numbered(
                english_words(text[max(0, start - reach) : start]), english_words(text[end : end + reach])
            )
    return context


def chinese_context(key: str, texts: Iterable[str]) -> Context:
    reach = 2 * WINDOWS[-1] + 2
    context: Context = []
    for text in texts:
        for start, end in islice(folded_text(text).find(key), MAX_OCCURRENCES):
            context += _numbered(
                chinese_words(text[max(0, start - reach) : start]), chinese_words(text[end : end + reach])
            )
    return context


class Bridge:
    """The dictionary's links between single words, as a sparse matrix of English rows and Chinese columns."""

    def __init__(self, links: Mapping[str, Iterable[str]]) -> None:
        self.english = {word: row for row, word in enumerate(links)}
        self.chinese: dict[str, int] = {}
        columns = [[self.chinese.setdefault(word, len(self.chinese)) for word in words] for words in links.values()]
        flat = [column for row in columns for column in row]
        self.words = list(self.chinese)
        self._links = csr_array((np.ones(len(flat)), flat, np.cumsum([0, *map(len, columns)])))

    def carry(self, context: Context, window: int) -> tuple[np.ndarray, np.ndarray]:
        """The Chinese words (as columns) that an English context stands for, and their counts by EM."""
        counts, columns, links = self.links_of(context, window)
        if not len(columns):
            return columns, np.zeros(0)
        rows = np.repeat(np.arange(len(counts)), np.diff(links.indptr))
        # P(c) P(e|c) starts uniform over c and over c's links; each M step makes it proportional to f(e) P(c|e).
        joint, every = links @ diags_array(1 / links.sum(axis=0)), np.ones(len(columns))
        for _ in range(ITERATIONS):
            joint.data *= (counts / (joint @ every))[rows]
        return columns, joint.sum(axis=0)

    def links_of(self, context: Context, window: int) -> tuple[np.ndarray, np.ndarray, csr_array]:
        """The counts of a context's known words, the columns they link to, and that part of the matrix."""
        counts = Counter(self.english[word] for word, away in context if away <= window and word in self.english)
        part = self._links[np.array(list(counts), int)]
        columns, compact = np.unique(part.indices, return_inverse=True)
        links = csr_array((part.data, compact, part.indptr), shape=(len(counts), len(columns)))
        return np.array(list(counts.values()), float), columns, links

    def vectors(self, contexts: Sequence[Context], windows: Sequence[int]) -> Iterator[csr_array]:
        """For each window, a row of word counts for each Chinese context."""
        cells = [
            (row, self.chinese[word], away)
            for row, context in enumerate(contexts)
            for word, away in context
            if word in self.chinese
        ]
        rows, columns, distances = np.array(cells, int).reshape(-1, 3).T
        for window in windows:
            near = distances <= window
            yield csr_array((np.ones(near.sum()), (rows[near], columns[near])), (len(contexts), len(self.chinese)))


@cache
def bridge() -> Bridge:
    senses = dictionary().by_sense
    return Bridge({word: senses[word] for word in senses if " " not in word and word not in _STOP_WORDS})


Carry = Callable[[Context, int], tuple[np.ndarray, np.ndarray]]


def naive_bayes(source: Context, targets: Sequence[Context], priors: Sequence[float], carry: Carry) -> np.ndarray:
    """Each candidate's posterior, averaged over the windows."""
    posteriors = []
    for window, vectors in zip(WINDOWS, bridge().vectors(targets, WINDOWS), strict=True):
        columns, counts = carry(source, window)
        totals = vectors.sum(axis=1) + SMOOTHING * len(bridge().chinese)
        scores = (
            PRIOR_WEIGHT * np.log(priors)
            + np.log((vectors[:, columns].toarray() + SMOOTHING) / totals[:, None]) @ counts
        )
        odds = np.exp(scores - scores.max())
        posteriors.append(odds / odds.sum())
    return np.mean(posteriors, axis=0)


def tf_idf(source: Context, targets: Sequence[Context], idf: Callable[[str], float], carry: Carry) -> np.ndarray:
    """The cosine between the carried context and each candidate's."""
    columns, counts = carry(source, WINDOWS[-1])
    (vectors,) = bridge().vectors(targets, WINDOWS[-1:])
    weights, wanted = np.zeros((2, len(bridge().chinese)))
    # Looking a word up is dear, and those with next to no weight change nothing.
    used = np.union1d(columns[counts >= NEGLIGIBLE], vectors.indices)
    weights[used] = [idf(bridge().words[column]) for column in used.tolist()]
    wanted[columns] = counts * weights[columns]
    vectors.data *= weights[vectors.indices]
    lengths = np.sqrt(vectors.power(2).sum(axis=1)) * np.linalg.norm(wanted)
    return vectors @ wanted / np.maximum(lengths, 1e-9)


def _numbered(before: Sequence[str], after: Sequence[str]) -> Context:
    return [(word, away) for side in (before[::-1], after) for away, word in enumerate(side[: WINDOWS[-1]], 1)]


def chinese_words(text: str) -> list[str]:
    """Longest match against the dictionary, since only its words can be compared."""
    words, known = [], dictionary().glosses
    for run in _HAN_RUN.findall(fold(text)):
        at = 0
        while at < len(run):
            end = min(len(run), at + _LONGEST_WORD)
            while end > at + 1 and run[at:end] not in known:
                end -= 1
            words.append(run[at:end])
            at = end
    return words
