"""`orgtrans glossary`: large lists and registers' dumps, loaded for quick look-up."""

import os
import shutil
from pathlib import Path
from typing import Annotated

import typer

from ..errors import OrgtransError
from .options import ColumnOption, EncodingOption, PairOption, SheetOption, TranslationColumnOption
from .status import INCOMPLETE, MAX_WARNINGS_SHOWN, progress, say

glossary = typer.Typer(help="Load large lists of names for --glossary.", no_args_is_help=True, rich_markup_mode=None)


@glossary.command("import")
def import_lists(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Tables of names and translations, or dumps from ROR or GLEIF."),
    ],
    store: Annotated[
        Path, typer.Option("--output", "-o", metavar="STORE", help="The store to make or extend, such as names.db.")
    ],
    pair: PairOption = "zh-en",
    column: ColumnOption = None,
    translation_column: TranslationColumnOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Load lists into a store that --glossary opens at once. A file loaded again replaces its earlier self."""
    from ..checks import check_choice
    from ..files.output import replacing
    from ..mining.setup import PAIRS
    from ..sources.glossary.dumps import read_dump, register_of
    from ..sources.glossary.lists import Layout, read_pairs
    from ..sources.glossary.store import Store, StoreWriter, is_database

    check_choice("pair", pair, PAIRS)
    for file in files:
        if str(file) != "-" and (not file.exists() or file.is_dir()):
            raise OrgtransError(f"There is no file {file}. Give tables, or dumps from ROR or GLEIF.")
        if is_database(file):
            raise OrgtransError(f"{file} is a database, not a list. A store to extend goes after -o.")
    if store.exists() and not is_database(store):
        raise OrgtransError(f"{store} exists, and is not a glossary store. Choose another name after -o.")
    skipped = 0

    def skip(message: str) -> None:
        nonlocal skipped
        skipped += 1
        if skipped <= MAX_WARNINGS_SHOWN:
            say(f"Warning: {message}")

    with replacing(store) as scratch:
        if store.exists():
            Store(store)  # refuses another program's database, and a newer format
            shutil.copyfile(store, scratch)
        with StoreWriter(scratch) as writer:
            for file in files:
                register = register_of(file) if file.is_file() else None
                if register and pair != "zh-en":
                    raise OrgtransError(f"{file} is a register's dump, which gives English names. Leave out --pair.")
                layout = Layout(sheet, column, translation_column)
                entries = (
                    read_dump(file, skip)
                    if register
                    else read_pairs(file, encoding, pair=pair, layout=layout, on_problem=skip)
                )
                # What comes through a pipe is never the same list again.
                origin = f"{file.resolve()} {sheet or ''}".strip() if file.is_file() else os.urandom(8).hex()
                count = writer.add(progress(entries, f"Loading {file.name}"), origin, pair, register)
                if not count:
                    raise OrgtransError(f"{file} holds no name with a translation. The store is unchanged.")
                say(
                    f"{file}: {count:,} name{'s' * (count != 1)}"
                    + (f" from the register {register}." if register else ".")
                )
    say(f"Use it with: --glossary {store}")
    if skipped:
        say(f"Rows that could not be read: {skipped:,}.")
        raise typer.Exit(INCOMPLETE)
