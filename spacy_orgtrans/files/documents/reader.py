"""Files, folders and standard input as one stream of documents."""

import io
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from gzip import BadGzipFile, GzipFile
from pathlib import Path
from typing import IO, Any, NamedTuple

from ...errors import OrgtransError
from ...text.decoding import REPLACEMENT, decode, open_bytes
from .formats import format_of, is_asset
from .html import read_html
from .jsonl import read_json_values
from .limits import check_size, damaged_archive, read_whole
from .pdf import read_pdf
from .warc import read_warc
from .word import read_word

STDIN = Path("-")

_SURROGATE = re.compile("[\ud800-\udfff]")


class Document(NamedTuple):
    id: str | int
    text: str
    title: str = ""
    url: str = ""  # what evidence cites


class DocumentReader:
    """A file or line that can't be read goes to `problem`, and the rest are still read."""

    def __init__(self, problem: Callable[[str], None], encoding: str | None = None, text_field: str = "text") -> None:
        self._problem = problem
        self._encoding = encoding
        self._text_field = text_field
        self.assets_skipped = 0

    def find_files(self, paths: Sequence[Path], leave_out: Iterable[Path | None] = ()) -> list[Path]:
        """Each file once, in order. Folders are searched, but not for what the command itself writes."""
        for path in paths:
            if path != STDIN and not os.path.exists(path):
                raise OrgtransError(f"{path} does not exist. Give files or folders, or - for standard input.")
        unwanted = {path.resolve() for path in leave_out if path}
        files: dict[str, Path] = {}
        for path in paths:
            for file in self._walk(path, unwanted) if path != STDIN and path.is_dir() else [path]:
                files.setdefault(os.path.realpath(file), file)
        if not files:
            raise OrgtransError(f"There are no documents in {', '.join(map(str, paths))}.")
        return list(files.values())

    def read(self, path: Path) -> Iterator[Document]:
        origin = shown_name(path)
        try:
            with open_bytes(path) as stream:
                documents = self._read_stream(stream, path, origin)
                if (first := next(documents, None)) is None:
                    raise OrgtransError(f"{origin} holds no readable document.")
                yield first
                yield from documents
        except OrgtransError as error:
            self._problem(str(error))
        except (EOFError, zlib.error, BadGzipFile) as error:
            self._problem(str(damaged_archive(origin, error)))
        except OSError as error:
            self._problem(f"Can't read {origin}: {error.strerror or error}.")

    def _walk(self, folder: Path, unwanted: set[Path]) -> Iterator[Path]:
        unwanted.add(folder.resolve())  # so that a link back to it doesn't go round for ever
        try:
            paths = sorted(folder.iterdir())
        except OSError as error:
            self._problem(f"Can't read {folder}: {error.strerror}.")
            return
        for path in paths:
            # Hidden files, and the lock files of Word.
            if path.name.startswith((".", "~$")) or Path(os.path.realpath(path)) in unwanted:
                continue
            if path.is_dir():
                yield from self._walk(path, unwanted)
            elif is_asset(path):
                self.assets_skipped += 1
            elif path.is_file() or not path.exists():
                yield path

    def _read_stream(self, stream: Any, path: Path, origin: str) -> Iterator[Document]:
        format = format_of(path, stream.peek(512)[:512], origin)
        name = "-" if path == STDIN else origin
        if format in ("jsonl", "json"):
            values = read_json_values(stream, origin, self._encoding, self._problem, may_be_array=format == "json")
            yield from self._from_rows(values, name, f"{origin}, line")
        elif format == "parquet":
            from ...text.tables.objects import parquet_objects

            yield from self._from_rows(enumerate(parquet_objects(path, origin), 1), name, f"{origin}, row")
        elif format == "warc":
            yield from self._from_archive(stream, origin)
        else:
            if path != STDIN and path.is_file() and not isinstance(stream, GzipFile):
                check_size(path.stat().st_size, origin, package=format in ("pdf", "word"))
            elif format in ("pdf", "word"):
                stream = io.BytesIO(read_whole(stream, origin))
            yield Document(name, *self._read_one(stream, format, origin), url=name)

    def _read_one(self, stream: IO[bytes], format: str, origin: str, charset: str | None = None) -> tuple[str, str]:
        """The text and the title."""
        if format == "pdf":
            return _encodable(read_pdf(stream, origin, self._problem)), ""
        if format == "word":
            return read_word(stream, origin), ""
        if format == "html":
            return read_html(read_whole(stream, origin), origin, self._problem, self._encoding, charset)
        text = decode(read_whole(stream, origin), origin, self._encoding, charset)
        return text.replace("\r\n", "\n").replace("\r", "\n"), ""

    def _from_archive(self, stream: IO[bytes], origin: str) -> Iterator[Document]:
        for url, format, charset, data in read_warc(stream, origin, self._problem):
            try:
                yield Document(url, *self._read_one(io.BytesIO(data), format, f"{origin}, {url}", charset), url=url)
            except OrgtransError as error:
                self._problem(str(error))

    def _from_rows(self, rows: Iterable[tuple[int, Any]], name: str, place: str) -> Iterator[Document]:
        for number, row in rows:
            try:
                yield document_from_row(row, name, number, self._text_field)
            except OrgtransError as error:
                self._problem(f"{place} {number}: {error}")


def shown_name(path: Path) -> str:
    """A path as text. Python leaves the bytes of a name that the locale can't read undecoded."""
    if path == STDIN:
        return "standard input"
    return str(path).encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")


def document_from_row(row: Any, file: str, number: int, text_field: str = "text") -> Document:
    if not isinstance(row, dict):
        raise OrgtransError(f'not a JSON object. Write each document as {{"{text_field}": "..."}}.')
    if text_field not in row:
        fields = ", ".join(list(row)[:12]) or "none"
        raise OrgtransError(f'no field "{text_field}" (it has: {fields}). Name the right one with --text-field.')
    if not isinstance(row[text_field], str):
        raise OrgtransError(f'the field "{text_field}" is not text.')
    given = row.get("id")
    known = given not in (None, "")
    id = (given if isinstance(given, int) else _encodable(str(given))) if known else f"{file}:{number}"
    title, url = (_encodable(value) if isinstance(value := row.get(key), str) else "" for key in ("title", "url"))
    return Document(id, _encodable(row[text_field]), title, url or (f"{file}#{id}" if known else str(id)))


def _encodable(text: str) -> str:
    """Without halves of surrogate pairs, which no output can hold. Offsets stay as they were."""
    return _SURROGATE.sub(REPLACEMENT, text)
