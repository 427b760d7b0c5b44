"""Files of many documents, each a JSON object."""

import json
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO, Any, cast

from ...errors import OrgtransError
from ...text.decoding import REPLACEMENT, read_lines
from .limits import check_size, read_block


class _Metered:
    """A stream that refuses to run on for ever inside one line."""

    def __init__(self, stream: IO[bytes], origin: str) -> None:
        self._stream = stream
        self._origin = origin
        self._unused = 0
        self._line = 0
        self.spells_replacement = False

    def read(self, size: int) -> bytes:
        block = read_block(self._stream, size, self._origin)
        self._unused += len(block)
        check_size(self._unused, f"{self._origin}, after line {self._line}," if self._line else self._origin)
        self.spells_replacement |= REPLACEMENT.encode() in block
        return block

    def used(self, line: int) -> None:
        self._unused, self._line = 0, line


def read_json_values(
    stream: IO[bytes], origin: str, encoding: str | None, problem: Callable[[str], None], *, may_be_array: bool
) -> Iterator[tuple[int, Any]]:
    """Each line's number and value; or for an ordinary JSON file, each item's."""
    metered = _Metered(stream, origin)
    lines = read_lines(cast(IO[bytes], metered), origin, encoding, strict=False)
    first = True
    for number, line in enumerate(lines, 1):
        # Files joined with cat keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        if not (line := line.strip().strip("\ufeff\x1a\0")):
            continue
        if first and (line in ("[", "{", "[{") or (may_be_array and line.startswith("["))):
            value = _parse("".join(chain([line, "\n"], lines)), origin)
            yield from enumerate(value if isinstance(value, list) else [value], 1)
            return
        first = False
        metered.used(number)
        try:
            value = _parse(line, f"{origin}, line {number}")
        except OrgtransError as error:
            problem(str(error))
            continue
        if REPLACEMENT in line and not metered.spells_replacement:
            problem(f"{origin}, line {number}: damaged bytes were read as {REPLACEMENT}. Check --encoding.")
        yield number, value


def _parse(text: str, place: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        reason = f"{error.msg}, at character {error.pos + 1}" if isinstance(error, json.JSONDecodeError) else error
        raise OrgtransError(f'{place}: not valid JSON ({reason}). Write each document as {{"text": "..."}}.') from None
