"""The search for a name's best English: phrases joined into stretches, stretches into frames, units into parents."""

from collections.abc import Sequence

from ..structure.vocabulary import keywords, terms
from .frames import Step, Unit, frames, head_of, name_cues, parent_ends
from .phrases import PhraseTable
from .renderings import Renderings
from .scoring import BRAND, EDGE, Piece, Scorer, by_score

LONGEST_PHRASE = 4
_MOST_STRETCHES = 2_000

Stretches = dict[tuple[object, ...], list[Piece]]


class Search:
    """For one name. `stretches` is shared between the names of a style, whose endings recur.

    `fixed` gives the English of the first units, where a parent's name was found.
    """

    def __init__(
        self,
        units: tuple[Unit, ...],
        phrases: PhraseTable,
        renderings: Renderings,
        scorer: Scorer,
        stretches: Stretches,
        fixed: tuple[int, str] | None = None,
    ) -> None:
        self._units, self._phrases, self._renderings, self._scorer = units, phrases, renderings, scorer
        self._fixed, self._stretches = fixed, stretches
        self._tags = ["", *(unit.tag for unit in units), ""]
        if len(stretches) > _MOST_STRETCHES:
            stretches.clear()
        self._bodies: dict[tuple[int, int], list[Piece]] = {}

    def run(self, count: int) -> list[Piece]:
        scorer, finished = self._scorer, []
        for score, text, first, last, trace in self._whole(0, len(self._units)):
            (opening, why), (closing, why_else) = scorer.seam(EDGE, "", first), scorer.seam(last, "", EDGE)
            finished.append((score + opening + closing, text, first, last, why and (trace, why, why_else)))
        return scorer.best(finished, count)

    def _body(self, start: int, end: int) -> list[Piece]:
        if (start, end) not in self._bodies:
            pieces = self._scorer.best(self._whole(start, end))
            if start == 0 and not self._fixed:
                # The dictionary's name for a parent is scored relative to the best composed one.
                score, _, first, last, trace = pieces[0]
                for english in self._phrases.entries(self._key(0, end)):
                    listed = self._scorer.adjust(
                        [(score, english, first, last, trace)], ("parent entry", f"entry {english}")
                    )
                    pieces = self._scorer.best(listed + pieces)
            self._bodies[start, end] = pieces
        return self._bodies[start, end]

    def _whole(self, start: int, end: int) -> list[Piece]:
        units = self._units
        if self._fixed and start == 0:
            cut, english = self._fixed
            if end == cut:
                return [(0.0, english, BRAND, BRAND, None)]
            return self._under_parent(start, cut, end)
        last = units[end - 1]
        if end - start > 1 and keywords().get(last.text) == "legal" and not last.bound:
            form = legal_form(last, self._scorer.style)
            return _wrapped(self._whole(start, end - 1), "", f" {form}")
        if cuts := parent_ends(units, start, end):
            return [piece for cut in cuts for piece in self._under_parent(start, cut, end)]
        return self._framed(start, end)

    def _under_parent(self, start: int, cut: int, end: int) -> list[Piece]:
        units, scorer, pieces = self._units, self._scorer, []
        parent, child = self._body(start, cut), self._body(cut, end)
        parent_tag, child_tag = units[cut - 1].tag, units[end - 1].tag
        orders = [("parent first", parent, "", child)]
        if not units[cut].opens:
            orders += [(f"child {link}", child, link, parent) for link in ("of", ",")]
        for name, left, link, right in orders:
            cues = (
                f"{scorer.style}:{name}",
                f"{name} {parent_tag}_",
                f"{name} _{child_tag}",
                f"{name} {parent_tag} {child_tag}",
                f"{name} from {units[cut].tag}",
                f"{name} {keywords().get(parent_tag)} {keywords().get(child_tag)}",
            )
            pieces += scorer.join(scorer.adjust(left, cues), link, right)
        return pieces

    def _framed(self, start: int, end: int) -> list[Piece]:
        units, scorer, head = self._units, self._scorer, head_of(self._units, start, end)
        head_tag = "" if head is None else units[head].tag
        cues_of = name_cues(units, start, end, head_tag, scorer.style)
        orders = frames(units, start, end, head, scorer.style)
        scored = [(*scorer.score_cues(cues + cues_of(name)), steps) for name, steps, cues in orders]
        scored.sort(key=by_score, reverse=True)
        pieces: list[Piece] = []
        tried, floor = 0, float("-inf")
        for extra, why, steps in scored:
            if tried > scorer.beam or extra < floor:
                break
            if filled := self._filled([step for step in steps if step[1] < step[2]], head_tag):
                tried, floor = tried + 1, max(floor, extra - scorer.margin)
                pieces += [(score + extra, text, a, b, why and (trace, why)) for score, text, a, b, trace in filled]
        return pieces

    def _filled(self, steps: Sequence[Step], head: str) -> list[Piece]:
        """Nothing, where the order would open with a function word or cut through brackets."""
        if steps[0][0] or any(self._units[step[1]].bound for step in steps[1:]):
            return []
        filled: list[Piece] = []
        for link, start, end, role in steps:
            stretch = self._stretch(start, end, role, head)
            filled = self._scorer.best(self._scorer.join(filled, link, stretch)) if filled else stretch
        return filled

    def _stretch(self, start: int, end: int, role: str, head: str) -> list[Piece]:
        """Units in their own order: one phrase, perhaps an "and", then a shorter stretch."""
        if end - start == 1:
            return self._phrase(start, end, role, head)
        units, scorer, pieces = self._units, self._scorer, []
        key = (units[start:end], self._tags[start], self._tags[end + 1], role, head)
        if known := self._stretches.get(key):
            return known
        for cut in range(start + 1, min(end, start + LONGEST_PHRASE) + 1):
            phrase = self._phrase(start, cut, role, head)
            if cut == end:
                pieces += phrase
            elif phrase:
                rest = self._stretch(cut, end, role, head)
                pieces += scorer.join(phrase, "", rest)
                left, right = units[cut - 1].tag, units[cut].tag
                if units[cut - 1].label == units[cut].label == "MC" and scorer.style != "tw":
                    cues = (f"{scorer.style}:and {role}", f"{left} and", f"and {right}", f"{left} and {right}")
                    pieces += scorer.join(scorer.adjust(phrase[:3], cues), "and", rest[:3])
        self._stretches[key] = best = scorer.best(pieces)
        return best

    def _key(self, start: int, end: int) -> str:
        return "".join([unit.text for unit in self._units[start:end]])

    def _phrase(self, start: int, end: int, role: str, head: str) -> list[Piece]:
        units = self._units
        first, last = units[start], units[end - 1]
        text = first.text
        if end - start > 1:
            text = self._key(start, end)
            if text not in self._phrases or any(unit.opens or unit.closes for unit in units[start:end]):
                return []
        pieces = self._renderings.of(
            text, last.label, end - start, (role, head, self._tags[start], self._tags[end + 1])
        )
        opening = "(" if role == "bracketed" or (first.opens and role != "bare") else ""
        closing = ")" if role == "bracketed" or (last.closes and role != "bare") else ""
        return _wrapped(pieces, opening, closing) if opening or closing else pieces


def _wrapped(pieces: Sequence[Piece], before: str, after: str) -> list[Piece]:
    return [(score, before + text + after, first, last, trace) for score, text, first, last, trace in pieces]


def legal_form(unit: Unit, style: str) -> str:
    is_limited = unit.text == "有限公司" and style not in ("firm", "tw")
    return "Limited" if is_limited else terms()[unit.text].english[0]
