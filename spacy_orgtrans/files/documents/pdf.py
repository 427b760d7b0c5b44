"""The text layer of a PDF."""

import logging
import re
import unicodedata
from collections.abc import Callable
from typing import IO, Any

from ...errors import OrgtransError
from .limits import check_size

_OCR = "Run it through OCR (such as ocrmypdf -l chi_sim+chi_tra+eng) first."
# Fonts share one glyph between a character and its radical, and PDF writers often map it back to the radical.
_LOOKALIKES = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in (*range(0x2F00, 0x2FD6), *range(0xFB00, 0xFB07))},
    **str.maketrans(
        "⺟⺠⻁⻄⻅⻆⻉⻋⻑⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻬⻮⻰⻳",
        "母民虎西见角贝车長长门青韦页风飞食马骨鬼鱼鸟卤麦黄齐齿龙龟",
    ),
}
# What glyph numbers look like when a font lacks the table that turns them into characters.
_GLYPH_NUMBERS = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u0500-\u1cff\ue000-\uf8ff\ufffd]|/[Gg]?[0-9A-F]{2,5}(?=/)")
_GARBLED_SHARE = 0.15
_STAMP_LENGTH = 12  # a scanned page may still carry its number as text


def read_pdf(stream: IO[bytes], origin: str, problem: Callable[[str], None]) -> str:
    texts: list[str] = []
    size = 0
    unread: dict[str, list[int]] = {}
    for number, page in enumerate(_pages(stream, origin), 1):
        text, fault = _read_page(page)
        size += len(text.encode("utf-8", "replace"))
        check_size(size, origin)
        if fault:
            unread.setdefault(fault, []).append(number)
        elif text:
            texts.append(text)
    if not texts:
        raise OrgtransError(
            f"{origin} is {' or '.join(unread) or 'blank or scanned'}: it has no text layer to read. {_OCR}"
        )
    for fault, numbers in unread.items():
        listed = ", ".join(map(str, numbers[:10])) + (f" and {len(numbers) - 10} more" if len(numbers) > 10 else "")
        problem(f"{origin}, page {listed}: {fault}, so left out. {_OCR}")
    return "\n".join(texts)


def _pages(stream: IO[bytes], origin: str) -> list[Any]:
    try:
        import pypdf
    except ImportError:
        raise OrgtransError(
            f'{origin}: reading PDFs needs an extra. In a clone, run: pip install ".[documents]"'
        ) from None
    # pypdf logs every flaw that it gets past.
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        return list(pypdf.PdfReader(stream).pages)
    except pypdf.errors.FileNotDecryptedError:
        raise OrgtransError(f"{origin} needs a password. Save a copy without one.") from None
    except pypdf.errors.DependencyError:
        raise OrgtransError(f"{origin} is encrypted. To read it, run: pip install cryptography") from None
    except Exception as error:  # pypdf raises nearly anything on a broken file
        raise OrgtransError(f"{origin} is a damaged PDF ({error}). Get a whole copy.") from None


def _read_page(page: Any) -> tuple[str, str | None]:
    """Its text, and what is wrong with it."""
    try:
        text = page.extract_text().strip().translate(_LOOKALIKES)
        if len(text) < _STAMP_LENGTH and not any(map(str.isalpha, text)) and len(page.images):
            return "", "scanned"
    except Exception:
        return "", "damaged"
    if sum(map(len, _GLYPH_NUMBERS.findall(text))) > _GARBLED_SHARE * len(text):
        return "", "set in fonts that don't name their characters"
    return text, None
