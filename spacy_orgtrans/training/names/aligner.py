"""Links between stretches of a Chinese name and of its English: Model 1 to start, then Viterbi EM over phrases."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import log
from typing import NamedTuple

from ...lexicon.pinyin import readings
from ...structure.matching import LONGEST_WORD, fewest_words
from ...structure.vocabulary import SPLIT_KEYWORDS, keywords, terms
from ...text.fold import fold_key
from .model_one import associations
from .pairs import Pair, english_tokens, is_function, phrase_stem, plain, stem
from .references import References

ROUNDS = 2
LONGEST_PHRASE = 6
PUNCTUATION = frozenset("()·-—,、/\"“”'《》「」")


class Link(NamedTuple):
    """Chinese characters [start, end) stand for English tokens [first, last)."""

    start: int
    end: int
    first: int
    last: int
    how: str  # "known" from the table, by "sound", or as the "rest" that was left on both sides


def legal_start(key: str) -> int:
    """Where the closing legal form begins; it is left out of alignment, as it is on the English side."""
    return next((i for i in range(1, len(key)) if keywords().get(key[i:]) == "legal"), len(key))


def sound_end(key: str, start: int, letters: str) -> int | None:
    """If `letters` spell the characters from `start` on, where those end."""
    if not letters:
        return start
    if start < len(key):
        for reading in readings(key[start]) or (key[start],):
            if letters.startswith(reading) and (end := sound_end(key, start + 1, letters[len(reading) :])):
                return end
    return None


class Aligner:
    def __init__(self, references: References, known: Iterable[tuple[str, str]] = ()) -> None:
        """`known` adds translations to those of the references."""
        self._references = references
        self._seeds: dict[str, set[str]] = defaultdict(set)
        for key, english in chain(references.translations(), known):
            self._seeds[key].add(phrase_stem(english))
        self._table: dict[str, dict[str, float]] = {}
        self._companions: dict[str, set[str]] = {}
        self._estimate({})

    def fit(self, pairs: Sequence[Pair]) -> None:
        sides = [(fold_key(pair.chinese), english_tokens(pair.english)) for pair in pairs]
        sentences = [
            (self._words(key[: legal_start(key)]), [stem(plain(token)) for token in tokens if not is_function(token)])
            for key, tokens in sides
        ]
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for word, english, expected in associations(sentences):
            if len(word) > 1:
                counts[word][english] = round(expected)
        frequency = Counter(word for words, _ in sentences for word in words)
        self._companions = {
            word: {english for english, count in seen.items() if count >= max(2, 0.12 * frequency[word])}
            for word, seen in counts.items()
        }
        for _ in range(ROUNDS):
            self._estimate(counts)
            counts = defaultdict(Counter)
            for key, tokens in sides:
                for link in self.align(key, tokens):
                    if link.how != "sound" and link.end - link.start <= LONGEST_WORD:
                        letters = "".join(map(plain, tokens[link.first : link.last]))
                        counts[key[link.start : link.end]][stem(letters)] += 1
        self._estimate(counts)

    def align(self, key: str, tokens: Sequence[str]) -> list[Link]:
        """Competitive linking: known words, then sounds, then known characters, then what is left."""
        key = key[: legal_start(key)]
        board = _Board(key, tokens)
        known = sorted(self._known_links(key, tokens), reverse=True)
        for _, link in known:
            if link.end - link.start > 1:
                board.place(link)
        for link in board.sound_links():
            board.place(link)
        board.grow(self._companions)
        for _, link in known:
            if link.end - link.start == 1:
                board.place(link)
        board.link_the_rest()
        return sorted(board.links)

    def _words(self, key: str) -> list[str]:
        return [
            part
            for word in fewest_words(key, self._seeds.__contains__)
            if word not in PUNCTUATION
            for part in ((word[:-1], word[-1]) if word in SPLIT_KEYWORDS else (word,))
        ]

    def _estimate(self, counts: dict[str, Counter[str]]) -> None:
        """The M step. A link needs a dictionary's word for it, or two names that agree."""
        self._table = {key: dict.fromkeys(stems, -2.0) for key, stems in self._seeds.items()}
        for key, seen in counts.items():
            total = seen.total() + 1
            for english, count in seen.items():
                if english in self._seeds.get(key, ()) or (count >= 2 and count >= 0.004 * total):
                    self._table.setdefault(key, {})[english] = log((count + 0.2) / total)

    def _known_links(self, key: str, tokens: Sequence[str]) -> Iterator[tuple[float, Link]]:
        spans = defaultdict(list)
        for first, token in enumerate(tokens):
            if is_function(token):
                continue
            letters = ""
            for last in range(first, min(first + LONGEST_PHRASE, len(tokens))):
                letters += plain(tokens[last])
                spans[stem(letters)].append((first, last + 1))
        inside, at = set[int](), 0
        for word in fewest_words(key, terms().__contains__):
            inside.update(range(at + 1, at + len(word) - (word in SPLIT_KEYWORDS)))
            at += len(word)
        for start in range(len(key)):
            for end in range(start + 1, min(start + LONGEST_WORD, len(key)) + 1):
                is_whole = start not in inside and end not in inside and key[start:end] not in SPLIT_KEYWORDS
                if is_whole and (options := self._table.get(key[start:end])):
                    for english in options.keys() & spans.keys():
                        for first, last in spans[english]:
                            score = options[english] + self._size_bonus(key[start:end], last - first)
                            drift = abs(start / len(key) - first / len(tokens))
                            yield score - 0.1 * drift, Link(start, end, first, last, "known")

    def _size_bonus(self, word: str, tokens: int) -> float:
        """Longer words win, but a run of words should be linked word by word where it can be."""
        if len(word) > 3 and word not in terms() and word not in self._references.places:
            return -1.0 + 0.1 * len(word)
        return 1.5 * len(word) + 2 * min(tokens, 3)


