import random
import shutil
from pathlib import Path

import pytest

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.lexicon.stored import write_part
from spacy_orgtrans.mining.zh_ko.script import Script
from spacy_orgtrans.modeldir import start_model
from spacy_orgtrans.sources.index import IndexWriter
from spacy_orgtrans.training import korean
from spacy_orgtrans.training.evaluation.indexes import index_of
from spacy_orgtrans.training.evaluation.korean import section

ASSETS = Path(__file__).parents[2] / "assets"
FIXTURE = Path(__file__).parents[1] / "fixtures" / "korean-1"


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return index_of([ASSETS / "korean" / "sample.jsonl"], tmp_path_factory.mktemp("korean"))


@pytest.fixture
def model(tmp_path):
    start_model(tmp_path / "model")
    return tmp_path / "model"


@pytest.mark.parametrize(
    ("name", "korean_name"),
    [
        ("青岚大学校", "청람대학교"),
        ("靑嵐大學校", "청람대학교"),
        ("白\uf93a海運", "백로 해운"),  # a compatibility form
        ("森川春雄", "모리카와 하루오"),
        ("竹森秋子", "다케모리 아키코"),
        ("云涛市", "윈타오 시"),
        ("金鹭博物馆", "진루 박물관"),
        ("韩雪梅", "한설매"),
        ("石兰桥", "석란교"),
    ],
)
def test_names_are_found_with_their_edges(index, name, korean_name):
    record = Translator(pair="zh-ko", index=index).translate(name)
    assert (record["translation"], record["method"]) == (korean_name, "pages")
    assert korean_name in record["evidence"][0]["snippet"]


def test_a_particle_is_left_off():
    record = Translator(pair="zh-ko").translate("松月岛", document="배가 닿는 송월도는(松月島) 작은 섬이다.")
    assert (record["translation"], record["method"]) == ("송월도", "document")


def test_each_occurrence_in_a_short_text_is_read():
    record = Translator(pair="zh-ko").translate("星湾大学", document="星湾大学。그는 싱완대학(星湾大学)에 다닌다.")
    assert (record["translation"], record["method"]) == ("싱완대학", "document")


def test_both_readings_are_candidates(index):
    record = Translator(pair="zh-ko", index=index).translate("澜川市")
    methods = {each["translation"]: each["method"] for each in record["candidates"]}
    assert (methods["란촨 시"], methods["난천시"]) == ("pages", "composed")
    assert sum(each["confidence"] for each in record["candidates"]) <= 1


def test_a_name_on_no_page_is_an_unsure_guess(index):
    record = Translator(pair="zh-ko", index=index).translate("霜桥书店")
    assert (record["translation"], record["method"], record["evidence"]) == ("상교서점", "composed", [])
    assert record["confidence"] < 0.6


def test_spans_lie_beside_the_name_and_in_the_script():
    script, rng = Script("가-힣", ["은", "에서"]), random.Random(0)
    for _ in range(300):
        before, after = ("".join(rng.choices("가은에서 (),\n1a山", k=rng.randint(0, 70))) for _ in range(2))
        text, name = before + "青岚" + after, (len(before), len(before) + 2)
        for start, end in script.spans_near(text, name):
            assert start < end and (end <= name[0] or start >= name[1])
            assert text[start:end] == text[start:end].strip() and not set("(),\na山") & set(text[start:end])


def test_the_sample_trains_and_is_measured(model, tmp_path):
    korean.train(ASSETS, model)
    assert '"between": ["("]' in (model / "korean" / "patterns.json").read_text("utf-8")
    assert "| **zh-ko** | 1.000 | 1.000 |" in section(ASSETS, None, tmp_path)
    assert (
        Translator(pair="zh-ko", model=model).translate("花林区", document="화림구(花林區)")["translation"] == "화림구"
    )


def test_another_language_is_learned_from_seeds_and_an_index(model, tmp_path):
    names = {"青岚": "Цинлань", "白汀": "Байтин", "云涛": "Юньтао", "松月": "Сун Юэ", "石兰": "Шилань", "碧沙": "Биша"}
    with IndexWriter(tmp_path / "index") as writer:
        for name, russian in {**names, "霜桥": "Шуанцяо"}.items():
            writer.add(name, f"Посёлок у реки, {name} — «{russian}», известен чаем.")
    (tmp_path / "seeds.tsv").write_text("".join(f"{zh}\t{ru}\n" for zh, ru in names.items()), "utf-8")
    korean.train(tmp_path, model, seeds=tmp_path / "seeds.tsv", index=tmp_path / "index")
    record = Translator(pair="zh-ko", model=model, index=tmp_path / "index").translate("霜桥")
    assert record["translation"] == "Шуанцяо"


def test_seeds_that_the_pages_lack_are_refused(model, index, tmp_path):
    (tmp_path / "seeds.tsv").write_text("霜桥\t상교\n", "utf-8")
    with pytest.raises(OrgtransError, match="Only 0 of 1 seed pairs"):
        korean.train(tmp_path, model, seeds=tmp_path / "seeds.tsv", index=index)
    with pytest.raises(OrgtransError, match="Check both paths"):
        korean.train(tmp_path, model, seeds=tmp_path / "missing.tsv", index=index)
    korean.train(tmp_path, model)
    assert not (model / "korean").exists()


def test_a_stored_model_opens_and_a_newer_one_is_refused(model, index):
    shutil.copytree(FIXTURE, model / "korean")
    assert Translator(pair="zh-ko", model=model, index=index).translate("花林区")["translation"] == "화림구"
    write_part(model / "korean" / "weights.json.gz", 2, {})
    with pytest.raises(OrgtransError, match="Upgrade"):
        Translator(pair="zh-ko", model=model, index=index)
