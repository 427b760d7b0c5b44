import json
import random
from pathlib import Path

from spacy_orgtrans.structure.finder import Finder
from spacy_orgtrans.training.evaluation.finder import section
from spacy_orgtrans.training.finder import read_pages, train

ASSETS = Path(__file__).parents[2] / "assets"


def test_the_sample_trains_a_finder(tmp_path):
    train(ASSETS, tmp_path)
    assert (tmp_path / "finder/finder.crfsuite").exists()
    assert Finder(tmp_path).find_many(["公司收到重庆锦澄物流有限公司发来的中标通知书。"]) == [[(4, 14)]]
    assert "| sample.dev | 4 |" in section(ASSETS, tmp_path, tmp_path)


def test_without_data_nothing_is_written(tmp_path):
    train(tmp_path, tmp_path)
    assert (list(tmp_path.iterdir()), section(tmp_path, None, tmp_path)) == ([], "")


def test_dev_names_and_measure_only_pages_are_not_learned_from(tmp_path):
    (tmp_path / "pages").mkdir()
    (tmp_path / "pages/dev.tsv").write_text("name\ttrack\treferences\n望舒电子\tnear\tWangshu\n", "utf-8")
    (tmp_path / "pages/news.jsonl").write_text(json.dumps({"text": "望舒電子上市了。苍梧船舶开业了。"}))
    (tmp_path / "pages/journals.jsonl").write_text(json.dumps({"text": "这是一篇论文。"}))
    assert [piece.text for piece in read_pages(tmp_path, random.Random(0))] == ["苍梧船舶开业了。"]
