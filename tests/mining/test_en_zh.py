import shutil
from pathlib import Path

import pytest

from spacy_orgtrans import Translator
from spacy_orgtrans.mining.en_zh.candidates import phrase_words
from spacy_orgtrans.mining.en_zh.context import Bridge, bridge, chinese_context, english_context, naive_bayes, tf_idf
from spacy_orgtrans.modeldir import start_model
from spacy_orgtrans.sources.base import Hit, Stage
from spacy_orgtrans.sources.index import IndexWriter
from spacy_orgtrans.training import phrases
from spacy_orgtrans.training.evaluation.indexes import index_of
from spacy_orgtrans.training.evaluation.phrases import section
from spacy_orgtrans.training.terms import compounds, learn_terms

ASSETS = Path(__file__).parents[2] / "assets"
FIXTURE = Path(__file__).parents[1] / "fixtures" / "english-chinese-1"


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return index_of([ASSETS / "phrases" / "sample.jsonl"], tmp_path_factory.mktemp("phrases"))


@pytest.fixture(scope="module")
def translator(index):
    return Translator(pair="en-zh", index=index)


@pytest.mark.parametrize(
    ("phrase", "chinese"),
    [
        ("tea warehouse", "茶叶仓库"),
        ("Kite  Museums", "风筝博物馆"),  # the pages have no such English
        ("museum of kites", "风筝博物馆"),
        ("tide surcharge", "潮候费"),
    ],
)
def test_the_chinese_in_the_pages_is_chosen(translator, phrase, chinese):
    record = translator.translate(phrase)
    assert (record["translation"], record["method"]) == (chinese, "pages")
    assert chinese in record["evidence"][0]["snippet"]


@pytest.mark.parametrize(
    "document",
    ["我们参观了紙鳶館（Kite Museum）。", "The kite museum (纸鸢馆) is shut.", "所谓纸鸢馆 (英语：kite museum, KM)"],
)
def test_brackets_come_first(document, tmp_path):
    with IndexWriter(tmp_path) as writer:
        writer.add("gloss", document)
        writer.add("rival", "风筝博物馆。风筝博物馆展出旧玩具。")
    assert Translator(pair="en-zh", index=tmp_path).translate("kite museum")["translation"] == "纸鸢馆"
    record = Translator(pair="en-zh").translate("kite museum", document=document)
    assert (record["translation"], record["method"]) == ("纸鸢馆", "document")


def test_a_search_engine_alone_will_do():
    class Engine:
        name, stage = "engine", Stage.SEARCH

        def search(self, query):
            return [] if query.page else [Hit("…码头按小时收取的潮候费(Tide Surcharge)，由船东支付…", "page")]

    record = Translator(pair="en-zh", sources=[Engine()]).translate("tide surcharge")
    assert (record["translation"], record["evidence"][0]["source"]) == ("潮候费", "engine")


def test_dictionary_entries_and_guesses_are_marked(translator):
    entry, guess = translator.translate("accounts receivable"), translator.translate("walnut museum")
    assert (entry["translation"], entry["method"], entry["evidence"][0]["source"]) == (
        "应收账款",
        "glossary",
        "CC-CEDICT",
    )
    assert (guess["method"], guess["evidence"]) == ("composed", [])
    assert guess["translation"].endswith("博物馆") and guess["confidence"] < 0.5


@pytest.mark.parametrize("text", ["", "the", "123", "茶叶 warehouse", "zzxqy qqzzv", "tea " * 9])
def test_what_is_no_phrase_gets_no_answer(translator, text):
    assert translator.translate(text)["method"] == "none"


def test_words_are_singular_and_in_chinese_order():
    assert phrase_words("The Factories of Café Owners") == ["cafe", "owner", "factory"]


def test_em_moves_counts_to_the_translation_that_other_words_share():
    links = Bridge({"bank": ["岸", "银行"], "lender": ["银行"], "tea": ["茶"]})
    columns, counts = links.carry([("bank", 1), ("bank", 2), ("lender", 1), ("tea", 9), ("unknown", 1)], 3)
    carried = {links.words[column]: count for column, count in zip(columns, counts, strict=True)}
    assert carried.keys() == {"岸", "银行"} and sum(carried.values()) == pytest.approx(3)
    assert carried == pytest.approx({"岸": 4 / 3, "银行": 5 / 3})


def test_context_tells_two_senses_apart():
    source = english_context("crane yard", ["Birds lay eggs in the crane yard, and feathers cover each nest."])
    targets = [
        chinese_context("吊车场", ["工人在吊车场装卸钢材。"]),
        chinese_context("鹤园", ["鸟在鹤园筑巢，羽毛盖着蛋。"]),
    ]
    assert naive_bayes(source, targets, [1, 1], bridge().carry).argmax() == 1
    assert tf_idf(source, targets, lambda word: 1.0, bridge().carry).argmax() == 1


def test_renderings_are_learned_from_compounds():
    pairs = [
        ("风筝坊", "Kite workshop"),
        ("灯笼坊", "Lantern workshops"),
        ("竹子坊", "workshop of bamboo"),
        ("霜桥", "Zzyx"),
    ]
    counts = learn_terms(compounds(pairs))
    assert counts["workshop"] == {"坊": [0.0, 3.0]}
    assert "zzyx" not in counts


def test_the_sample_trains_and_is_measured(tmp_path, index):
    start_model(tmp_path / "model")
    phrases.train(tmp_path, tmp_path / "model")
    assert not (tmp_path / "model" / "english-chinese").exists()
    phrases.train(ASSETS, tmp_path / "model")
    trained = Translator(pair="en-zh", model=tmp_path / "model", index=index)
    assert trained.translate("tea warehouse")["translation"] == "茶叶仓库"
    page = section(ASSETS, None, tmp_path)
    assert "| **en-zh** | 1.000 | 1.000 | 1.000 |" in page and "| most frequent translation, TF-IDF |" in page


def test_a_stored_model_opens(tmp_path, index):
    start_model(tmp_path)
    shutil.copytree(FIXTURE, tmp_path / "english-chinese")
    record = Translator(pair="en-zh", model=tmp_path, index=index).translate("tea warehouse")
    assert record["translation"] == "茶叶仓库"
