"""The user's glossary as a source: a table read into memory, or a store on disk."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ...errors import OrgtransError
from ...text.fold import fold_key
from ..base import Hit, Query, Source, Stage
from .dumps import register_of
from .lists import Entry, read_pairs
from .store import Store, is_database


def open_glossaries(path: str | Path, pair: str = "zh-en") -> list[Source]:
    """The sources in a glossary file: the user's own names, and one for each register imported into a store."""
    path = Path(path)
    if not path.exists() or path.is_dir():
        raise OrgtransError(f"There is no glossary file {path}. Give a CSV, TSV or xlsx file, or an imported store.")
    if is_database(path):
        store = Store(path)
        registers = dict.fromkeys(stored.register for stored in store.lists() if stored.pair == pair)
        if not registers:
            raise OrgtransError(f"The glossary store {path} has no list for {pair}. Import one with --pair {pair}.")
        return [StoredGlossary(store, pair, register) for register in registers]
    if path.is_file() and register_of(path):
        raise OrgtransError(f"{path} is a register's dump. Load it first: orgtrans glossary import {path} -o STORE")
    return [TableGlossary(path, pair)]


class TableGlossary:
    name = "glossary"
    stage = Stage.GLOSSARY

    def __init__(self, path: Path, pair: str) -> None:
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        try:
            for entry in read_pairs(path, pair=pair):
                self._entries[fold_key(entry.name)].append(entry)
        except OrgtransError as error:
            if " --" not in str(error):
                raise
            raise OrgtransError(
                f"{error}\nFor a glossary, that option belongs to `orgtrans glossary import`. Or save it as one sheet "
                "with the column labels name and translation."
            ) from None

    def search(self, query: Query) -> Sequence[Hit]:
        return _hits(self._entries.get(fold_key(query.name), []), query)


class StoredGlossary:
    def __init__(self, store: Store, pair: str, register: str | None) -> None:
        self.name = f"{register} dump" if register else "glossary"
        self.stage = Stage.REGISTRY if register else Stage.GLOSSARY
        self._store, self._pair, self._register = store, pair, register

    def search(self, query: Query) -> Sequence[Hit]:
        return _hits(self._store.entries(query.name, self._pair, self._register), query)


def _hits(entries: Sequence[Entry], query: Query) -> list[Hit]:
    """Each translation once. An entry spelled just as the name comes before those that only fold to it."""
    hits: dict[str, Hit] = {}
    for name, translation, acronym, url, _ in sorted(entries, key=lambda entry: entry.name != query.name):
        hits.setdefault(translation, Hit(f"{name} = {translation}", url, translation=translation, acronym=acronym))
    return list(hits.values())
