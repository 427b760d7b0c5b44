"""The finder's word classes and n-gram statistics, and the names that it is shown."""

import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..lexicon import cedict
from ..structure.finder_features import LONGEST_GRAM, LONGEST_WORD, GramUse, WordClass
from ..text.fold import HAN, all_han, fold_key
from .data import read_tsv

_BODY = (
    "Party|Ministry|Council|Committee|Commission|University|College|Academy|Institute|Bank|Agency|Bureau|Association"
    "|Organi[sz]ation|Federation|Corporation|Company|Group|Airlines|Airways|Administration|Department|Congress|Army"
    "|Society|Foundation|Fund|Exchange|Court|Office|Parliament|Senate|Conference|Assembly|Club|Union|League|Nations|Ltd"
)
_KIND_OF_BODY = "company|corporation|manufacturer|(?:football|soccer) (?:club|team)|political party|airline|retailer"
_ORGANIZATION = re.compile(rf"[^,(]*\b(?:{_BODY})\b|.{{0,60}}\b(?:{_KIND_OF_BODY})\b")
_MENTIONS_BODY = re.compile(rf"\b(?:{_BODY}|(?<![(,] )(?<!\()[A-Z]{{3,}}|Force|Navy|Service|Television|Daily)\b")
_BODY_CHARACTERS = "会党局部院社团队军署厅委盟办协联所行司台报大织约"
_PERSON = re.compile(r"\(c?\.? ?\d{3,4}\??-|\(name\)|\b(?:politician|actor|actress|singer|writer|poet|emperor)\b")
_PLACE = re.compile(r"\b(?:[Cc]ity|[Cc]ounty|[Dd]istrict|[Pp]rovince|capital|[Tt]own|[Rr]iver|[Ii]slands?|state)\b")
_NOT_A_BODY = re.compile("(?:[旗区县省河]|事[变件]|宣言|条约|咨文)$")
_TITLE = re.compile(
    r"(?:vice[- ]|deputy |general )?(?:president|chair(?:man|person)|director|minister|secretary|manager|spokes\w+"
    r"|professor|reporter|governor|head of|chief|analyst|researcher|official|ambassador|representative|premier)\b"
)
_FUNCTION_WORDS = (
    "的 了 在 是 和 与 及 或 对 向 为 由 从 被 把 将 于 以 等 据 经 其 该 这 那 也 都 就 而 但 并 已 到 给 让 同 系 有 "
    "以及 根据 通过 按照 关于 对于 由于 因为 为了 其中 包括 已经 目前 如果 但是 虽然 以下 上述 作为 经过 来自 收到"
)
_PLACE_CLASSES = {
    "country": WordClass.COUNTRY,
    **dict.fromkeys(("province", "prefecture", "city/county", "district"), WordClass.PLACE),
}
_CLEAN_NAME = re.compile(f"[{HAN}a-z0-9()·&]{{3,40}}")
_BODY_TITLE = re.compile(rf"\b(?:{_BODY}|F\.?C\.?|team)\b")
_BODY_ENDING = re.compile("(?:大学|学院|公司|集团|银行|[委协学合金]员?会|[部局署党队社]|组织|法院|航空|研究所|俱乐部)$")
_MIN_COUNT = 4


def word_classes(data: Path) -> dict[str, int]:
    """CC-CEDICT's words, classed by their English, and the places."""
    classes: dict[str, int] = defaultdict(int)
    for entry in cedict.entries():
        key = fold_key(entry.simplified)
        found = _class_of(key, entry.pinyin, re.split("[/;]", entry.definition))
        known = classes[key]
        # A word that is also a common one is mostly met as that. Surnames are the exception.
        is_mixed = known and len(key) > 1 and min(known, found) < WordClass.PROPER
        classes[key] = min(known, found) if is_mixed else max(known, found)
    for row in read_tsv(data / "names/places.tsv"):
        key, kind = fold_key(row["zh"]), _PLACE_CLASSES.get(row.get("kind", ""), WordClass.TOWN)
        if len(key) > 1 and (not classes[key] or classes[key] >= WordClass.PROPER) and classes[key] < kind:
            classes[key] = kind
    classes.update(dict.fromkeys(_FUNCTION_WORDS.split(), WordClass.FUNCTION))
    return {key: kind for key, kind in classes.items() if kind and all_han(key) and len(key) <= LONGEST_WORD}


