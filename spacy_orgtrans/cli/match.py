"""`orgtrans match`: whether a Chinese and an English name denote one body."""

from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import OrgtransError
from .options import (
    ColumnOption,
    EncodingOption,
    ModelOption,
    OutputOption,
    Settings,
    SheetOption,
    output_format,
)
from .run import Run
from .status import printable, progress

if TYPE_CHECKING:
    from ..mining.zh_en.matcher import Match, WordLink
    from ..sources.glossary.lists import Entry


class Format(str, Enum):
    table = "table"
    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"
    xlsx = "xlsx"


def match(
    zh: Annotated[
        str, typer.Argument(metavar="ZH | FILE", help="A Chinese name, or a table with a column of each language.")
    ],
    en: Annotated[str | None, typer.Argument(metavar="[EN]", help="The English name to compare it with.")] = None,
    output: OutputOption = None,
    format: Annotated[
        Format | None, typer.Option("--format", help="Default: as the suffix of -o says, or else table.")
    ] = None,
    column: ColumnOption = None,
    translation_column: Annotated[
        str | None, typer.Option("--translation-column", metavar="LABEL", help="The column of English names.")
    ] = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    model: ModelOption = None,
) -> None:
    """Score whether two names denote one body, and show the links between their words."""
    from ..sources.glossary.lists import Layout, read_pairs
    from ..translator import Translator

    chosen = output_format(format, output, Format, Format.table)
    if en is None and zh != "-" and not Path(zh).exists():
        raise OrgtransError(f"There is no file {zh}. To compare two names, give both: orgtrans match ZH EN.")
    with Run(Settings()) as run:
        run.translator = Translator(model=model, sources=[])
        if en is None:
            layout = Layout(sheet, column, translation_column)
            _write(_match_rows(run, read_pairs(zh, encoding, layout=layout, on_problem=run.problem)), output, chosen)
        else:
            _write([(None, run.translator.match(zh, en))], output, chosen)


def _match_rows(run: Run, entries: Iterable["Entry"]) -> Iterator[tuple[int, "Match"]]:
    translator = run.translator
    for entry in progress(entries, "Matching"):
        try:
            yield entry.row, translator.match(entry.name, entry.translation)
        except OrgtransError as error:
            run.problem(f"Row {entry.row} was skipped: {error}")


def _write(results: Iterable[tuple[int | None, "Match"]], output: Path | None, format: Format) -> None:
    from ..files.output import json_line, open_text_output
    from ..files.tables import write_rows

    if format in (Format.table, Format.jsonl):
        with open_text_output(output) as text:
            for row, result in results:
                text.write(
                    _shown(result) if format == Format.table else json_line({**result, "row": row} if row else result)
                )
        return
    rows: Iterable[tuple[Any, ...]] = (
        (row, result["zh"], result["en"], result["score"], links_line(result["links"])) for row, result in results
    )
    write_rows(chain([("row", "zh", "en", "score", "links")], rows), output, format.value)


def _shown(result: "Match") -> str:
    names = " ".join(f"{result['zh']} / {result['en']}".split())
    return printable(f"{result['score']:.2f}  {names}\n      {links_line(result['links']) or 'no words link'}\n")


def links_line(links: Iterable["WordLink"]) -> str:
    return "; ".join(f"{link['zh']} = {link['en']} ({link['score']:.2f})" for link in links)
