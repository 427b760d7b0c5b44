"""Folding of width, script, brackets and case, so that spellings of one name compare equal."""

import re
import unicodedata
from functools import cache
from typing import Any

HAN = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
# White space and the invisible characters that spreadsheets and PDFs leave behind.
BLANK = r"\s\x00-\x1f\x7f\u00ad\u034f\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff"

_HAN = re.compile(f"[{HAN}]")
_BLANKS = re.compile(f"[{BLANK}]+")
_VISIBLE = re.compile(f"[^{BLANK}]")
_PUNCTUATION = {
    **dict.fromkeys("[〔【〖", "("),
    **dict.fromkeys("]〕】〗", ")"),
    **dict.fromkeys("‧・•∙", "·"),
    **dict.fromkeys("‐‑–—―−", "-"),
    **dict.fromkeys("‘’", "'"),
}
# Old forms, common in Korean and Hong Kong text, that OpenCC's traditional table leaves alone.
_VARIANTS = dict(
    zip("敎淸靑眞鄕硏槪旣卽倂尙愼鎭飮黃戶吿姬峯滙裡衞", "教清青真乡研概既即并尚慎镇饮黄户告姬峰汇里卫", strict=True)
)


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


def _fold_char(char: str) -> str:
    narrow = unicodedata.normalize("NFKC", char)
    if len(narrow) == 1:
        char = narrow
    if _HAN.match(char):
        simple = _converter().convert(_VARIANTS.get(char, char))
        # A few simplified forms exist only outside the basic plane, where nobody types them.
        return simple if len(simple) == 1 and simple <= "\uffff" else char
    lower = char.lower()
    return _PUNCTUATION.get(char, lower if len(lower) == 1 else char)


class _FoldTable(dict[int, str]):
    """Filled as characters are met, which keeps start-up short."""

    def __missing__(self, code: int) -> str:
        once = _fold_char(chr(code))
        self[code] = folded = _fold_char(once)
        return folded


_TABLE = _FoldTable()


def fold(text: str) -> str:
    """Simplified, half-width, lower-case text of the same length, so offsets carry over."""
    return text.translate(_TABLE)


def fold_key(text: str) -> str:
    """Folded text without blanks: two names are the same name when their keys are equal."""
    return _BLANKS.sub("", fold(text))


def key_offsets(text: str) -> list[int]:
    """For each character of `fold_key(text)`, its offset in `text`."""
    folded = fold(text)
    if not _BLANKS.search(folded):
        return list(range(len(text)))
    return [match.start() for match in _VISIBLE.finditer(folded)]


def has_han(text: str) -> bool:
    return _HAN.search(text) is not None
