import json
from pathlib import Path

import pytest
from document_samples import docx, pdf, table, warc_record
from typer.testing import CliRunner

from spacy_orgtrans.cli.main import app
from spacy_orgtrans.files.documents.reader import DocumentReader
from spacy_orgtrans.sources.base import Query
from spacy_orgtrans.sources.index import LocalIndex


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def index(*arguments, **options):
    return CliRunner().invoke(app, ["index", *map(str, arguments)], **options)


def write_pages(name, *texts):
    Path(name).write_text("".join(json.dumps({"id": "same", "text": text}) + "\n" for text in texts))


def texts(folder="ix"):
    return sorted(page.text for page in LocalIndex(folder).pages())


def test_every_format_is_indexed_and_cited():
    Path("in").mkdir()
    Path("in/a.txt").write_bytes("星灣銀行昨日宣布在廈門設立分行。".encode("big5"))
    Path("in/b.html").write_text("<p>星湾<b>银行</b></p>", "utf-8")
    Path("in/c.docx").write_bytes(docx(table(["星湾银行", "Starbay Bank"])))
    Path("in/d.pdf").write_bytes(pdf("星湾\n银行"))
    Path("in/e.warc").write_bytes(warc_record("https://a.example/", "星湾银行".encode()))
    write_pages("in/f.jsonl", "星湾银行")
    assert index("in/ix", "in").exit_code == 0
    assert index("in/ix", "in").exit_code == 0  # the index in the folder is not an input
    cited = sorted(hit.url for hit in LocalIndex("in/ix").search(Query("星湾银行")))
    assert cited == ["https://a.example/", "in/a.txt", "in/b.html", "in/c.docx", "in/d.pdf", "in/f.jsonl#same"]


def test_equal_ids_never_overwrite_and_another_path_never_duplicates(tmp_path, monkeypatch):
    write_pages("a.jsonl", "1", "2")
    write_pages("b.jsonl", "3")
    index("ix", "a.jsonl", "b.jsonl", "./a.jsonl")
    Path("below").mkdir()
    monkeypatch.chdir("below")
    assert "Pages now in ../ix: 3" in index("../ix", "../a.jsonl", tmp_path / "b.jsonl").stderr
    assert texts("../ix") == ["1", "2", "3"]


def test_a_changed_file_replaces_its_pages_but_an_unreadable_one_does_not():
    write_pages("a.jsonl", "1", "2", "3")
    index("ix", "a.jsonl")
    write_pages("a.jsonl", "4")
    index("ix", "a.jsonl")
    Path("a.jsonl").write_text("broken")
    assert index("ix", "a.jsonl").exit_code == 1
    assert texts() == ["4"]


def test_standard_input_adds_to_what_came_that_way_before():
    for text in ("one", "two", "one"):
        assert index("ix", "-", input=text).exit_code == 0
    assert texts() == ["one", "two"]


def test_a_bad_file_is_reported_and_the_rest_indexed():
    Path("scan.pdf").write_bytes(pdf(None))
    write_pages("a.jsonl", "1")
    result = index("ix", "scan.pdf", "a.jsonl")
    assert result.exit_code == 3
    assert "scan.pdf is scanned" in result.stderr
    assert texts() == ["1"]


def test_a_forgotten_folder_or_mistyped_file_changes_nothing():
    write_pages("a.jsonl", "1")
    assert "folder comes first" in str(index("a.jsonl", "a.jsonl").exception)
    assert "b.jsonl does not exist" in str(index("ix", "a.jsonl", "b.jsonl").exception)
    assert not Path("ix").exists()


def test_an_interrupted_run_leaves_a_usable_index_that_the_next_run_completes(monkeypatch):
    write_pages("a.jsonl", "1", "2", "3")
    read = DocumentReader.read

    def interrupted(self, path):
        yield from list(read(self, path))[:2]
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(DocumentReader, "read", interrupted)
        assert index("ix", "a.jsonl").exit_code == 130
    assert texts() == ["1", "2"]
    index("ix", "a.jsonl")
    assert texts() == ["1", "2", "3"]
