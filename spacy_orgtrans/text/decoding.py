"""The one place where bytes become text."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, cast

from ..errors import OrgtransError

REPLACEMENT = "\ufffd"

_BLOCK = 1 << 16
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    "\ufeff".encode("gb18030"): "gb18030",
}
# Files labelled with an old standard nearly always use its successor.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949", "iso8859-1": "cp1252"}
_CHINESE = ("gb18030", "cp950", "big5hkscs")
_OTHERS = ("cp1252", "cp949", "cp932")
_FREQUENT = frozenset(
    "的一是不了在人有我他中大上和年为為国國这這公司限份股集团團银銀行学學院科技业業电電名称稱市局部会會所研究工"
    "，。、（）：；“”「」《》\u3000"
)
_NOT_ASCII = re.compile(r"[^\x09-\x0d\x1a\x20-\x7e]")
_NOT_ASCII_BYTE = re.compile(rb"[\x00\x80-\xff]")
_LONE_HIGH_BYTES = re.compile(rb"(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])")
_ASK = "Name it with --encoding (such as gb18030, big5 or utf-16), or save the file as UTF-8."


@contextmanager
def open_bytes(path: str | Path) -> Iterator[IO[bytes]]:
    """A file's bytes, unpacked if it is gzipped. "-" is standard input."""
    with ExitStack() as stack:
        stream: IO[bytes] = sys.stdin.buffer if str(path) == "-" else stack.enter_context(open(path, "rb"))
        if not hasattr(stream, "peek"):
            stream = io.BufferedReader(cast(io.RawIOBase, stream))
            stack.callback(stream.detach)
        if cast(io.BufferedReader, stream).peek(2)[:2] == b"\x1f\x8b":
            stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
        yield stream


def decode(data: bytes, origin: str | Path, encoding: str | None = None, declared: str | None = None) -> str:
    """`data` as text. `encoding` is the user's word; `declared` is the file's own, believed if the bytes fit it."""
    if declared and not encoding and not data.startswith(tuple(_MARKS)):
        encoding = _believe(declared, data)
    return "".join(read_blocks(io.BytesIO(data), origin, encoding, strict=True))


def read_lines(
    stream: IO[bytes], origin: str | Path, encoding: str | None = None, *, strict: bool = True
) -> Iterator[str]:
    """The lines of a stream, with their ends. Unless `strict`, damaged bytes become `REPLACEMENT`."""
    unfinished: list[str] = []
    for block in read_blocks(stream, origin, encoding, strict):
        unfinished.append(block)
        if "\n" in block or "\r" in block:
            lines = io.StringIO("".join(unfinished), newline="").readlines()
            unfinished = [] if lines[-1].endswith("\n") else [lines.pop()]
            yield from lines
    yield from io.StringIO("".join(unfinished), newline="")


def read_blocks(stream: IO[bytes], origin: str | Path, encoding: str | None, strict: bool = True) -> Iterator[str]:
    encoding = encoding and _codec(encoding)
    blocks = _byte_blocks(stream, origin)
    block = next(blocks, b"")
    if mark := next((mark for mark in _MARKS if block.startswith(mark)), None):
        encoding, block = _MARKS[mark], block[len(mark) :]
    line = 1
    # Plain ASCII says nothing about the encoding, so the choice waits for the first other byte.
    while not encoding and block and not _NOT_ASCII_BYTE.search(block) and (line > 1 or not _is_wide(block)):
        line += block.count(b"\n")
        yield block.decode("ascii")
        block = next(blocks, b"")
    if not (sample := block + next(blocks, b"")):
        return
    encoding = encoding or _detect(sample, origin)
    decoder = codecs.getincrementaldecoder(encoding)("strict" if strict else "replace")
    for block in chain([sample], blocks, [b""]):
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].decode(encoding, "replace").count("\n")
            raise OrgtransError(f"{origin}, line {line}: the bytes are not valid {encoding} text. {_ASK}") from None
        line += text.count("\n")
        yield text


def _byte_blocks(stream: IO[bytes], origin: str | Path) -> Iterator[bytes]:
    typed = isinstance(stream, io.IOBase) and stream.isatty()
    try:
        while block := stream.read(_BLOCK):
            yield block
            if typed and len(block) < _BLOCK:  # or the user would have to end the input twice
                return
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise OrgtransError(f"{origin} is a damaged or unfinished archive ({error}). Get a whole copy.") from None


def _codec(label: str) -> str:
    try:
        "a".encode(label)
    except (LookupError, ValueError):
        raise OrgtransError(f"Unknown encoding {label!r}. Try utf-8, gb18030, big5 or utf-16-le.") from None
    name = codecs.lookup(label).name
    return {"utf-16": "utf-16-le", "utf-32": "utf-32-le", **_SUPERSETS}.get(name, name)


