"""How large a document may be."""

import zlib
from gzip import BadGzipFile
from typing import IO

from ...errors import OrgtransError

# One document's text or markup, unpacked. A file of many documents streams, and may have any size.
MAX_DOCUMENT_BYTES = 100_000_000
# A PDF or Word file, which is mostly pictures.
MAX_PACKAGE_BYTES = 1_000_000_000
# Parsing HTML takes time in the square of its depth.
MAX_OPEN_TAGS = 50_000

_BLOCK = 1 << 20


def check_size(size: int, origin: str, *, package: bool = False) -> None:
    limit = MAX_PACKAGE_BYTES if package else MAX_DOCUMENT_BYTES
    if size > limit:
        raise OrgtransError(
            f"{origin} is over the limit of {limit / 1e6:,.0f} MB for one document, unpacked. Split it into parts."
        )


def read_whole(stream: IO[bytes], origin: str) -> bytes:
    """The rest of `stream`. Unpacking stops as soon as the limit is passed."""
    blocks, size = [], 0
    while block := read_block(stream, _BLOCK, origin):
        size += len(block)
        check_size(size, origin)
        blocks.append(block)
    return b"".join(blocks)


def read_block(stream: IO[bytes], size: int, origin: str) -> bytes:
    try:
        return stream.read(size)
    except (EOFError, zlib.error, BadGzipFile) as error:
        raise damaged_archive(origin, error) from None


def damaged_archive(origin: str, error: Exception) -> OrgtransError:
    return OrgtransError(f"{origin} is a damaged or unfinished archive ({error}). Get a whole copy.")
