"""Rows of an xlsx workbook."""

import datetime
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice, repeat
from typing import IO, Any

from ...errors import OrgtransError
from ..fold import fold_key
from .columns import holds_names
from .rows import Cell, Row

MAX_UNPACKED_BYTES = 2 << 30

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")
_DIGIT_MASK = re.compile(r"0+(\\?[- ]0+)*")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, SyntaxError, LookupError, TypeError, ValueError)


@contextmanager
def sheet_rows(file: IO[bytes], origin: str, sheet: str | None) -> Iterator[Iterator[Row]]:
    from openpyxl import load_workbook

    with ExitStack() as stack:
        # openpyxl warns of styles and extensions that it skips; we read only values.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _explaining_damage(origin):
            has_formulas = _inspect(file, origin)
            values = stack.enter_context(closing(load_workbook(file, read_only=True, data_only=True)))
            title = _choose_sheet(values.worksheets, origin, sheet)
            formulas = (
                stack.enter_context(closing(load_workbook(file, read_only=True)))[title] if has_formulas else None
            )
        yield _rows(values[title], origin, formulas)


@contextmanager
def _explaining_damage(origin: str) -> Iterator[None]:
    try:
        yield
    except OrgtransError:
        raise
    except _DAMAGE as error:
        raise OrgtransError(f"{origin} is a damaged workbook ({error}). Open it and save it again as xlsx.") from None


def _inspect(file: IO[bytes], origin: str) -> bool:
    """Refuse what is no workbook, or too large a one; say whether any cell holds a formula."""
    with zipfile.ZipFile(file) as archive:
        if not any(name.startswith("xl/") and name.endswith(".xml") for name in archive.namelist()):
            raise OrgtransError(
                f"{origin} is not an xlsx workbook. Save a list as xlsx or CSV; give a document to `orgtrans annotate`."
            )
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise OrgtransError(f"{origin} unpacks to more than {MAX_UNPACKED_BYTES >> 30} GB. Save the sheet as CSV.")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as member:
                    tail = b""
                    while block := member.read(1 << 20):
                        if _FORMULA.search(tail + block):
                            return True
                        tail = block[-16:]
    return False


def _choose_sheet(sheets: list[Any], origin: str, wanted: str | None) -> str:
    if wanted is not None:
        chosen = [sheet for sheet in sheets if sheet.title == wanted]
        chosen = chosen or [sheet for sheet in sheets if fold_key(sheet.title) == fold_key(wanted)]
        chosen = chosen or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
        question = f"{origin} has no sheet {wanted!r}"
    else:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        samples = {sheet: [row for row in islice(_rows(sheet, origin), 200) if not row.is_empty()] for sheet in visible}
        filled = [sheet for sheet in visible if samples[sheet]]
        chosen = [sheet for sheet in filled if holds_names(samples[sheet])] or filled or visible[:1]
        question = f"{origin} has several sheets that could hold the names"
    if len(chosen) != 1:
        raise OrgtransError(f"{question}. Choose one with --sheet: {', '.join(sheet.title for sheet in sheets)}")
    return chosen[0].title


def _rows(sheet: Any, origin: str, formulas: Any = None) -> Iterator[Row]:
    with _explaining_damage(origin):
        last = 0
        written = repeat(()) if formulas is None else _cells_by_row(formulas)
        for number, (cells, sources) in enumerate(zip(_cells_by_row(sheet), written, strict=False), 1):
            texts = list(map(_text, cells))
            for column, source in enumerate(sources):
                # A formula that was never calculated has no value, so its text is all there is to keep.
                if source.data_type == "f" and cells[column].value is None and cells[column].data_type == "n":
                    texts[column] = getattr(source.value, "text", None) or str(source.value)
            while texts and not texts[-1]:
                texts.pop()
            # Formatting a whole column leaves a million empty rows below the table. Only those inside it are kept.
            if texts:
                yield from (Row(empty, []) for empty in range(last + 1, number))
                yield Row(number, texts)
                last = number


def _cells_by_row(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record a wrong size, and rows past it would be dropped
    return sheet.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value or "")
    mask = cell.number_format or ""
    if isinstance(value, bool):
        text = str(value).upper()
    elif isinstance(value, datetime.datetime) and value.time() == datetime.time():
        text = value.date().isoformat()
    elif isinstance(value, int | float) and value >= 0 and value % 1 == 0 and _DIGIT_MASK.fullmatch(mask):
        text = _fill_mask(mask.replace("\\", ""), str(int(value)))
    else:
        text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return Cell.of(text, value, mask)


def _fill_mask(mask: str, digits: str) -> str:
    """A number as a format such as 000000 or 000-0000 shows it."""
    if len(digits) > mask.count("0"):
        return digits
    padded = iter(digits.zfill(mask.count("0")))
    return "".join(next(padded) if char == "0" else char for char in mask)
