"""The user's table with our answers added to each row."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

from ..records import Record
from ..text.tables import Row, Table

if TYPE_CHECKING:
    from ..translator import Translator

_LABELS = {"en": "English name", "ko": "Korean name", "zh": "Chinese"}
_LONGEST_SNIPPET = 300

Answered = tuple[Row, Record | None]  # an empty row has no record


class RowTranslator:
    """The job that workers run. Each row travels with its name, so that nobody has to hold rows back."""

    def __init__(self, translator: "Translator", column: int) -> None:
        self._translator, self._column = translator, column

    def __call__(self, rows: Sequence[Row]) -> list[Answered]:
        places = [
            place for place, row in enumerate(rows) if row.problem or row.fields is not None or not row.is_empty()
        ]
        names = [rows[place].cell(self._column) for place in places]
        records = dict(zip(places, self._translator.translate_many(map(str, names)), strict=True))
        for place, record in records.items():
            if problem := rows[place].problem:
                record["warnings"].append(f"Check this row: {problem}.")
        return [(row, records.get(place)) for place, row in enumerate(rows)]


def result_header(pair: str) -> list[str]:
    return [_LABELS.get(pair.partition("-")[2], "translation"), "confidence", "method", "evidence", "warnings"]


def result_cells(record: Record) -> list[Any]:
    evidence = ""
    if record["evidence"]:
        best = record["evidence"][0]
        snippet = " ".join(best["snippet"].split())[:_LONGEST_SNIPPET]
        evidence = f"{best['source']}: {snippet}" + (f" ({best['url'][:2000]})" if best["url"] else "")
    return [record["translation"] or "", record["confidence"], record["method"], evidence, " ".join(record["warnings"])]


def column_labels(table: Table, names: int) -> list[str]:
    """The table's own labels, and ours where it has no header."""
    if table.header:
        return _padded(table.header, table.width)
    return ["name" if column == names else f"column {column + 1}" for column in range(max(1, table.width))]


def result_rows(table: Table, names: int, answered: Iterable[Answered], pair: str) -> Iterator[Sequence[Any]]:
    """Title, header and rows. Cells beyond the header's width follow ours, so that our columns stay straight."""
    yield from (row.cells for row in table.title)
    labels = column_labels(table, names)
    yield labels + [_unused(label, labels) for label in result_header(pair)]
    width = len(labels)
    for row, record in answered:
        ours = result_cells(record) if record else [""] * len(result_header(pair))
        yield _padded(row.cells[:width], width) + ours + row.cells[width:]


def result_objects(table: Table, names: int, answered: Iterable[Answered]) -> Iterator[dict[str, Any]]:
    """Each record, after the row's own fields. A field whose key a record uses too becomes `input_<key>`."""
    labels = column_labels(table, names)
    keys: list[str] = []
    for row, record in answered:
        if record is None:
            continue
        for column in range(len(keys), max(len(labels), len(row.cells))):
            keys.append(
                _unused(labels[column] if column < len(labels) and labels[column] else f"column {column + 1}", keys)
            )
        fields = (
            row.fields if row.fields is not None else dict(zip(keys, _padded(row.cells, len(labels)), strict=False))
        )
        if table.format == "txt":
            fields = {}
        kept = {
            _unused(f"input_{key}", fields) if key in record else key: value
            for key, value in fields.items()
            if (key, value) != ("name", record["name"])
        }
        yield {**kept, **record}


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _unused(label: str, taken: Iterable[str]) -> str:
    used = set(taken)
    return label if label not in used else next(f"{label} {n}" for n in count(2) if f"{label} {n}" not in used)
