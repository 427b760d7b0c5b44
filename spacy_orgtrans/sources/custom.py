"""A user's own source: a function from a name and its clues to strings or dicts."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from .base import Hit, Query, Stage
from .failures import SourceFailure

_FIELDS = ("text", "url", "title", "translation", "acronym")


class CustomSource:
    """Pickles as the registered function and its settings, since what that returns is usually a closure."""

    stage = Stage.INDEX  # the user's own data is asked once a name, before anything that costs money

    def __init__(self, name: str, make: Callable[..., Any], settings: Mapping[str, Any]) -> None:
        self.name, self._make, self._settings = name, make, settings

    def __reduce__(self) -> tuple[Any, ...]:
        return CustomSource, (self.name, self._make, self._settings)

    def search(self, query: Query) -> list[Hit]:
        results = self._search(query.name, list(query.clues)) or []
        return [_hit(result, query.name) for result in ([results] if isinstance(results, str | Mapping) else results)]

    @cached_property
    def _search(self) -> Callable[[str, list[str]], Any]:
        # Made on first use: it may open a connection, and loading a pipeline must not.
        return self._make(**self._settings)


def _hit(result: object, name: str) -> Hit:
    if isinstance(result, str):
        return Hit(result)
    if isinstance(result, Mapping):
        fields = {key: result[key] for key in _FIELDS if result.get(key) is not None}
        if ("text" in result or "translation" in result) and all(isinstance(value, str) for value in fields.values()):
            return Hit(**{"text": f"{name} = {fields['translation']}" if fields.get("translation") else "", **fields})
    raise SourceFailure('each result must be a string, or a dict of strings with "text" or "translation"')
