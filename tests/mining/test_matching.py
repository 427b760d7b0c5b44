import gzip
import random
from pathlib import Path

import pytest

from spacy_orgtrans.errors import OrgtransError
from spacy_orgtrans.lexicon.sounds import Sounds
from spacy_orgtrans.lexicon.stored import read_part
from spacy_orgtrans.mining.zh_en.direction import ChineseToEnglish
from spacy_orgtrans.translator import Translator

match = Translator(sources=[]).match


def linked(zh, en):
    return {link["en"]: link["zh"] for link in match(zh, en)["links"]}


@pytest.mark.parametrize(
    ("zh", "en", "word", "characters"),
    [
        ("长沙铭川机械有限公司", "Changsha Mingchuan Machinery Co., Ltd.", "Mingchuan", "铭川"),
        ("黃澤霖紀念中學", "Wong Chak Lam Memorial Secondary School", "Wong", "黃"),
        ("興嶠科技股份有限公司", "Hsingchiao Technology Inc.", "Hsingchiao", "興嶠"),
        ("塔维斯顿银行", "Taviston Bank", "Taviston", "塔维斯顿"),
        ("金鹭电子有限公司", "Goldegret Electronics Ltd.", "Goldegret", "金鹭"),
        ("岚峰达电子有限公司", "LFD Electronics Ltd.", "LFD", "岚峰达"),
        ("QVX 电子有限公司", "QVX Electronics Ltd.", "QVX", "QVX"),
    ],
)
def test_brands_link_by_sound_and_meaning(zh, en, word, characters):
    assert linked(zh, en)[word] == characters
    assert match(zh, en)["score"] > 0.8


def test_look_alikes_score_low():
    assert match("南渚师范大学", "Nanzhu Normal University")["score"] > 0.9
    assert match("南渚师范大学", "Beiping Agricultural University")["score"] < 0.2
    # True pairs sometimes differ in one word of their field too, so a sibling is doubted rather than refused.
    assert match("南渚师范大学", "Nanzhu Agricultural University")["score"] < 0.7
    assert match("南渚师范大学", "Co., Ltd.")["score"] == 0


@pytest.mark.parametrize(
    ("zh", "en", "message"),
    [
        ("Starbay", "星湾", "Chinese name first"),
        ("星湾", " ", "not an English"),
        ("星湾", "a" * 600, "at most"),
        ("星" * 300, "Star", "at most"),
    ],
)
def test_bad_pairs_are_refused(zh, en, message):
    with pytest.raises(OrgtransError, match=message):
        match(zh, en)


@pytest.mark.parametrize("seed", range(20))
def test_link_offsets_point_into_the_names_as_given(seed):
    rng = random.Random(seed)
    zh = "".join(rng.choices(["星灣", "银行", " ", "（", "）", "ＡＢ", "\u200b", "北京", "3"], k=8)) + "厂"
    en = "".join(rng.choices(["Star", "Bank", " ", "(", "AB", ", ", "Beijing", "É", "&", "3", "\n"], k=12))
    for link in ChineseToEnglish().links(zh, en):
        assert zh[link["zh_start"] : link["zh_end"]] == link["zh"] != ""
        assert en[link["en_start"] : link["en_end"]] == link["en"] != ""


def test_format_1_opens():
    model = Path(__file__).parents[1] / "fixtures" / "finding-1"
    assert "xing" in dict(Sounds(model).pieces("星"))
    translator = Translator(model=model, sources=[])
    assert translator.match("南渚师范大学", "Nanzhu Normal University")["score"] > 0.5
    assert translator.translate("汇澜银行", document="汇澜银行（Huilan Bank）")["translation"] == "Huilan Bank"


def test_a_newer_or_broken_part_is_refused(tmp_path):
    (tmp_path / "part").write_bytes(gzip.compress(b'{"format": 2}'))
    with pytest.raises(OrgtransError, match=r"format 2.*Upgrade"):
        read_part(tmp_path / "part", 1)
    (tmp_path / "part").write_bytes(b"junk")
    with pytest.raises(OrgtransError, match="Can't read"):
        read_part(tmp_path / "part", 1)
