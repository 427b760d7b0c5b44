"""The ranking of hits, with the shipped model and invented names."""

import random

import pytest

from spacy_orgtrans.errors import OrgtransError
from spacy_orgtrans.mining.zh_en.direction import ChineseToEnglish
from spacy_orgtrans.records import Answer
from spacy_orgtrans.sources.base import Found, Hit, Stage
from spacy_orgtrans.sources.index import IndexWriter
from spacy_orgtrans.text.fold import fold_key
from spacy_orgtrans.translator import Translator

ROBOTS, SPRUCE = "杭州云杉机器人有限公司", "Hangzhou Spruce Robotics Co., Ltd."
FILLER = "本文比较了三种测定方法，并讨论了各自的误差来源。" * 60


def rank(text, *pages, stage=Stage.INDEX, ranking="learned", guesses=()):
    direction = ChineseToEnglish(ranking=ranking)
    (name,) = direction.parse([text])
    found = [Found(Hit(page, f"page-{number}"), "test", stage) for number, page in enumerate(pages)]
    return direction.rank(name, [*guesses, *direction.guess(name)], found)


def finds(answers, least=0.0):
    return [each.translation for each in answers if each.method == "pages" and each.confidence >= least]


@pytest.mark.parametrize(
    "page",
    [
        f"今天{ROBOTS}（{SPRUCE}）发布新品。",
        f"今天 {SPRUCE}（{ROBOTS}）发布新品。",
        f"中文名称：{ROBOTS}\n英文名称：{SPRUCE}\n法定代表人：周明（Zhou Ming）",
        f"{ROBOTS}\n{SPRUCE}\n招股说明书",
        f"A11\t青禾食品厂\tGreengrain Food Factory\nA12\t{ROBOTS}\t{SPRUCE}\nA13\t蓝榕公司\tBlue Banyan Inc.",
        "杭州雲杉機器\n人有限公司（Ｈａｎｇｚｈｏｕ Ｓｐｒｕｃｅ\nＲｏｂｏｔｉｃｓ Co., Ltd.，以下简称云杉）",
        f"{ROBOTS}（{SPRUCE}, a maker of inspection robots）",
    ],
)
def test_a_name_beside_its_english(page):
    best = rank(ROBOTS, page)[0]
    assert (best.translation, best.method) == (SPRUCE, "pages")
    assert best.confidence > 0.75
    assert best.evidence[0]["url"] == "page-0"


@pytest.mark.parametrize(
    ("name", "english", "after"),
    [
        ("深圳白鹭科技有限公司", "SHENZHEN EGRET TECH.CO.,LTD.", ""),
        ("晨帆电子（无锡）有限公司", "Morningsail Electronics (Wuxi) Ltd.", ""),
        ("贝尔坎综合理工学院", "École Polytechnique de Belcane", ""),
        ("岚峰路桥工程公司", "Lanfeng Road & Bridge Engineering Corp.", "，NYSE: LFRB"),
        ("哈洛维克作家协会", "Harlowick Writers' Association", "，成立于1950年"),
        ("汇澜", "Quorvex", ""),
    ],
)
def test_boundaries(name, english, after):
    assert rank(name, f"据悉，{name}（{english}{after}）昨日发表声明。")[0].translation == english


@pytest.mark.parametrize("gloss", ["{}，简称ILCA", "{}, ILCA", "{} (ILCA)", "ILCA, {}"])
def test_an_acronym_has_its_own_field(gloss):
    english = "International Lighthouse Conservation Association"
    best = rank("国际灯塔保护协会", f"国际灯塔保护协会（{gloss.format(english)}）昨日发表声明。")[0]
    assert (best.translation, best.acronym) == (english, "ILCA")


@pytest.mark.parametrize("ranking", ["learned", "paper"])
def test_an_affiliation_far_from_the_name(ranking):
    page = (
        f"陈立（南渚师范大学物理系） 王芳（南渚农业大学）\n{FILLER}\nMeasuring Soil Moisture\n"
        "Chen Li (Department of Physics, Nanzhu Normal University, Nanzhu 100000)\n"
        "Wang Fang (Nanzhu Agricultural University)"
    )
    best = rank("南渚师范大学", page, ranking=ranking)[0]
    assert best.translation == "Nanzhu Normal University"
    if ranking == "learned":
        (evidence,) = best.evidence
        assert "南渚师范大学" in evidence["snippet"]
        assert best.translation in evidence["snippet"]
        assert len(evidence["snippet"]) < 200


@pytest.mark.parametrize(
    ("name", "page"),
    [
        (ROBOTS, f"{ROBOTS}总裁彼得·莫斯（Peter Moss）出席了会议。"),
        (ROBOTS, f"{ROBOTS}（NASDAQ: HZSR）股价上涨。"),
        (ROBOTS, f"{ROBOTS}（股票代码：HZSR）股价上涨。"),
        (ROBOTS, f"{ROBOTS}（www.spruce-robots.example）"),
        (ROBOTS, f"{ROBOTS}发布了新产品 DeepCrawler Pro。"),
        (ROBOTS, f"出席的有塔维斯顿银行（Taviston Bank）、{ROBOTS}、诺尔维塔航空（Norvita Air）。"),
        ("南渚大学", "南渚大学出版社（Nanzhu University Press）出版了此书。"),
        ("星湾银行厦门分行", "星湾银行（Starbay Bank）宣布，星湾银行厦门分行今日开业。"),
    ],
)
def test_impostors_are_refused(name, page):
    assert [english for english in finds(rank(name, page), 0.3) if english != "Nanzhu University"] == []


