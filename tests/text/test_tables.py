import csv
import datetime
import io
import json
import random
import zipfile

import openpyxl
import pytest

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.text.tables import open_table
from spacy_orgtrans.text.tables.columns import name_column
from spacy_orgtrans.text.tables.delimited import split_rows
from spacy_orgtrans.text.tables.objects import json_items
from spacy_orgtrans.text.tables.rows import guard_formula, trim, unguard_formula

NAMES = ["青岚科技有限公司", "星湾商业银行", "东屿海洋大学"]
HEADER = "编号,供应商名称,城市\n"
BODY = "001,青岚科技有限公司,杭州\n002,星湾商业银行,厦门\n003,东屿海洋大学,青岛\n"
CLEAN = HEADER + BODY


def names_in(path, column=None, language="zh", **options):
    with open_table(path, labels=[column] if column else [], **options) as table:
        place = name_column(table, language, column)
        return [trim(row.cell(place)) for row in table.rows if not row.is_empty()]


@pytest.fixture
def saved(tmp_path):
    def save(text, name="list.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "list.xlsx")
        return tmp_path / "list.xlsx"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gb18030", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        BODY,
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", "，", " , ", "\u200b,\u00a0")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", ",,\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "二〇二五年供应商名单\n\n" + CLEAN,
        "云杉机器人有限公司,,\n制表：采购部,,单位：元\n" + CLEAN,
        "Suppliers, first quarter\n" + CLEAN.replace(",", ";"),
        "供应商名单,,\n" + BODY,
        "ref,counterparty,where\n" + BODY,
        "供应商名单\n公司名称\n" + "\n".join(NAMES),
        "\n".join(NAMES),
        "\n".join(f"{name},供应商,有限责任公司" for name in NAMES),
        "名称,联系人,地址\n" + "\n".join(f"{name},林岚,杭州市云杉路1号" for name in NAMES),
        "产品名称,来源\n" + "\n".join(f"螺栓,{name}" for name in NAMES),
    ],
)
def test_every_form_gives_the_same_names(saved, text, encoding):
    assert names_in(saved(text, encoding=encoding)) == NAMES


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.txt", "\n\n".join(NAMES)),
        ("list.txt", "二〇二五年名单\n公司名称\n" + "\n".join(NAMES)),
        ("list.txt", "公司名称\n" + "\n".join(NAMES)),
        ("list.txt", CLEAN.replace(",", "\t")),
        ("list.tsv", CLEAN.replace(",", "\t").replace("杭州", '"West" Lake')),
        ("list.xls", CLEAN),
        ("list.jsonl", "\n".join(json.dumps({"id": 1, "org": name}) for name in NAMES)),
        ("list.jsonl", "\n".join(map(json.dumps, NAMES))),
        ("list.json", json.dumps([{"name": name} for name in NAMES], indent=2)),
    ],
)
def test_other_formats(saved, name, text):
    assert names_in(saved(text, name)) == NAMES


def test_a_short_first_name_is_not_taken_for_a_header(saved):
    assert names_in(saved("青岚,杭州\n星湾商业银行,厦门\n东屿海洋大学,青岛\n")) == ["青岚", *NAMES[1:]]


def test_english_phrases_are_found_by_script(saved):
    assert names_in(saved("编号,短语\n1,trade fair\n2,bank loan\n"), language="en") == ["trade fair", "bank loan"]


def test_two_columns_of_names_are_a_question(saved):
    path = saved(f"编号,买方,卖方\n1,{NAMES[0]},{NAMES[1]}\n")
    with pytest.raises(OrgtransError, match=f"--column.*\n.*\n  2  买方: {NAMES[0]}\n  3  卖方: {NAMES[1]}"):
        names_in(path)
    assert [names_in(path, column) for column in ("卖方", "賣方", "3", "c")] == [[NAMES[1]]] * 4
    with pytest.raises(OrgtransError, match="no column '供方'"):
        names_in(path, "供方")


def test_cities_do_not_stand_in_for_missing_names(saved):
    assert names_in(saved(HEADER + "1,,杭州\n")) == [""]
    with pytest.raises(OrgtransError, match="--column"):
        names_in(saved("编号,城市\n1,杭州\n"))


def test_a_bad_row_spoils_only_itself(tmp_path):
    lines = [HEADER, '4,"白鹭电子厂,深圳\n', "5,禾木公司,苏州,多余\n", BODY, '6,"两行\n公司",成都\n']
    (tmp_path / "list.csv").write_bytes("".join(lines).encode() + b"7,\xff,x\n")
    with open_table(tmp_path / "list.csv") as table:
        rows = list(table.rows)
    assert [row.number for row in rows if row.problem] == [2, 3, 8]
    assert [row.cells[1] for row in rows if not row.problem] == [*NAMES, "两行\n公司"]


