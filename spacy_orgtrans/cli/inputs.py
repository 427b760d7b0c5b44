"""The documents that `annotate` and `index` are given."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .status import say

if TYPE_CHECKING:
    from ..files.documents.reader import DocumentReader

FilesArgument = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        readable=False,
        help="txt, Markdown, HTML, docx, PDF, JSONL, Parquet or WARC files, folders of them, or - for standard input.",
    ),
]
TextFieldOption = Annotated[
    str, typer.Option("--text-field", metavar="NAME", help="The field of JSONL or Parquet rows that holds the text.")
]


def find_files(reader: "DocumentReader", paths: Sequence[Path], leave_out: Iterable[Path | None]) -> list[Path]:
    files = reader.find_files(paths, leave_out)
    if reader.assets_skipped:
        say(f"Passed over pictures, scripts and the like: {reader.assets_skipped:,}.")
    return files
