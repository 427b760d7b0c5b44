"""The options that several commands share, each defined once."""

import dataclasses
import functools
import inspect
import os
from collections.abc import Callable, Iterable
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from ..errors import OrgtransError

if TYPE_CHECKING:
    from ..translator import Translator

Format = TypeVar("Format", bound=Enum)

_SUFFIXES = {"htm": "html", "ndjson": "jsonl", "json": "jsonl", "txt": "table"}


class Engine(str, Enum):
    local = "local"
    ray = "ray"


ModelOption = Annotated[
    Path | None, typer.Option("--model", metavar="DIR", help="A model that you trained, in place of the shipped one.")
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The input's encoding, such as gb18030 or big5. Default: detect it."
    ),
]
OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", readable=False, help="Write to this file, replacing it only when complete."
    ),
]
ColumnOption = Annotated[
    str | None,
    typer.Option("--column", metavar="LABEL", help="The column of names, by label or number. Default: find it."),
]
TranslationColumnOption = Annotated[
    str | None, typer.Option("--translation-column", metavar="LABEL", help="The column of translations, likewise.")
]
SheetOption = Annotated[
    str | None,
    typer.Option("--sheet", metavar="TITLE", help="The workbook's sheet, by title or number. Default: find it."),
]
PairOption = Annotated[str, typer.Option("--pair", metavar="PAIR", help="The languages: zh-en, zh-ko or en-zh.")]
WorkersOption = Annotated[int, typer.Option("--workers", min=1, metavar="N", help="Processes, or Ray actors, to use.")]
EngineOption = Annotated[Engine, typer.Option("--engine", help="Where to run: here, or on Ray (an extra).")]
AddressOption = Annotated[
    str | None,
    typer.Option("--address", metavar="ADDRESS", help="An existing Ray cluster. Default: start one on this machine."),
]


@dataclasses.dataclass(frozen=True)
class Settings:
    """How to translate. Each field is an option of every command under `with_settings`."""

    index: Annotated[
        Path | None, typer.Option("--index", metavar="DIR", help="A local index of pages, from `orgtrans index`.")
    ] = None
    glossary: Annotated[
        list[Path] | None,
        typer.Option(
            "--glossary",
            metavar="FILE",
            help="Your own names, which always win: a table, or a store from `orgtrans glossary import`. Repeatable.",
        ),
    ] = None
    source: Annotated[
        list[str] | None,
        typer.Option(
            "--source",
            metavar="NAME",
            help="Send names to a network source, such as web, wikidata or searxng. Repeatable; see `orgtrans check`.",
        ),
    ] = None
    pair: PairOption = "zh-en"
    model: ModelOption = None
    min_confidence: Annotated[
        float, typer.Option("--min-confidence", min=0, max=1, metavar="P", help="Give no answer below this confidence.")
    ] = 0.0
    n_best: Annotated[int, typer.Option("--n-best", min=1, metavar="N", help="Candidates to keep for each name.")] = 5
    ranking: Annotated[
        str, typer.Option("--ranking", metavar="NAME", help="learned, or paper for the published formula.")
    ] = "learned"
    offline: Annotated[bool, typer.Option("--offline", help="Answer network sources from the cache alone.")] = False
    max_queries: Annotated[
        int | None, typer.Option("--max-queries", min=0, metavar="N", help="Send at most this many requests in all.")
    ] = None
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would be sent where; send nothing.")] = False

    def translator(self) -> "Translator":
        from ..translator import Translator

        return Translator(
            pair=self.pair,
            model=self.model,
            index=self.index,
            glossary=self.glossary,
            sources=self.source or None,
            min_confidence=self.min_confidence,
            n_best=self.n_best,
            ranking=self.ranking,
            offline=self.offline,
            max_queries=self.max_queries,
            dry_run=self.dry_run,
        )


def with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `Settings` in place of the command's parameter `settings`."""
    shared = inspect.signature(Settings).parameters
    own = inspect.signature(command).parameters

    @functools.wraps(command)
    def run(**options: Any) -> None:
        command(settings=Settings(**{name: options.pop(name) for name in shared}), **options)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in (*own.values(), *shared.values())
        if parameter.name != "settings"
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def output_format(asked: Format | None, output: Path | None, formats: type[Format], default: Format) -> Format:
    """The format that was asked for, or else the one that the output file's suffix names."""
    if asked is not None or output is None or not output.suffix:
        return asked or default
    suffix = output.suffix[1:].lower()
    by_name = {format.value: format for format in formats}
    if found := by_name.get(suffix) or by_name.get(_SUFFIXES.get(suffix)):
        return found
    raise OrgtransError(f"Can't tell a format from the name {output}. Add --format with one of: {', '.join(by_name)}.")


def protect_inputs(inputs: Iterable[str | Path], output: Path | None) -> None:
    if output and output.is_file():
        for path in inputs:
            if os.path.exists(path) and output.samefile(path):
                raise OrgtransError(f"-o would overwrite {path}, which this run reads. Choose another name.")
