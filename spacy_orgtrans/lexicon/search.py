"""The search for a name's best English: phrases joined into stretches, stretches into frames, units into parents."""

from collections.abc import Sequence

from ..structure.vocabulary import keywords, terms
from .frames import Step, Unit, frames, head_of, parent_ends
from .phrases import PhraseTable
from .renderings import Context, Renderings
from .scoring import BRAND, EDGE, Piece, Scorer, by_score

LONGEST_PHRASE = 4
# A frame whose own score is this far behind the best isn't worth filling.
_FRAME_MARGIN = 4.0


class Search:
    """For one name. `fixed` gives the English of its first units, where a parent's name was found."""

    def __init__(
        self,
        units: Sequence[Unit],
        phrases: PhraseTable,
        renderings: Renderings,
        scorer: Scorer,
        fixed: tuple[int, str] | None = None,
    ) -> None:
        self._units, self._phrases, self._renderings, self._scorer = units, phrases, renderings, scorer
        self._fixed = fixed
        self._stretches: dict[tuple[int, int, str, str], list[Piece]] = {}
        self._bodies: dict[tuple[int, int], list[Piece]] = {}

    def run(self, count: int) -> list[Piece]:
        scorer, finished = self._scorer, []
        for score, text, first, last, trace in self._whole(0, len(self._units)):
            (opening, why), (closing, why_else) = scorer.seam(EDGE, "", first), scorer.seam(last, "", EDGE)
            finished.append((score + opening + closing, text, first, last, trace and (trace, why, why_else)))
        return scorer.best(finished, count)

    def _body(self, start: int, end: int) -> list[Piece]:
        if (start, end) not in self._bodies:
            self._bodies[start, end] = self._scorer.best(self._whole(start, end))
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
            return [(score, f"{text} {form}", *rest) for score, text, *rest in self._whole(start, end - 1)]  # type: ignore[misc]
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
            )
            pieces += scorer.join(scorer.adjust(left, dict.fromkeys(cues, 1)), link, right)
        return pieces

    def _framed(self, start: int, end: int) -> list[Piece]:
        scorer, head = self._scorer, head_of(self._units, start, end)
        head_tag = "" if head is None else self._units[head].tag
        scored = [(*scorer.score(features), steps) for steps, features in frames(self._units, start, end, scorer.style)]
        scored.sort(key=by_score, reverse=True)
        pieces: list[Piece] = []
        for extra, why, steps in scored[: scorer.beam + 1]:
            if extra < scored[0][0] - _FRAME_MARGIN * scorer.beam / 6:
                break
            filled = self._step(steps[0], head_tag)
            for step in steps[1:]:
                filled = scorer.best(scorer.join(filled, step.link, self._step(step, head_tag)))
            pieces += [
                (score + extra, text, first, last, why and (trace, why)) for score, text, first, last, trace in filled
            ]
        return pieces

    def _step(self, step: Step, head: str) -> list[Piece]:
        return self._stretch(step.start, step.end, step.role, head)

    def _stretch(self, start: int, end: int, role: str, head: str) -> list[Piece]:
        """Units in their own order: a shorter stretch, perhaps an "and", then one phrase."""
        if known := self._stretches.get((start, end, role, head)):
            return known
        units, scorer, pieces = self._units, self._scorer, []
        for cut in range(max(start, end - LONGEST_PHRASE), end):
            phrase = self._phrase(cut, end, role, head)
            if cut == start:
                pieces += phrase
            elif phrase:
                before = self._stretch(start, cut, role, head)
                pieces += scorer.join(before, "", phrase)
                left, right = units[cut - 1], units[cut]
                if left.label == right.label == "MC" and scorer.style != "tw":
                    cues = (
                        f"{scorer.style}:and {role}",
                        f"{left.tag} and",
                        f"and {right.tag}",
                        f"{left.tag} and {right.tag}",
                    )
                    pieces += scorer.join(scorer.adjust(before[:3], dict.fromkeys(cues, 1)), "and", phrase[:3])
        self._stretches[start, end, role, head] = best = scorer.best(pieces)
        return best

    def _phrase(self, start: int, end: int, role: str, head: str) -> list[Piece]:
        units = self._units
        first, last = units[start], units[end - 1]
        text = first.text
        if end - start > 1:
            text = "".join([unit.text for unit in units[start:end]])
            if text not in self._phrases or any(unit.opens or unit.closes for unit in units[start:end]):
                return []
        before, after = units[start - 1].tag if start else "", units[end].tag if end < len(units) else ""
        pieces = self._renderings.of(text, last.label, end - start, Context(role, head, before, after))
        opening = "(" if role == "bracketed" or (first.opens and role != "bare") else ""
        closing = ")" if role == "bracketed" or (last.closes and role != "bare") else ""
        if opening or closing:
            return [(score, opening + english + closing, *rest) for score, english, *rest in pieces]  # type: ignore[misc]
        return pieces


def legal_form(unit: Unit, style: str) -> str:
    is_limited = unit.text == "有限公司" and style not in ("firm", "tw")
    return "Limited" if is_limited else terms()[unit.text].english[0]
