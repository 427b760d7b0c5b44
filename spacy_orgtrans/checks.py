"""Checks of the settings that users give."""

import os
from collections.abc import Sequence
from pathlib import Path

from .errors import OrgtransError


def check_choice(setting: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise OrgtransError(f"There is no {setting} {value!r}. Choose one of: {', '.join(choices)}.")


def check_count(setting: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise OrgtransError(f"{setting} must be a whole number, {least} or more, not {value!r}.")


def check_flag(setting: str, value: object) -> None:
    if not isinstance(value, bool):
        raise OrgtransError(f"{setting} must be True or False, not {value!r}.")


def check_text(what: str, value: object) -> None:
    if not isinstance(value, str):
        raise OrgtransError(f'{what} must be a string, not {type(value).__name__}. Give "" for a missing one.')


def checked_path(setting: str, value: object) -> Path:
    """Absolute, so that it means the same to a worker in another folder."""
    if not isinstance(value, str | os.PathLike) or value == "":
        raise OrgtransError(f"{setting} must be a path, not {value!r}.")
    return Path(value).expanduser().absolute()


def checked_paths(setting: str, value: object) -> list[Path]:
    values = value if isinstance(value, list | tuple) else [] if value is None else [value]
    return [checked_path(setting, item) for item in values]
