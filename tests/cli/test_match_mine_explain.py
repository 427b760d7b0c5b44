import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from spacy_orgtrans.cli.main import app
from spacy_orgtrans.sources.index import IndexWriter

PAGES = {
    "a": "据悉，杭州云杉机器人有限公司（Hangzhou Spruce Robotics Co., Ltd.）总裁彼得·莫斯（Peter Moss）到访。",
    "b": "会上，国际灯塔保护协会（International Lighthouse Conservation Association，简称ILCA）发表了报告。",
    "c": "重庆锦澄物流有限公司通过了 ISO 认证。",
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with IndexWriter("ix") as writer:
        for page in PAGES.items():
            writer.add(*page)


def run(*arguments):
    return CliRunner().invoke(app, arguments)


def test_match_two_names():
    shown = run("match", "南渚师范大学", "Nanzhu Normal University").stdout
    assert float(shown.split()[0]) > 0.9
    assert "南渚 = Nanzhu" in shown
    assert "give both" in str(run("match", "南渚师范大学").exception)


def test_match_a_file():
    Path("pairs.csv").write_text(
        "英文,名称\nNanzhu Normal University,南渚师范大学\nKite Club,Kite\nTaviston Bank,南渚农业大学\n", "gb18030"
    )
    result = run("match", "pairs.csv", "--column", "名称", "-o", "out.jsonl")
    rows = [json.loads(line) for line in Path("out.jsonl").read_text("utf-8").splitlines()]
    assert [(row["row"], row["score"] > 0.5) for row in rows] == [(2, True), (4, False)]
    assert result.exit_code == 3
    assert "Row 3" in result.stderr


def test_a_mined_glossary_is_read_back(monkeypatch):
    monkeypatch.setenv("ORGTRANS_SOURCES", "no-such-source")
    assert run("mine", "ix", "-o", "mined.csv").exit_code == 0
    with open("mined.csv", encoding="utf-8-sig") as file:
        assert [(row["name"], row["translation"], row["acronym"], row["url"]) for row in csv.DictReader(file)] == [
            ("杭州云杉机器人有限公司", "Hangzhou Spruce Robotics Co., Ltd.", "", "a"),
            ("国际灯塔保护协会", "International Lighthouse Conservation Association", "ILCA", "b"),
        ]
    monkeypatch.delenv("ORGTRANS_SOURCES")
    record = json.loads(run("translate", "国际灯塔保护协会", "--glossary", "mined.csv", "--format", "jsonl").stdout)
    assert (record["method"], record["acronym"]) == ("glossary", "ILCA")


@pytest.mark.parametrize("ranking", ["learned", "paper"])
def test_explain_shows_every_step(ranking):
    shown = run("explain", "杭州云杉机器人有限公司", "--index", "ix", "--ranking", ranking).stdout
    for part in ("杭州/LC", '"杭州云杉机器人有限公司"', "1 from index", "snippet:", "机器人 = Robotics", "score:"):
        assert part in shown
    assert "Hangzhou Spruce Robotics Co., Ltd.  [pages" in shown.splitlines()[-1]


def test_explain_without_evidence():
    assert "a guess" in run("explain", "重庆锦澄物流有限公司").stdout.splitlines()[-1]
    assert run("explain", "Acme").stdout.split() == ["Name", "Acme", "Answer", "none"]