def _believe(declared: str, data: bytes) -> str | None:
    # Pages saved again as UTF-8 keep their old declaration, and legacy text is hardly ever valid UTF-8.
    for label in ("utf-8", declared):
        try:
            data.decode(_codec(label))
        except ValueError:
            continue
        if label != "utf-8" or b"\0" not in data:
            return label
    return None


def _is_wide(sample: bytes) -> bool:
    """Whether this may be UTF-16 without a mark: even its Han characters hold bytes that text never does."""
    return len(sample.translate(None, bytes(range(1, 9)) + b"\0")) < 0.99 * len(sample)


def _detect(sample: bytes, origin: str | Path) -> str:
    def reading(encoding: str) -> str:
        return codecs.getincrementaldecoder(encoding)("replace").decode(sample)

    if _is_wide(sample):
        scores = {
            encoding: _plausibility(reading(encoding), ascii_counts=True) for encoding in ("utf-16-le", "utf-16-be")
        }
        best = max(scores, key=scores.__getitem__)
        if scores[best] >= 0.8:
            return best
    if sample.count(0) > max(4, len(sample) // 200) and sample.rstrip(b"\0").count(0):
        raise OrgtransError(f"{origin} is not a text file. If it is one, its encoding is unusual. {_ASK}")
    if _is_utf8(reading("utf-8"), reading("gb18030")):
        return "utf-8"
    readings = {encoding: reading(encoding) for encoding in _CHINESE}
    scores = {encoding: _plausibility(text) for encoding, text in readings.items()}
    best = max(scores, key=scores.__getitem__)
    if _is_western(sample) and scores[best] <= 1:
        return "cp1252"
    if scores[best] >= 0.75 and not _is_korean(reading("cp949"), scores[best]):
        rival = "cp950" if best == "gb18030" else "gb18030"
        if scores[best] == scores[rival]:
            first, second = ("".join(_NOT_ASCII.findall(readings[encoding])[:12]) for encoding in _CHINESE[:2])
            raise OrgtransError(f"{origin} could be GB18030 ({first}) or Big5 ({second}). {_ASK}")
        return best
    return _detect_other(sample, origin)


def _is_utf8(text: str, as_gb18030: str) -> bool:
    damaged = text.count(REPLACEMENT)
    if damaged:
        return len(re.findall("[\u0800-\ufffc]", text)) >= 2 * damaged
    # A few Chinese characters in GB18030 can be valid UTF-8 by chance, where they read as stray two-byte signs.
    return bool(re.search("[A-Za-z\u0800-\U0010ffff]", text)) or _plausibility(as_gb18030) < 0.8


def _is_western(sample: bytes) -> bool:
    """Accents stand singly among plain letters, while Chinese bytes come in runs."""
    high = len(re.findall(rb"[\x80-\xff]", sample))
    return len(_LONE_HIGH_BYTES.findall(sample)) > 0.8 * high and len(re.findall(rb"[A-Za-z]", sample)) > 2 * high


def _is_korean(text: str, chinese_score: float) -> bool:
    """Hangul in its code page reads as ordinary Han characters in GB18030, but not as the frequent ones."""
    others = _NOT_ASCII.findall(text)
    hangul = sum("가" <= char <= "힣" for char in others)
    return chinese_score < 1.05 and len(others) >= 20 and hangul > 0.85 * len(others)


def _detect_other(sample: bytes, origin: str | Path) -> str:
    from charset_normalizer import from_bytes

    whole_lines = sample[: sample.rfind(b"\n") + 1] or sample
    match = from_bytes(whole_lines, cp_isolation=[*_CHINESE, *_OTHERS]).best()
    if match is None or not match.coherence:
        raise OrgtransError(f"Can't tell the encoding of {origin}. {_ASK}")
    return match.encoding


def _plausibility(text: str, ascii_counts: bool = False) -> float:
    """The share of everyday Chinese characters, the most frequent counting double.

    General-purpose detectors confuse GB18030 with Big5 on a few short names; this does not.
    """
    others = _NOT_ASCII.findall(text[:20_000]) or _NOT_ASCII.findall(text)
    plain = len(text[:20_000]) - len(others) if ascii_counts else 0
    return (plain + sum(map(_familiarity, others))) / max(1, plain + len(others))


def _familiarity(char: str) -> float:
    if char in _FREQUENT:
        return 2
    simplified, traditional = char.encode("gb2312", "ignore"), char.encode("big5", "ignore")
    if b"\xb0" <= simplified < b"\xd8" or b"\xa4\x40" <= traditional < b"\xc6\xa0" or "！" <= char <= "～":
        return 1
    return -1 if char == REPLACEMENT else 0.3 if simplified >= b"\xd8" else 0
