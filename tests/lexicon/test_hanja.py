import random

import pytest

from spacy_orgtrans.lexicon.hangul import from_pinyin, join, split
from spacy_orgtrans.lexicon.hanja import Readings
from spacy_orgtrans.training.hanja import write_readings


def test_syllables_come_apart_and_together():
    assert split("람") == ("ㄹ", "ㅏ", "ㅁ")
    for code in random.Random(0).sample(range(0xAC00, 0xD7A4), 300):
        assert join(*split(chr(code))) == chr(code)


def test_pinyin_follows_the_loanword_rules():
    pinyin = "zhou jiang xian shi zi ri lv lve xue quan yu you wei gui er a hm ?"
    assert " ".join(map(from_pinyin, pinyin.split())) == "저우 장 셴 스 쯔 르 뤼 뤠 쉐 취안 위 유 웨이 구이 얼 아  "


@pytest.mark.parametrize(
    ("name", "sino", "mandarin"),
    [
        ("澜川市", "난천시", "란촨 시"),
        ("瀾川市", "난천시", "란촨 시"),
        ("李云汀", "이운정", "리윈팅"),
        ("金雪岚", "김설람", "진쉐란"),
        ("绿汀", "녹정", "뤼팅"),
        ("云汀K", "", ""),
    ],
)
def test_both_spellings(name, sino, mandarin):
    assert (Readings(name).sino_korean(), Readings(name).mandarin()) == (sino, mandarin)


def test_likeness_sees_an_extra_word_on_the_left():
    readings = Readings("森川春雄")
    assert readings.likeness("모리카와하루오")["japanese"].starts
    assert readings.likeness("건축가모리카와하루오")["japanese"].starts_late
    assert readings.likeness("삼천춘웅")["sino"][:2] == (1.0, 1.0)


def test_the_table_puts_the_usual_reading_first(tmp_path):
    (tmp_path / "unihan.txt").write_text(
        "# head\nU+6A02\tkHangul\t낙:0 락:0E\nU+6A02\tkJapaneseOn\tGAKU RAKU\n", "utf-8"
    )
    write_readings(tmp_path / "unihan.txt", tmp_path / "table.tsv")
    assert (tmp_path / "table.tsv").read_text("utf-8").endswith("\n樂\t락낙\tgaku raku\n")
