from pathlib import Path

from spacy_orgtrans.lexicon.sounds import Sounds
from spacy_orgtrans.modeldir import start_model
from spacy_orgtrans.training import matcher, ranker, sounds
from spacy_orgtrans.training.evaluation import comparisons, finding, matching
from spacy_orgtrans.training.evaluation.reliability import bands, calibration_error
from spacy_orgtrans.translator import Translator

ASSETS = Path(__file__).parents[2] / "assets"


def test_absent_data_trains_and_measures_nothing(tmp_path):
    for step in (sounds, matcher, ranker):
        step.train(tmp_path, tmp_path)
    assert [part.section(tmp_path, None, tmp_path) for part in (finding, matching, comparisons)] == ["", "", ""]
    assert list(tmp_path.iterdir()) == []


def test_a_spelling_is_learned_from_several_names_and_not_from_one(tmp_path):
    others = {"安": "On", "大": "Tai", "成": "Shing", "利": "Lee", "生": "Sang", "发": "Fat"}
    rows = [f"{a}{b}有限公司\t{x} {y} Limited" for a, x in others.items() for b, y in others.items()]
    rows += [f"金{char}有限公司\tGold {word} Limited" for char, word in others.items()]
    rows.append("鹭安有限公司\tEgret On Limited")
    (tmp_path / "names").mkdir()
    (tmp_path / "names" / "hk-register.tsv").write_text("\n".join(["zh\ten", *rows]), "utf-8")
    start_model(tmp_path)
    sounds.train(tmp_path, tmp_path)
    learned = Sounds(tmp_path)
    assert {"gold", "jin", "chin"} <= set(dict(learned.pieces("金")))
    assert "egret" not in dict(learned.pieces("鹭"))


def test_the_sample_trains_a_working_ranker(tmp_path):
    start_model(tmp_path)
    matcher.train(ASSETS, tmp_path)
    ranker.train(ASSETS, tmp_path)
    assert {"matcher.json.gz", "ranker.json.gz", "ranker-patterns.json"} < {path.name for path in tmp_path.iterdir()}
    record = Translator(model=tmp_path, sources=[]).translate("星湾银行", document="据星湾银行（Starbay Bank）介绍")
    assert (record["translation"], record["method"]) == ("Starbay Bank", "document")


def test_the_sample_is_measured(tmp_path):
    assert "| all | 8 |" in finding.section(ASSETS, None, tmp_path)
    assert "<circle" in (tmp_path / finding.PLOT).read_text("utf-8")
    assert "| Everything (the default) | 1.000 |" in comparisons.section(ASSETS, None, tmp_path)
    assert "True name first" in matching.section(ASSETS, None, tmp_path)


def test_calibration_error():
    assert calibration_error(bands([(1.0, True), (1.0, False), (0.0, False), (0.0, False)])) == 0.25
