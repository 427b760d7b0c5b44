import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.mining.zh_en.direction import ChineseToEnglish
from spacy_orgtrans.modeldir import SHIPPED
from spacy_orgtrans.records import Name, Word
from spacy_orgtrans.structure.finder import Finder
from spacy_orgtrans.training.__main__ import run

ROOT = Path(__file__).parents[2]


def test_the_sample_trains_a_working_model_and_leaves_the_shipped_one_alone(tmp_path):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    shutil.copy(ROOT / "project.yml", tmp_path)
    shipped = {path: path.stat().st_mtime_ns for path in SHIPPED.rglob("*")}
    command = [sys.executable, "-m", "spacy", "project", "run", "all"]

    first = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    assert first.returncode == 0, first.stdout + first.stderr
    assert {path: path.stat().st_mtime_ns for path in SHIPPED.rglob("*")} == shipped
    assert "## Composing" in (tmp_path / "output" / "evaluation" / "evaluation.md").read_text("utf-8")
    record = Translator(model=tmp_path / "output" / "model").translate("南京栩澜科技有限公司")
    assert record["translation"] == "Nanjing Xulan Technology Co., Ltd."
    again = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert again.stdout.count("nothing changed") == 7


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "There is no"), ("苏州霁川物流有限公司\n南京岱松物流有限公司\n", "needs two"), ("", "holds no pairs")],
)
def test_a_bad_list_is_explained(tmp_path, content, message):
    if content is not None:
        (tmp_path / "pairs.csv").write_text(content, "utf-8")
    with pytest.raises(OrgtransError, match=message):
        run("prepare", tmp_path / "pairs.csv", tmp_path / "output")


def test_a_folder_without_pairs_is_explained(tmp_path):
    with pytest.raises(OrgtransError, match="No name pairs in"):
        run("prepare", tmp_path, tmp_path / "output")


def test_a_model_of_format_1_opens():
    model = ROOT / "tests" / "fixtures" / "model-1"
    assert Finder(model).find_many(["南京栩澜科技有限公司发布了年报。"]) == [[(0, 10)]]
    assert ChineseToEnglish(model).clue_selector.select(Name("科技", "科技", [], [Word("科技", 0, 2, "MC")])) == (
        "technology",
    )
    record = Translator(model=model).translate("南京栩澜科技有限公司")
    assert record["translation"] == "Nanjing Xulan Technology Co., Ltd."
    assert [chunk["label"] for chunk in record["chunks"]] == ["LC", "NC", "MC", "KC"]


def test_a_newer_model_is_refused(tmp_path):
    (tmp_path / "meta.json").write_text('{"format": 99}')
    with pytest.raises(OrgtransError, match="Upgrade spacy_orgtrans"):
        Translator(model=tmp_path).translate("南京栩澜科技有限公司")
