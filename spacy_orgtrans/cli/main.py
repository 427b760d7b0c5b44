"""The `orgtrans` command."""

import gc
import io
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..errors import OrgtransError
from .annotate import annotate
from .check import check
from .explain import explain
from .glossary import glossary
from .index import index
from .match import match
from .mine import mine
from .status import FAILED, INTERRUPTED, PIPE_CLOSED, say
from .translate import translate

app = typer.Typer(
    help="Real English names for Chinese organizations, with evidence and a calibrated confidence.",
    epilog="Start with: orgtrans translate 青岚科技有限公司\n\n"
    "Exit status: 0 done, 1 failed, 2 wrong usage, 3 written but incomplete, 130 interrupted.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    # Plain help keeps rich, which takes as long to import as all the rest, out of start-up.
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _command in (translate, annotate, index, explain, match, mine, check):
    app.command()(_command)
app.add_typer(glossary, name="glossary")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"orgtrans {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # The arrays are small, so threads inside numpy only slow the start and compete with --workers.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # The caches hold millions of small objects and no cycles; scanning them often takes a quarter of the time.
    gc.set_threshold(100_000)
    # Leaving by an exception lets unfinished files be removed and workers be stopped.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        _run(sys.argv[1:] if sys.argv[1:2] == ["index"] else list(map(_as_typed, sys.argv[1:])))
    except OrgtransError as error:
        _fail(str(error))
    except BrokenPipeError:
        _leave_closed_pipe()
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _run(arguments: list[str]) -> None:
    try:
        app(arguments, prog_name="orgtrans")
    except SystemExit as leaving:
        # typer reports a closed pipe as a plain failure.
        if isinstance(leaving.__context__, BrokenPipeError):
            raise leaving.__context__ from None
        sys.stdout.flush()
        raise


def _as_typed(argument: str) -> str:
    """In an ASCII locale, Python leaves the UTF-8 bytes of a name undecoded. Paths need them that way."""
    if argument.isascii() or os.path.exists(os.path.dirname(argument) or argument) or os.path.splitext(argument)[1]:
        return argument
    try:
        return argument.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return argument


def _fail(message: str) -> NoReturn:
    say(f"Error: {message}")
    sys.exit(FAILED)


def _leave_closed_pipe() -> NoReturn:
    # Python flushes once more on the way out, and would complain.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(PIPE_CLOSED)
