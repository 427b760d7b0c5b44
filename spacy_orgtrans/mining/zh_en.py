"""Chinese organization names to English."""

from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ..records import Answer, Name
from ..sources.base import Found, Query
from ..text.fold import fold_key, has_han


@cache
def _shared(kind: Any, *settings: Any) -> Any:
    return kind(*settings)


class ChineseToEnglish:
    def __init__(
        self, model: str | Path | None = None, ranking: str = "learned", segmenter: str | Path | None = None
    ) -> None:
        self._model = model
        self._segmenter_folder = segmenter

    @cached_property
    def chunker(self) -> Any:
        from ..structure.chunker import Chunker

        return _shared(Chunker, self._model)

    @cached_property
    def segmenter(self) -> Any:
        from ..structure.segmenter import Segmenter

        return _shared(Segmenter, self._model, self._segmenter_folder)

    @cached_property
    def phrases(self) -> Any:
        from ..lexicon.phrases import PhraseTable

        return _shared(PhraseTable, self._model)

    @cached_property
    def composer(self) -> Any:
        from ..lexicon.composer import Composer

        return _shared(Composer, self.phrases, self._model)

    @cached_property
    def clue_selector(self) -> Any:
        from ..query.clues import ClueSelector

        return _shared(ClueSelector, self.phrases, self._model)

    def accepts(self, text: str) -> bool:
        return has_han(text)

    def parse(self, texts: Sequence[str]) -> list[Name]:
        return [
            Name(text, fold_key(text), chunks, self.segmenter.segment(text, chunks))
            for text, chunks in zip(texts, self.chunker.chunk_many(texts), strict=True)
        ]

    def guess(self, name: Name) -> list[Answer]:
        return self.composer.compose(name)

    def query(self, name: Name) -> Query:
        if name.clues is None:
            name.clues = self.clue_selector.select(name)
        return Query(name.text, name.clues)

    def rank(self, name: Name, guesses: Sequence[Answer], found: Sequence[Found]) -> list[Answer]:
        return list(guesses)
