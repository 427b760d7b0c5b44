"""Rows that are objects: JSONL, JSON arrays and Parquet."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from ...errors import OrgtransError
from ..fold import BLANK
from .rows import Cell, Row, trim

_BETWEEN_ITEMS = re.compile(f"[,{BLANK}]*")
_BLOCK_LENGTH = 1 << 16
_MAX_ITEM_LENGTH = 1 << 24


def jsonl_rows(lines: Iterable[str]) -> Iterator[Row]:
    for number, line in enumerate(map(trim, lines), 1):
        if line:
            try:
                yield object_row(number, json.loads(line, strict=False))
            except (ValueError, RecursionError):
                yield Row(number, [], "it is not valid JSON", {"unread": line})


def object_row(number: int, value: Any) -> Row:
    if isinstance(value, dict):
        return Row(number, [], None, value)
    if isinstance(value, str):
        return Row(number, [], None, {"name": value})
    return Row(number, [], "it is neither an object nor a string", {"unread": value})


def json_items(blocks: Iterable[str], origin: str | Path) -> Iterator[Any]:
    """The items of the first array in a JSON text, without holding all of it."""
    decoder = json.JSONDecoder(strict=False)
    remaining = iter(blocks)
    text = next((block[block.index("[") + 1 :] for block in remaining if "[" in block), "")
    position = count = 0
    while True:
        position = _BETWEEN_ITEMS.match(text, position).end()  # type: ignore[union-attr]
        if text.startswith("]", position):
            return
        try:
            item, position = decoder.raw_decode(text, position)
        except (ValueError, RecursionError):
            more = _next_block(remaining)
            if not more or len(text) - position > _MAX_ITEM_LENGTH:
                raise OrgtransError(
                    f"{origin} is not valid JSON, or is cut off, at item {count + 1}. Mend it or get a whole copy."
                ) from None
            text, position = text[position:] + more, 0
        else:
            count += 1
            yield item


def _next_block(pieces: Iterator[str]) -> str:
    """Enough text that an item is seldom parsed twice."""
    block = ""
    while len(block) < _BLOCK_LENGTH and (piece := next(pieces, None)) is not None:
        block += piece
    return block


def parquet_objects(file: Path | IO[bytes], origin: str | Path) -> Iterator[dict[str, Any]]:
    pyarrow = import_pyarrow()
    try:
        with pyarrow.parquet.ParquetFile(file) as table:
            for batch in table.iter_batches(batch_size=1024):
                yield from batch.to_pylist()
    except pyarrow.ArrowException as error:
        raise OrgtransError(f"{origin} is not a readable Parquet file ({error}). Get a whole copy.") from None


def import_pyarrow() -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise OrgtransError('Parquet needs the ray extra. In a clone of the project: pip install ".[ray]"') from None
    return pyarrow


def lay_out(rows: Iterator[Row], sample_size: int) -> tuple[list[str], Iterator[Row]]:
    """A header from the first objects' keys, and the rows with cells under it. Later keys share one last cell."""
    first = list(islice(rows, sample_size))
    keys = dict.fromkeys(key for row in first if not row.problem for key in row.fields or ())

    def with_cells(row: Row) -> Row:
        fields = row.fields or {}
        others = {key: value for key, value in fields.items() if key not in keys}
        return row._replace(cells=[_cell(fields.get(key)) for key in keys] + ([_cell(others)] if others else []))

    return list(keys), map(with_cells, chain(first, rows))


def _cell(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return Cell.of(json.dumps(value) if isinstance(value, bool) else str(value), value)
