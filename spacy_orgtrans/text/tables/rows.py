"""Rows and cells, and the guard that keeps a spreadsheet from running them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..fold import BLANK

_PADDING = re.compile(f"^[{BLANK}]+|(?<![{BLANK}])[{BLANK}]+$")
_VISIBLE = re.compile(f"[^{BLANK}]")
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9][0-9.,]*([eE][+-]?[0-9]+)?%?")


class Cell(str):
    """The text of a cell that is really a number, date or truth value, so that it can be written back as one."""

    value: Any
    number_format: str | None

    @classmethod
    def of(cls, text: str, value: Any, number_format: str | None = None) -> "Cell":
        cell = cls(text)
        cell.value, cell.number_format = value, number_format
        return cell


class Row(NamedTuple):
    number: int  # as an editor or spreadsheet shows it
    cells: list[str]
    problem: str | None = None
    fields: dict[str, Any] | None = None  # the row itself, where it was an object

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def is_empty(self) -> bool:
        return not any(map(_VISIBLE.search, self.cells))


@dataclass
class Table:
    origin: str
    format: str
    title: list[Row]  # whatever stands above the header
    header: list[str] | None
    sample: list[Row]  # the first rows that hold anything; `rows` gives them again
    rows: Iterator[Row]
    width: int
    schema: Any = None  # the Arrow schema of a Parquet file


def trim(text: str) -> str:
    """Without the spaces and invisible characters around it."""
    if text[:1].isalnum() and text[-1].isalnum():
        return text
    return _PADDING.sub("", text)


def guard_formula(text: str) -> str:
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguard_formula(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text, 1) else text
