"""Records as a table for people to read."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path

from ..files.output import open_text_output
from ..files.results import result_header
from ..files.tables import display_width
from ..records import Record
from .status import printable

_GUESSES = ("composed", "suggested")
_MEASURED_ROWS = 100
_WIDEST_COLUMN = 64


def show_table(
    header: Sequence[str], rows: Iterable[tuple[Sequence[str], Record]], path: Path | None, pair: str
) -> None:
    """One line for each record, after its own cells. The first rows set the widths, so that the rest can stream."""
    lines = ((_style(record), list(map(_one_line, (*cells, *_cells(record))))) for cells, record in rows)
    first = [("bold", [*header, *result_header(pair)[:4]]), *islice(lines, _MEASURED_ROWS)]
    widths = [
        min(_WIDEST_COLUMN, max(map(display_width, column))) for column in zip(*(c for _, c in first), strict=True)
    ]
    with open_text_output(path) as output:
        console = None
        if output.isatty():
            from rich.console import Console

            console = Console(file=output, highlight=False, markup=False, emoji=False, soft_wrap=True)
        for style, cells in chain(first, lines):
            padded = (cell + " " * (width - display_width(cell)) for cell, width in zip(cells, widths, strict=True))
            line = "  ".join(padded).rstrip()
            if console:
                console.print(line, style=style)
            else:
                output.write(line + "\n")


def _cells(record: Record) -> list[str]:
    method = record["method"]
    notes = [f"{best['source']} {best['url']}".strip() for best in record["evidence"][:1]]
    notes += [f"warning: {warning}" for warning in record["warnings"]]
    confidence = f"{record['confidence']:.2f}" if record["translation"] else "-"
    return [
        record["translation"] or "-",
        confidence,
        f"{method} (a guess)" if method in _GUESSES else method,
        "; ".join(notes),
    ]


def _style(record: Record) -> str:
    return "yellow" if record["method"] in _GUESSES else "dim" if record["method"] == "none" else "green"


def _one_line(text: str) -> str:
    return " ".join(printable(text).split())
