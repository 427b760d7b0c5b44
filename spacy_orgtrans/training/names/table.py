"""Turning counts and reference lists into the rows of the phrase table."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from ...lexicon.phrases import GROUPS, Row, Use
from ...lexicon.pinyin import readings
from ...structure.vocabulary import keywords, terms
from ...text.english import FUNCTION_WORDS, plain_words, strip_accents
from .labeller import CONJUNCTIONS
from .pairs import is_function, plain
from .references import References
from .tally import Sighting, Tally

MOST_SENSES = 5
MOST_ROWS = {"term": 16, "place": 6, "brand": 6, "pinyin": 2, "cantonese": 3, "meaning": 6, "manner": 4}
SMALLEST_SHARE = 0.012
LEAST_OWN_SHARE = 0.04
_ROOT = 5  # letters that words of one family share
_HK = GROUPS.index("hk")


class TableBuilder:
    def __init__(self, references: References, tally: Tally) -> None:
        self._references, self._tally = references, tally
        self._endings = tuple(word for word in keywords() if len(word) > 1 or word in "部局署党会社院")
        self._written: dict[str, str] = {}
        for token, _ in tally.spellings.most_common():
            self._written.setdefault(token.lower(), token)
        self._cased, self._meanings = cache(self._case_word), cache(self._listed_roots)

    def vocabulary(self) -> list[str]:
        known = self._references
        return sorted(
            {*self._tally.phrases, *terms(), *known.senses, *known.proper_senses, *known.places, *known.titles}
        )

    def rows(self, key: str, without: Tally | None = None) -> list[Row]:
        """`without` takes a fold's counts back out, so that its names look unseen."""
        if key in CONJUNCTIONS - {"的"}:
            return [Row("term", "and", (), "own"), *(row for row in self.counted(key) if row.use != "term")]
        rows = {(row.use, plain(row.english)): row for row in self.counted(key, without)}
        for listed in self._listed(key):
            identity = (listed.use, plain(listed.english))
            known = rows.get(identity)
            if known is None:
                rows[identity] = listed
            elif not known.listed:
                # A list's spelling of a place (Xi'an, Hong Kong) beats the commonest one.
                rows[identity] = listed._replace(counts=known.counts)
        return list(rows.values())

    def counted(self, key: str, without: Tally | None = None) -> list[Row]:
        """The rows that come from aligned names."""
        sightings: Counter[Sighting] = self._tally.phrases.get(key, Counter())
        if without and key in without.phrases:
            sightings = sightings - without.phrases[key]
        counts: dict[tuple[Use, str], list[int]] = defaultdict(lambda: [0] * len(GROUPS))
        spellings: dict[tuple[Use, str], str] = {}
        totals: dict[Use, list[int]] = defaultdict(lambda: [0] * len(GROUPS))
        for (use, english, group), count in sightings.most_common():
            counts[use, plain(english)][group] += count
            spellings.setdefault((use, plain(english)), english)
            totals[use][group] += count
        kept, rows = Counter[str](), []
        for (use, letters), seen in sorted(counts.items(), key=lambda item: -_share(item[1], totals[item[0][0]])):
            # One sighting is worth keeping only for a rare word, and not from the register.
            is_fluke = sum(seen) == 1 and (seen[_HK] or (use != "brand" and sum(totals[use]) > 8))
            english = spellings[use, letters]
            is_usual = _share(seen, totals[use]) >= SMALLEST_SHARE and kept[use] < MOST_ROWS[use]
            if is_usual and not is_fluke and not (use in ("term", "place") and self._invents(key, english, seen)):
                kept[use] += 1
                if use == "brand" and len(english.split()) == len(key) <= 3 and _is_pinyin(key, english):
                    english = english.replace(" ", "")
                rows.append(Row(use, english if use in ("pinyin", "manner") else self._case(english), seen))
        return rows

    def _invents(self, key: str, english: str, seen: Sequence[int]) -> bool:
        """A word is a bystander if no list gives it for any part of the key, and it mostly occurs without the key."""
        count, everywhere = sum(seen) - seen[_HK], self._tally.bigrams["all"]
        if not count or not (self._meanings(key) or len(key) > 3):
            return False
        parts = [key[start:end] for start in range(len(key)) for end in range(start + 1, len(key) + 1)]
        for word in english.split():
            if not is_function(word) and count < LEAST_OWN_SHARE * everywhere[word]:
                root = plain(word)[:_ROOT]
                if not any(root in self._meanings(part) or root in self._usual(part, key) for part in parts):
                    return True
        return False

    def _listed_roots(self, key: str) -> set[str]:
        return {word[:_ROOT] for row in self._listed(key) for word in plain_words(row.english)}

    def _usual(self, part: str, key: str) -> set[str]:
        if part == key or part not in self._tally.phrases:
            return set()
        terms_seen = [english for (use, english, _), _ in self._tally.phrases[part].most_common(12) if use == "term"]
        return {word[:_ROOT] for english in terms_seen for word in plain_words(english)}

    def _listed(self, key: str) -> Iterator[Row]:
        known = self._references
        if key in terms() and terms()[key].kind != "region":
            yield from (Row("term", english, (), "own", rank) for rank, english in enumerate(terms()[key].english))
        for rank, (english, _) in enumerate(known.places.get(key, Counter()).most_common(2)):
            yield Row("place", english, (), "mainland" if known.on_mainland(key) else "map", rank)
        for rank, english in enumerate(known.senses.get(key, [])[:MOST_SENSES]):
            yield Row("term", self._case(english), (), "dictionary", rank)
        is_body = len(key) > 2 and key.endswith(self._endings)
        for rank, english in enumerate(known.proper_senses.get(key, [])[:2]):
            yield Row("entry" if is_body else "brand", english, (), "dictionary", rank)
        for rank, (english, _) in enumerate(known.titles.get(key, Counter()).most_common(2)):
            is_term = all(word.lower() in known.common_english for word in english.split()) and (
                (" " in english and english[1:].islower()) or key in known.senses
            )
            yield Row("term" if is_term else "brand", self._case(english) if is_term else english, (), "title", rank)

    def _case(self, english: str) -> str:
        return " ".join(map(self._cased, english.split()))

    def _case_word(self, word: str) -> str:
        """As names mostly write it. Capitals throughout are kept only for what looks like an abbreviation."""
        if word.lower() in FUNCTION_WORDS or word.lower() == "on":
            return word.lower()
        written = self._written.get(word, word)
        is_word = word.lower() in self._references.common_english
        if written.islower() or (written.isupper() and (is_word or len(written) > 5) and "." not in written):
            has_vowel = not set("aeiouy").isdisjoint(strip_accents(word.lower()))
            return (
                "-".join(part.capitalize() for part in word.split("-"))
                if has_vowel and "." not in word
                else word.upper()
            )
        return written


def _share(counts: list[int], totals: list[int]) -> float:
    """The largest share in any group, so that the register's size doesn't push out the others' words."""
    return max(count / (total + 3) for count, total in zip(counts, totals, strict=True))


def _is_pinyin(key: str, english: str) -> bool:
    return all(word in readings(char) for char, word in zip(key, english.split(), strict=True))
