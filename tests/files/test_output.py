import json

import openpyxl
import pytest

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.files.output import json_line, open_text_output
from spacy_orgtrans.files.tables import write_rows
from spacy_orgtrans.text.tables import open_table


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_interrupted_run_leaves_the_old_file_alone(tmp_path, format):
    def rows():
        yield from [["青岚"]] * 200
        raise KeyboardInterrupt

    (path := tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_rows(rows(), path, format)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_and_its_permissions_are_kept(tmp_path):
    (real := tmp_path / "real").touch(mode=0o600)
    (link := tmp_path / "link").symlink_to(real)
    with open_text_output(link) as text:
        text.write("青岚")
    assert (link.is_symlink(), real.read_text("utf-8"), real.stat().st_mode & 0o777) == (True, "青岚", 0o600)


def test_places_that_cannot_be_written(tmp_path):
    for path, message in ((tmp_path, "is a folder"), (tmp_path / "no" / "out", "does not exist")):
        with pytest.raises(OrgtransError, match=message), open_text_output(path):
            pass


def test_a_json_line_is_one_line():
    line = json_line({"name": "青\u2028岚\x85\n"})
    assert len(line.splitlines()) == 1
    assert json.loads(line) == {"name": "青\u2028岚\x85\n"}


def test_any_text_survives_a_workbook(tmp_path):
    cells = ["=1+1", "#N/A", "007", "a\x01b", "_x0001_", " 青岚 ", "a\r\nb"]
    write_rows([["name"], cells], tmp_path / "out.xlsx", "xlsx")
    assert {cell.data_type for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]} == {"s"}
    with open_table(tmp_path / "out.xlsx") as table:
        assert list(table.rows)[-1].cells == cells


def test_a_full_sheet_continues_on_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr("spacy_orgtrans.files.tables.MAX_SHEET_ROWS", 3)
    write_rows([["n"], [1], [2], [3]], tmp_path / "out.xlsx", "xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [list(sheet.values) for sheet in sheets] == [[("n",), (1,), (2,)], [("n",), (3,)]]
