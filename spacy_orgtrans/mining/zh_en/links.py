"""Links between the English words of a candidate and the characters of a Chinese name."""

import re
from functools import cached_property
from math import exp
from typing import NamedTuple

from ...records import Name
from ...structure.vocabulary import keywords
from ...text.fold import key_offsets
from .fragments import Fragment, stem
from .senses import Lexicon
from .spelling import Offers, spell_out

LONGEST_PHRASE = 12

# Log odds against a link before the words are compared.
_MEANING_PRIOR, _SOUND_PRIOR = -1.5, -2.5
_ACROSS_WORDS = -1.0
_LEGAL_FORM = 2.0
_TAKEN = -3.0
_WEAKEST = -1.5
_RAREST_WORD = -10.0
_HALF_A_PHRASE = -3.0
_LETTER_OF_ACRONYM = -2.9
_SHORTEST_HALF = 4
_LONGEST_WORD = 60
_ACRONYM = -0.5
_LONGEST_ACRONYM = 6
_LATIN = re.compile("[a-z]+|[0-9]+")


class Link(NamedTuple):
    """An English word stands for `key[start:end]`, with these log odds, if the stems `needs` stand beside it."""

    start: int
    end: int
    strength: float
    needs: frozenset[str] = frozenset()

    @property
    def chance(self) -> float:
        return 1 / (1 + exp(-self.strength))


def is_legal_form(key: str) -> bool:
    return key == "股份" or keywords().get(key) == "legal"


