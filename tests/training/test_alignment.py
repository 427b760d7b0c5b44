from pathlib import Path

import pytest

from spacy_orgtrans.training.names.aligner import Aligner
from spacy_orgtrans.training.names.corpus import build_corpus
from spacy_orgtrans.training.names.model_one import associations
from spacy_orgtrans.training.names.pairs import Pair, english_tokens, read_pairs
from spacy_orgtrans.training.names.references import References
from spacy_orgtrans.training.names.register import RegisterBrands
from spacy_orgtrans.training.names.tally import Tally

ASSETS = Path(__file__).parents[2] / "assets"


@pytest.fixture(scope="module")
def label():
    references = References(ASSETS)
    aligner = Aligner(references)
    aligner.fit(list(read_pairs(ASSETS / "names" / "train.tsv")))
    return lambda *pairs: build_corpus(pairs, references, aligner)[0]


def english_of(tally, key):
    return {english: count for (_, english, _), count in tally.phrases[key].items()}


def test_em_finds_the_words_that_go_together():
    pairs = [(["甲", "乙"], ["a", "b"]), (["甲", "丙"], ["c", "a"]), (["乙", "丙"], ["b", "c"])] * 2
    assert {(word, english) for word, english, _ in associations(pairs)} == {("甲", "a"), ("乙", "b"), ("丙", "c")}


def test_english_loses_its_legal_form_however_it_is_typed():
    assert english_tokens("THE LANTING R&D TECH.CO.,LTD.") == ["LANTING", "R", "and", "D", "TECH"]


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (
            Pair("深圳市栩澜电子有限公司", "Shenzhen Xulan Electronics Ltd", "company"),
            "深圳市/LC 栩澜/NC 电子/MC 有限公司/KC",
        ),
        (
            Pair("珩岳食品（上海）有限公司", "Evergreat Food (Shanghai)", "company"),
            "珩岳/NC 食品/MC 上海/LC 有限公司/KC",
        ),
        (Pair("江苏省风筝工艺研究所", "Jiangsu Institute of Kite Crafts"), "江苏省/LC 风筝工艺/MC 研究所/KC"),
    ],
)
def test_chunk_labels_come_from_the_alignment(label, pair, expected):
    [example] = label(pair)
    assert " ".join(f"{example.key[start:end]}/{kind}" for start, end, kind in example.chunks) == expected


def test_a_phrase_that_drops_a_word_is_learned_only_as_a_convention(label):
    once = Pair("苏州栩澜职业学院", "Suzhou Xulan College")
    assert english_of(Tally().add(label(once), bool), "职业学院") == {}
    assert english_of(Tally().add(label(*[once] * 4), bool), "职业学院") == {"college": 4}


def test_the_register_gives_repeated_brands_of_pairs_that_correspond(label):
    tally = Tally().add(label(*[Pair("澄嶼貿易有限公司", "Chengyu Trading Limited", "company")] * 3), bool)
    rows = [("朗嶼貿易有限公司", "BRIGHT ISLE TRADING LIMITED")] * 2 + [
        ("朗嶼貿易有限公司", "OTHER THINGS LIMITED")
    ] * 2
    RegisterBrands(tally, {"贸易"}).count_into(tally, rows)
    assert english_of(tally, "朗屿") == {"bright isle": 2}
