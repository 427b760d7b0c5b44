"""The questions about one name: from cheap to dear, and no more once the answer is sure."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace

from ..records import Answer, Name
from ..sources.base import Found, Hit, Query, Source, Stage
from ..sources.failures import LastingFailure, SourceFailure
from ..text.english import FUNCTION_WORDS, name_key, plain_words
from ..text.fold import fold_key
from .answers import REGISTRY_CONFIDENCE, is_guess, merge, stated_answers, with_suggestion
from .direction import Direction
from .ellipses import Snippets, stumps_after

MAX_SNIPPETS = 100
FULL_PAGE = 8  # engines promise ten hits a page, and often drop one or two
MAX_CONFIRMATIONS = 2
WORTH_CONFIRMING = 0.1

# An inquiry yields its questions and is sent the replies, so that several can wait for the network at once
# while all ranking stays on the caller's thread.
Reply = Sequence[Hit] | SourceFailure
Questions = Generator[tuple[Source, Query], Reply, None]


@dataclass(slots=True)
class Outcome:
    answers: list[Answer]
    warnings: list[str] = field(default_factory=list)
    found: list[Found] = field(default_factory=list)
    listed: bool = False  # in the user's glossary


class Inquiry:
    def __init__(self, direction: Direction, name: Name, guesses: list[Answer], sure: float) -> None:
        self.answers = guesses
        self.found: list[Found] = []
        self.failures: dict[str, SourceFailure] = {}
        self._direction, self._name, self._guesses, self._sure = direction, name, guesses, sure
        self._suggestion = ""

    @property
    def settled(self) -> bool:
        """Only what a source attests settles it: neither a confident guess nor the dictionary does."""
        if not self.found or not self.answers or (best := self.answers[0]).confidence < self._sure or is_guess(best):
            return False
        return not {item.source for item in self.found}.isdisjoint(item["source"] for item in best.evidence)

    @property
    def warnings(self) -> list[str]:
        return [f"{source}: {failure}" for source, failure in self.failures.items()]

    def ask(self, sources: Sequence[Source]) -> Questions:
        for source in sources:
            # Choosing clues takes time, and only those who search many pages have a use for them.
            wants_clues = source.stage in (Stage.INDEX, Stage.SEARCH)
            query = self._direction.query(self._name) if wants_clues else Query(self._name.text)
            if source.stage == Stage.SEARCH:
                yield from self._search(source, query)
            else:
                self._take(source, (yield source, query))
            if self.settled:
                return

    def _search(self, engine: Source, first: Query) -> Questions:
        """Clues first, then the bare name, then further pages of either. A likely candidate goes before them."""
        waiting = [first, Query(first.name)] if first.clues else [first]
        asked: list[Query] = []
        snippets = 0
        while not self.settled and snippets < MAX_SNIPPETS:
            query = self._confirmation(first, asked) or (waiting.pop(0) if waiting else self._last_resort(first))
            if query is None or query in asked:
                return
            asked.append(query)
            reply = yield engine, query
            if isinstance(reply, SourceFailure):
                self._take(engine, reply)
                continue
            fresh = self._take(engine, reply[: MAX_SNIPPETS - snippets])
            snippets += len(reply)
            if len(reply) >= FULL_PAGE and not query.candidate and any(map(self._mentions_name, fresh)):
                waiting.append(replace(query, page=query.page + 1))

    def _confirmation(self, first: Query, asked: Sequence[Query]) -> Query | None:
        """A query for both names. It also makes the engine show what an ellipsis hid."""
        tried = [name_key(query.candidate) for query in asked if query.candidate]
        candidates = [self._suggestion]
        if asked and self.answers and not is_guess(best := self.answers[0]) and best.confidence >= WORTH_CONFIRMING:
            candidates.append(best.translation)
        elif asked:
            candidates += stumps_after(self._name.key, self.found)
        untried = (candidate for candidate in candidates if candidate and name_key(candidate) not in tried)
        candidate = next(untried, "") if len(tried) < MAX_CONFIRMATIONS else ""
        return Query(first.name, candidate=candidate) if candidate else None

    def _last_resort(self, first: Query) -> Query | None:
        """Pages have the name, but no snippet has a translation: a guess's words may bring other parts into view."""
        if not (
            self._guesses
            and self.answers
            and is_guess(self.answers[0])
            and any(self._mentions_name(item.hit) for item in self.found)
        ):
            return None
        words = [word for word in plain_words(self._guesses[0].translation) if word not in FUNCTION_WORDS]
        return Query(first.name, tuple(words))

    def _mentions_name(self, hit: Hit) -> bool:
        return self._name.key in fold_key(hit.title + hit.text)

    def _take(self, source: Source, reply: Reply) -> list[Hit]:
        """Rank again with the reply, and return those of its hits that are new."""
        if isinstance(reply, SourceFailure):
            if source.name not in self.failures or isinstance(reply, LastingFailure):
                self.failures[source.name] = reply
            return []
        known = {item.hit for item in self.found}
        fresh = [hit for hit in reply if hit not in known]
        if not fresh:
            return []
        if source.stage == Stage.SUGGESTION:
            self._suggestion = fresh[0].translation or ""
            self._guesses = with_suggestion(self._suggestion, self._guesses)
        else:
            # Text that a register sends beside its records is a search snippet like any other.
            text_stage = Stage.SEARCH if source.stage == Stage.REGISTRY else source.stage
            self.found += [Found(hit, source.name, source.stage if hit.translation else text_stage) for hit in fresh]
        self.answers = self._rank()
        return fresh

    def _rank(self) -> list[Answer]:
        answers = self._guesses
        if texts := [item for item in self.found if not item.hit.translation]:
            snippets = Snippets(texts)
            answers = snippets.review(self._direction.rank(self._name, self._guesses, snippets.mended))
        # Each register shares its confidence among its own records, so registers that differ don't cancel out.
        registers = dict.fromkeys(item.source for item in self.found if item.hit.translation)
        records = [
            stated_answers((item for item in self.found if item.source == register), "registry", REGISTRY_CONFIDENCE)
            for register in registers
        ]
        return merge(*records, answers) if records else answers
