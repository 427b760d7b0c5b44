"""What a candidate's place on the page says: how it is joined to the name, and whether it is an impostor."""

import re

from ...records import Name
from ...structure.vocabulary import keywords
from ...text.fold import HAN, fold, fold_key
from ..choice import Features
from ..patterns import MAX_GAP, Patterns
from .fragments import CAPITAL, LETTER, Edge, Gap, abbreviates, fragment
from .links import Linker
from .sightings import Sighting

_QUOTES = "\"'“”「」『』《》"
_LABEL = re.compile(
    "[^()。]{0,8}?(?:英文|英语|英译|外文|英名)[^():。;,]{0,8}?[:,]?|(?:全称|全名|原文|[德法日俄意韩西][文语])[为:]?"
)
_ALIAS = re.compile("(?:以下|下)?(?:简称|缩写|又称|又名|原名|前称|即|或)为?:?")
_EXCHANGES = "nyse|nasdaq|amex|otc|hkex|hkse|sehk|lse|tse|asx|纳斯达克|纽交所"
_NOT_A_NAME = re.compile(rf"(?:{_EXCHANGES}|代码|代号|网址|邮箱|信箱|mail|https?)[\w ]{{0,4}}: ?/*$|@$|www\.$")
_NOT_A_NAME_ITSELF = re.compile(
    rf"(?i:www\.|(?:{_EXCHANGES}|e-?mail|https?):|\d+\. ?(?:hk|tw|sh|sz)\b)|[\w.]+@|[a-z0-9.]+\.(?:com|cn|org|net)\b"
)
_HAN_RUN = re.compile(f"[{HAN}]*")
_HAN_BEFORE = re.compile(f"[{HAN}]+$")
_GLOSSED = re.compile(f"[{HAN}][ {_QUOTES}]*\\( ?$")
_SHORT_FORM = f"[{CAPITAL}][{LETTER}&0-9]{{1,9}}"
_FOR_SHORT = f"[{HAN}]{{0,4}}\\s?(?:[简簡][称稱]|[缩縮][写寫])[为為]?[: ]*"
_ACRONYM_AFTER = re.compile(f"[ ,;(/\\-—、]+(?:{_FOR_SHORT})?[{_QUOTES} ]*({_SHORT_FORM})(?![{LETTER}])")
_ACRONYM_BEFORE = re.compile(f"(?<![{LETTER}])({_SHORT_FORM})[ ,(:\\-—]+(?:[Tt]he )?$")
_NAME_GOES_ON = re.compile("[^的和与及在是]{0,6}(?:公司|集团|银行|电视台|航空|队)")
_GENERIC_TAIL = re.compile("(?:股份|有限|责任|公司|集团|控股|株式会社|队|俱乐部|组织|社)+")


def is_impostor(sighting: Sighting) -> bool:
    """A ticker, an exchange or an address on the web."""
    text, start = sighting.reading.page.text, sighting.bounds.start
    return bool(
        _NOT_A_NAME.search(fold(text[max(start - 14, 0) : start])) or _NOT_A_NAME_ITSELF.match(text, start, start + 40)
    )


def acronym_beside(sighting: Sighting) -> str | None:
    text, (start, end) = sighting.reading.page.text, sighting.span
    for found in (_ACRONYM_AFTER.match(text, end, end + 30), _ACRONYM_BEFORE.search(text, max(start - 18, 0), start)):
        if found and abbreviates(found[1], sighting.english):
            return found[1]
    return None


