"""`orgtrans check`"""

from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import OrgtransError
from .status import FAILED, printable

if TYPE_CHECKING:
    from ..sources.registry import SourceSetting

# Each is in every source that it is tried on. GLEIF lists legal names, and few universities.
KNOWN_NAME = "清华大学"
KNOWN_COMPANY = "中国银行股份有限公司"


def check(
    source: Annotated[
        list[str] | None,
        typer.Option(
            "--source",
            metavar="NAME",
            help="A source to try. Repeatable. Default: ORGTRANS_SOURCES, else each one with an address or a key set.",
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="The name to ask for. Default: a well-known one.")
    ] = None,
) -> None:
    """Try each configured source with one known name, and say what is wrong.

    The requests are real: they bypass the cache, and a paid service charges for them.
    """
    from ..sources.registry import SOURCE_NAMES, configured, expand

    settings = expand(source or None, "zh-en") or configured()
    if not settings:
        raise OrgtransError(
            "No source is configured. `orgtrans check --source web` tries the public registers, which need no account. "
            f"The sources are: {', '.join(SOURCE_NAMES)}."
        )
    working = True
    for setting in settings:
        works, report = _try(setting, name or (KNOWN_COMPANY if setting == "gleif" else KNOWN_NAME))
        print(printable(f"{setting!s:14} {'ok' if works else 'FAILED':7} {report}"), flush=True)
        working &= works
    if not working:
        raise typer.Exit(FAILED)


def _try(setting: "SourceSetting", name: str) -> tuple[bool, str]:
    from ..mining.dispatch import ask
    from ..sources.base import Query, Stage
    from ..sources.failures import LastingFailure, SourceFailure
    from ..sources.network import Network
    from ..sources.registry import open_source

    try:
        source = open_source(setting, "zh-en", Network(cache=False))
        reply = ask(source, Query(name))
    except OrgtransError as error:
        return False, str(error)
    if isinstance(reply, LastingFailure):
        return False, f"{reply}. {reply.advice}"
    if isinstance(reply, SourceFailure):
        return False, f"{reply}. Check the address, the connection and any proxy, or try again later."
    if reply:
        return True, f"{name}: {reply[0].translation or 'found in its pages'}"
    if source.stage == Stage.SEARCH:
        return False, f"it answers, but finds nothing for {name}. Check that its engines cover Chinese pages."
    return True, f"it answers, but has nothing for {name}. Try --name with a name that it should have."
