"""Which format a file has, by its first bytes and then by its name."""

import re
from pathlib import Path

from ...errors import OrgtransError

_BY_SUFFIX = {
    **dict.fromkeys((".txt", ".text", ".md", ".markdown"), "text"),
    **dict.fromkeys((".html", ".htm", ".xhtml", ".shtml"), "html"),
    **dict.fromkeys((".jsonl", ".ndjson"), "jsonl"),
    **dict.fromkeys((".warc", ".wet"), "warc"),
    ".json": "json",
    ".docx": "word",
    ".pdf": "pdf",
    ".parquet": "parquet",
}
_BY_START = {b"%PDF-": "pdf", b"PK\x03\x04": "word", b"WARC/": "warc", b"PAR1\x15": "parquet"}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_HTML = re.compile(rb"<(?:!doctype html|html|head|body|meta|!--|\?xml[^>]*>\s*<(?:!doctype )?html)", re.IGNORECASE)
_JSONL = re.compile(rb'\{\s*"')
_TABLES = (".csv", ".tsv", ".xlsx", ".xls")
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tif", ".tiff")
_ASSETS = (*_PICTURES, ".svg", ".ico", ".css", ".js", ".woff", ".woff2", ".ttf", ".mp3", ".mp4", ".db", ".ini")


def is_asset(path: Path) -> bool:
    """Whether this is the kind of file that lies beside documents without being one."""
    return _suffix(path) in _ASSETS


def format_of(path: Path, start: bytes, origin: str) -> str:
    suffix = _suffix(path)
    if suffix in _TABLES:
        raise OrgtransError(f"{origin} is a table, not a document. For a list of names, use `orgtrans translate`.")
    if suffix in _PICTURES:
        raise OrgtransError(f"{origin} is a picture, which has no text to read. Run it through OCR first.")
    if start.startswith(_OLD_OFFICE):
        raise OrgtransError(
            f"{origin} is in an old Office format, or has a password. Save it as .docx, without a password."
        )
    marked = next((found for mark, found in _BY_START.items() if start.startswith(mark)), None)
    if found := marked or _BY_SUFFIX.get(suffix):
        return found
    # Without marks and zero bytes, the start of a UTF-16 file reads like any other.
    start = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if _HTML.match(start):
        return "html"
    if not suffix:
        return "jsonl" if _JSONL.match(start) else "text"
    raise OrgtransError(
        f"{origin} has an unknown format ({suffix}). Convert it to txt, Markdown, HTML, docx, PDF, JSONL or WARC; "
        "if it is plain text, rename it to .txt."
    )


def _suffix(path: Path) -> str:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return suffix if re.fullmatch(r"\.\d?[a-z][a-z0-9]*", suffix) else ""
