import random

import pytest

from spacy_orgtrans.lexicon import cedict, pinyin
from spacy_orgtrans.lexicon.numerals import read_number
from spacy_orgtrans.mining.zh_en.direction import ChineseToEnglish


@pytest.fixture(scope="module")
def path():
    return ChineseToEnglish()


def guesses(path, text, parent=None):
    return [answer.translation for answer in path.composer.compose(path.parse([text])[0], parent)]


@pytest.mark.parametrize(
    ("name", "english"),
    [
        ("深圳市霁川科技股份有限公司", "Shenzhen Jichuan Technology Co., Ltd."),
        ("霁川科技（苏州）有限公司", "Jichuan Technology (Suzhou) Co., Ltd."),
        ("重庆岱松物流有限公司", "Chongqing Daisong Logistics Co., Ltd."),
        ("厦门岱松物流有限公司", "Xiamen Daisong Logistics Co., Ltd."),
        ("陕西岱松物流有限公司", "Shaanxi Daisong Logistics Co., Ltd."),
        ("山西岱松物流有限公司", "Shanxi Daisong Logistics Co., Ltd."),
        ("西安岱松物流有限公司", "Xi'an Daisong Logistics Co., Ltd."),
        ("内蒙古岱松物流有限公司", "Inner Mongolia Daisong Logistics Co., Ltd."),
        ("上海XQZ软件有限公司", "Shanghai XQZ Software Co., Ltd."),
        ("北京砚舟科技有限公司上海分公司", "Beijing Yanzhou Technology Co., Ltd. Shanghai Branch"),
        ("丽水银行股份有限公司", "Bank of Lishui Co., Ltd."),
        ("风筝材料国家重点实验室", "State Key Laboratory of Kite Materials"),
    ],
)
def test_best_guess(path, name, english):
    assert guesses(path, name)[0] == english


def test_a_branch_is_built_on_its_parents_english(path):
    assert "Bluestream Bank Suzhou Branch" in guesses(path, "澜川银行苏州分行", (4, "Bluestream Bank"))[:2]


def test_confidences_fall_and_stay_below_sure(path):
    confidences = [answer.confidence for answer in path.composer.compose(path.parse(["苏州澜汀职业学院"])[0])]
    assert confidences == sorted(confidences, reverse=True)
    assert 0 < sum(confidences) <= 1
    assert confidences[0] < 0.9


def test_any_name_gets_english_that_keeps_its_latin_and_balances_its_brackets(path):
    rng = random.Random(0)
    parts = [
        "北京",
        "市",
        "嵐",
        "科技",
        "研究",
        "与",
        "（",
        ")",
        " ",
        "·",
        "第三",
        "第3",
        "a",
        "有限公司",
        "大学",
        "医院",
        "分行",
        "龘",
        "集团",
    ]
    for _ in range(400):
        chosen = rng.choices(parts, k=rng.randint(1, 9))
        chosen.insert(rng.randint(0, len(chosen)), "QZX")
        found = guesses(path, "".join(chosen))
        assert found, chosen
        for english in found:
            assert "QZX" in english, (chosen, english)
            assert english.count("(") == english.count(")"), (chosen, english)
            assert not any("\u4e00" <= char <= "\u9fff" for char in english), (chosen, english)


@pytest.mark.parametrize(
    ("key", "english"),
    [
        ("第三", "Third"),
        ("第十四", "Fourteenth"),
        ("第一百零五", "No. 105"),
        ("第七二五", "No. 725"),
        ("三〇七", "307"),
        ("三一", None),
    ],
)
def test_numbers(key, english):
    assert read_number(key) == english


def test_pinyin_has_every_reading_and_is_spelt_with_apostrophes():
    assert pinyin.readings("重")[:2] == ("zhong", "chong")
    assert pinyin.readings("A") == ()
    assert pinyin.spell(["xi", "an"]) == "Xi'an"


def test_dictionary_senses_lose_their_notes():
    assert cedict.clean_senses("to fly (a kite)/CL:個|个[ge4]/a glider; sailplane/see 風[feng1]") == [
        "fly",
        "glider",
        "sailplane",
    ]


def test_translations_are_probabilities_best_first(path):
    known = path.phrases.translations("物流")
    assert known[0][0] == "Logistics"
    assert 0.8 < sum(chance for _, chance in known) < 1
    assert path.phrases.translations("龘龘龘") == ()


def test_clues_are_translatable_words_and_never_the_brand_or_legal_form(path):
    clues = path.clue_selector.select(path.parse(["澜汀资产管理有限公司"])[0])
    assert clues == ("asset", "management")