class _Board:
    """The links made so far, and what is still free on each side."""

    def __init__(self, key: str, tokens: Sequence[str]) -> None:
        self.key, self.tokens = key, tokens
        self.free_chars = [char not in PUNCTUATION for char in key]
        self.free_tokens = [True] * len(tokens)
        self.links: list[Link] = []

    def place(self, link: Link) -> None:
        if all(self.free_chars[link.start : link.end]) and all(self.free_tokens[link.first : link.last]):
            self.free_chars[link.start : link.end] = [False] * (link.end - link.start)
            self.free_tokens[link.first : link.last] = [False] * (link.last - link.first)
            self.links.append(link)

    def sound_links(self) -> Iterator[Link]:
        for first, token in enumerate(self.tokens):
            if self.free_tokens[first] and not is_function(token):
                for start, free in enumerate(self.free_chars):
                    if free and (end := sound_end(self.key, start, plain(token))):
                        yield Link(start, end, first, first + 1, "sound")

    def grow(self, companions: dict[str, set[str]]) -> None:
        """Stretch links over free neighbouring tokens that often go with their word: 节能 is two words."""
        for index, link in enumerate(self.links):
            wanted = companions.get(self.key[link.start : link.end], ())
            for at in (link.last, link.first - 1):
                if 0 <= at < len(self.tokens) and self.free_tokens[at] and stem(plain(self.tokens[at])) in wanted:
                    self.free_tokens[at] = False
                    self.links[index] = link = link._replace(first=min(link.first, at), last=max(link.last, at + 1))

    def link_the_rest(self) -> None:
        # 市 and 省 often go untranslated, and must not be taken for part of the brand that follows.
        for link in self.links:
            if self.key[link.end : link.end + 1] in ("市", "省", "县", "区"):
                self.free_chars[link.end] = False
        chinese = _runs(self.free_chars)
        english = [span for run in _runs(self.free_tokens) if (span := self._without_function_words(*run))]
        if len(chinese) == len(english) == 1:
            self.links.append(Link(*chinese[0], *english[0], "rest"))
            return
        # With several gaps, a gap is linked where the same link, or the start, precedes it on both sides.
        after = {0: 0} | {link.end: link.last for link in self.links}
        after |= {end + 1: last for end, last in after.items() if end < len(self.key) and not self.free_chars[end]}
        for start, end in chinese:
            for first, last in english:
                if after.get(start) == first:
                    self.place(Link(start, end, first, last, "rest"))

    def _without_function_words(self, first: int, last: int) -> tuple[int, int] | None:
        content = [i for i in range(first, last) if not is_function(self.tokens[i])]
        return (content[0], content[-1] + 1) if content else None


def _runs(free: Sequence[bool]) -> list[tuple[int, int]]:
    edges = [i for i, pair in enumerate(zip([False, *free], [*free, False], strict=True)) if pair[0] != pair[1]]
    return list(zip(edges[::2], edges[1::2], strict=True))
