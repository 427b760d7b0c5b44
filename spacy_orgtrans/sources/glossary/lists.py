"""Pairs of names from a user's table."""

import logging
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...errors import OrgtransError
from ...text.english import LEGAL_WORDS
from ...text.tables import Row, Table, open_table
from ...text.tables.columns import chosen_column, labelled_column, name_column, translation_column
from ...text.tables.reading import FORMATS, format_of
from ...text.tables.rows import trim, unguard_formula

_LEGAL_FORM = re.compile(rf" ?({'|'.join(sorted(LEGAL_WORDS))}|l\.?l?\.?p)\.? *(\(.*\))?", re.IGNORECASE)

logger = logging.getLogger(__name__)


class Entry(NamedTuple):
    name: str
    translation: str
    acronym: str | None = None
    url: str = ""
    row: int = 0


@dataclass(frozen=True)
class Layout:
    """What the user says about a table, where it can't be told from the file."""

    sheet: str | None = None
    column: str | None = None
    translation_column: str | None = None


def read_pairs(
    path: str | Path,
    encoding: str | None = None,
    *,
    pair: str = "zh-en",
    layout: Layout | None = None,
    on_problem: Callable[[str], None] = logger.warning,
) -> Iterator[Entry]:
    """Each row that has both a name and a translation. A row that can't be read goes to `on_problem`."""
    layout = layout or Layout()
    labels = [label for label in (layout.column, layout.translation_column) if label]
    # Pairs need two columns, so plain text is delimited text here.
    format = "csv" if FORMATS.get(format_of(path), "txt") == "txt" else None
    with open_table(path, encoding, layout.sheet, format=format, labels=labels) as table:
        if not table.sample:
            return
        if table.width < 2:
            raise OrgtransError(f"{table.origin} has one column, and needs two: the name, then its translation.")
        if table.format == "csv":
            table.sample = list(map(_mend_commas, table.sample))
        names, translations = _columns(table, pair, layout)
        acronyms = labelled_column(table, "acronym", "缩写", "英文缩写")
        clean = _unguarded if table.format == "csv" else trim
        for row in table.rows:
            if table.format == "csv" and _LEGAL_FORM.fullmatch(row.cell(translations + 1)):
                row = _mend_commas(row)
            name, translation = clean(row.cell(names)), clean(row.cell(translations))
            if row.problem or (
                table.format == "csv" and table.header and any(map(trim, row.cells[len(table.header) :]))
            ):
                on_problem(f"{table.origin}, row {row.number} was skipped: {row.problem or 'it has too many cells'}.")
            elif translation and not name:
                on_problem(f"{table.origin}, row {row.number} was skipped: it has a translation but no name.")
            elif translation:
                acronym = None if acronyms is None else clean(row.cell(acronyms)) or None
                yield Entry(str(name), str(translation), acronym and str(acronym), "", row.number)


def _columns(table: Table, pair: str, layout: Layout) -> tuple[int, int]:
    source, _, target = pair.partition("-")
    if layout.translation_column:
        translations = chosen_column(table, layout.translation_column, "--translation-column")
        return name_column(table, source, layout.column, skip=translations), translations
    # The labels that we write ourselves leave no doubt, whatever the cells hold.
    names, ours = labelled_column(table, "name"), labelled_column(table, "translation")
    if names is not None and ours is not None and not layout.column:
        return names, ours
    names = name_column(table, source, layout.column)
    return names, translation_column(table, target, names, "--translation-column")


def _unguarded(cell: str) -> str:
    return trim(unguard_formula(trim(cell)))


def _mend_commas(row: Row) -> Row:
    """People type `Qinglan Co., Ltd.` into a CSV file without quotes."""
    cells = row.cells[:2]
    for cell in row.cells[2:]:
        if _LEGAL_FORM.fullmatch(cell) and (cell[0] == " " or cells[-1].lower().rstrip(".").endswith(" co")):
            cells[-1] += "," + cell
        else:
            cells.append(cell)
    mended = len(cells) < len(row.cells) and (row.problem or "").startswith("it has")
    return row._replace(cells=cells, problem=None if mended else row.problem)
