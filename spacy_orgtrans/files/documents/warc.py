"""The pages in a web archive."""

from collections.abc import Callable, Iterator
from email.message import Message
from typing import IO, Any, NamedTuple

from ...errors import OrgtransError
from .limits import read_block, read_whole

_FORMATS = {"text/html": "html", "application/xhtml+xml": "html", "text/plain": "text", "application/pdf": "pdf"}


class Capture(NamedTuple):
    url: str
    format: str
    charset: str | None
    data: bytes


class _Checked:
    """warcio takes the error of a cut-off gzip file for the archive's proper end."""

    def __init__(self, stream: IO[bytes], origin: str) -> None:
        self._stream = stream
        self._origin = origin

    def read(self, size: int) -> bytes:
        return read_block(self._stream, size, self._origin)


def read_warc(stream: IO[bytes], origin: str, problem: Callable[[str], None]) -> Iterator[Capture]:
    """Pages that were served successfully. Requests, redirects, pictures and scripts are passed over."""
    try:
        from warcio.archiveiterator import WARCIterator
        from warcio.exceptions import ArchiveLoadFailed
        from warcio.statusandheaders import StatusAndHeadersParserException
    except ImportError:
        raise OrgtransError(
            f'{origin}: reading WARC needs an extra. In a clone, run: pip install ".[documents]"'
        ) from None
    records = WARCIterator(_Checked(stream, origin))
    try:
        for record in records:
            try:
                if capture := _capture(record, origin):
                    yield capture
            except OrgtransError as error:
                problem(str(error))
    except (ArchiveLoadFailed, StatusAndHeadersParserException, AttributeError):
        raise OrgtransError(
            f"{origin} is a damaged WARC file, read only as far as the damage. Get a whole copy."
        ) from None
    if records.err_count:
        problem(f"{origin} has records of the wrong length, so pages may be cut short. Get a whole copy.")


def _capture(record: Any, origin: str) -> Capture | None:
    http = record.http_headers
    if record.rec_type not in ("response", "resource", "conversion") or (http and http.get_statuscode() != "200"):
        return None
    header = Message()
    header["Content-Type"] = (http or record.rec_headers).get_header("Content-Type") or "text/html"
    url = (record.rec_headers.get_header("WARC-Target-URI") or "").strip("<>")
    # Crawlers keep their own logs under addresses like metadata://.
    if header.get_content_type() not in _FORMATS or url.startswith("metadata:"):
        return None
    data = read_whole(record.content_stream(), f"{origin}, {url}")
    read_whole(record.raw_stream, f"{origin}, {url}")
    if getattr(record.raw_stream, "limit", 0):
        raise OrgtransError(f"{origin} ends in the middle of {url}. Get a whole copy.")
    return Capture(url, _FORMATS[header.get_content_type()], header.get_content_charset(), data)
