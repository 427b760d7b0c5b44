"""Short forms of names within one document: generic, defined by the text, or contracted."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from ..records import Name
from ..text.fold import fold_key, key_offsets

_KINDS = (
    "(?:股份|有限|责任|集团|控股)*公司|集团|企业|机构|单位|银行|[分支总]行|学校|[学医]院|大学|中心|协会|基金会?"
    "|委员会|事务所|交易所|组织|部门|法院|[工新老总分]厂|[总分]部|[总分新]店"
)
_ROLES = (
    "上市|挂牌|标的|目标|项目|合资|合营|联营|参股|控股|全资|下属|关联|合伙"
    "|保荐|中介|审计|评估|监管|金融|商业|[母子孙分总新]"
)
_GENERIC = re.compile(
    f"(?:[本该我贵此各]|[这那][家个所间]?|上述|前述)(?:{_ROLES})*(?:{_KINDS}|[行校院所局部厂社会委司])"
    f"|(?:{_ROLES})*(?:{_KINDS})"
    "|[甲乙丙丁双各对买卖我]方[一二三1-9]?|(?:发行|保荐|收购|转让|受让|出让|招标|投标|中标|发包|承包|采购|担保|被担保|借款|贷款"
    "|申请|被申请|管理|托管|债权|债务|出租|承租|认购|交易对|合作|信息披露义务)[人方]"
    "|(?:控股)?股东(?:大?会)?|董事会|监事会|实际控制人|主?承销商|[总分承]包商|联合体|业主|[原被]告|客户|供应商|会计师|律师"
    "|政府|[警军官校院]方|军队|当局|(?:公安|检察|司法)机关"
)

# These read folded text without blanks, in which brackets, commas and colons are ASCII.
_QUOTED = re.compile("[“「『\"']([^“”「」『』\"']{1,30})[”」』\"']")
_QUOTED_LIST = re.compile(f"(?:{_QUOTED.pattern}(?:[、/,]|或者?|[和及]|简?称)*)+")
_CUE = "(?:(?:以下|下文|下面|后文)[均中]?(?:简称|称)|[下简]称)(?:之?为|作)?:?"
_DEFINITION = re.compile(
    '[”」』"》]?(?:\\([^()]{0,80}\\))??'  # the English name may come first, in brackets of its own
    f'(?:\\((?:(?:[^()]{{0,80}}?[,;])??{_CUE}|(?=[“「『"]))(?P<inside>(?:[^()]|\\([^()]{{1,8}}\\)){{1,80}})\\)'
    f"|,?{_CUE}(?P<after>[^,;。()]{{1,40}})[,;。])"
)
_SEPARATOR = re.compile("[、/]|或者?(?:简?称)?")
_PLAIN = re.compile(r"[\w·&.()\-*]{2,20}")
# A prospectus defines its terms in a table: "发行人、澜川科技 指 青岛澜川海洋科技有限公司".
_TABLE_ROW = re.compile(r"(?:\A|\n)([^\n,，。]{2,60}?)[ \t\u3000]+指[ \t\u3000:：]*\Z")
_NAME_ENDS = re.compile(r"[ \t\u3000]*(?:[\r\n,，。;；(（]|\Z)")
_REACH = 240

_LEGAL_FORM = re.compile("(?:\\(?集团\\)?|控股)?(?:股份|有限|责任)*(?:公司)?$")
_INSTITUTION = "有限公司|责任公司|大学|学院|银行|医院|中学|小学|研究[院所]|委员会|协会|学会|政府|法院"
_COMPLETE = re.compile(f"(?:{_INSTITUTION}|[党军]|电台)$")
_FIRM = re.compile("(?:公司|集团|厂|事务所|合伙\\))$")
_KNOWN_BY_BRAND = ("大学", "银行")
_PARENT = re.compile(f".*(?:{_INSTITUTION}|公司)(?=..)")
_FILLERS = frozenset({"管理", "股份", "集团", "控股", "有限", "责任", "技术", "人民", "和", "与", "及", "(", ")"})
_MAX_SHORT = 16
_MAX_HOLDERS = 500


class Definition(NamedTuple):
    """The text gives the name at `span` the short form `key`, in the words at text[start:end]."""

    key: str
    span: int
    start: int
    end: int


def is_generic(key: str) -> bool:
    """Whether a folded mention, such as 本公司 or 该行, could stand for any organization."""
    return len(key) <= _MAX_SHORT and _GENERIC.fullmatch(key) is not None


def find_definitions(text: str, spans: Sequence[tuple[int, int]]) -> list[Definition]:
    """The short forms, other than generic ones, that the text defines for the names at `spans`."""
    found = []
    for number, (start, end) in enumerate(spans):
        full = fold_key(text[start:end])
        for key, first, last in (*_defined_after(text, start, end), *_defined_before(text, start, end)):
            if key != full and _PLAIN.fullmatch(key) and not is_generic(key) and not is_generic(full):
                found.append(Definition(key, number, first, last))
    return found


def _defined_after(text: str, start: int, end: int) -> Iterator[tuple[str, int, int]]:
    following = text[end : end + _REACH]
    if match := _DEFINITION.match(fold_key(following)):
        listed = match["inside"] or match["after"]
        quoted = _QUOTED_LIST.match(listed)
        keys = _QUOTED.findall(quoted[0]) if quoted else _SEPARATOR.split(re.split("[,;]", listed)[0])
        last = end + key_offsets(following)[match.end() - 1] + 1
        yield from ((key, start, last) for key in keys)


def _defined_before(text: str, start: int, end: int) -> Iterator[tuple[str, int, int]]:
    if "指" in text[max(start - 4, 0) : start] and _NAME_ENDS.match(text, end):
        first = max(start - _REACH, 0)
        if match := _TABLE_ROW.search(text[first:start]):
            for key in _SEPARATOR.split(fold_key(match[1])):
                yield key.strip('“”「」"'), first + match.start(1), end


def find_contractions(names: Iterable[Name]) -> dict[str, str]:
    """From the key of each name that contracts exactly one body among `names` to that body's longest key."""
    by_key = {name.key: name for name in names}
    holders = defaultdict(set)
    for key in by_key:
        for char in key:
            holders[char].add(key)
    found = {}
    for short in by_key:
        if not 2 <= len(short) <= _MAX_SHORT:
            continue
        rarest = min((holders[char] for char in short), key=len)
        # Made only of characters that hundreds of the document's names hold, it identifies none of them.
        if len(rarest) > _MAX_HOLDERS:
            continue
        fulls = [key for key in rarest if len(key) > len(short) and _contracts(short, by_key[key])]
        if fulls:
            longest = max(fulls, key=lambda key: (len(key), key))
            if all(key == longest or _contracts(key, by_key[longest]) for key in fulls):
                found[short] = longest
    return found


