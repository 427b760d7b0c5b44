"""Which row is the header, and which column holds the names."""

import re
from collections.abc import Callable, Iterable, Sequence
from statistics import median_high
from typing import NoReturn

from ...errors import OrgtransError
from ..fold import fold_key, has_han
from .rows import Row, Table, trim

# Labels are matched after folding, without punctuation.
_BODY = (
    "公司|企业|单位|机构|组织|供应商|供货商|客户|厂商|厂家|商户|主体|实体|学校|院校|发行人|交易对手"
    "|compan(?:y|ies)|organi[sz]ations?|org|suppliers?|vendors?|customers?|clients?|entity|institution|firm|employer"
)
_NAME = "名称|全称|全名|名字|名|names?"
_LANGUAGES = {
    "zh": "中文|汉语|汉字|chinese|zh(?:cn|tw|hans|hant)?|cn",
    "en": "英文|英语|english|eng?",
    "ko": "韩文|韩语|korean|ko|kr|한국어",
}
_SOURCE = "原文|source|terms?|phrases?"
_TRANSLATION = re.compile("译名|译文|翻译|translations?|target|references?")
_OTHER_LABEL = re.compile(
    ".{0,8}(?:序号|编号|代码|编码|地址|金额|日期|电话|类型|类别)|城市|地区|省份|备注|说明|行业|联系人"
    "|id|no|code|city|address|notes?|amount|date|country|type"
)
_ANY_LABEL = re.compile(
    f"(?:{_BODY}|{_NAME}|{'|'.join(_LANGUAGES.values())}|{_SOURCE}|{_TRANSLATION.pattern})+[0-9]?"
    f"|.{{0,8}}(?:名称|全称|简称)|[买卖甲乙]方|{_OTHER_LABEL.pattern}"
)
_ENDING = re.compile(
    "(?:公司|集团|银行|[分支商]行|大学|学院|[中小]学|学校|医院|研究[院所]|事务所|中心|[协学商]会|委员会|基金会?|合伙|企业"
    r"|实验室|[分总]部|[厂局厅署社店馆]|控股|股份|证券|保险)(?:\(.{0,12}\))?$"
)
# Cells such as 民营企业 or 有限责任公司 give a kind of body, not its name.
_KIND = re.compile(
    "(?:其他|股份|有限|责任|民营|私营|国有|集体|外资|合资|独资|外商|投资|中外|中央|地方|普通|非?上市|[大中小微]型?"
    "|商业|合伙|[母子分总本])*"
)
_PUNCTUATION = re.compile(r"[\W_]+")
_NUMBER = re.compile(r"[-+$¥￥€]?\d[\d.,:/ %-]*")
_SCRIPTS: dict[str, Callable[[str], object]] = {
    "zh": has_han,
    "en": lambda text: not has_han(text) and re.search("[A-Za-z]{2}", text) and "://" not in text,
    "ko": re.compile("[가-힣]").search,
}
_TITLE_ROWS = 12
_LONGEST_LABEL = 40


def holds_names(rows: Sequence[Row]) -> bool:
    return any(_is_organization(cell) or _names_label(cell, "zh") for row in rows for cell in row.cells)


def find_list_header(rows: Sequence[Row]) -> tuple[int, bool]:
    """For plain lines: each is a name, unless it is a label such as 公司名称 or stands above one."""
    for place, row in enumerate(rows[:3]):
        if _is_organization(row.cell(0)):
            break
        if _names_label(row.cell(0), "zh"):
            return place, True
    return 0, False


