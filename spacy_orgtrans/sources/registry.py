"""From what the user wrote (names, config blocks or objects) to sources."""

import copy
import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from importlib import import_module
from typing import Any

from ..errors import OrgtransError
from .base import Source
from .custom import CustomSource
from .network import Network
from .remote import RemoteSource

REGISTERS = ("wikidata", "gleif", "ror", "wikipedia")  # Wikipedia last: it falls back on snippets
ENGINES = ("searxng", "brave", "serper", "bocha")  # `web` takes the first that is configured
BUILT_IN = (*REGISTERS, *ENGINES, "ddgs", "elasticsearch", "llm")
SOURCE_NAMES = ("web", *BUILT_IN)

# spaCy's registry has these through entry points; knowing them here spares the CLI importing spaCy.
_REGISTERED = {f"orgtrans.{name}.v1": name for name in BUILT_IN}

SourceSetting = str | Mapping[str, Any] | Source


def resolve_sources(settings: Sequence[SourceSetting] | None, pair: str, network: Network) -> list[Source]:
    return [open_source(setting, pair, network) for setting in expand(settings, pair)]


def expand(settings: Sequence[SourceSetting] | None, pair: str) -> list[SourceSetting]:
    """Each source once, with `web` and comma lists spelled out. None stands for ORGTRANS_SOURCES."""
    given: Any = os.environ.get("ORGTRANS_SOURCES", "") if settings is None else settings
    expanded: list[SourceSetting] = []
    for setting in given if isinstance(given, list | tuple) else [given]:
        if isinstance(setting, str):
            for name in setting.replace(",", " ").split():
                expanded += _web(pair) if name == "web" else [_REGISTERED.get(name, name)]
        else:
            expanded.append(setting)
    # A source that is given with its settings replaces the one that `web` or its bare name stands for.
    blocks = [str(block.get("@misc")) for block in expanded if isinstance(block, Mapping)]
    replaced = [_REGISTERED.get(name, name) for name in blocks]
    return [item for at, item in enumerate(expanded) if item not in replaced and item not in expanded[:at]]


def open_source(setting: SourceSetting, pair: str, network: Network) -> Source:
    source: Any = setting
    if isinstance(setting, str):
        source = _make(setting, {})
    elif isinstance(setting, Mapping) and isinstance(setting.get("@misc"), str):
        source = _make(setting["@misc"], {key: value for key, value in setting.items() if key != "@misc"})
    elif not all(hasattr(setting, part) for part in ("name", "stage", "search")):
        raise OrgtransError(
            f'A source is a name such as "web", or a block such as {{"@misc": "orgtrans.searxng.v1", "url": ...}}, '
            f"not this {type(setting).__name__}. A function of your own must be registered: see docs/sources.md."
        )
    if isinstance(source, RemoteSource):
        source = copy.copy(source)
        source.connect(network, pair)
    return source


def configured() -> list[SourceSetting]:
    """The built-in sources for which the environment holds a key or an address."""
    return [name for name in BUILT_IN if any(map(_built_in(name).environment, ("api_key", "url")))]


def _web(pair: str) -> list[SourceSetting]:
    engines = [name for name in ENGINES if _built_in(name).environment("url" if name == "searxng" else "api_key")]
    return [*(name for name in REGISTERS if pair in _built_in(name).pairs), *engines[:1]]


def _built_in(name: str) -> type[RemoteSource]:
    return getattr(import_module(f".{name}", __package__), name.capitalize())


def _make(name: str, settings: dict[str, Any]) -> Any:
    name = _REGISTERED.get(name, name)
    make = _built_in(name) if name in BUILT_IN else _registered(name)
    signature = inspect.signature(make)
    try:
        signature.bind(**settings)
    except TypeError as error:
        raise OrgtransError(
            f"The settings of the source {name} don't fit: {error}. "
            f"It takes: {', '.join(signature.parameters) or 'none'}. "
            "A key is never a setting: it comes from the environment."
        ) from None
    return make(**settings) if name in BUILT_IN else CustomSource(name, make, settings)


def _registered(name: str) -> Callable[..., Any]:
    from spacy.util import registry

    if registry.has("misc", name) or registry.misc.get_entry_point(name):
        return registry.get("misc", name)
    close = get_close_matches(name.lower(), SOURCE_NAMES, n=1)
    raise OrgtransError(
        f"There is no source {name!r}. {f'Did you mean {close[0]}? ' if close else ''}"
        f"Choose from: {', '.join(SOURCE_NAMES)}. For a source of your own, import the code that registers it first."
    )