def joint(sighting: Sighting) -> str:
    """The kind of thing that stands between the name and the candidate."""
    distance, text, (start, end) = sighting.distance, sighting.reading.page.text, sighting.span
    if not sighting.name_at or distance is None or distance > MAX_GAP:
        return "far"
    if start < sighting.name_at[0]:
        between = fold(text[end : sighting.name_at[0]]).strip(_QUOTES + " \t")
        if between == "(" or (between == "," and text[max(start - 5, 0) : start].strip("Tthe ").endswith("(")):
            return "name in brackets"
        return "just before" if between.strip("\n-—|:,") in ("", "中文名称为", "中文名称", "中文名") else "nearby"
    between = fold(text[sighting.name_at[1] : start])
    packed = re.sub(f"[\\s{_QUOTES}]", "", between)
    tail = _HAN_RUN.match(packed)[0]  # type: ignore[index]
    rest = packed[len(tail) :]
    if _LABEL.fullmatch(rest.removeprefix("(")) or _LABEL.fullmatch(packed):
        return "label" if not tail or _is_generic(tail) or not rest.startswith("(") else "another's gloss"
    if rest.startswith("(") and ")" not in rest:
        if tail and not _is_generic(tail):
            return "brackets after more of a name" if _NAME_GOES_ON.fullmatch(tail) else "another's gloss"
        if rest == "(":
            return "brackets after keyword" if tail else "brackets"
        return "alias" if _ALIAS.fullmatch(rest, 1) else "later in brackets"
    if tail:
        return "nearby"
    if not rest.strip("-—|/:,_"):
        return "next line" if "\n" in between else "just after"
    return "nearby"


def _is_generic(tail: str) -> bool:
    """Whether a name with these characters after it is still the same body."""
    return bool(_GENERIC_TAIL.fullmatch(tail)) or keywords().get(tail) == "legal"


def place_features(sighting: Sighting, kind: str, patterns: Patterns) -> Features:
    page, bounds, distance = sighting.reading.page, sighting.bounds, sighting.distance
    features = {f"joint: {kind}": 1.0}
    if sighting.name_at is None or distance is None:
        features["name not in the hit"] = 1.0
    else:
        features["name inside another"] = (
            kind != "far" and page.text[sighting.name_at[0] - 1] in "·•-—" and sighting.name_at[0] > 0
        )
        features["closeness"] = 20 / (20 + distance)
        if kind != "far":
            fit = patterns.score(page.text, sighting.name_at, sighting.span)
            features["pattern weight"], features["pattern precision"] = fit.weight**0.5 / 2, fit.precision
    for side, edge in (("left", bounds.left), ("right", bounds.right)):
        if edge != Edge.CLEAN:
            features[f"cut {side}: {edge.name.lower()}"] = 1.0
    for gap in bounds.crossed:
        features[f"crosses: {gap.name.lower()}"] = 0.5 if gap == Gap.BRACKET else 1.0
    after = page.text[bounds.end : bounds.end + 3].lstrip(" .")[:1]
    if kind.startswith(("brackets", "later")) or kind == "label":
        features["closes the bracket"] = after == ")"
    elif _GLOSSED.search(page.text, max(bounds.start - 5, 0), bounds.start) and after == ")":
        features["glosses other Chinese"] = 1.0
    if after == "\n" or page.text[max(bounds.start - 1, 0) : bounds.start] == "\n":
        features["at a line's edge"] = 1.0
    return features


def belongs_to_neighbour(linker: Linker, sighting: Sighting) -> bool:
    """Whether a word that the name doesn't explain stands for the characters beside it: a longer name's gloss."""
    if sighting.name_at is None:
        return False
    english = fragment(sighting.english)
    spare = [
        (token, word)
        for token, word, content in zip(english.tokens, english.words, english.content, strict=True)
        if content and not any(link.strength > 0 for link in linker.links(token, word))
    ]
    text, (start, end) = sighting.reading.page.text, sighting.name_at
    before = _HAN_BEFORE.search(text, max(start - 6, 0), start)
    after = fold_key(_HAN_RUN.match(text, end, end + 8)[0])  # type: ignore[index]
    beside = fold_key(before[0] if before else "") + "|" + ("" if _is_generic(after) else after)
    if not spare or beside == "|":
        return False
    neighbour = Linker(Name(beside, beside), linker.lexicon)
    return any(link.strength > 1.5 and link.end - link.start > 1 for pair in spare for link in neighbour.links(*pair))