def find_header(rows: Sequence[Row], known_labels: Iterable[str] = ()) -> tuple[int, bool]:
    """Where the table starts among its first non-empty rows, and whether it starts with a header."""
    filled = [[cell for cell in map(trim, row.cells) if cell] for row in rows]
    known = set(map(fold_key, known_labels))
    for place, cells in enumerate(filled[:_TITLE_ROWS]):
        if known.intersection(map(fold_key, cells)):
            return place, True
    usual = median_high(map(len, filled[-(len(filled) + 1) // 2 :])) if filled else 0
    full = [place for place, cells in enumerate(filled[:_TITLE_ROWS]) if len(cells) >= max(min(2, usual), usual / 2)]
    labelled = [place for place in range(min(_TITLE_ROWS, len(rows))) if _has_labels(rows[place], rows[place + 1 :])]
    for place in sorted(labelled, key=lambda place: -len(filled[place])):
        data_above = [above for above in range(place) if len(filled[above]) >= usual and holds_names([rows[above]])]
        if (place in full or len(filled[place]) > 1 or place + 1 in full) and len(data_above) <= (usual == 1):
            return place, True
    if full and _differs_from_body(rows[full[0]], rows[full[0] + 1 :]):
        return full[0], True
    # With no header, only what can't be a row of the table is a title.
    first = full[0] if full else 0
    return next((place for place in range(first) if any(map(_is_organization, filled[place]))), first), False


def name_column(table: Table, language: str, wanted: str | None = None, skip: int | None = None) -> int:
    """The column of names in `language`: the one asked for, or the only one that it can be."""
    if wanted is not None:
        return chosen_column(table, wanted, "--column")
    columns = [column for column in range(table.width) if column != skip]
    if len(columns) <= 1 or not table.sample:
        return columns[0] if columns else 0
    written = _written_in(table, columns, language)
    labelled = [column for column in written if _names_label(_label(table, column), language)]
    bodies = [column for column in written if _share(table.sample, column, _is_organization) >= 0.3]
    # Where other columns hold names of bodies too, a label is not enough: the reader may want either.
    likely = bodies + [column for column in labelled if not bodies or not set(bodies) & set(labelled)]
    likely = list(dict.fromkeys(likely))
    likely = likely or [column for column in written if not _OTHER_LABEL.fullmatch(_plain(_label(table, column)))]
    likely = likely or [column for column in columns if _names_label(_label(table, column), language)]
    if len(likely) != 1:
        _ask(table, f"Can't tell which column of {table.origin} holds the names", "--column")
    return likely[0]


def translation_column(table: Table, language: str, names: int, option: str) -> int:
    columns = [column for column in range(table.width) if column != names]
    labelled = [
        column
        for column in columns
        if _TRANSLATION.fullmatch(label := _plain(_label(table, column)))
        or (re.search(_LANGUAGES[language], label) and _names_label(label, language))
    ]
    written = _written_in(table, columns, language)
    several_words = [column for column in written if _share(table.sample, column, lambda cell: " " in cell) >= 0.5]
    likely = labelled or several_words or written or columns
    if len(likely) != 1:
        _ask(table, f"Can't tell which column of {table.origin} holds the translations", option)
    return likely[0]


def labelled_column(table: Table, *labels: str) -> int | None:
    return next((column for column in range(table.width) if _plain(_label(table, column)) in labels), None)


def chosen_column(table: Table, wanted: str, option: str) -> int:
    """The column with this label, number or spreadsheet letter."""
    columns = range(table.width)
    matches = [column for column in columns if _label(table, column) == wanted]
    matches = matches or [column for column in columns if fold_key(_label(table, column)) == fold_key(wanted)]
    matches = matches or [column for column in columns if wanted.upper() in (str(column + 1), _letters(column))]
    if len(matches) != 1:
        _ask(table, f"{table.origin} has {'more than one' if matches else 'no'} column {wanted!r}", option)
    return matches[0]


def _ask(table: Table, problem: str, option: str) -> NoReturn:
    lines = []
    for column in range(min(table.width, 60)):
        example = next(filter(None, (trim(row.cell(column)) for row in table.sample)), "")
        lines.append(
            f"  {column + 1}  {trim(_label(table, column)) or '(no label)'}: {example[:40]}".replace("\n", " ")
        )
    raise OrgtransError("\n".join([f"{problem}. Choose one with {option}, by label or number:", *lines]))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _label(table: Table, column: int) -> str:
    return table.header[column] if table.header and column < len(table.header) else ""


def _plain(label: str) -> str:
    return _PUNCTUATION.sub("", fold_key(label[: 2 * _LONGEST_LABEL]))[:_LONGEST_LABEL]


def _names_label(label: str, language: str) -> bool:
    return re.fullmatch(f"(?:{_BODY}|{_NAME}|{_LANGUAGES[language]}|{_SOURCE})+", _plain(label)) is not None


def _is_organization(cell: str) -> bool:
    key = fold_key(cell[:200])
    ending = _ENDING.search(key) if len(key) <= 60 else None
    if ending is None or ending.start() < 2:
        return False
    return not _KIND.fullmatch(key, 0, ending.start()) and not _ANY_LABEL.fullmatch(_plain(key))


def _written_in(table: Table, columns: Sequence[int], language: str) -> list[int]:
    # The evidence column of our own output quotes the name, but is never the column meant.
    ours = labelled_column(table, "evidence")
    return [column for column in columns if column != ours and _share(table.sample, column, _SCRIPTS[language]) >= 0.2]


def _share(rows: Sequence[Row], column: int, test: Callable[[str], object]) -> float:
    cells = [cell for row in rows if (cell := trim(row.cell(column)))]
    return sum(bool(test(cell)) for cell in cells) / max(1, len(cells))


def _has_labels(row: Row, below: Sequence[Row]) -> bool:
    if any(map(_is_organization, row.cells)):
        return False
    # A word such as 供应商 that comes back further down its column is a value, not a label.
    return any(
        _ANY_LABEL.fullmatch(_plain(cell))
        and not cell.rstrip().endswith((":", "："))
        and sum(other.cell(column) == cell and other.cells != row.cells for other in below) == 0
        for column, cell in enumerate(row.cells)
    )


def _differs_from_body(row: Row, body: Sequence[Row]) -> bool:
    """Whether `row` is text above numbers, or English above Chinese, as only a header is."""
    cells = list(map(trim, row.cells))
    if not body or any(_is_organization(cell) or _NUMBER.fullmatch(cell) for cell in cells):
        return False
    if any(cell and _share(body, column, _NUMBER.fullmatch) > 0.9 for column, cell in enumerate(cells)):
        return True
    return len(cells) > 1 and not any(map(has_han, cells)) and all(any(map(has_han, other.cells)) for other in body)
