import random
from itertools import pairwise

import pytest

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.modeldir import start_model
from spacy_orgtrans.structure.finder import Finder, cut_pieces
from spacy_orgtrans.structure.finder_bounds import merge_spans, tidy_spans
from spacy_orgtrans.structure.scanner import Scanner


@pytest.fixture(scope="module")
def finder():
    return Finder()


def unmark(marked):
    """The text without its [ and ], and the spans that they marked."""
    text, spans = "", []
    for number, part in enumerate(marked.replace("]", "[").split("[")):
        if number % 2:
            spans.append((len(text), len(text) + len(part)))
        text += part
    return text, spans


@pytest.mark.parametrize(
    "marked",
    [
        "记者从[宁波苍梧船舶设备有限公司]获悉，新厂已经投产。",
        "記者從[寧波蒼梧船舶設備有限公司]獲悉，新廠已經投產。",
        "公司与[苍梧照明（深圳）有限公司]、[无锡望舒(集团)股份有限公司]签订了合同。",
        "贷款由[星湾银行股份有限公司宁波分行]发放。",
        "他毕业于[东屿海事大学]，曾在[宁波市交通运输局]工作。",
        "经过公开招标和专家评审，本次采购的中标单位确定为[宁波苍梧船\n舶设备有限公司]，合同已经签订。",
        "公司收到[宁波苍梧船舶 设备有限公司]发来的通知。",
        "特此公告。\n[宁波苍梧船舶设备股份有限公司]\n董 事 会\n二〇二〇年一月二日",
        "公告编号：2020-031\n[宁波苍梧船舶设备股份有限公司]\n关于签订重大合同的公告",
        "[宁波苍梧船舶设备有限公司]（以下简称“[好风]”或“公司”）成立了。本公司认为[好风]很有前途。",
        "本公司董事会认为，该行的做法没有问题。",
        "Nothing Chinese here.",
        " \n\t",
        "",
    ],
)
def test_names_have_exact_bounds(finder, marked):
    text, spans = unmark(marked)
    assert finder.find_many([text]) == [spans]


@pytest.mark.parametrize("between", ["。", "、", "\n"])
def test_a_long_text_keeps_true_offsets(finder, between):
    name = "宁波苍梧船舶设备有限公司"
    text = (name + between) * 4000
    assert finder.find_many([text]) == [[(start, start + len(name)) for start in range(0, len(text), len(name) + 1)]]


def test_any_text_gives_sound_spans_whatever_its_batch(finder):
    chance = random.Random(3)
    parts = [
        "宁波",
        "苍梧",
        "有限公司",
        "大学",
        "（以下简称“",
        "”）",
        *"与（）“”。，\n \t\u200b\0𠮷🙂\ud800İ",
        "Co.",
        "12",
    ]
    texts = ["".join(chance.choices(parts, k=chance.randrange(160))) for _ in range(120)]
    found = finder.find_many(texts)
    assert sum(map(len, found)) > 50
    for text, spans in zip(texts, found, strict=True):
        assert all(0 <= start < end <= len(text) and text[start:end] == text[start:end].strip() for start, end in spans)
        assert all(one[1] <= other[0] for one, other in pairwise(spans))
        assert all(text.startswith(piece.text, start) for start, piece in cut_pieces(text))
    assert [finder.find_many([text])[0] for text in texts[:30]] == found[:30]


@pytest.mark.parametrize(
    ("guess", "names"),
    [
        ("[苍梧船舶有限公司董事会]", ["苍梧船舶有限公司"]),
        ("[苍梧船舶有限公司宁波分公司]", ["苍梧船舶有限公司宁波分公司"]),
        ("[苍梧船舶有限公司 望舒电子有限公司]", ["苍梧船舶有限公司", "望舒电子有限公司"]),
        ("编号03[1\n苍梧船舶有限公司]", ["苍梧船舶有限公司"]),
        ("[苍梧投资中心（有限合伙]）", ["苍梧投资中心（有限合伙）"]),
        ("[控股子公司苍梧船舶有限公司]", ["苍梧船舶有限公司"]),
        ("[（苍梧大学）]", ["苍梧大学"]),
        ("[苍梧大学（以下]简称", ["苍梧大学"]),
        ("[EX]PO 和 [本公司]", []),
    ],
)
def test_bounds_are_tidied(guess, names):
    text, spans = unmark(guess)
    assert [text[start:end] for start, end in tidy_spans(text, spans)] == names


def test_the_longer_of_overlapping_spans_stays():
    assert merge_spans([(0, 8), (10, 12)], [(2, 4), (9, 13), (20, 22)]) == [(0, 8), (9, 13), (20, 22)]


def test_the_scanner_folds_skips_blanks_and_keeps_words_whole():
    matches = Scanner(["苍梧", "苍梧船舶", "abc", "^]"]).scan("蒼梧船\n舶，苍梧船，ＡＢＣ abcd")
    assert list(matches) == [(0, 5, "苍梧船舶"), (6, 8, "苍梧"), (10, 13, "abc")]


def test_a_damaged_model_is_named(tmp_path):
    start_model(tmp_path)
    (tmp_path / "finder").mkdir()
    with pytest.raises(OrgtransError, match=r"finder\.crfsuite"):
        Finder(tmp_path)
