"""`orgtrans mine`: every confident pair in an index, as a glossary."""

from collections.abc import Iterator
from enum import Enum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .options import ModelOption, OutputOption, Settings, WorkersOption, output_format
from .run import Run
from .status import say

if TYPE_CHECKING:
    from ..records import Record
    from ..translator import Translator

HEADER = ("name", "translation", "acronym", "confidence", "url", "snippet")


class Format(str, Enum):
    csv = "csv"
    tsv = "tsv"
    xlsx = "xlsx"


def mine(
    index: Annotated[Path, typer.Argument(metavar="DIR", help="An index, from `orgtrans index`.")],
    output: OutputOption = None,
    format: Annotated[
        Format | None, typer.Option("--format", help="Default: as the suffix of -o says, or else csv.")
    ] = None,
    min_confidence: Annotated[
        float, typer.Option("--min-confidence", min=0, max=1, metavar="P", help="Leave out pairs below this.")
    ] = 0.9,
    model: ModelOption = None,
    workers: WorkersOption = 1,
) -> None:
    """List the pairs of names that an index's pages hold, as a glossary for --glossary."""
    from ..files.tables import write_rows
    from ..mining.zh_en.direction import ChineseToEnglish
    from ..mining.zh_en.mine import names_in
    from ..sources.index import LocalIndex
    from ..translator import Translator

    chosen = output_format(format, output, Format, Format.csv)
    names = names_in(LocalIndex(index).pages(), ChineseToEnglish(model).lexicon, model)
    tally = {"names": 0, "pairs": 0}

    def rows(run: Run) -> Iterator[tuple[Any, ...]]:
        yield HEADER
        for record in run.map(_job, names, batch_size=128):
            tally["names"] += 1
            if record["method"] == "pages" and record["confidence"] >= min_confidence:
                tally["pairs"] += 1
                cited = record["evidence"][0]
                yield *(record[field] for field in HEADER[:4]), cited["url"], cited["snippet"]

    with Run(Settings(), workers=workers) as run:
        # Whatever sources the environment turns on, a collection's names stay on this machine.
        run.translator = Translator(index=index, model=model, sources=[])
        write_rows(rows(run), output, chosen.value)
    say(f"Pairs: {tally['pairs']:,}, of {tally['names']:,} names in the pages.")


def _job(translator: "Translator") -> Any:
    return partial(_translate, translator)


def _translate(translator: "Translator", names: list[str]) -> list["Record"]:
    return list(translator.translate_many(names))
