import csv
import datetime
import json
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.cli.main import app

LISTED, UNLISTED = "青岚科技有限公司", "重庆锦澄物流有限公司"
OURS = ["English name", "confidence", "method", "evidence", "warnings"]
ANSWER = ["=Bluehaze", 1.0, "glossary", f"glossary: {LISTED} = =Bluehaze"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("glossary.csv").write_text(f"name,translation\n{LISTED},=Bluehaze\n", "utf-8")


def translate(*arguments, input=None):
    arguments = ["translate", *arguments, "--glossary", "glossary.csv"]
    return CliRunner().invoke(app, arguments, input=input, catch_exceptions=False)


def records(*arguments, input=None):
    return [json.loads(line) for line in translate(*arguments, "--format", "jsonl", input=input).stdout.splitlines()]


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_table_tells_found_from_guessed():
    result = translate(LISTED, UNLISTED, "Acme\x1b[2J")
    header, found, guessed, refused = (" ".join(line.split()) for line in result.stdout.splitlines())
    assert header == "name English name confidence method evidence"
    assert found == f"{LISTED} =Bluehaze 1.00 glossary glossary"
    assert "Chongqing" in guessed and guessed.endswith("composed (a guess)")
    assert refused == "Acme [2J - - none"
    assert result.stderr == "3 names: 1 glossary, 1 composed, 1 none.\n"


@pytest.mark.parametrize("pair", ["zh-en", "zh-ko", "en-zh"])
def test_every_line_of_standard_input_gets_one_record(pair):
    names = [
        "name",
        "公司名称",
        '"青岚',
        "a,b",
        "x\ty",
        f" {LISTED} ",
        "{}",
        "#1",
        "青\u2028岚",
        "岚" * 300,
        "names.csv",
    ]
    assert [record["name"] for record in records("-", "--pair", pair, input="\n".join(names))] == names


def test_a_table_on_standard_input_is_noticed():
    text = f"id,name\n1,{LISTED}\n"
    assert "--input-format csv" in translate("-", input=text).stderr
    assert [record["id"] for record in records("-", "--input-format", "csv", input=text)] == ["1"]


def test_stray_spaces_and_invisible_characters_change_no_answer():
    clean, *others = records(UNLISTED, f"\u3000{UNLISTED} ", f"\ufeff{UNLISTED[:3]}\u200b{UNLISTED[3:]}\u00a0")
    assert all(other["candidates"] == clean["candidates"] for other in others)


def test_csv_comes_back_whole_and_safe_for_excel():
    Path("in.csv").write_bytes(f"供应商名单\n编号;名称;method\n007;{LISTED};=1+1\n\n008;;-5\n".encode("gb18030"))
    result = translate("in.csv", "-o", "out.csv")
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert read_csv("out.csv") == [
        ["供应商名单"],
        ["编号", "名称", "method", "English name", "confidence", "method 2", "evidence", "warnings"],
        ["007", LISTED, "'=1+1", "'=Bluehaze", "1.0", *ANSWER[2:], ""],
        [""] * 8,
        ["008", "", "-5", "", "0.0", "none", "", ""],
    ]
    assert result.exit_code == 0
    assert "in.csv, row 5 has no name" in result.stderr


def test_a_workbook_keeps_its_types_and_gains_no_formula():
    book = openpyxl.Workbook()
    row = [7, "007", LISTED, datetime.datetime(2025, 3, 1), "=A2*2"]
    book.active.append(["编号", "代码", "名称", "日期", "合计"])
    book.active.append(row)
    book.active["A2"].number_format = "0000"
    book.save("in.xlsx")
    translate("in.xlsx", "-o", "out.xlsx")
    header, cells = openpyxl.load_workbook("out.xlsx").active
    assert [cell.value for cell in header][5:] == OURS
    assert [cell.value for cell in cells][:9] == [*row, *ANSWER]
    assert cells[0].number_format == "0000"
    assert "f" not in {cell.data_type for cell in cells}


def test_jsonl_keeps_each_rows_own_fields():
    Path("in.jsonl").write_text(json.dumps({"id": "007", "org": LISTED, "method": {"pay": [1]}}), "utf-8")
    [record] = records("in.jsonl")
    assert (record["id"], record["org"], record["input_method"]) == ("007", LISTED, {"pay": [1]})
    assert (record["name"], record["translation"], record["method"]) == (LISTED, "=Bluehaze", "glossary")


def test_parquet_keeps_its_types():
    pyarrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    given = pyarrow.table(
        {"id": pyarrow.array([7], pyarrow.int8()), "day": [datetime.date(2025, 3, 1)], "org": [LISTED]}
    )
    parquet.write_table(given, "in.parquet")
    translate("in.parquet", "-o", "out.parquet")
    written = parquet.read_table("out.parquet")
    assert written.select(given.column_names) == given
    assert written.drop_columns(given.column_names).to_pylist() == records(LISTED)


def test_a_bad_row_is_reported_and_kept():
    Path("in.csv").write_text(f"id,name\n1,{LISTED},extra\n2,{LISTED}\n3,{LISTED}\n", "utf-8")
    result = translate("in.csv", "-o", "out.csv")
    assert result.exit_code == 3
    assert "in.csv, row 2: it has 3 cells, and the header has 2." in result.stderr
    rows = read_csv("out.csv")
    assert [row[4] for row in rows] == ["method", *["glossary"] * 3]
    assert rows[1][-1] == "extra"


def test_a_corrected_spreadsheet_serves_as_the_next_glossary():
    translate(UNLISTED, LISTED, "-o", "reviewed.xlsx")
    book = openpyxl.load_workbook("reviewed.xlsx")
    book.active["B2"] = "Clearbrook Logistics"
    book.save("reviewed.xlsx")
    [record] = records(UNLISTED, "--glossary", "reviewed.xlsx")
    assert (record["translation"], record["method"]) == ("Clearbrook Logistics", "glossary")


def test_the_report_holds_the_names():
    translate(LISTED, "-o", "report.html")
    assert "Bluehaze" in Path("report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["glosary.csv"], "no file glosary.csv. Did you mean glossary.csv"),
        (["供应商.xslx"], "no file"),
        (["供应商名单.XLSX"], "no file"),
        (["./供应商"], "no file"),
        (["lists/suppliers"], "no file"),
        (["glossary"], "Did you mean glossary.csv"),
        (["."], "is a folder"),
        (["供应商", "--column", "2"], "no file"),
        ([LISTED, "glossary.csv"], "either names or one file"),
        ([LISTED, "-o", "out.docx"], "Add --format"),
        ([LISTED, "-o", "glossary.csv"], "would overwrite"),
        ([LISTED, "--address", "auto"], "--engine ray"),
        ([LISTED, "--glossary", "absent.csv"], "no glossary file"),
    ],
)
def test_slips_are_errors(arguments, message):
    with pytest.raises(OrgtransError, match=message):
        translate(*arguments)


def test_names_with_dots_and_slashes_are_names():
    names = ["青岚.com", "青岚Co.,Ltd.", "青岚A/S公司", "青岚2.0科技"]
    assert [record["name"] for record in records(*names)] == names
