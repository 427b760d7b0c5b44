"""What `translate` is given: names, a file, or standard input."""

import difflib
import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import filterfalse, islice, tee
from pathlib import Path

from ..errors import OrgtransError
from ..text.decoding import open_bytes, read_lines
from ..text.tables import Row, Table, open_table
from ..text.tables.delimited import find_delimiter
from ..text.tables.reading import FORMATS, line_rows
from .status import say

_FILE_SUFFIXES = (
    *FORMATS,
    "xls",
    "ods",
    "numbers",
    "gz",
    "zip",
    "dat",
    "lst",
    "list",
    "text",
    "md",
    "html",
    "pdf",
    "docx",
)
_PATH = re.compile(r"^([.~]*[/\\]|[A-Za-z]:[/\\])|^[a-z0-9_-]+[/\\]\S+$|[/\\]$")
# Brands such as 青岚.com are names, and so is anything that ends in a legal form.
_NOT_SUFFIXES = {"com", "cn", "net", "org", "io", "ai", "tv", "hk", "tw", "ltd", "inc", "co", "llc", "plc", "corp"}


def input_file(arguments: Sequence[str]) -> str | None:
    """The one file among the arguments ("-" for standard input), or None if they are names."""
    if not arguments:
        if sys.stdin is None or sys.stdin.isatty():
            raise OrgtransError("Give names, a file, or - for standard input: orgtrans translate 青岚科技有限公司")
        return "-"
    files = [argument for argument in arguments if argument == "-" or _is_file(argument)]
    for argument in arguments:
        if argument not in files and _looks_like_path(argument):
            raise OrgtransError(_missing(argument))
    if files and len(arguments) > 1:
        raise OrgtransError(f"Give either names or one file, and {files[0]} is a file. Run once for each file.")
    return files[0] if files else None


@contextmanager
def open_names(
    arguments: Sequence[str], encoding: str | None, sheet: str | None, column: str | None, format: str | None
) -> Iterator[Table]:
    file = input_file(arguments)
    if file is None:
        if sheet or column or format:
            raise OrgtransError(f"There is no file {arguments[0]}, and --column, --sheet and --input-format need one.")
        yield _plain("the command line", (Row(number, [name]) for number, name in enumerate(arguments, 1)))
    elif format == "txt" or (file == "-" and not (sheet or column or format)):
        # Each line is a name, whatever it looks like: scripts count on one record a line.
        origin = "standard input" if file == "-" else file
        with open_bytes(file) as stream:
            table = _plain(origin, line_rows(read_lines(stream, origin, encoding, strict=False)))
            if not format:
                _mention_columns(table)
            yield table
    else:
        with open_table(file, encoding, sheet, format=format, labels=[column] if column else []) as table:
            _mention_columns(table)
            yield table


def _plain(origin: str, rows: Iterator[Row]) -> Table:
    ahead, rows = tee(rows)
    return Table(origin, "txt", [], None, list(islice(filterfalse(Row.is_empty, ahead), 10)), rows, 1)


def _mention_columns(table: Table) -> None:
    if table.format != "txt" or len(table.sample) < 2:
        return
    lines = [row.cell(0) + "\n" for row in table.sample]
    format = "jsonl" if lines[0].startswith('{"') else find_delimiter(lines, "\t;,") and "csv"
    if format:
        say(f"Note: each line of {table.origin} is read as one name. If it is a table, add --input-format {format}.")


def _is_file(argument: str) -> bool:
    try:
        return not stat.S_ISDIR(os.stat(argument).st_mode)
    except (OSError, ValueError):
        return False


def _looks_like_path(argument: str) -> bool:
    folder, name = os.path.split(argument)
    if _PATH.search(argument) or (folder and os.path.isdir(folder)):
        return True
    # Folders and files named after a company are common, so only a plain ASCII name of one is taken for a slip.
    if argument.isascii() and (os.path.isdir(argument) or any(os.path.isfile(f"{argument}.{s}") for s in FORMATS)):
        return True
    suffix = os.path.splitext(name)[1][1:].lower()
    if suffix in _FILE_SUFFIXES:
        return True
    return bool(re.fullmatch(r"[a-z][a-z0-9]{1,4}", suffix)) and suffix not in _NOT_SUFFIXES and " " not in name


def _missing(argument: str) -> str:
    if os.path.isdir(argument):
        return f"{argument} is a folder. Give one list of names; for a folder of documents, use `orgtrans annotate`."
    path = Path(argument)
    neighbours = os.listdir(path.parent) if os.path.isdir(path.parent) else []
    close = difflib.get_close_matches(path.name, neighbours, n=1, cutoff=0.75)
    hint = f"Did you mean {path.with_name(close[0])}?" if close else "If it is a name, give it on standard input."
    return f"There is no file {argument}. {hint}"