class Linker:
    """Everything that one name's characters could be in English. Offsets are into `name.key`."""

    def __init__(self, name: Name, lexicon: Lexicon) -> None:
        self.name = name
        self.lexicon = lexicon
        self.offsets = key_offsets(name.text)
        place = {offset: at for at, offset in enumerate(self.offsets)}
        self.words = [
            (word, inside[0], inside[-1] + 1)
            for word in name.words
            if (inside := [place[offset] for offset in range(word.start, word.end) if offset in place])
            and any(map(str.isalnum, word.key))
        ]
        self.telling_characters = sum(end - start for word, start, end in self.words if not is_legal_form(word.key))
        # In 青岚大学风筝研究所, the body's own words begin after its parent's keyword.
        inner = [
            at + 1
            for at, (word, _, _) in enumerate(self.words[:-2])
            if word.label == "KC" != self.words[at + 1][0].label
        ]
        self.first_own_word = inner[-1] if inner else 0
        self.labels = [""] * len(name.key)
        for word, start, end in self.words:
            self.labels[start:end] = [word.label] * (end - start)
        self._bounds = {0, len(name.key)} | {at for _, start, end in self.words for at in (start, end)}
        key, known, lookup = name.key, lexicon.phrases.__contains__, lexicon.senses
        self._senses = [
            (start, end, senses)
            for start in range(len(key))
            for end in range(start + 1, min(len(key), start + LONGEST_PHRASE) + 1)
            if known(part := key[start:end]) and (senses := lookup(part))
        ]
        self._latin = {found[0]: found.span() for found in _LATIN.finditer(key)}
        self.stems = set(map(stem, self._latin)).union(*(senses.by_stem for _, _, senses in self._senses))
        self._links: dict[str, list[Link]] = {}
        self._partials: dict[str, Link | None] = {}

    @cached_property
    def legal_form(self) -> Link | None:
        """What any English legal form stands for."""
        return next(
            (Link(start, end, _LEGAL_FORM) for word, start, end in self.words[::-1] if is_legal_form(word.key)), None
        )

    def links(self, token: str, word: str) -> list[Link]:
        """The ways in which a token, whose key is `word`, may stand for a part of the name; the best first."""
        if token not in self._links:
            found = self.by_meaning(word)
            if not any(link.strength > 1 and not link.needs for link in found):
                found += self._by_spelling(token, word)
            found = [link for link in found if link.strength > _WEAKEST]
            self._links[token] = sorted(found, key=lambda link: -link.strength)
        return self._links[token]

    def by_meaning(self, word: str) -> list[Link]:
        root = stem(word)
        if root not in self.stems:
            return []
        odds = _MEANING_PRIOR - max(self.lexicon.background(word), _RAREST_WORD)
        found = [
            Link(start, end, odds + chance + self._misfit(start, end) + len(needs), needs)
            for start, end, senses in self._senses
            for chance, needs in senses.by_stem.get(root, ())
        ]
        return [*found, Link(*self._latin[word], odds)] if word in self._latin else found

    def opens_like(self, start: int, word: str) -> float:
        """From 0 to 1, how well the character at `start` spells the beginning of a word."""
        pieces = self.lexicon.sounds(self.name.key[start])[0].get(word[:1], ())
        fits = (chance - _LETTER_OF_ACRONYM * len(piece) for piece, chance in pieces if word.startswith(piece))
        initial = word[:1] in self.lexicon.sounds(self.name.key[start])[1]
        return min(max([2.0 * initial, *fits]), 5) / 5

    def align(self, english: Fragment) -> list[Link | None]:
        """A link for each token, or None. The surest choose first, and characters are not lightly used twice."""
        stems = english.stems
        options = [
            [link for link in self.links(token, word) if link.needs <= stems] if content else []
            for token, word, content in zip(english.tokens, english.words, english.content, strict=True)
        ]
        chosen: list[Link | None] = [None] * len(options)
        owners: list[str | None] = [None] * len(self.name.key)
        linkable = [at for at, links in enumerate(options) if links]
        for at in sorted(linkable, key=lambda at: -options[at][0].strength):
            root, best = stem(english.words[at]), _WEAKEST
            for link in options[at]:
                rivals = [owner for owner in owners[link.start : link.end] if owner and owner not in link.needs]
                penalty = (4 * _TAKEN if root in rivals else _TAKEN) * len(rivals) / (link.end - link.start)
                # Of two likely links, the one that explains more characters.
                merit = min(link.strength + penalty, 4) + 0.5 * (link.end - link.start - len(rivals) - 1)
                if merit > best:
                    best, chosen[at] = merit, link._replace(strength=link.strength + penalty) if penalty else link
            if taken := chosen[at]:
                owners[taken.start : taken.end] = [root] * (taken.end - taken.start)
        for at in linkable:
            # A word that shares its characters with the rest of a phrase may stand for free ones instead.
            if (taken := chosen[at]) and taken.needs:
                free = (link for link in options[at] if link.strength > 1 and not any(owners[link.start : link.end]))
                if other := next(free, None):
                    chosen[at] = other
                    owners[other.start : other.end] = [stem(english.words[at])] * (other.end - other.start)
        return [
            link or (self._partial(token, word) if content else None)
            for link, token, word, content in zip(chosen, english.tokens, english.words, english.content, strict=True)
        ]

    def _partial(self, token: str, word: str) -> Link | None:
        """A weak link for a word that is half of a known phrase, or of which a half is known (Venustech)."""
        if token not in self._partials:
            halves = (
                half
                for size in range(min(len(word), _LONGEST_WORD) - 2, _SHORTEST_HALF - 1, -1)
                for half in (word[-size:], word[:size])
                if self.lexicon.background(word) < _RAREST_WORD
            )
            link = next((link for half in halves for link in self.by_meaning(half) if not link.needs), None)
            if link:
                link = link._replace(strength=min(link.strength, 1.0))
            elif (links := self.links(token, word)) and links[0].needs:
                link = Link(links[0].start, links[0].start, min(links[0].strength + _HALF_A_PHRASE, 1.0))
            self._partials[token] = link
        return self._partials[token]

    def _misfit(self, start: int, end: int) -> float:
        return _ACROSS_WORDS * ((start not in self._bounds) + (end not in self._bounds))

    def _by_spelling(self, token: str, word: str) -> list[Link]:
        if len(word) < 2 or len(word) > _LONGEST_WORD:
            return []
        found = [
            Link(start, end, min(chance - self.lexicon.by_chance(word) + self._prior(start, end), 12))
            for start, end, chance in spell_out(word, self._spellings)
        ]
        # The same spelling stretched over a further character is no second link.
        least = max((link.strength for link in found), default=0.0) + _ACROSS_WORDS
        found = [link for link in found if link.strength >= least]
        if token.isupper() and len(word) <= _LONGEST_ACRONYM:
            by_chance = max(_LETTER_OF_ACRONYM * len(word), self.lexicon.background(word))
            found += [
                Link(start, end, chance - by_chance + self._prior(start, end) + _ACRONYM)
                for start, end, chance in spell_out(word, self._initials)
            ]
        return found

    def _prior(self, start: int, end: int) -> float:
        """One English word mostly spells one Chinese word, and that word is mostly the brand."""
        crossed = sum(at in self._bounds for at in range(start + 1, end))
        branded = "NC" in self.labels[start:end]
        return _SOUND_PRIOR + (1.0 if branded else -0.5) + self._misfit(start, end) * 0.7 + _ACROSS_WORDS * crossed

    @cached_property
    def _spellings(self) -> Offers:
        offers = [[(at + 1, 0.0, self.lexicon.sounds(char)[0])] for at, char in enumerate(self.name.key)]
        for word, start, end in self.words:
            if word.label == "KC" and end - start > 1:
                offers[start:end] = [[] for _ in range(start, end)]
        for start, end, senses in self._senses:
            # One character of a longer word seldom stands for itself, unless in a brand.
            if end - start > 1 or not self._misfit(start, end) or self.labels[start] == "NC":
                offers[start].append((end, self._misfit(start, end), senses.spellings))
        return offers

    @cached_property
    def _initials(self) -> Offers:
        offers = [[(at + 1, 0.0, self.lexicon.sounds(char)[1])] for at, char in enumerate(self.name.key)]
        for start, end, senses in self._senses:
            offers[start].append((end, self._misfit(start, end), senses.initials))
        return offers
