"""The whole path for plain strings: parse, look up, report."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from .checks import check_choice, check_text, checked_path, checked_paths
from .errors import OrgtransError
from .mining.inquiry import Outcome
from .mining.record import make_record
from .mining.setup import PAIRS, Setup
from .records import Name, Record
from .sources.base import Source
from .sources.network import Network
from .sources.registry import SourceSetting, resolve_sources

if TYPE_CHECKING:
    from .mining.zh_en.matcher import Match


class Translator:
    """Finds what names are really called. Building, loading or pickling one never uses the network."""

    def __init__(
        self,
        *,
        pair: str = "zh-en",
        model: str | Path | None = None,
        index: str | Path | None = None,
        glossary: str | Path | Sequence[str | Path] | None = None,
        sources: Sequence[SourceSetting] | None = None,
        min_confidence: float = 0.0,
        n_best: int = 5,
        ranking: str = "learned",
        offline: bool = False,
        max_queries: int | None = None,
        dry_run: bool = False,
        cache: bool | str | Path = True,
    ) -> None:
        check_choice("pair", pair, PAIRS)
        network = Network(offline=offline, max_queries=max_queries, dry_run=dry_run, cache=cache)
        model = None if model is None else checked_path("model", model)
        index = None if index is None else checked_path("index", index)
        glossaries, others = checked_paths("glossary", glossary), resolve_sources(sources, pair, network)
        self.__setstate__(Setup(pair, model, index, glossaries, others, min_confidence, n_best, ranking, network))

    def translate(self, name: str, *, document: str | None = None) -> Record:
        """The record for one name. `document` is a text in which it occurs."""
        return next(self.translate_many([name], document=document))

    def translate_many(self, names: Iterable[str], *, document: str | None = None) -> Iterator[Record]:
        """One record per name, in order, as they become ready."""
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise OrgtransError("translate_many takes a list of names. For a single name, call translate.")
        remaining, source = iter(names), self._setup.document_source(document)
        batches = iter(lambda: list(islice(remaining, self._setup.batch_size)), [])
        return (record for batch in batches for record in self._translate_parsed(self._parse(batch), source))

    def match(self, zh: str, en: str) -> "Match":
        """How likely a Chinese and an English name denote one body, with the links between their words."""
        if not hasattr(self._direction, "match"):
            raise OrgtransError(f"match needs the pair zh-en, not {self._setup.pair}.")
        check_text("A Chinese name", zh)
        check_text("An English name", en)
        return self._direction.match(zh, en)

    def _parse(self, texts: Sequence[str]) -> list[Name]:
        for text in texts:
            check_text("A name", text)
        accepted = list(filter(self._lookup.accepts, dict.fromkeys(texts)))
        parsed = dict(zip(accepted, self._direction.parse(accepted), strict=True)) if accepted else {}
        return [parsed.get(text) or Name(text, "") for text in texts]

    def _translate_parsed(self, names: Sequence[Name], document: str | Source | None = None) -> list[Record]:
        return list(map(self._record, names, self._lookup.run(names, self._setup.document_source(document))))

    def _record(self, name: Name, outcome: Outcome) -> Record:
        return make_record(name, outcome, self._setup.min_confidence, self._setup.n_best)

    def __getstate__(self) -> Setup:
        return self._setup

    def __setstate__(self, setup: Setup) -> None:
        self._setup, self._network = setup, setup.network
        self._direction, self._lookup = setup.open()
