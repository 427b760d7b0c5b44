import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from document_samples import docx, paragraph, pdf
from typer.testing import CliRunner

from spacy_orgtrans.cli.main import app

EXAMPLES = Path(__file__).parents[2] / "examples"
NEWS = EXAMPLES / "news.txt"
SPRUCE, SPRUCE_ENGLISH = "杭州云杉机器人有限公司", "Hangzhou Spruce Robotics Co., Ltd."
MARINE = "青岛澜川海洋科技有限公司"
SENTENCE = f"记者从{MARINE}获悉，新设备已经交付。"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text(SENTENCE, "utf-8")
    Path("glossary.csv").write_text(f"name,translation\n{MARINE},Bluestream\n", "utf-8")


def annotate(*arguments, status=0, **options):
    result = CliRunner().invoke(app, ["annotate", *map(str, arguments)], **options)
    assert result.exit_code == status, (result.stderr, result.exception)
    return result


def documents(*arguments, **options):
    return list(map(json.loads, annotate(*arguments, "--format", "jsonl", **options).stdout.splitlines()))


def answers(document):
    return {entity["name"]: (entity["translation"], entity["method"]) for entity in document["entities"]}


def test_the_example_shows_a_found_and_a_composed_name():
    rows = {line.split()[0]: line for line in annotate(NEWS).stdout.splitlines()}
    assert SPRUCE_ENGLISH in rows[SPRUCE] and "document" in rows[SPRUCE]
    assert "composed (a guess)" in rows[MARINE]


def test_jsonl_has_true_offsets_short_forms_and_the_index_s_answers():
    CliRunner().invoke(app, ["index", "ix", str(EXAMPLES / "pages.jsonl")])
    (document,) = documents(NEWS, "--index", "ix")
    assert list(document) == ["id", "text", "entities"]
    assert document["text"] == NEWS.read_text("utf-8")
    assert all(document["text"][entity["start"] : entity["end"]] == entity["name"] for entity in document["entities"])
    assert answers(document)[MARINE] == ("Qingdao Bluestream Marine Technology Co., Ltd.", "pages")
    assert answers(document)["云杉机器人"][0] == SPRUCE_ENGLISH


def test_every_format_gives_the_same_names():
    Path("b.docx").write_bytes(docx(paragraph(SENTENCE[:7], SENTENCE[7:])))
    Path("c.pdf").write_bytes(pdf(SENTENCE))
    Path("d.html").write_bytes(f'<meta charset="gbk"><p>{SENTENCE}'.encode("gbk"))
    found = documents("a.txt", "b.docx", "c.pdf", "d.html", "-", "--glossary", "glossary.csv", input=SENTENCE)
    assert [document["id"] for document in found] == ["a.txt", "b.docx", "c.pdf", "d.html", "-"]
    assert list(map(answers, found)) == [{MARINE: ("Bluestream", "glossary")}] * 5


def test_csv_and_xlsx_have_a_row_for_each_mention():
    from openpyxl import load_workbook

    Path("a.jsonl").write_text(json.dumps({"id": "=1+1", "text": SENTENCE * 2}))
    rows = list(csv.reader(io.StringIO(annotate("a.jsonl", "--glossary", "glossary.csv", "--format", "csv").stdout)))
    assert [row[:5] for row in rows[1:]] == [
        ["'=1+1", s, e, MARINE, "Bluestream"] for s, e in (("3", "15"), ("29", "41"))
    ]
    annotate("a.jsonl", "--glossary", "glossary.csv", "-o", "out.xlsx")
    header, first, _ = load_workbook("out.xlsx").active.iter_rows(max_col=5)
    assert [cell.value for cell in header] == ["document", "start", "end", "name", "English name"]
    assert [cell.value for cell in first] == ["=1+1", 3, 15, MARINE, "Bluestream"]
    assert first[0].data_type == "s"


def test_text_with_the_english_in_brackets():
    annotate("a.txt", "--glossary", "glossary.csv", "-o", "out.txt")
    assert Path("out.txt").read_text("utf-8") == f"记者从{MARINE}（Bluestream）获悉，新设备已经交付。\n"
    assert annotate("a.txt", NEWS, "--format", "text").stdout.startswith("==> a.txt <==\n记者")


def test_the_report_holds_the_text_and_its_names():
    annotate(NEWS, "-o", "out.html")
    assert f'"translation": "{SPRUCE_ENGLISH}"' in Path("out.html").read_text("utf-8")


def test_parquet_in_and_out():
    parquet = pytest.importorskip("pyarrow.parquet")
    annotate("a.txt", "-o", "out.parquet")
    assert parquet.read_table("out.parquet").to_pylist()[0]["entities"][0]["name"] == MARINE
    assert documents("out.parquet") == documents("a.txt")


def test_a_text_past_spacy_s_limit_keeps_true_offsets_in_a_docbin():
    import spacy
    from spacy.tokens import DocBin

    text = "😀" + ("x" + " " * 998 + "\n") * 1000 + SENTENCE
    Path("long.txt").write_text(text, "utf-8")
    annotate("long.txt", "--glossary", "glossary.csv", "-o", "out.spacy")
    (doc,) = DocBin().from_disk("out.spacy").get_docs(spacy.blank("zh").vocab)
    assert doc.user_data["id"] == "long.txt"
    assert [(ent.start_char, ent.text, ent._.english) for ent in doc.ents] == [(1_000_004, MARINE, "Bluestream")]


def test_a_bad_file_is_reported_and_the_rest_written():
    Path("scan.pdf").write_bytes(pdf(None))
    Path("empty.txt").touch()
    result = annotate("scan.pdf", "empty.txt", "a.txt", "-o", "out.jsonl", status=3)
    assert "scan.pdf is scanned" in result.stderr
    assert [len(json.loads(line)["entities"]) for line in Path("out.jsonl").read_bytes().splitlines()] == [0, 1]


def test_files_are_left_alone_when_nothing_can_be_written():
    Path("scan.pdf").write_bytes(pdf(None))
    assert "No document" in str(annotate("scan.pdf", "-o", "a.txt", status=1).exception)
    annotate("a.txt", "-o", "./a.txt", status=1)
    assert Path("a.txt").read_text("utf-8") == SENTENCE


def test_english_input_is_sent_to_translate():
    assert "orgtrans translate" in str(annotate("a.txt", "--pair", "en-zh", status=1).exception)


def test_workers_give_the_same_output_in_the_same_order():
    Path("a.jsonl").write_text("".join(json.dumps({"text": f"{n}。{SENTENCE}"}) + "\n" for n in range(200)))
    assert documents("a.jsonl", NEWS, "--workers", "2") == documents("a.jsonl", NEWS)


def test_spacy_is_not_imported():
    script = (
        "import sys; from spacy_orgtrans.cli.main import app; app(['annotate', 'a.txt'], standalone_mode=False); "
        "sys.exit('spacy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
