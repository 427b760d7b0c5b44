"""Looking names up: the glossary, then the document, then the sources that all documents share."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from ..records import Answer, Name, Word
from ..sources.base import Found, Query, Source, Stage
from ..sources.network import Network
from ..sources.remote import RemoteSource
from .answers import is_guess, merge, put_first, stated_answers
from .direction import Direction
from .dispatch import dispatch
from .inquiry import Inquiry, Outcome, Questions

SURE = 0.9
LIKELY = 0.5
MEMO_SIZE = 10_000
MAX_NAME_LENGTH = 200

_Key = tuple[str, tuple[Word, ...], tuple[str, ...] | None]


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
        self._memos: OrderedDict[_Key, _Memo] = OrderedDict()

    def accepts(self, text: str) -> bool:
        return len(text) <= MAX_NAME_LENGTH and self._direction.accepts(text)

    def run(self, names: Sequence[Name], document: Source | None = None, keep_hits: bool = False) -> list[Outcome]:
        """An outcome for each name. Outcomes may be shared between calls: don't change them."""
        distinct = {_key(name): name for name in names}
        outcomes: dict[_Key, Outcome] = {}
        open_names = []
        for name in distinct.values():
            if len(name.text) > MAX_NAME_LENGTH:
                outcomes[_key(name)] = Outcome([], [_too_long(name.text)])
            elif (listed := self.glossary_answers(name.text)) or not self._direction.accepts(name.text):
                outcomes[_key(name)] = Outcome(listed, listed=bool(listed))
            else:
                open_names.append(name)
        dispatch(self._look_up(name, document, keep_hits, outcomes) for name in open_names)
        self._compose_branches(open_names, document, outcomes)
        return [outcomes[_key(name)] for name in names]

    def trace(self, name: Name, document: Source | None = None) -> Outcome:
        """A fresh look-up that keeps its hits, which are too large to remember."""
        return self.run([name], document, keep_hits=True)[0]

    def glossary_answers(self, text: str) -> list[Answer]:
        for glossary in self._glossaries:
            if hits := glossary.search(Query(text)):
                return stated_answers((Found(hit, glossary.name, glossary.stage) for hit in hits), "glossary", 1.0)
        return []

    def _look_up(
        self, name: Name, document: Source | None, keep_hits: bool, outcomes: dict[_Key, Outcome]
    ) -> Questions:
        memo = self._memo(name)
        own = None
        if document is not None:
            inquiry = Inquiry(self._direction, name, memo.guesses, self._sure)
            yield from inquiry.ask([document])
            own = self._conclude(inquiry, keep_hits)
            if inquiry.settled:
                outcomes[_key(name)] = own
                return
        shared = None if keep_hits else memo.shared
        if shared is None and self._shared:
            inquiry = Inquiry(self._direction, name, memo.guesses, self._sure)
            yield from inquiry.ask(self._shared)
            shared = self._conclude(inquiry, keep_hits)
            if not shared.warnings and not keep_hits:
                memo.shared = shared
        outcomes[_key(name)] = _combine(own, shared or Outcome(memo.guesses))

    def _conclude(self, inquiry: Inquiry, keep_hits: bool) -> Outcome:
        for source, failure in inquiry.failures.items():
            self._network.count_failure(source, failure)
        return Outcome(inquiry.answers, inquiry.warnings, inquiry.found if keep_hits else [])

    def _memo(self, name: Name) -> _Memo:
        memo = self._memos.pop(_key(name), None) or _Memo(self._direction.guess(name))
        self._memos[_key(name)] = memo
        if len(self._memos) > MEMO_SIZE:
            self._memos.popitem(last=False)
        return memo

    def _compose_branches(self, names: Sequence[Name], document: Source | None, outcomes: dict[_Key, Outcome]) -> None:
        """For a branch that nobody wrote down, build on its parent's found name."""
        direction = self._direction
        if not (hasattr(direction, "parent") and hasattr(direction, "branch")):
            return
        branches = [
            (name, parent)
            for name in names
            if not _is_found(outcomes[_key(name)])
            and (parent := direction.parent(name))
            and len(parent.text) < len(name.text)
        ]
        if not branches:
            return
        for (name, parent), known in zip(branches, self.run([parent for _, parent in branches], document), strict=True):
            own = outcomes[_key(name)]
            answers = own.answers
            if _is_found(known):
                best, memo = known.answers[0], self._memo(name)
                if memo.branch is None or memo.branch[0] != best:
                    memo.branch = best, direction.branch(name, parent, best)
                if memo.branch[1]:
                    answers = put_first(memo.branch[1], answers, best.confidence)
            outcomes[_key(name)] = Outcome(answers, list(dict.fromkeys(own.warnings + known.warnings)), own.found)


def _key(name: Name) -> _Key:
    """An earlier component may have corrected the words or the clues, and then the answer may differ."""
    return name.text, tuple(name.words), name.clues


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
