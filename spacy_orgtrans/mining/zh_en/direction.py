"""Chinese organization names to English: the parts of the path, wired together."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from ...errors import OrgtransError
from ...lexicon.composer import Composer
from ...lexicon.phrases import PhraseTable
from ...lexicon.sounds import Sounds
from ...query.clues import ClueSelector
from ...records import Answer, Name
from ...sources.base import Found, Query
from ...sources.index import LocalIndex
from ...structure.chunker import Chunker
from ...structure.segmenter import Segmenter
from ...text.english import name_key
from ...text.fold import fold_key, has_han
from ..lookup import MAX_NAME_LENGTH
from .branches import parent_of
from .candidates import Candidate
from .english_pages import favour_written
from .links import Linker
from .matcher import Match, Matcher, WordLink, word_links
from .paper import PaperRanker
from .ranker import LearnedRanker, weigh
from .senses import Lexicon
from .sightings import read
from .verdict import conclude, with_entries

RANKINGS = ("learned", "paper")
LONGEST_ENGLISH = 500

_Part = TypeVar("_Part")
_parts: dict[tuple[Any, ...], Any] = {}


def _shared(load: Callable[..., _Part], *settings: Any) -> _Part:
    """Model parts are read once in a process, however many pipelines and translators use them."""
    key = (load, *settings)
    if key not in _parts:
        _parts[key] = load(*settings)
    return _parts[key]


class ChineseToEnglish:
    def __init__(
        self,
        model: str | Path | None = None,
        ranking: str = "learned",
        segmenter: str | Path | None = None,
        index: LocalIndex | None = None,
    ) -> None:
        """`segmenter` is the folder of the user's own spacy-pkuseg model; `index` is searched for composed names."""
        if ranking not in RANKINGS:
            raise OrgtransError(f"Unknown ranking {ranking!r}. Use {' or '.join(RANKINGS)}.")
        self._model = None if model is None else Path(model).absolute()
        self._ranking, self._index = ranking, index
        self._segmenter_folder = None if segmenter is None else Path(segmenter).absolute()

    def __reduce__(self) -> tuple[Any, ...]:
        return ChineseToEnglish, (self._model, self._ranking, self._segmenter_folder, self._index)

    @cached_property
    def chunker(self) -> Chunker:
        return _shared(Chunker, self._model)

    @cached_property
    def segmenter(self) -> Segmenter:
        return _shared(Segmenter, self._model, self._segmenter_folder)

    @cached_property
    def phrases(self) -> PhraseTable:
        return _shared(PhraseTable, self._model)

    @cached_property
    def composer(self) -> Composer:
        return _shared(Composer, self.phrases, self._model)

    @cached_property
    def clue_selector(self) -> ClueSelector:
        return _shared(ClueSelector, self.phrases, self._model)

    @cached_property
    def lexicon(self) -> Lexicon:
        return _shared(Lexicon, self.phrases, _shared(Sounds, self._model))

    @cached_property
    def matcher(self) -> Matcher:
        return _shared(Matcher.load, self._model)

    @cached_property
    def ranker(self) -> LearnedRanker | PaperRanker:
        if self._ranking == "paper":
            return _shared(PaperRanker.load, self._model)
        return _shared(LearnedRanker.load, self._model, self.matcher)

    def accepts(self, text: str) -> bool:
        return has_han(text)

    def parse(self, texts: Sequence[str]) -> list[Name]:
        return [
            Name(text, fold_key(text), chunks, self.segmenter.segment(text, chunks))
            for text, chunks in zip(texts, self.chunker.chunk_many(texts), strict=True)
        ]

    def guess(self, name: Name) -> list[Answer]:
        """The dictionary's entry for the whole name, if it has one, then composed names."""
        composed = self.composer.compose(name)
        if self._index:
            composed = favour_written(composed, self._index)
        entries = self.phrases.entries(name.key)
        if not entries:
            return composed
        return with_entries(name, entries, self.matcher.dictionary_precision, composed)

    def query(self, name: Name) -> Query:
        return Query(name.text, self.clue_selector.select(name) if name.clues is None else name.clues)

    def rank(self, name: Name, guesses: Sequence[Answer], found: Sequence[Found]) -> list[Answer]:
        return conclude(self.weigh(name, guesses, found), guesses)

    def weigh(self, name: Name, guesses: Sequence[Answer], found: Sequence[Found]) -> list[tuple[Candidate, float]]:
        """The candidates in the hits with their probabilities, before the guesses join them."""
        if not (readings := read(name.key, found)):
            return []
        return weigh(self.ranker.weights, self.ranker.candidates(Linker(name, self.lexicon), readings, guesses))

    def parent(self, name: Name) -> Name | None:
        return parent_of(name)

    def branch(self, name: Name, parent: Name, answer: Answer) -> list[Answer]:
        """Names composed around the parent's found one. They are guesses, with the parent's evidence."""
        return [
            replace(guess, confidence=guess.confidence * answer.confidence, evidence=list(answer.evidence))
            for guess in self.composer.compose(name, parent=(len(parent.text), answer.translation))
        ]

    def links(self, name: Name | str, english: str) -> list[WordLink]:
        """Which English words stand for which characters."""
        parsed = self.parse([name])[0] if isinstance(name, str) else name
        return word_links(Linker(parsed, self.lexicon), english[:LONGEST_ENGLISH])

    def match(self, zh: str, en: str) -> Match:
        """The probability that two names denote one body, and the word links behind it."""
        if len(zh) > MAX_NAME_LENGTH:
            raise OrgtransError(f"{zh[:20]!r}… is too long for a name, which has at most {MAX_NAME_LENGTH} characters.")
        if not has_han(zh):
            hint = " Give the Chinese name first." if has_han(en) else ""
            raise OrgtransError(f"{zh!r} has no Chinese characters, so it can't be matched.{hint}")
        if len(en) > LONGEST_ENGLISH or not any(map(str.isascii, name_key(en))):
            raise OrgtransError(f"{en[:40]!r} is not an English name of at most {LONGEST_ENGLISH} characters.")
        return self.matcher.match(Linker(self.parse([zh])[0], self.lexicon), en)
