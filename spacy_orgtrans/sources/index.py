"""A local index of pages, on tantivy."""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterator, Sequence
from operator import add
from pathlib import Path
from typing import Any

import tantivy

from ..errors import OrgtransError
from ..text.fold import BLANK, HAN, fold
from .base import Hit, Query, Stage
from .passages import split_passages

INDEX_FORMAT = 1
MARKER = "orgtrans-index.json"
HITS_PER_PAGE = 100

_COMMIT_SECONDS = 20
_WRITER_MEMORY = 128_000_000
_LONGEST_NAME = 400
_LONGEST_TITLE = 500
_TITLE_MARK = "\ufffd"
_UNSPACED = HAN + "\u3040-\u30ff\uac00-\ud7a3"
_UNIT = re.compile(f"[^\\W_{_UNSPACED}]{{1,64}}|[^{BLANK}]")
_SURROGATE = re.compile("[\ud800-\udfff]")


def _units(text: str) -> list[str]:
    """Words where a script is written with spaces, and single characters elsewhere."""
    return _UNIT.findall(fold(_encodable(text)))


def _encodable(text: str) -> str:
    return _SURROGATE.sub("\ufffd", text)


def _digest(text: str) -> str:
    """Tantivy silently drops very long terms, so keys are hashed."""
    return hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).hexdigest()


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for field in ("id", "origin"):
        builder.add_text_field(field, tokenizer_name="raw", index_option="basic")
    builder.add_text_field("units", tokenizer_name="whitespace", index_option="freq")
    # Phrases are searched as pairs of units, whose posting lists are far shorter.
    builder.add_text_field("pairs", tokenizer_name="whitespace", index_option="position")
    for field in ("text", "title", "url"):
        builder.add_bytes_field(field, stored=True)
    builder.add_unsigned_field("start", stored=True, indexed=True)
    builder.add_unsigned_field("end", stored=True)
    return builder.build()


def _check_format(path: Path) -> None:
    try:
        found = json.loads((path / MARKER).read_text("utf-8"))["format"]
    except (OSError, ValueError, KeyError, TypeError):
        raise OrgtransError(f"{path} is not an index. Build one with `orgtrans index DIR FILE...`.") from None
    if found != INDEX_FORMAT:
        raise OrgtransError(
            f"The index in {path} has format {found}, and this release reads format {INDEX_FORMAT}. "
            "Upgrade spacy_orgtrans, or index the pages again into a new folder."
        )


def _damaged(path: Path, error: Exception) -> OrgtransError:
    return OrgtransError(
        f"Can't read the index in {path} ({error}). Check that the folder is writable (readers take a lock in it), "
        "or index the pages again into a new folder."
    )


