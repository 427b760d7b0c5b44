"""A Translator's settings: checking them, and opening what they name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..checks import check_choice, check_count
from ..errors import OrgtransError
from ..modeldir import check_model
from ..sources.base import Source
from ..sources.network import Network
from ..sources.remote import RemoteSource
from .direction import Direction
from .lookup import Lookup

PAIRS = ("zh-en", "zh-ko", "en-zh")
RANKINGS = ("learned", "paper")

_LATIN_LETTER = re.compile("[A-Za-zＡ-Ｚａ-ｚ]")


@dataclass(frozen=True, slots=True)
class Setup:
    """All that a worker needs to open the same look-up. It holds no open file and no key."""

    pair: str
    model: Path | None
    index: Path | None
    glossaries: Sequence[Path]
    sources: Sequence[Source]
    min_confidence: float
    n_best: int
    ranking: str
    network: Network

    def __post_init__(self) -> None:
        check_choice("ranking", self.ranking, RANKINGS)
        check_count("n_best", self.n_best, 1)
        threshold = self.min_confidence
        if isinstance(threshold, bool) or not isinstance(threshold, int | float) or not 0 <= threshold <= 1:
            raise OrgtransError(f"min_confidence is a probability: give a number from 0 to 1, not {threshold!r}.")
        if self.model is not None:
            check_model(self.model)

    def open(self) -> tuple[Direction, Lookup]:
        local: list[Source] = []
        index = None
        if self.glossaries:
            from ..sources.glossary.source import open_glossaries

            local += [source for path in self.glossaries for source in open_glossaries(path, self.pair)]
        if self.index is not None:
            from ..sources.index import LocalIndex

            local.append(index := LocalIndex(self.index))
        direction = self._direction(index)
        return direction, Lookup(direction, [*local, *self.sources], self.network, self.min_confidence)

    @property
    def batch_size(self) -> int:
        """Small where each name waits for the network, so that the first records come soon."""
        return 16 if any(isinstance(source, RemoteSource) for source in self.sources) else 256

    def document_source(self, document: str | Source | None) -> Source | None:
        """None also for a text without a Latin letter, where looking for English would only cost time."""
        if isinstance(document, str):
            from ..sources.document import DocumentSource

            return None if self.pair == "zh-en" and not _LATIN_LETTER.search(document) else DocumentSource(document)
        if document is None:
            self._require_source()
        elif not hasattr(document, "stage"):
            raise OrgtransError(f"document must be a string, not {type(document).__name__}. For a Doc, give doc.text.")
        return document

    def _require_source(self) -> None:
        if self.pair != "zh-en" and self.index is None and not self.glossaries and not self.sources:
            raise OrgtransError(
                f"The pair {self.pair} finds its answers in text, so it needs a source. Build an index with "
                "`orgtrans index` and give it (--index, or index=), or turn on a search engine (--source, or sources=)."
            )

    def _direction(self, index: Any) -> Direction:
        if self.pair == "zh-ko":
            from .zh_ko.direction import ChineseToKorean

            return ChineseToKorean(self.model, index=index)
        if self.pair == "en-zh":
            from .en_zh.direction import EnglishToChinese

            return EnglishToChinese(self.model, index=index)
        from .zh_en.direction import ChineseToEnglish

        return ChineseToEnglish(self.model, ranking=self.ranking, index=index)
