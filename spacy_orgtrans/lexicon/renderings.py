"""The scored English for one word or phrase of a name, in its context."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from math import log

from ..structure.matching import fewest_words
from ..structure.vocabulary import SPLIT_KEYWORDS, split_place
from ..text.fold import all_han, has_han
from .brands import Speller, script_runs
from .numerals import NUMBER, read_number
from .phrases import GROUPS, PhraseTable, Row
from .scoring import BRAND, PLACE, Features, Piece, Scorer, count_band

_CACHE_SIZE = 3_000
_USES = {"LC": ("place",), "NC": ("brand", "place", "entry", "term"), "MC": ("term", "entry"), "KC": ("term",)}
_DIVISIONS = {
    "省": ("Province", "Provincial"),
    "市": ("City", "Municipal", "Municipality"),
    "区": ("District",),
    "新区": ("New Area",),
    "县": ("County",),
    "郡": ("County",),
    "州": ("State", "Prefecture"),
    "镇": ("Town",),
    "乡": ("Township",),
    "村": ("Village",),
    "街道": ("Subdistrict",),
    "地区": ("Prefecture",),
    "盟": ("League",),
    "旗": ("Banner",),
}
_NOT_LETTERS = re.compile(r"\W")


# A role ("front" or "after" the head), the head, and the neighbours before and after: words, or NC or LC.
Context = tuple[str, str, str, str]


class Renderings:
    def __init__(self, phrases: PhraseTable, speller: Speller, scorer: Scorer) -> None:
        self._phrases, self._speller, self._scorer = phrases, speller, scorer
        self._group = GROUPS.index(scorer.group)
        self._alone = lru_cache(_CACHE_SIZE)(self._out_of_context)
        self._likeliest = lru_cache(_CACHE_SIZE)(self._likeliest_row)
        self.of = lru_cache(_CACHE_SIZE)(self._in_context)

    def _in_context(self, text: str, label: str, size: int, context: Context) -> list[Piece]:
        """`text` holds `size` words. Only a phrase of several words can have no English."""
        role, head, before, after = context
        style, pieces = self._scorer.style, []
        if label == "KC" and size == 1 and head in SPLIT_KEYWORDS and head.endswith(text):
            english = SPLIT_KEYWORDS[head]
            return [(0.0, english, english.lower(), english.lower(), None)]
        for (score, english, first, last, trace), tag in self._alone(text, label, size):
            cues = [f"{style}:{role} {tag}", f"{tag} under {head}", f"{before} < {tag}", f"{tag} > {after}"]
            if label in ("MC", "KC"):
                cues += [f"{role} ending {last[-3:]} {after == ''}", f"{role} {label} of {' of ' in english}"]
            if label == "KC":
                cues.append(f"{style}:{role} {before} < {tag}")
            extra, why = self._scorer.score_cues(cues)
            pieces.append((score + extra, english, first, last, why and (trace, why)))
        return self._scorer.best(pieces)

    def _out_of_context(self, text: str, label: str, size: int) -> list[tuple[Piece, str]]:
        """Pieces, each with the tag that context features know it by."""
        if label == "LC" and size == 1 and has_han(text):
            return self._places(text)
        if label == "NC" and size == 1:
            return self._brands(text)
        options = self._listed(text, label, size)
        if not options and size == 1:
            options = self._unlisted(text)
        pieces = []
        for english, features in options.items():
            words = english.lower().split()
            score, why = self._scorer.score(features)
            pieces.append((score, english, words[0], words[-1], why))
        return [(piece, piece[1]) for piece in self._scorer.best(pieces, self._scorer.beam + 2)]

    def _listed(self, key: str, label: str, size: int = 1) -> dict[str, Features]:
        uses = _USES[label] if size == 1 else ("term", "entry", "brand")
        rows = [row for row in self._phrases.rows(key) if row.use in uses]
        if size > 1:
            rows = [row for row in rows if row.use != "brand" or row.listed == "dictionary"]
        if not rows:
            return {}
        if any(row.listed == "own" for row in rows):
            rows = [row for row in rows if row.counts or row.listed == "own"]
        style, group, kind = self._scorer.style, self._scorer.group, label if size == 1 else "phrase"
        overall = sum(row.weight for row in rows) + 0.5
        in_group = sum(row.counts[self._group] for row in rows if row.counts)
        options: dict[str, Features] = {}
        for row in sorted((row for row in rows if row.english), key=self._likelihood, reverse=True)[:12]:
            seen, share = row.counts[self._group] if row.counts else 0, row.weight / overall
            features: Features = {
                f"{group}:{kind} share": log(share),
                f"{group}:{kind} own share": log((seen + 2 * share) / (in_group + 2)),
                f"{style}:{kind} {row.use} seen {count_band(seen)}": 1,
                f"{kind} {row.use} seen anywhere {count_band(sum(row.counts))} size {size}": 1,
                f"{style}:{kind} {row.use} in {row.listed} {min(row.rank, 2)}": 1,
                f"{group}:{kind} {size} to {min(row.english.count(' '), 4)}": 1,
            }
            if label != "NC":
                features[f"{key} = {row.english}"] = features[f"{style}:{key} = {row.english}"] = 1
            options[row.english] = features | options.get(row.english, {})
        return options

    def _likelihood(self, row: Row) -> float:
        return row.weight + (20 * row.counts[self._group] if row.counts else 0)

    def _unlisted(self, text: str) -> dict[str, Features]:
        """A word that no table knows: its parts' English, or its sound."""
        if number := read_number(text):
            return {number: {"number": 1}}
        by_parts = " ".join(part for run in script_runs(text) for part in self._by_parts(run, "MC"))
        options: dict[str, Features] = {by_parts or text: {"unlisted by parts": 1}}
        if all_han(text):
            options.setdefault(self._speller.pinyin(text), {"unlisted by sound": 1})
        return options

    def _by_parts(self, run: str, label: str) -> list[str]:
        if not has_han(run):
            return [unicodedata.normalize("NFKC", run)]
        if number := read_number(run):
            return [number]
        parts, unknown = [], ""
        for word in fewest_words(run, lambda word: word in self._phrases and bool(self._likeliest(word, label))):
            is_leftover = label == "NC" and len(word) == 1 < len(run)
            # Leftover characters mean that the known parts of a long name were chance.
            if is_leftover and len(run) > 3:
                return [self._speller.pinyin(run)]
            english = None if is_leftover else self._likeliest(word, label)
            if english:
                parts += [self._speller.pinyin(unknown), english] if unknown else [english]
            unknown = "" if english else unknown + word
        return [*parts, self._speller.pinyin(unknown)] if unknown else parts

    def _likeliest_row(self, key: str, label: str) -> str | None:
        rows = [row for row in self._phrases.rows(key) if row.english and row.use in _USES[label]]
        return max(rows, key=self._likelihood).english if rows else None

    def _places(self, key: str) -> list[tuple[Piece, str]]:
        own_name, suffix = split_place(key)
        # 州 and the like are often part of the name itself.
        if suffix and own_name not in self._phrases and self._likeliest(key, "LC") and suffix not in "省市区县":
            own_name, suffix = key, ""
        options = self._listed(own_name, "LC")
        if not options:
            options = self._listed(key, "LC") or self._listed(own_name, "NC")
            options.setdefault(
                self._speller.pinyin(own_name)
                if all_han(own_name)
                else " ".join(part for run in script_runs(own_name) for part in self._by_parts(run, "NC")),
                {"place by sound": 1},
            )
        elif "自治" in suffix or "行政" in suffix:
            options = {
                english: features | {"place in full": 1} for english, features in self._listed(key, "LC").items()
            } | options
        tagged = []
        for english, features in options.items():
            for division in ("", *_DIVISIONS.get(suffix, ())):
                tag = f"{suffix}={division}" if suffix else english if len(options) > 1 else PLACE
                score, why = self._scorer.score(features | {f"{suffix}={division}": 1})
                tagged.append(((score, f"{english} {division}".strip(), PLACE, division.lower() or PLACE, why), tag))
        return self._top(tagged)

    def _brands(self, text: str) -> list[tuple[Piece, str]]:
        runs, style = [text] if NUMBER.fullmatch(text) else script_runs(text) or [text], self._scorer.style
        key = "·".join(runs)
        options: dict[str, tuple[str, Features]] = {}
        found = list(self._listed(key, "NC").items())
        if len(runs) == 1 and all_han(key):
            found += self._speller.spellings(key, style)
        if len(runs) > 1 or len(key) > 2 or not all_han(key):
            parts = [part for run in runs for part in self._by_parts(run, "NC")]
            found.append((" ".join(parts), {f"{style}:brand by parts {min(len(key), 6)} {min(len(parts), 3)}": 1}))
        for english, features in found:
            options.setdefault(_NOT_LETTERS.sub("", english).lower(), (english, {}))[1].update(features)
        tagged = []
        for english, features in options.values():
            tag = next((manner for manner in ("pinyin", "cantonese", "meaning") if manner in features), "listed")
            score, why = self._scorer.score(features)
            tagged.append(((score, english, BRAND, BRAND, why), f"{style}:{tag}"))
        return self._top(tagged)

    def _top(self, tagged: Sequence[tuple[Piece, str]]) -> list[tuple[Piece, str]]:
        return sorted(tagged, key=lambda pair: -pair[0][0])[: self._scorer.beam + 1]