def test_spellings_pool_and_the_well_cased_one_is_shown():
    answers = rank(ROBOTS, f"{ROBOTS}\nHANGZHOU SPRUCE ROBOTICS CO.,LTD", f"展商 {ROBOTS}（{SPRUCE}）")
    assert finds(answers, 0.05) == [SPRUCE]
    assert len(answers[0].evidence) == 2


def test_a_shortened_spelling_speaks_for_the_full_one():
    page = f"陈立，南渚师范大学（Nanzhu Normal Univ.）\n{FILLER}\nChen Li (Nanzhu Normal University)"
    assert finds(rank("南渚师范大学", page), 0.05) == ["Nanzhu Normal University"]


def test_an_acronym_alone_supports_the_guess_that_it_spells():
    (alone, *_), (glossed, *_) = (rank("国际灯塔协会", f"国际灯塔协会{gloss}发表声明。") for gloss in ("", "（ILA）"))
    assert (glossed.translation, glossed.method) == ("International Lighthouse Association", "composed")
    assert glossed.acronym == "ILA"
    assert glossed.confidence > alone.confidence


def test_a_guess_that_english_pages_use_gains(tmp_path):
    plain = Translator(sources=[]).translate("南渚师范大学")
    with IndexWriter(tmp_path) as writer:
        writer.add("a", f"She studied at {plain['translation']} until 1990.")
    seen = Translator(index=tmp_path, sources=[]).translate("南渚师范大学")
    assert (seen["translation"], seen["method"]) == (plain["translation"], "composed")
    assert seen["confidence"] > plain["confidence"]


def test_copies_of_a_page_count_once():
    page = "据悉，汇澜（Quorvex）昨日发表声明。"
    once, copied = rank("汇澜", page)[0], rank("汇澜", *(page + "\n" * n for n in range(5)))[0]
    assert copied.confidence == pytest.approx(once.confidence, abs=0.02)
    assert len(copied.evidence) == 1
    assert rank("汇澜", page, "总部在海边的汇澜（Quorvex）成立了。")[0].confidence > once.confidence


@pytest.mark.parametrize("ranking", ["learned", "paper"])
@pytest.mark.parametrize(
    "snippet",
    [
        f"{ROBOTS}（Hangzhou Spruce Robo...",
        f"{ROBOTS}（Hangzhou Spruce …",
        f"{ROBOTS}（Hangzhou Spruce Robotics Co., L…",
        f"...ruce Robotics Co., Ltd.（{ROBOTS}）",
    ],
)
def test_a_cut_name_is_never_returned(snippet, ranking):
    assert finds(rank(ROBOTS, snippet, stage=Stage.SEARCH, ranking=ranking)) == []


def test_a_suggestion_is_found_only_where_a_page_has_it():
    suggestion = Answer("Quorvex", 0.5, "suggested")
    confirmed = rank("汇澜公司", f"汇澜公司的年报\n{FILLER}\n© Quorvex", guesses=[suggestion])[0]
    assert (confirmed.translation, confirmed.method) == ("Quorvex", "pages")
    assert confirmed.confidence > 0.7
    unconfirmed = rank("汇澜公司", "汇澜公司的年报", guesses=[suggestion])[0]
    assert (unconfirmed.translation, unconfirmed.method, unconfirmed.evidence) == ("Quorvex", "suggested", [])


def test_a_branch_is_composed_from_its_parent():
    record = Translator(sources=[]).translate("星湾银行厦门分行", document="星湾银行（Starbay Bank）今日开业。")
    assert record["translation"] == "Starbay Bank Xiamen Branch"
    assert record["method"] == "composed"
    assert "Starbay Bank" in record["evidence"][0]["snippet"]


@pytest.mark.parametrize(
    ("name", "parent"),
    [
        ("星湾银行股份有限公司厦门分行营业部", "星湾银行股份有限公司"),
        ("云杉机器人（杭州）有限公司宁波分公司", "云杉机器人（杭州）有限公司"),
        ("南渚师范大学物理学院", "南渚师范大学"),
        (ROBOTS, None),
        ("厦门分行", None),
    ],
)
def test_parents(name, parent):
    direction = ChineseToEnglish()
    found = direction.parent(direction.parse([name])[0])
    assert (found and found.text) == parent


def test_a_dictionary_entry_is_cited():
    record = Translator(sources=[]).translate("世界卫生组织")
    assert (record["translation"], record["method"]) == ("World Health Organization", "glossary")
    assert record["evidence"][0]["source"] == "CC-CEDICT"


def test_a_megabyte_of_english_gives_a_short_list():
    answers = rank(ROBOTS, f"{ROBOTS}（{SPRUCE}）" + "Hangzhou Robotics Fair and Other Things " * 25_000)
    assert answers[0].translation == SPRUCE
    assert len(answers) < 20


def test_an_unknown_ranking_is_refused():
    with pytest.raises(OrgtransError, match="learned or paper"):
        ChineseToEnglish(ranking="best")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("ranking", ["learned", "paper"])
def test_any_page_gives_sound_answers(seed, ranking):
    rng = random.Random(seed)
    parts = [ROBOTS, "云杉", *SPRUCE.split(), *"()（）,.&'-…\n\t  1", "The", "of", "É", "ＡＢ", "...", "英文名称："]
    for _ in range(20):
        page = "".join(rng.choices(parts, k=rng.randrange(60)))
        answers = rank(ROBOTS, page, ranking=ranking, guesses=[Answer("The Spruce Co.", 0.1, "suggested")])
        assert sum(answer.confidence for answer in answers) <= 1.0001
        assert all(fold_key(english) in fold_key(page) for english in finds(answers))