class IndexWriter:
    """Adds pages to a new or existing index. Work is committed as it goes and on any exit."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)

    def __enter__(self) -> "IndexWriter":
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            if not any(self.path.iterdir()):
                (self.path / MARKER).write_text(json.dumps({"format": INDEX_FORMAT}) + "\n", "utf-8")
        except OSError as error:
            raise OrgtransError(f"Can't make an index in {self.path} ({error.strerror}). Give a new folder.") from None
        if not (self.path / MARKER).exists():
            raise OrgtransError(f"{self.path} holds other files and is not an index. Give a new or empty folder.")
        _check_format(self.path)
        try:
            # One thread keeps the order of pages, and so of tied hits, the same from build to build.
            self._writer = tantivy.Index(_schema(), str(self.path)).writer(_WRITER_MEMORY, 1)
        except ValueError as error:
            if "LockBusy" in str(error):
                raise OrgtransError(f"Another run is writing to the index in {self.path}. Wait for it.") from None
            raise _damaged(self.path, error) from None
        self._committed = time.monotonic()
        return self

    def add(self, id: str, text: str, title: str = "", url: str = "", origin: str = "") -> None:
        """Add a page, replacing any with this id. Evidence cites `url`, or the id when there is none."""
        key = _digest(id)
        title = _encodable(title[:_LONGEST_TITLE])
        documents = []
        for passage in split_passages(_encodable(text)):
            units = _units(passage.text[passage.start : passage.end + _LONGEST_NAME])
            if not passage.start:
                units += [_TITLE_MARK, *_units(title)]
            document = tantivy.Document()
            document.add_text("id", key)
            document.add_text("origin", _digest(origin))
            document.add_text("units", " ".join(units))
            document.add_text("pairs", " ".join(map(add, units, units[1:])))
            document.add_bytes("text", passage.text.encode())
            document.add_bytes("title", title.encode())
            document.add_bytes("url", _encodable(url or id).encode())
            document.add_unsigned("start", passage.start)
            document.add_unsigned("end", passage.end)
            documents.append(document)
        self._writer.delete_documents_by_term("id", key)
        for document in documents:
            self._writer.add_document(document)
        if time.monotonic() - self._committed > _COMMIT_SECONDS:
            self._commit()

    def remove(self, origin: str) -> None:
        """Drop the pages added with this `origin`, such as those of a file that has changed."""
        self._writer.delete_documents_by_term("origin", _digest(origin))

    def _commit(self) -> None:
        try:
            self._writer.commit()
        except ValueError as error:
            raise OrgtransError(f"Can't write the index in {self.path} ({error}). Check the free space.") from None
        self._committed = time.monotonic()

    def __exit__(self, *exception: object) -> None:
        self._commit()
        self._writer.wait_merging_threads()


class LocalIndex:
    """An index as a source. A hit is a whole passage, so English that stands far from the name comes with it."""

    name = "index"
    stage = Stage.INDEX

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path).absolute()
        _check_format(self.path)
        self._opened_by = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return LocalIndex, (self.path,)

    def __len__(self) -> int:
        """The number of pages."""
        searcher = self._open()
        return self._count(searcher, tantivy.Query.term_query(self._schema, "start", 0))

    def __bool__(self) -> bool:
        return True

    def search(self, query: Query) -> Sequence[Hit]:
        """Passages that hold the name: first those with the clues, or with a bracket after the name."""
        searcher, units = self._open(), _units(query.name)
        if not units:
            return []
        phrase = self._phrase(units)
        if not self._count(searcher, phrase):
            return []
        wishes = [self._phrase(words) for words in ([*units, "("], *map(_units, query.clues)) if words]
        clauses = [(tantivy.Occur.Must, tantivy.Query.boost_query(phrase, 1 / len(units)))]
        clauses += [(tantivy.Occur.Should, wish) for wish in wishes]
        found = searcher.search(
            tantivy.Query.boolean_query(clauses), HITS_PER_PAGE, count=False, offset=query.page * HITS_PER_PAGE
        )
        return [_hit(self._document(address)) for _, address in found.hits]

    def count(self, phrase: str) -> int:
        """Document frequency. A long page counts once for each of its passages that holds the phrase."""
        searcher, units = self._open(), _units(phrase)
        return self._count(searcher, self._phrase(units)) if units else 0

    def count_titles(self, opening: str) -> int:
        """The number of pages whose title begins with these words."""
        return self.count(_TITLE_MARK + opening)

    def sample(self, phrase: str, limit: int) -> list[Hit]:
        """A few passages that hold the phrase: cheaper than `search`, which fetches a hundred."""
        searcher, units = self._open(), _units(phrase)
        found = searcher.search(self._phrase(units), limit, count=False).hits if units else []
        return [_hit(self._document(address)) for _, address in found]

    def pages(self) -> Iterator[Hit]:
        """Every page. A long one comes in several pieces, which share its address."""
        searcher = self._open()
        found = searcher.search(tantivy.Query.all_query(), max(searcher.num_docs, 1), count=False)
        for _, address in sorted(found.hits, key=lambda hit: (hit[1].segment_ord, hit[1].doc)):
            document = self._document(address)
            hit = _hit(document)
            yield Hit(hit.text[document["start"][0] : document["end"][0]], hit.url, hit.title)

    def _open(self) -> tantivy.Searcher:
        # A forked worker must not share its parent's handles.
        if self._opened_by != os.getpid():
            try:
                index = tantivy.Index.open(str(self.path))
                index.config_reader("manual")
                self._schema, self._searcher = index.schema, index.searcher()
            except ValueError as error:
                raise _damaged(self.path, error) from None
            self._opened_by = os.getpid()
        return self._searcher

    def _phrase(self, units: Sequence[str]) -> tantivy.Query:
        if len(units) < 3:
            field = "units" if len(units) == 1 else "pairs"
            return tantivy.Query.term_query(self._schema, field, "".join(units), "freq")
        places = sorted({*range(0, len(units) - 1, 2), len(units) - 2})
        return tantivy.Query.phrase_query(self._schema, "pairs", [(at, units[at] + units[at + 1]) for at in places])

    def _count(self, searcher: Any, query: tantivy.Query) -> int:
        try:
            return int(searcher.search(query, 1).count)
        except ValueError as error:
            raise _damaged(self.path, error) from None

    def _document(self, address: tantivy.DocAddress) -> tantivy.Document:
        try:
            return self._searcher.doc(address)
        except ValueError as error:
            raise _damaged(self.path, error) from None


def _hit(document: tantivy.Document) -> Hit:
    return Hit(document["text"][0].decode(), document["url"][0].decode(), document["title"][0].decode())