def _contracts(short: str, full: Name) -> bool:
    remaining = iter(full.key)
    if not full.words or not all(char in remaining for char in short):
        return False
    if _COMPLETE.search(short):
        return _drops_only_frame(short, full)
    touched = _touched_words(short, full)
    if not touched:
        return False
    # A branch's or a department's short form must reach past its parent's name.
    parent = _PARENT.match(_LEGAL_FORM.sub("", full.key, count=1))
    if parent and sum(len(word.key) for word in full.words[: max(touched) + 1]) <= parent.end():
        return False
    # Only a firm is known without its last word: 欧盟 is not 欧盟委员会.
    drops_last = len(full.words) - 1 not in touched
    if drops_last and not _FIRM.search(full.key) and not full.key.endswith(tuple(short + k for k in _KNOWN_BY_BRAND)):
        return False
    brands = [number for number, word in enumerate(full.words) if word.label == "NC"]
    if brands:
        return brands[0] in touched and (len(touched) > 1 or short == full.words[brands[0]].key)
    # With no brand the name lies in all its words: 中海运 is not 中国海运保险集团.
    trades = {number for number, word in enumerate(full.words) if word.label == "MC" and word.key not in _FILLERS}
    return len(touched) > 1 and trades <= touched and any(full.words[number].label != "LC" for number in touched)


def _drops_only_frame(short: str, full: Name) -> bool:
    """A name in itself may lack only a leading place and the legal form: 厦门大学 is not 厦门海事大学."""
    lead, found, tail = full.key.partition(short)
    places = "".join(word.key for word in takewhile(lambda word: word.label == "LC", full.words))
    if not found or not _LEGAL_FORM.fullmatch(tail):
        return False
    # Without its place, a name with no brand is anyone's (人民医院), unless the place is the whole country.
    return not lead or (places == lead and (lead == "中国" or any(word.label == "NC" for word in full.words)))


def _touched_words(short: str, full: Name) -> set[int]:
    """The words of `full` that give `short` its characters: each gives its beginning, or a keyword its end."""
    paths: dict[int, set[int]] = {0: set()}
    for number, word in enumerate(full.words):
        pieces = [word.key[:size] for size in range(1, len(word.key) + 1)]
        if word.label != "NC":
            pieces += [word.key[-1:], word.key[-2:], word.key[0] + word.key[-1]]
        for done, touched in list(paths.items()):
            for piece in pieces:
                if short.startswith(piece, done) and len(touched) >= len(paths.get(done + len(piece), ())):
                    paths[done + len(piece)] = touched | {number}
    return paths.get(len(short), set())
