"""Opening a file as a table, whatever its format."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO

from ...errors import OrgtransError
from ..decoding import REPLACEMENT, open_bytes, read_lines
from .columns import find_header, find_list_header
from .delimited import declared_delimiter, find_delimiter, split_rows
from .objects import import_pyarrow, json_items, jsonl_rows, lay_out, object_row, parquet_objects
from .rows import Row, Table, trim
from .workbook import sheet_rows

FORMATS = {
    **{suffix: suffix for suffix in ("txt", "csv", "tsv", "jsonl", "json", "xlsx", "parquet")},
    "tab": "tsv",
    "ndjson": "jsonl",
    "xlsm": "xlsx",
}
SAMPLE_ROWS = 200

_DOCUMENT = "is a document, not a list of names. Use `orgtrans annotate` for it"
_REFUSED_STARTS = {
    b"\xd0\xcf\x11\xe0": "is an old Office file, or has a password. Save it as xlsx or CSV, without a password",
    b"%PDF": _DOCUMENT,
}
_DOCUMENT_SUFFIXES = {"html", "htm", "md", "docx", "xml", "warc"}


def format_of(path: str | Path) -> str:
    """The last suffix that isn't .gz, in lower case and without its dot."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix[1:]


@contextmanager
def open_table(
    path: str | Path,
    encoding: str | None = None,
    sheet: str | None = None,
    *,
    format: str | None = None,
    labels: Sequence[str] = (),
) -> Iterator[Table]:
    """The table in a file, or in standard input for "-". `labels` are column labels that the user has named."""
    origin = "standard input" if str(path) == "-" else str(path)
    with ExitStack() as stack:
        stream = stack.enter_context(open_bytes(path))
        format = _binary_format(stream, origin) or format or _text_format(path)
        if sheet is not None and format != "xlsx":
            raise OrgtransError(f"{origin} is not a workbook, so it has no sheets. Leave out --sheet.")
        if format == "xlsx":
            rows = stack.enter_context(sheet_rows(_seekable(stream), origin, sheet))
            yield _grid(rows, origin, format, labels)
        elif format == "parquet":
            file = _seekable(stream)
            table = _objects(_numbered(parquet_objects(file, origin)), origin, format)
            table.schema = import_pyarrow().parquet.read_schema(file)
            yield table
        else:
            yield text_table(read_lines(stream, origin, encoding, strict=False), origin, format, labels)


def text_table(lines: Iterator[str], origin: str, format: str, labels: Sequence[str] = ()) -> Table:
    first = list(islice(lines, SAMPLE_ROWS))
    lines = chain(first, lines)
    if format in ("json", "jsonl"):
        opening = next(filter(None, map(trim, first)), "")
        is_array = opening.startswith("[") and (format == "json" or opening == "[" or len(first) == 1)
        rows = _numbered(json_items(lines, origin)) if is_array else jsonl_rows(lines)
        return _objects(rows, origin, "jsonl")
    if first and format != "txt" and (delimiter := declared_delimiter(first[0])):
        return _grid(split_rows(islice(lines, 1, None), delimiter), origin, "csv", labels)
    if format == "txt" and not labels:
        # Excel's "Unicode text" is a .txt file with tabs between the cells.
        delimiter = find_delimiter([trim(line) + "\n" for line in first], "\t")
        if delimiter is None:
            return _grid(line_rows(lines), origin, format, labels)
    delimiter = find_delimiter(first) or ("," if format == "csv" else "\t")
    return _grid(split_rows(lines, delimiter), origin, "csv", labels)


def line_rows(lines: Iterable[str]) -> Iterator[Row]:
    """Each line as one cell, exactly as written."""
    return (_checked(Row(number, [line.rstrip("\r\n")])) for number, line in enumerate(lines, 1))


def _binary_format(stream: IO[bytes], origin: str) -> str | None:
    start = stream.peek(4)[:4]  # type: ignore[attr-defined]
    if start in _REFUSED_STARTS:
        raise OrgtransError(f"{origin} {_REFUSED_STARTS[start]}.")
    return {b"PK\x03\x04": "xlsx", b"PAR1": "parquet"}.get(start)


def _text_format(path: str | Path) -> str:
    suffix = format_of(path)
    if suffix in _DOCUMENT_SUFFIXES:
        raise OrgtransError(f"{path} {_DOCUMENT}.")
    # Many systems export delimited text under a spreadsheet's suffix.
    return "csv" if suffix in ("xls", "xlsx") else FORMATS.get(suffix, "txt")


def _seekable(stream: IO[bytes]) -> IO[bytes]:
    return stream if isinstance(stream, io.BufferedReader) and stream.seekable() else io.BytesIO(stream.read())


def _numbered(values: Iterable[object]) -> Iterator[Row]:
    return (object_row(number, value) for number, value in enumerate(values, 1))


def _checked(row: Row) -> Row:
    if not row.problem and REPLACEMENT in "".join(row.cells):
        return row._replace(problem="some of its bytes are not valid text (if many rows say so, set --encoding)")
    return row


def _objects(objects: Iterator[Row], origin: str, format: str) -> Table:
    header, rows = lay_out(objects, SAMPLE_ROWS)
    first = list(islice(rows, SAMPLE_ROWS))
    sample = [row for row in first if not row.problem and not row.is_empty()]
    if first and all(row.problem for row in first):
        raise OrgtransError(f'{origin} is not JSONL. Each line should be one object, such as {{"name": "…"}}.')
    return Table(origin, format, [], header, sample, map(_checked, chain(first, rows)), len(header))


def _grid(rows: Iterator[Row], origin: str, format: str, labels: Sequence[str]) -> Table:
    first: list[Row] = []
    filled: list[Row] = []
    for row in rows:
        first.append(row)
        if not row.is_empty():
            filled.append(row)
            if len(filled) == SAMPLE_ROWS:
                break
    # A number or letter given for a column is no label, though a cell may happen to equal it.
    known = [label for label in labels if not _is_position(label)]
    start, has_header = find_list_header(filled) if format == "txt" else find_header(filled, known)
    top = first.index(filled[start]) if filled else 0
    header = filled[start].cells if has_header else None
    sample = filled[start + has_header :]
    body = map(_checked, chain(first[top + has_header :], rows))
    widths = Counter(len(row.cells) for row in sample)
    if format == "xlsx" or header is None:
        return Table(origin, format, first[:top], header, sample, body, max([len(header or ()), *widths]))
    width = max([len(header), *(width for width, count in widths.items() if count > max(1, len(sample) / 2))])
    return Table(origin, format, first[:top], header, sample, (_fitted(row, width) for row in body), width)


def _is_position(label: str) -> bool:
    return label.isdigit() or (len(label) == 1 and label.isascii())


def _fitted(row: Row, width: int) -> Row:
    if len(row.cells) > width and not row.problem and any(map(trim, row.cells[width:])):
        return row._replace(problem=f"it has {len(row.cells)} cells, and the header has {width}")
    return row