def _class_of(key: str, pinyin: str, senses: Sequence[str]) -> WordClass:
    first = senses[0].strip() if senses else ""
    if not pinyin[:1].isupper():
        if _TITLE.match(first):
            return WordClass.TITLE
        return WordClass.VERB if first.startswith("to ") else WordClass.COMMON
    if first.startswith(("surname", "two-character surname")):
        return WordClass.SURNAME
    if _PERSON.search(first):
        return WordClass.PERSON
    is_body = _ORGANIZATION.match(first) or (
        key[-1] in _BODY_CHARACTERS and _MENTIONS_BODY.search("; ".join(senses[:2]))
    )
    if is_body and len(key) > 1 and not _NOT_A_BODY.search(key) and "Inner Mongolia" not in first:
        return WordClass.ORGANIZATION
    return WordClass.PLACE if _PLACE.search(first) else WordClass.PROPER


def known_names(data: Path, classes: dict[str, int]) -> dict[str, list[str]]:
    """The training files' organizations by kind, folded."""
    names = defaultdict(set)
    for row in read_tsv(data / "names/train.tsv"):
        key, kind = fold_key(row["zh"]), row.get("kind", "")
        # Hong Kong's associations are registered as companies, but hardly ever called so.
        names[kind].add(key.removesuffix("有限公司") if kind == "association" else key)
        if short := fold_key(row.get("short") or ""):
            names["short"].add(re.sub(r"^[*a-z]*st|[ab]$|-ky$", "", short))
    for row in read_tsv(data / "names/titles.tsv"):
        if _BODY_TITLE.search(row["en"]) and _BODY_ENDING.search(key := fold_key(row["zh"])):
            names["titles"].add(key)
    names["dictionary"] = {key for key, kind in classes.items() if kind == WordClass.ORGANIZATION}
    return {
        kind: sorted(
            key
            for key in keys
            if kind == "dictionary" or (_CLEAN_NAME.fullmatch(key) and key not in classes and not key.isascii())
        )
        for kind, keys in sorted(names.items())
    }


def gram_uses(names: Iterable[str], texts: Iterable[str]) -> dict[str, int]:
    """For each n-gram that several names hold, or that is common in text: how names use it."""
    in_names, opening, closing, in_text = Counter[str](), Counter[str](), Counter[str](), Counter[str]()
    sizes = range(1, LONGEST_GRAM + 1)
    for name in names:
        in_names.update(_grams(name))
        opening.update(name[:size] for size in sizes if size < len(name))
        closing.update(name[-size:] for size in sizes if size < len(name))
    for text in texts:
        in_text.update(_grams(fold_key(text)))
    scale = (in_text.total() + 1) / (in_names.total() + 1)
    uses = {}
    for gram, count in in_names.items():
        if count >= _MIN_COUNT:
            ratio = math.log2(count * scale / (in_text[gram] + scale))
            closes = _share(closing[gram], count + 10, (0.1, 0.3, 0.6))
            opens = _share(opening[gram], count + 10, (0.1, 0.3, 0.6))
            uses[gram] = GramUse(min(max(round(ratio / 1.5) + 4, 2), 7), opens, closes)
    for gram, count in in_text.items():
        if count >= 3 * _MIN_COUNT and len(gram) < LONGEST_GRAM and in_names[gram] * scale * 24 < count:
            uses[gram] = GramUse(1, 0, 0)
    return {gram: use.packed() for gram, use in uses.items()}


def _grams(key: str) -> list[str]:
    return [key[at : at + size] for size in range(1, LONGEST_GRAM + 1) for at in range(len(key) - size + 1)]


def _share(part: int, whole: int, steps: Sequence[float]) -> int:
    return sum(part / whole >= step for step in steps)


