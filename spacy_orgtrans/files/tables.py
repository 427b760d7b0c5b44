"""Writing rows of cells as CSV, TSV or xlsx. No cell ever becomes a formula."""

import csv
import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from ..errors import OrgtransError
from ..text.tables.rows import Cell, guard_formula
from .output import open_output, open_text_output

MAX_SHEET_ROWS = 1_048_576
MAX_CELL_LENGTH = 32_767

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_rows(rows: Iterable[Sequence[Any]], path: Path | None, format: str, header_row: int = 1) -> None:
    """Stream `rows`, the header among them, to `path` or standard output. Cells are text, numbers or None."""
    if format == "xlsx":
        with open_output(path) as stream:
            if stream.isatty():
                raise OrgtransError("A workbook can't be shown on a terminal. Add -o FILE.xlsx.")
            _write_workbook(rows, stream, header_row)
        return
    with open_text_output(path) as text:
        writer = csv.writer(text, delimiter="\t" if format == "tsv" else ",")
        for number, row in enumerate(rows):
            if number == 0:
                text.write("\ufeff")  # without it, Excel assumes the system's code page
            writer.writerow(map(_delimited_cell, row))


def display_width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def _delimited_cell(cell: Any) -> Any:
    return guard_formula(cell) if isinstance(cell, str) else cell


def _write_workbook(rows: Iterable[Sequence[Any]], stream: IO[bytes], header_row: int) -> None:
    from openpyxl import Workbook

    remaining = iter(rows)
    top = list(islice(remaining, header_row))
    first = list(islice(remaining, 100))
    remaining = chain(first, remaining)
    workbook = Workbook(write_only=True)
    try:
        sheet, room = _add_sheet(workbook, top, first), MAX_SHEET_ROWS - len(top)
        for row in remaining:
            if not room:
                sheet, room = _add_sheet(workbook, top, first), MAX_SHEET_ROWS - len(top)
            sheet.append([_sheet_cell(sheet, cell) for cell in row])
            room -= 1
    except BaseException:
        # An unfinished sheet complains when it is collected. openpyxl removes its scratch file at exit.
        for unfinished in workbook.worksheets:
            unfinished.close()
        raise
    workbook.save(stream)


def _add_sheet(workbook: Any, top: Sequence[Sequence[Any]], first: Sequence[Sequence[Any]]) -> Any:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = workbook.create_sheet(f"Sheet{len(workbook.worksheets) + 1}")
    sheet.freeze_panes = f"A{len(top) + 1}"
    shown = [*top[-1:], *first]
    for column in range(max(map(len, shown), default=0)):
        widest = max(display_width(str(row[column])[:60]) for row in shown if column < len(row))
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(60, max(8, widest + 2))
    for number, row in enumerate(top, 1):
        cells = [_sheet_cell(sheet, cell) for cell in row]
        for cell in filter(None, cells if number == len(top) else ()):
            cell.font = Font(name="Calibri", size=11, bold=True)
        sheet.append(cells)
    return sheet


def _sheet_cell(sheet: Any, content: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if content is None or content == "":
        return None
    value = content.value if isinstance(content, Cell) else content
    if _fits_a_sheet(value):
        cell = WriteOnlyCell(sheet, value)
        if isinstance(content, Cell) and content.number_format:
            cell.number_format = content.number_format
        return cell
    text = str(content).encode("utf-8", "backslashreplace").decode("utf-8")
    text = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(text) > MAX_CELL_LENGTH:
        raise OrgtransError(
            f"The cell that begins {text[:20]!r} is longer than the {MAX_CELL_LENGTH:,} characters that a "
            "workbook allows. Write CSV or JSONL instead."
        )
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if guard_formula(text) != text:
        cell.quotePrefix = True  # stays text even when someone edits the cell
    return cell


def _fits_a_sheet(value: Any) -> bool:
    """Whether a spreadsheet can hold `value` exactly: it keeps 15 digits, and no time zone."""
    if isinstance(value, int):
        return abs(value) < 10**15
    if isinstance(value, float):
        return math.isfinite(value)
    return isinstance(value, datetime.date | datetime.time | datetime.timedelta) and not getattr(value, "tzinfo", None)
