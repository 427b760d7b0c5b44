"""Output that replaces a file only when it is complete."""

import io
import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast

from ..errors import OrgtransError

# JSON allows these raw, but many readers take them for line ends.
_LINE_BREAKS = ("\x85", "\u2028", "\u2029")


class _Terminal(io.TextIOBase):
    """Writes to whatever `sys.stdout` is at the time, since a progress bar swaps it to keep lines above itself."""

    def write(self, text: str) -> int:
        return sys.stdout.write(text)

    def isatty(self) -> bool:
        return True


def json_line(value: Any) -> str:
    """One line of JSONL, with its end. Values that JSON lacks, such as dates, are written as text."""
    line = json.dumps(value, ensure_ascii=False, default=str)
    for char in _LINE_BREAKS:
        line = line.replace(char, f"\\u{ord(char):04x}")
    return line + "\n"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file beside `path`, which takes its place if the block succeeds."""
    target = path.resolve()
    if target.is_dir():
        raise OrgtransError(f"{path} is a folder. Give the name of a file to write.")
    if not target.parent.is_dir():
        raise OrgtransError(f"Can't write {path}: the folder {path.parent} does not exist. Create it first.")
    scratch = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
    try:
        scratch.touch(exist_ok=False)
    except OSError as error:
        raise OrgtransError(f"Can't write {path}: {error.strerror}. Choose another place.") from None
    try:
        if target.exists():
            shutil.copymode(target, scratch)
        yield scratch
        try:
            os.replace(scratch, target)
        except PermissionError:
            raise OrgtransError(f"Can't replace {path}. If it is open in another program, close it.") from None
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def open_output(path: Path | None) -> Iterator[IO[bytes]]:
    """A binary stream to `path`, or for None or "-" to standard output."""
    if path is None or str(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif str(path) == "/dev/stdout" or (path.exists() and not path.is_file() and not path.is_dir()):
        with open(path, "ab") as device:
            yield device
    else:
        with replacing(path) as scratch, open(scratch, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())


@contextmanager
def open_text_output(path: Path | None) -> Iterator[IO[str]]:
    """As `open_output`, for UTF-8 text. Line ends are written as given."""
    if path is None and sys.stdout.isatty():
        yield cast(IO[str], _Terminal())
        return
    with open_output(path) as stream:
        text = io.TextIOWrapper(stream, "utf-8", "backslashreplace", newline="", write_through=True)
        try:
            yield text
        finally:
            text.detach()
