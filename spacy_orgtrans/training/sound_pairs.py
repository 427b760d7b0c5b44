"""Short stretches of Chinese with the letters that stand for them: brands, people and places."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from ..text.english import LEGAL_WORDS, plain_words
from ..text.fold import HAN, fold_key
from .data import read_tsv

MAX_BRANDS = 400_000

_TRADES = {
    "国际": "international", "贸易": "trading trade", "科技": "technology tech", "实业": "industrial industry",
    "发展": "development", "投资": "investment investments", "集团": "group holdings", "控股": "holdings holding",
    "企业": "enterprise enterprises", "电子": "electronic electronics", "工程": "engineering", "股份": "",
    "工业": "industrial industry industries", "香港": "hk hong kong hongkong",
}  # fmt: skip
_TRADE_WORDS = frozenset(" ".join(_TRADES.values()).split()) | LEGAL_WORDS
_COMPANY = re.compile(f"(?:香港)?([{HAN}]{{2,3}}?)(?:\\(?(?:{'|'.join(_TRADES)})\\)?)*有限公司")
_SHORT = re.compile(f"[{HAN}]{{1,7}}")
_LETTERS = re.compile("[a-z]{2,18}")
_QUALIFIER = re.compile(r"\s*[(,].*")


def sound_pairs(data: Path) -> list[tuple[str, str]]:
    """Distinct pairs of folded characters and lower-case letters. Many don't correspond; EM sorts that out."""
    brands = list(dict.fromkeys(_brands(data / "names" / "hk-register.tsv")))
    pairs = random.Random(0).sample(brands, min(len(brands), MAX_BRANDS))
    pairs += _brands(data / "names" / "train.tsv")
    for file in ("titles.tsv", "places.tsv"):
        pairs += _proper_names(data / "names" / file)
    return [
        (chinese, letters)
        for chinese, letters in dict.fromkeys(pairs)
        if _SHORT.fullmatch(chinese) and _LETTERS.fullmatch(letters) and len(letters) <= 6 * len(chinese) + 2
    ]


def _brands(path: Path) -> Iterator[tuple[str, str]]:
    for row in read_tsv(path):
        if company := _COMPANY.fullmatch(fold_key(row["zh"])):
            yield company[1], "".join(word for word in plain_words(row.get("en", "")) if word not in _TRADE_WORDS)


def _proper_names(path: Path) -> Iterator[tuple[str, str]]:
    for row in read_tsv(path):
        parts = re.split("[·-]", _QUALIFIER.sub("", fold_key(row["zh"])))
        words = plain_words(_QUALIFIER.sub("", row.get("en", "")).replace("-", " "))
        if len(parts) == len(words):
            yield from zip(parts, words, strict=True)
        elif len(parts) == 1 and len(words) == 2 and len(parts[0]) <= 3:
            yield parts[0], "".join(words)