def test_a_bad_jsonl_line_is_kept_and_numbered(saved):
    with open_table(saved('{"name": "青岚"}\n\n{"name": \n[1]\n', "list.jsonl")) as table:
        assert [(row.number, row.fields) for row in table.rows if row.problem] == [
            (3, {"unread": '{"name":'}),
            (4, {"unread": [1]}),
        ]


def test_whatever_csv_writes_is_read_back():
    chance = random.Random(0)
    for _ in range(300):
        rows = [["".join(chance.choices('青a,;" \n', k=chance.randint(0, 5))) for _ in range(3)] for _ in range(4)]
        text, delimiter = io.StringIO(newline=""), chance.choice(",;\t")
        csv.writer(text, delimiter=delimiter).writerows(rows)
        text.seek(0)
        assert [row.cells for row in split_rows(text, delimiter)] == rows


def test_json_items_do_not_depend_on_block_boundaries(monkeypatch):
    monkeypatch.setattr("spacy_orgtrans.text.tables.objects._BLOCK_LENGTH", 1)
    items = [{"name": "青岚]", "list": [1, {"a": ","}]}, "星湾", {}]
    text = json.dumps({"records": items}, indent=1)
    for size in range(1, 20):
        assert list(json_items((text[at : at + size] for at in range(0, len(text), size)), "dump")) == items
    with pytest.raises(OrgtransError, match="cut off, at item 3"):
        list(json_items([text[: text.index("{}") + 1]], "dump"))


def test_the_formula_guard_can_be_undone():
    chance = random.Random(0)
    for _ in range(2000):
        text = "".join(chance.choices("'=+-@ \t1a＝", k=chance.randint(0, 4)))
        assert unguard_formula(guard_formula(text)) == text
    assert list(map(guard_formula, ["=1+1", " @x", "-1+1", "-12.5", "'s"])) == ["'=1+1", "' @x", "'-1+1", "-12.5", "'s"]


def test_cells_of_a_workbook_read_as_they_are_shown(workbook):
    path = workbook(list=[["名称", "编号", "日期", "合计"], [NAMES[0], 7, datetime.date(2025, 3, 1), "=B2*2"]])
    book = openpyxl.load_workbook(path)
    book.active["B2"].number_format = "0000"
    book.save(path)
    with open_table(path) as table:
        assert next(table.rows).cells == [NAMES[0], "0007", "2025-03-01", "=B2*2"]


def test_formatted_empty_rows_below_the_table_are_dropped(workbook):
    path = workbook(list=[[NAMES[0]], [], [NAMES[1]]])
    book = openpyxl.load_workbook(path)
    book.active["A500"].number_format = "0000"
    book.save(path)
    with open_table(path) as table:
        assert [(row.number, row.cells) for row in table.rows] == [(1, [NAMES[0]]), (2, []), (3, [NAMES[1]])]


def test_the_sheet_of_names_is_found_or_asked_for(workbook):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    assert names_in(workbook(notes=[["请勿外传"]], empty=[], list=[["名单"], [], *rows])) == NAMES
    path = workbook(old=rows[:2], new=rows)
    with pytest.raises(OrgtransError, match="--sheet: old, new"):
        names_in(path)
    assert names_in(path, sheet="new") == names_in(path, sheet="2") == NAMES
    with pytest.raises(OrgtransError, match="no sheet 'newer'"):
        names_in(path, sheet="newer")


def test_files_that_are_no_list_say_what_they_are(tmp_path, workbook, monkeypatch):
    whole = workbook(list=[NAMES]).read_bytes()
    document = io.BytesIO()
    with zipfile.ZipFile(document, "w") as archive:
        archive.writestr("word/document.xml", "<w/>")
    monkeypatch.setattr("spacy_orgtrans.text.tables.workbook.MAX_UNPACKED_BYTES", 100)
    for data, message in [
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old Office file"),
        (b"%PDF-1.7", "orgtrans annotate"),
        (document.getvalue(), "not an xlsx workbook"),
        (whole[:500], "damaged workbook"),
        (whole, "unpacks to more than"),
    ]:
        (tmp_path / "file").write_bytes(data)
        with pytest.raises(OrgtransError, match=message):
            names_in(tmp_path / "file")
