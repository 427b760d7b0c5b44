"""Names that a search engine's ellipsis cut short. Only another snippet may complete one."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..records import Answer, Evidence
from ..sources.base import Found, Stage
from ..text.english import LEGAL_WORDS, plain_words
from ..text.fold import fold_key
from .answers import evidence_of, is_guess

CUT_CONFIDENCE = 0.5
MIN_OVERLAP = 8  # characters; a shorter stump could belong to any name
MAX_NAME = 120
MAX_GAP = 12

_LETTERS = "A-Za-zÀ-ɏ"
_NAME_CHARACTER = f"[{_LETTERS}0-9&'’.,() -]"
_ELLIPSIS = re.compile(r"\s*(?:…+|\.{3}(?!\.))\s*")
_RUN = re.compile(f"{_NAME_CHARACTER}*")
_GOES_ON = re.compile("[a-z]| [A-Z]")
_WORDS = re.compile(f"[{_LETTERS}](?:.*[{_LETTERS}.])?")


class Snippets:
    """Hits with their cut names completed, for ranking, and the means to put the answers straight after it."""

    def __init__(self, found: Sequence[Found]) -> None:
        self._pieces: list[tuple[Found, list[str]]] = []
        self._donors: dict[str, list[Found]] = {}
        self.mended = found
        if any(item.stage > Stage.INDEX and _ELLIPSIS.search(item.hit.text) for item in found):
            self._pieces = [(item, _ELLIPSIS.split(item.hit.text)) for item in found]
            self.mended = [self._mend(item, pieces) for item, pieces in self._pieces]

    def review(self, answers: list[Answer]) -> list[Answer]:
        """Doubt a name that was seen only at a cut, and show a completed one as the sources wrote it."""
        if not self._pieces:
            return answers
        reviewed = [answer if is_guess(answer) else self._review(answer) for answer in answers]
        return sorted(reviewed, key=lambda answer: -answer.confidence)

    def _review(self, answer: Answer) -> Answer:
        evidence: list[Evidence] = []
        for item in answer.evidence:
            originals = self._donors.get(item["url"])
            evidence += [new for new in (map(evidence_of, originals) if originals else [item]) if new not in evidence]
        ceiling = CUT_CONFIDENCE if self._only_at_cuts(answer.translation) else 1.0
        return replace(answer, evidence=evidence, confidence=min(answer.confidence, ceiling))

    def _only_at_cuts(self, translation: str) -> bool:
        words = plain_words(translation)
        closed = bool(words) and words[-1] in LEGAL_WORDS
        seen_cut = False
        for item, pieces in self._pieces:
            if translation in item.hit.title:
                return False
            for number, piece in enumerate(pieces):
                before, seen, after = piece.partition(translation)
                if not seen:
                    continue
                cut_before = number > 0 and _is_stump(before)
                cut_after = number < len(pieces) - 1 and not closed and _is_stump(after)
                if item.stage > Stage.INDEX and (cut_before or cut_after):
                    seen_cut = True
                elif closed or not _GOES_ON.match(after):
                    return False
        return seen_cut

    def _mend(self, item: Found, pieces: list[str]) -> Found:
        if item.stage <= Stage.INDEX or len(pieces) == 1:
            return item
        mended = list(pieces)
        for number in range(len(pieces) - 1):
            mended[number] += self._rest(item, pieces[number], forwards=True)
            mended[number + 1] = self._rest(item, pieces[number + 1], forwards=False) + mended[number + 1]
        return item if mended == pieces else replace(item, hit=replace(item.hit, text=" … ".join(mended)))

    def _rest(self, item: Found, piece: str, forwards: bool) -> str:
        """What the other snippets have in place of the ellipsis after (or before) `piece`, if they agree."""
        stump = _WORDS.search(_run_at_edge(piece, at_end=forwards))
        if not stump or len(stump[0]) < MIN_OVERLAP:
            return ""
        overlap = stump.string[stump.start() :] if forwards else stump.string[: stump.end()]
        rests: dict[str, Found] = {}
        for other, pieces in self._pieces:
            for text in (other.hit.title, *pieces) if other is not item else ():
                before, seen, after = text.partition(overlap)
                rest = _run_at_edge(after, at_end=False) if forwards else _run_at_edge(before, at_end=True)
                if seen:
                    rests.setdefault(rest.rstrip(" ,()") if forwards else rest.lstrip(" ,.()"), other)
        longest = max(rests, key=len, default="")
        if not longest or not all(longest.startswith(rest) if forwards else longest.endswith(rest) for rest in rests):
            return ""
        self._donors.setdefault(item.hit.url, [item]).append(rests[longest])
        return longest


def stumps_after(key: str, found: Sequence[Found]) -> list[str]:
    """The whole words of any English that follows the name closely and runs into an ellipsis."""
    stumps = []
    for item in found:
        for piece in _ELLIPSIS.split(item.hit.text)[:-1] if item.stage > Stage.INDEX else ():
            run = _run_at_edge(piece, at_end=True)
            stump = _WORDS.search(run.rpartition(" ")[0])
            if stump and key in fold_key(piece[: len(piece) - len(run)])[-len(key) - MAX_GAP :]:
                stumps.append(stump[0])
    return stumps


def _run_at_edge(text: str, at_end: bool) -> str:
    """The English that `text` begins or ends with."""
    run = _RUN.match(text[: -MAX_NAME - 1 : -1] if at_end else text[:MAX_NAME])
    return (run[0][::-1] if at_end else run[0]) if run else ""


def _is_stump(gap: str) -> bool:
    """Whether no more than a broken word parts a name from the ellipsis."""
    return re.fullmatch(f" ?[{_LETTERS}&]* ?", gap) is not None
