"""Looking names up: the glossary, then the document, then the sources that all documents share."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from ..records import Answer, Name
from ..sources.base import Found, Query, Source, Stage
from ..sources.network import Network
from ..sources.remote import RemoteSource
from .answers import is_guess, merge, put_first, stated_answers
from .direction import Direction
from .dispatch import dispatch
from .inquiry import Inquiry, Outcome, Questions

SURE = 0.9
LIKELY = 0.5
MEMO_SIZE = 20_000
MAX_NAME_LENGTH = 200


@dataclass(slots=True)
class _Memo:
    """What holds for a name in any document."""

    guesses: list[Answer]
    shared: Outcome | None = None
    branch: tuple[Answer, list[Answer]] | None = None  # the parent's answer, and what was composed from it


class Lookup:
    def __init__(self, direction: Direction, sources: Sequence[Source], network: Network, sure: float = SURE) -> None:
        by_stage = sorted(sources, key=lambda source: (source.stage, isinstance(source, RemoteSource)))
        self._glossaries = [source for source in by_stage if source.stage == Stage.GLOSSARY]
        self._shared = [source for source in by_stage if source.stage != Stage.GLOSSARY]
        self._direction, self._network, self._sure = direction, network, max(sure, SURE)
        self._memos: OrderedDict[str, _Memo] = OrderedDict()

    def accepts(self, text: str) -> bool:
        return len(text) <= MAX_NAME_LENGTH and self._direction.accepts(text)

    def run(self, names: Sequence[Name], document: Source | None = None, keep_hits: bool = False) -> list[Outcome]:
        """An outcome for each name. Outcomes may be shared between calls: don't change them."""
        distinct = {name.text: name for name in names}
        outcomes: dict[str, Outcome] = {}
        open_names = []
        for name in distinct.values():
            if len(name.text) > MAX_NAME_LENGTH:
                outcomes[name.text] = Outcome([], [_too_long(name.text)])
            elif (listed := self.glossary_answers(name.text)) or not self._direction.accepts(name.text):
                outcomes[name.text] = Outcome(listed, listed=bool(listed))
            else:
                open_names.append(name)
        dispatch(self._look_up(name, document, keep_hits, outcomes) for name in open_names)
        self._compose_branches(open_names, document, outcomes)
        return [outcomes[name.text] for name in names]

    def trace(self, name: Name, document: Source | None = None) -> Outcome:
        """A fresh look-up that keeps its hits, which are too large to remember."""
        return self.run([name], document, keep_hits=True)[0]

    def glossary_answers(self, text: str) -> list[Answer]:
        for glossary in self._glossaries:
            if hits := glossary.search(Query(text)):
                return stated_answers((Found(hit, glossary.name, glossary.stage) for hit in hits), "glossary", 1.0)
        return []

    def _look_up(self, name: Name, document: Source | None, keep_hits: bool, outcomes: dict[str, Outcome]) -> Questions:
        memo = self._memo(name)
        own = None
        if document is not None:
            inquiry = Inquiry(self._direction, name, memo.guesses, self._sure)
            yield from inquiry.ask([document])
            own = self._conclude(inquiry, keep_hits)
            if inquiry.settled:
                outcomes[name.text] = own
                return
        shared = None if keep_hits else memo.shared
        if shared is None and self._shared:
            inquiry = Inquiry(self._direction, name, memo.guesses, self._sure)
            yield from inquiry.ask(self._shared)
            shared = self._conclude(inquiry, keep_hits)
            if not shared.warnings and not keep_hits:
                memo.shared = shared
        outcomes[name.text] = _combine(own, shared or Outcome(memo.guesses))

    def _conclude(self, inquiry: Inquiry, keep_hits: bool) -> Outcome:
        for source, failure in inquiry.failures.items():
            self._network.count_failure(source, failure)
        return Outcome(inquiry.answers, inquiry.warnings, inquiry.found if keep_hits else [])

    def _memo(self, name: Name) -> _Memo:
        memo = self._memos.pop(name.text, None) or _Memo(self._direction.guess(name))
        self._memos[name.text] = memo
        if len(self._memos) > MEMO_SIZE:
            self._memos.popitem(last=False)
        return memo

    def _compose_branches(self, names: Sequence[Name], document: Source | None, outcomes: dict[str, Outcome]) -> None:
        """For a branch that nobody wrote down, build on its parent's found name."""
        direction = self._direction
        if not (hasattr(direction, "parent") and hasattr(direction, "branch")):
            return
        branches = [
            (name, parent)
            for name in names
            if not _is_found(outcomes[name.text])
            and (parent := direction.parent(name))
            and len(parent.text) < len(name.text)
        ]
        if not branches:
            return
        for (name, parent), known in zip(branches, self.run([parent for _, parent in branches], document), strict=True):
            own = outcomes[name.text]
            answers = own.answers
            if _is_found(known):
                best, memo = known.answers[0], self._memo(name)
                if memo.branch is None or memo.branch[0] != best:
                    memo.branch = best, direction.branch(name, parent, best)
                if memo.branch[1]:
                    answers = put_first(memo.branch[1], answers, best.confidence)
            outcomes[name.text] = Outcome(answers, list(dict.fromkeys(own.warnings + known.warnings)), own.found)


def _is_found(outcome: Outcome) -> bool:
    return bool(outcome.answers) and not is_guess(outcome.answers[0]) and outcome.answers[0].confidence >= LIKELY


def _combine(own: Outcome | None, shared: Outcome) -> Outcome:
    if own is None:
        return shared
    attested = any(answer.evidence and not is_guess(answer) for answer in own.answers)
    answers = merge(own.answers, shared.answers) if attested else shared.answers
    return Outcome(answers, own.warnings + shared.warnings, own.found + shared.found)


def _too_long(text: str) -> str:
    return (
        f"Refused: this has {len(text):,} characters, and a name has at most {MAX_NAME_LENGTH}. "
        "For running text, use `orgtrans annotate` or the spaCy components."
    )
