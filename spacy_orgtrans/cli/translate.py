"""`orgtrans translate`: names in, the same rows out with their translations."""

import os
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import (
    AddressOption,
    ColumnOption,
    EncodingOption,
    Engine,
    EngineOption,
    OutputOption,
    Settings,
    SheetOption,
    WorkersOption,
    output_format,
    protect_inputs,
    with_settings,
)
from .run import Run

if TYPE_CHECKING:
    from ..files.results import Answered
    from ..text.tables import Table


class Format(str, Enum):
    table = "table"
    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"
    xlsx = "xlsx"
    html = "html"
    parquet = "parquet"


class InputFormat(str, Enum):
    txt = "txt"
    csv = "csv"
    tsv = "tsv"
    jsonl = "jsonl"
    xlsx = "xlsx"
    parquet = "parquet"


@with_settings
def translate(
    settings: Settings,
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME... | FILE | -]",
            help="Names; a txt, CSV, TSV, xlsx, JSONL or Parquet file; or - for a name a line on standard input.",
        ),
    ] = None,
    output: OutputOption = None,
    format: Annotated[
        Format | None, typer.Option("--format", help="Default: as the suffix of -o says, or else table.")
    ] = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    input_format: Annotated[
        InputFormat | None, typer.Option("--input-format", help="For standard input, or a file with another suffix.")
    ] = None,
    encoding: EncodingOption = None,
    workers: WorkersOption = 1,
    engine: EngineOption = Engine.local,
    address: AddressOption = None,
) -> None:
    """Translate names, or add translations to a table of them."""
    from ..files.results import RowTranslator
    from ..text.tables.columns import name_column
    from .names import open_names

    format = output_format(format, output, Format, Format.table)
    protect_inputs([*(names or ()), *(settings.glossary or ())], output)
    with (
        Run(settings, workers, engine, address) as run,
        open_names(names or [], encoding, sheet, column, input_format and input_format.value) as table,
    ):
        batch_size = run.translator._setup.batch_size
        place = name_column(table, settings.pair.partition("-")[0], column)
        if not table.sample:
            run.warn(f"There are no names in {table.origin}.")
        answered = run.map(partial(RowTranslator, column=place), table.rows, batch_size, _count_lines(table))
        _write(table, place, _reported(answered, table, run), output, format, settings)


def _count_lines(table: "Table") -> int | None:
    """About how many rows there are, for the progress bar, where that is quick to tell."""
    if table.format not in ("txt", "csv", "jsonl") or table.origin.endswith(".gz") or not os.path.isfile(table.origin):
        return None
    if not os.isatty(2) or os.path.getsize(table.origin) > 1 << 28:
        return None
    with open(table.origin, "rb") as file:
        lines = sum(block.count(b"\n") for block in iter(partial(file.read, 1 << 20), b""))
    return lines - len(table.title) - (table.header is not None and table.format != "jsonl")


def _reported(answered: Iterable["Answered"], table: "Table", run: Run) -> Iterator["Answered"]:
    from ..mining.lookup import MAX_NAME_LENGTH
    from ..text.tables.rows import trim

    unit = "line" if table.format in ("txt", "jsonl") else "row"
    for row, record in answered:
        if record:
            run.count(record)
            if row.problem:
                run.problem(f"{table.origin}, {unit} {row.number}: {row.problem}.")
            elif not trim(record["name"]):
                run.warn(f"{table.origin}, {unit} {row.number} has no name.")
            elif len(record["name"]) > MAX_NAME_LENGTH:
                run.warn(f"{table.origin}, {unit} {row.number}: {' '.join(record['warnings'])}")
        yield row, record


def _write(
    table: "Table", place: int, answered: Iterable["Answered"], output: Path | None, format: Format, settings: Settings
) -> None:
    from ..files.output import json_line, open_text_output
    from ..files.results import result_objects, result_rows

    records = (record for _, record in answered if record)
    if format == Format.table:
        from .display import show_table

        show_table(["name"], (([record["name"]], record) for record in records), output, settings.pair)
    elif format == Format.jsonl:
        with open_text_output(output) as stream:
            stream.writelines(map(json_line, result_objects(table, place, answered)))
    elif format == Format.parquet:
        from ..files.parquet import write_records

        write_records(result_objects(table, place, answered), output, table.schema)
    elif format == Format.html:
        from ..files.report import Report, word_links

        title, links = os.path.basename(table.origin), word_links(settings.pair, settings.model)
        with open_text_output(output) as stream, Report(stream, title=title, links=links) as report:
            for record in records:
                report.add_name(record)
    else:
        from ..files.tables import write_rows

        write_rows(result_rows(table, place, answered, settings.pair), output, format.value, len(table.title) + 1)
