"""Which naming habits a name follows: a listed firm's, a Hong Kong company's, a college's, a foreign body's."""

import re
from collections.abc import Callable, Sequence

from ..structure.vocabulary import keywords

_NOT_COMMON_HAN = re.compile("[^\u4e00-\u9fff]+")

GROUP_OF_STYLE = {
    "firm": "firm",
    "tw": "firm",
    "firm-abroad": "firm",
    "hk": "hk",
    "school": "school",
    "body": "body",
    "school-abroad": "abroad",
    "body-abroad": "abroad",
}


def style_of(text: str, words: Sequence[tuple[str, str]], on_mainland: Callable[[str], bool]) -> str:
    """`text` is the name as written, and `words` are its (key, label) pairs."""
    types = [key for key, label in words if label == "KC"]
    kinds = [kind for key in types if (kind := keywords().get(key, "body")) != "branch"]
    places = [key for key, label in words if label == "LC"]
    simplified, traditional = not _fits(text, "big5hkscs"), not _fits(text, "gb2312")
    traditional &= not simplified
    mainland = bool(places) and on_mainland(places[0]) and not traditional
    limited = any("限" in key for key in types)

    kind = next((kind for kind in reversed(kinds) if kind != "legal"), "company")
    if kind != "company" and not (limited and simplified):
        domestic = mainland or not (places or traditional or any(label == "NC" for _, label in words))
        return kind if domestic else f"{kind}-abroad"
    if not limited:
        return "firm" if mainland else "firm-abroad"
    if "香港" in places:
        return "hk"
    if "股份有限公司" in types:
        return "tw" if traditional else "firm"
    return "firm" if simplified or (mainland and places[0] != "中国") else "hk"


def _fits(text: str, encoding: str) -> bool:
    """Big5 lacks simplified characters and GB 2312 traditional ones, which tells the script cheaply."""
    han = _NOT_COMMON_HAN.sub("", text)
    return len(han.encode(encoding, "ignore")) == 2 * len(han)