# Forms that the lists are short of: private firms, branches, local government and teams.
_LEGAL_FORMS = "有限公司 " * 6 + "有限责任公司 集团有限公司 (集团)有限公司 公司 集团 总公司 集团公司 厂"
_FIRMS = (
    "投资合伙企业(有限合伙) 股权投资中心(有限合伙) 创业投资有限公司 会计师事务所(特殊普通合伙) 会计师事务所 律师事务所 "
    "证券有限责任公司 资产评估有限公司 投资管理有限公司 建设工程有限公司 房地产开发有限公司 贸易有限公司 "
    "控股集团有限公司"
)
_LOCAL_BODIES = (
    "人民政府 政府 公安局 教育局 财政局 交通运输局 卫生局 民政局 税务局 工商局 市场监督管理局 "
    "工商行政管理局 环保局 人大常委会 政协 纪委 "
    "中级人民法院 人民法院 人民检察院 国有资产监督管理委员会 发展和改革委员会 总工会 妇联 海关 "
    "电视台 日报社 供电局 铁路局 文联 科协 消防支队 人民医院 第一中学 博物馆 图书馆 歌舞团 京剧院 军区 队"
)
_NATIONAL_BODIES = (
    "外交部 国防部 财政部 内政部 教育部 商务部 卫生部 司法部 农业部 国会 议会 参议院 众议院 最高法院 中央银行 "
    "海军 空军 队 国家队 女队 男队 足协 奥委会 共产党 社会党 民主党 通讯社 国家电视台 航空公司 红十字会 代表团 大使馆"
)
_CENTRAL_BODIES = (
    "中共中央 党中央 国务院 全国人大 全国人大常委会 全国政协 中央军委 中央纪委 中共中央政治局 中央宣传部 中央组织部 "
    "国务院办公厅 国务院新闻办公室 外交部 公安部 民政部 财政部 教育部 水利部 文化部 铁道部 交通部 卫生部 农业部 科技部 "
    "商务部 国家统计局 国家税务总局 海关总署 审计署 最高人民法院 最高人民检察院 全国总工会 全国妇联 共青团中央 新华社"
)
_UNITS = {
    "大学": "中文系 经济学院 法学院 医学院 附属医院 附属中学 出版社 图书馆 党委 历史研究所 研究生院",
    "委": "办公厅 办公室 党校 政策研究室",
    "部": "办公厅 新闻司 政策法规司 国际合作司 信息中心 党组",
    "局": "党委 办公室 第一分局 稽查大队",
    "院": "办公厅 研究室 经济研究所 外交委员会",
    "会": "秘书处 执行委员会 常务委员会 外事委员会 代表团",
    "党": "中央 中央委员会 代表团",
    "厂": "党委 工会",
}
_KIND_WEIGHTS = {"company": 8, "education": 3, "government": 3, "titles": 4, "dictionary": 3, "short": 2, "facility": 2}


class NameMaker:
    """Draws names to put into sentences: known ones, and new ones made of their parts."""

    def __init__(self, names: dict[str, list[str]], data: Path, seed: int) -> None:
        self._random = random.Random(seed)
        self._lists = {kind: keys for kind, keys in names.items() if keys}
        self._weights = [_KIND_WEIGHTS.get(kind, 1) * min(len(keys) / 1000, 1) for kind, keys in self._lists.items()]
        places = [(fold_key(row["zh"]), row.get("kind")) for row in read_tsv(data / "names/places.tsv")]
        self._cities = [key for key, kind in places if kind in ("province", "prefecture")] or ["北京市"]
        self._countries = [key for key, kind in places if kind == "country" and len(key) < 5] or ["中国"]
        listed = (key.removesuffix("股份有限公司") for key in names.get("company", ()) if key.endswith("股份有限公司"))
        self._stems = [stem for stem in listed if len(stem) > 3] or ["北京新华"]

    def any(self) -> str:
        makers = (self._listed, self.company, self._public_body)
        name = self._random.choices(makers, (5, 1.5, 3.5))[0]()
        units = next((units for ending, units in _UNITS.items() if name.endswith(ending)), "")
        return name + self._random.choice(units.split()) if units and self._random.random() < 0.2 else name

    def company(self) -> str:
        choose, draw = self._random.choice, self._random.random()
        stem, city = choose(self._stems), choose(self._cities)
        short_city = city.rstrip("省市")
        if draw < 0.3:
            return stem + "股份有限公司"
        if draw < 0.4:
            return f"{stem[-6:]}({short_city})有限公司"
        if draw < 0.5:
            return city + choose(self._stems)[2:4] + choose(_FIRMS.split())
        if draw < 0.55:
            return f"{stem}股份有限公司{short_city}分公司"
        if draw < 0.6:
            return f"{stem[2:4]}银行{choose(('', '股份有限公司'))}{short_city}{choose(('分行', '支行'))}"
        return stem + choose(_LEGAL_FORMS.split())

    def _listed(self) -> str:
        if not self._lists:
            return self.company()
        return self._random.choice(self._random.choices(list(self._lists.values()), self._weights)[0])

    def _public_body(self) -> str:
        choose, draw = self._random.choice, self._random.random()
        city, country = choose(self._cities), choose(self._countries)
        if draw < 0.35:
            return choose((city, city.rstrip("省市"))) + choose(_LOCAL_BODIES.split())
        if draw < 0.45 and city[-1] in "省市":
            return f"{choose(('', '', '中共'))}{city}委{choose(('', '', '宣传部', '组织部'))}"
        if draw < 0.5:
            return f"{choose(('中国', country))}驻{choose(self._countries)}{choose(('大使馆', '使馆'))}"
        if draw < 0.8:
            return choose((country, country, country, "中国")) + choose(_NATIONAL_BODIES.split())
        return choose(_CENTRAL_BODIES.split())
