import re

import pytest

from spacy_orgtrans import Translator
from spacy_orgtrans.mentions import translate_mentions
from spacy_orgtrans.structure.short_forms import find_definitions, is_generic

FULL, ENGLISH = "宁波苍梧船舶设备有限公司", "Ningbo Greywood Marine Equipment Co., Ltd."


@pytest.fixture(scope="module")
def translator():
    return Translator(sources=[])


def records(translator, marked):
    """The records of the names between [ and ]."""
    spans = [(m.start() - 2 * n, m.end() - 2 * n - 2) for n, m in enumerate(re.finditer(r"\[[^\]]*\]", marked))]
    return translate_mentions(translator, re.sub(r"[\[\]]", "", marked), spans)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("{}（以下简称“好风”）", ["好风"]),
        ("{} (下称 好风)", ["好风"]),
        ("{}（以下簡稱「好風」或「本公司」）", ["好风"]),
        ("{}（以下简\n称：“好风”、“苍 梧”、“发行人”）", ["好风", "苍梧"]),
        ("{}（以下简称好风或公司）", ["好风"]),
        ("{}（Greywood Ltd.，股票代码：123，以下简称“好风”，持有“顺水”商标）", ["好风"]),
        ("{}（Greywood Ltd.）（简称“好风”）", ["好风"]),
        ("{}（“好风”）", ["好风"]),
        ("{}，以下简称好风，成立于去年。", ["好风"]),
        ("{}（以下简称“好风（宁波）”）", ["好风(宁波)"]),
        ("释义\n发行人、好风 指 {}\n", ["好风"]),
        ("章程 指 {}章程\n", []),
        ("{}（以下简称“甲方”）", []),
        ("{}的新项目（以下简称“好风项目”）", []),
        ("{}（成立于去年）", []),
    ],
)
def test_definitions(text, keys):
    start = text.index("{}")
    assert [found.key for found in find_definitions(text.format(FULL), [(start, start + len(FULL))])] == keys


def test_generic_forms():
    assert all(map(is_generic, ["本公司", "该行", "我校", "公司", "上市公司", "该集团", "发行人", "乙方", "这家银行"]))
    assert not any(map(is_generic, ["本田公司", "苍梧", "工行", "商业部", "大学城建公司"]))


def test_a_defined_form_takes_the_full_names_answer(translator):
    full, defined, later, generic = records(
        translator, f"[{FULL}]（{ENGLISH}，以下简称“[好风]”或“本公司”）开业。[好風]和[本公司]都很忙。"
    )
    assert (full["translation"], full["method"], "full_name" in full) == (ENGLISH, "document", False)
    assert (later["name"], later["full_name"], later["words"]) == ("好風", FULL, ["好風"])
    assert all(defined[key] == later[key] == full[key] for key in ("translation", "confidence", "method"))
    assert later["evidence"][-1]["snippet"].endswith("以下简称“好风”或“本公司”）")
    assert (generic["translation"], generic["method"], generic["candidates"]) == (None, "none", [])


def test_a_defined_form_may_be_latin(translator):
    assert records(translator, f"[{FULL}]（{ENGLISH}，简称NGM）开业。[NGM]很忙。")[1]["translation"] == ENGLISH


def test_a_guess_stays_a_guess(translator):
    full, short = records(translator, f"[{FULL}]（下称好风）开业。[好风]很忙。")
    assert (short["translation"], short["method"], short["evidence"]) == (full["translation"], "composed", [])


def test_the_latest_definition_holds(translator):
    found = records(translator, f"[{FULL}]（下称好风）。[好风]。[无锡望舒电子有限公司]（下称好风）。[好风]。")
    assert [record.get("full_name") for record in found] == [None, FULL, None, "无锡望舒电子有限公司"]


def test_forms_that_define_each_other_end(translator):
    found = records(translator, "[好风集团]（下称顺水集团）。[顺水集团]（下称好风集团）。")
    assert all(record["translation"] for record in found)


@pytest.mark.parametrize(
    ("names", "short", "full"),
    [
        ([FULL], "苍梧船舶", FULL),
        ([FULL], "苍梧", FULL),
        ([FULL], "苍梧公司", FULL),
        ([FULL], "苍梧船舶设备有限公司", FULL),
        ([FULL, "苍梧船舶"], "苍梧", FULL),
        (["厦门海事大学"], "厦海大", "厦门海事大学"),
        (["星湾银行股份有限公司"], "星湾银行", "星湾银行股份有限公司"),
        ([FULL, "无锡苍梧电子有限公司"], "苍梧", None),
        ([FULL], "宁波", None),
        ([FULL], "船舶设备", None),
        ([FULL], "苍梧电子", None),
        ([FULL], "宁波苍梧船舶有限公司", None),
        (["厦门海事大学"], "厦门大学", None),
        (["厦门海事大学附属医院"], "厦海大", None),
        (["星湾银行宁波分行"], "星湾银行", None),
        ([FULL + "无锡分公司"], "苍梧船舶", None),
        (["海湾联盟委员会"], "海湾联盟", None),
        (["望舒独立军中央司令部"], "望舒独立军", None),
        (["宁波市人民医院"], "人民医院", None),
    ],
)
def test_only_an_unambiguous_contraction_is_linked(translator, names, short, full):
    found = records(translator, "。".join(f"[{name}]" for name in (*names, short)))
    assert found[-1].get("full_name") == full
    if full:
        assert found[-1]["translation"] == found[0]["translation"]
        assert found[-1]["confidence"] < found[0]["confidence"]


def test_the_glossary_wins_for_short_and_generic_forms(tmp_path):
    (tmp_path / "names.csv").write_text(
        f"name,translation\n好风,Fairwind\n本公司,the Company\n{FULL},Greywood\n", "utf-8"
    )
    found = records(Translator(glossary=tmp_path / "names.csv"), f"[{FULL}]（下称[好风]、[顺水]）。[本公司]。")
    assert [record["translation"] for record in found] == ["Greywood", "Fairwind", "Greywood", "the Company"]
