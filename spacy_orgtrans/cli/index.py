"""`orgtrans index`: build or extend a local index of pages."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import OrgtransError
from .inputs import FilesArgument, TextFieldOption, find_files
from .options import EncodingOption
from .status import INCOMPLETE, MAX_WARNINGS_SHOWN, progress, say

if TYPE_CHECKING:
    from ..files.documents.reader import Document, DocumentReader


def index(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The index. It is created if it does not exist.")],
    paths: FilesArgument,
    encoding: EncodingOption = None,
    text_field: TextFieldOption = "text",
) -> None:
    """Build or extend a local index of pages, for --index to search.

    Indexing a file again replaces its pages. An interrupted run leaves a usable index.
    """
    from ..files.documents.reader import DocumentReader
    from ..sources.index import IndexWriter, LocalIndex

    problems = pages = 0

    def problem(message: str) -> None:
        nonlocal problems
        problems += 1
        if problems <= MAX_WARNINGS_SHOWN:
            say(f"Warning: {message}")

    if folder.is_file():
        raise OrgtransError(f"{folder} is a file. The index's folder comes first: orgtrans index DIR FILE...")
    reader = DocumentReader(problem, encoding, text_field)
    files = find_files(reader, paths, leave_out=[folder])
    with IndexWriter(folder) as writer:
        for origin, number, page in progress(_pages(reader, files), "Indexing"):
            # Only now that the file has proved readable do its old pages go.
            if origin and not number:
                writer.remove(origin)
            # Ids may repeat, so a file's pages are known by their place in it, and a pipe's by their text.
            writer.add(f"{origin}#{number}" if origin else page.text, page.text, page.title, page.url, origin)
            pages += 1
    if not pages:
        raise OrgtransError("No page was indexed.")
    say(f"Pages indexed: {pages:,}. Pages now in {folder}: {len(LocalIndex(folder)):,}. Use it with --index {folder}")
    if problems:
        say(f"The index is incomplete (warnings: {problems:,}). Mend what is said above, then run it again.")
        raise typer.Exit(INCOMPLETE)


def _pages(reader: "DocumentReader", files: Iterable[Path]) -> Iterator[tuple[str, int, "Document"]]:
    for file in files:
        origin = str(file.resolve()) if str(file) != "-" and file.is_file() else ""
        for number, page in enumerate(reader.read(file)):
            yield origin, number, page
