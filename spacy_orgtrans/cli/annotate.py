"""`orgtrans annotate`: find the organizations in documents, and name them in English."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import OrgtransError
from .inputs import FilesArgument, TextFieldOption, find_files
from .options import (
    AddressOption,
    EncodingOption,
    Engine,
    EngineOption,
    OutputOption,
    Settings,
    WorkersOption,
    output_format,
    protect_inputs,
    with_settings,
)
from .run import Run
from .status import printable

_BATCH_DOCUMENTS = 64
_BATCH_CHARACTERS = 200_000


class Format(str, Enum):
    table = "table"
    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"
    xlsx = "xlsx"
    html = "html"
    text = "text"
    spacy = "spacy"
    parquet = "parquet"


@with_settings
def annotate(
    paths: FilesArgument,
    settings: Settings,
    format: Annotated[
        Format | None,
        typer.Option(
            "--format",
            help="html is a report to review; text is the text with the English in brackets. "
            "Default: by the output's suffix, else table.",
        ),
    ] = None,
    output: OutputOption = None,
    encoding: EncodingOption = None,
    text_field: TextFieldOption = "text",
    workers: WorkersOption = 1,
    engine: EngineOption = Engine.local,
    address: AddressOption = None,
) -> None:
    """Find the organizations in documents, and give each its English name.

    Example: orgtrans annotate filings/ --index pages-index -o report.html
    """
    from ..files.annotator import Annotator
    from ..files.documents.reader import DocumentReader

    as_text = output is not None and output.suffix.lower() in (".txt", ".md")
    format = format or (Format.text if as_text else output_format(None, output, Format, Format.table))
    if not settings.pair.startswith("zh-"):
        raise OrgtransError(f"annotate reads Chinese text. For --pair {settings.pair}, use `orgtrans translate`.")
    protect_inputs([*paths, *(settings.glossary or ())], output)
    with Run(settings, workers=workers, engine=engine, address=address) as run:
        reader = DocumentReader(run.problem, encoding, text_field)
        files = find_files(reader, paths, leave_out=[output, settings.index])
        annotated = run.map(
            partial(Annotator, model=settings.model),
            chain.from_iterable(map(reader.read, files)),
            batch_size=_BATCH_DOCUMENTS,
            weight=lambda document: len(document.text),
            max_weight=_BATCH_CHARACTERS,
        )
        first = list(islice(annotated, 2))
        if not first:
            raise OrgtransError("No document could be read.")
        _write(_counted(chain(first, annotated), run), len(first) > 1, format, output, settings, _title(paths))


def _counted(documents: Iterable[Any], run: Run) -> Iterator[Any]:
    for document in documents:
        for entity in document["entities"]:
            run.count(entity)
        yield document


def _title(paths: Sequence[Path]) -> str:
    from ..files.documents.reader import shown_name

    first = shown_name(Path(paths[0].resolve().name))
    return first if len(paths) == 1 else f"{first} and {len(paths) - 1:,} more"


def _write(
    documents: Iterable[Any], several: bool, format: Format, output: Path | None, settings: Settings, title: str
) -> None:
    from ..files import annotations
    from ..files.output import json_line, open_text_output
    from ..files.report import Report, word_links
    from ..files.tables import write_rows
    from .display import show_table

    if format is Format.table:
        rows = (
            ([str(document["id"]), entity["name"]] if several else [entity["name"]], entity)
            for document in documents
            for entity in annotations.distinct_entities(document)
        )
        show_table(["document", "name"] if several else ["name"], rows, output, settings.pair)
    elif format in (Format.csv, Format.tsv, Format.xlsx):
        write_rows(annotations.mention_rows(documents, settings.pair), output, format.value)
    elif format is Format.spacy:
        annotations.write_docbin(documents, output, settings.pair)
    elif format is Format.parquet:
        from ..files.parquet import write_documents

        write_documents(documents, output)
    elif format is Format.html:
        with open_text_output(output) as text, Report(text, title, word_links(settings.pair, settings.model)) as report:
            for document in documents:
                report.add_document(document)
    elif format is Format.jsonl:
        with open_text_output(output) as text:
            text.writelines(map(json_line, documents))
    else:
        with open_text_output(output) as text:
            for document in documents:
                heading = f"==> {document['id']} <==\n" if several else ""
                glossed = heading + annotations.glossed_text(document).removesuffix("\n") + "\n" * (1 + several)
                text.write(printable(glossed) if text.isatty() else glossed)
