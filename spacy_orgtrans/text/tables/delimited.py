"""Rows of CSV, TSV and their relatives. A broken quote spoils one row, never the rows after it."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence

from .rows import Row, trim

_DELIMITERS = ("\t", ";", "|", ",", "，")
_MAX_LINES_IN_A_ROW = 1000
_DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


def declared_delimiter(first_line: str) -> str | None:
    """Excel reads a first line such as `sep=;`."""
    match = _DECLARATION.fullmatch(first_line)
    return match[1] if match else None


def find_delimiter(lines: Sequence[str], choices: Sequence[str] = _DELIMITERS) -> str | None:
    """The delimiter that cuts most of these lines into the same number of cells, if any does."""
    best, best_score = None, (0.0, 0)
    for delimiter in choices:
        rows = [row for row in split_rows(lines, delimiter) if not row.is_empty() and not _is_comment(row)]
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and not row.problem)
        # Lines of one cell at the top are a title, which says nothing against the delimiter.
        title = next((place for place, row in enumerate(rows[:6]) if len(row.cells) > 1), 0)
        body = len(rows) - (title if widths.total() > 1 else 0)
        if widths.total() * 2 > body:
            width, count = widths.most_common(1)[0]
            # A full-width comma is punctuation in cells, unless nothing else divides them.
            score = (count / body, width) if delimiter != "，" else (0.0, int(count == body > 1))
            if score > best_score:
                best, best_score = delimiter, score
    return best


def split_rows(lines: Iterable[str], delimiter: str, first_number: int = 1) -> Iterator[Row]:
    csv.field_size_limit(2**31 - 1)
    between = re.escape(delimiter)
    space_before_quote = re.compile(f'(?:(?:"(?:[^"]|"")*"|[^"{between}][^{between}]*)?{between})*? +"')
    remaining = iter(lines)
    again: deque[str] = deque()
    taken: list[str] = []

    def next_line() -> str | None:
        return again.popleft() if again else next(remaining, None)

    def row_lines() -> Iterator[str]:
        yield taken[0]
        while len(taken) < _MAX_LINES_IN_A_ROW and (line := next_line()) is not None:
            taken.append(line)
            yield line

    for number, line in enumerate(iter(next_line, None), first_number):
        if '"' not in line:
            yield Row(number, line.rstrip("\r\n").split(delimiter))
            continue
        taken[:] = [line]
        spaced = ' "' in line and space_before_quote.match(line) is not None
        try:
            yield Row(number, next(csv.reader(row_lines(), delimiter=delimiter, strict=True, skipinitialspace=spaced)))
        except csv.Error:
            again.extendleft(reversed(taken[1:]))
            yield _loose_row(number, line.rstrip("\r\n"), delimiter)


def _loose_row(number: int, line: str, delimiter: str) -> Row:
    """A line whose quotes don't follow the rules: only those around a whole cell count as quoting."""
    between = re.escape(delimiter)
    cells, problem, position = [], None, 0
    pattern = re.compile(f'[ \u00a0]*"((?:[^"]|"")*)"[ \u00a0]*(?={between}|$)|[^{between}]*')
    while position <= len(line) and (match := pattern.match(line, position)):
        cells.append(match[0] if match[1] is None else match[1].replace('""', '"'))
        if match[1] is None and trim(match[0]).startswith('"') and match[0].count('"') % 2 and delimiter != "\t":
            problem = "a quotation mark is never closed"
        position = match.end() + 1
    return Row(number, cells, problem)


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("#")
