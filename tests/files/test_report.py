import csv
import io
import json
import random
import re

import pytest
from browser import CHROMIUM, Browser
from typer.testing import CliRunner

from spacy_orgtrans.cli.main import app
from spacy_orgtrans.files.report import Report
from spacy_orgtrans.files.report.writer import PASSAGE_LENGTH


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs chromium on PATH")
    running = Browser(tmp_path_factory.mktemp("browser"))
    yield running
    running.close()


def record(name, translation, confidence=0.5, method="composed", others=(), **fields):
    candidates = [(translation, confidence, method), *((other, 0.1, "composed") for other in others)]
    return {
        "name": name,
        "translation": translation,
        "acronym": None,
        "confidence": confidence,
        "method": method,
        "candidates": [{"translation": t, "confidence": c, "method": m} for t, c, m in candidates if t],
        "chunks": [],
        "evidence": [],
        "warnings": [],
        **fields,
    }


def evidence(url, snippet="…", source="index"):
    return {"source": source, "url": url, "snippet": snippet}


BANK = record(
    "星湾银行",
    "Starbay Bank",
    0.97,
    "pages",
    chunks=[
        {"text": "星湾", "start": 0, "end": 2, "label": "NC"},
        {"text": "银行", "start": 2, "end": 4, "label": "KC"},
    ],
    evidence=[evidence("https://a.example/1", "据星湾银行（Starbay Bank）称")],
)
SHIPPER = record("锦澄物流", "Jincheng Logistics", 0.3, others=["Golden Clear Logistics"])
LISTED = record("白鹭电子", "Egret Electronics", 1.0, "glossary", evidence=[evidence("", source="glossary")])
NOTHING = record("本公司", None, 0.0, "none", warnings=["wikidata: timed out"])


def page(names=(), documents=(), title="list", links=None):
    text = io.StringIO()
    with Report(text, title, links) as report:
        for name in names:
            report.add_name(name)
        for document in documents:
            report.add_document(document)
    return text.getvalue()


@pytest.fixture
def show(browser, tmp_path):
    def show(*args, **options):
        (tmp_path / "report.html").write_text(page(*args, **options), "utf-8")
        browser.open(tmp_path / "report.html")

    yield show
    assert browser.errors() == []
    browser.evaluate("localStorage.clear()")


def document(text, *records, id="a.txt"):
    entities, end = [], 0
    for one in records:
        start = text.index(one["name"], end)
        end = start + len(one["name"])
        entities.append({**one, "start": start, "end": end})
    return {"id": id, "text": text, "entities": entities}


def names_shown(browser):
    return browser.texts(".row > [lang=zh]")


def downloaded(browser):
    return list(csv.reader(io.StringIO(browser.download("#download").decode("utf-8-sig"))))[1:]


def test_passages_hold_the_whole_text_in_pieces_of_bounded_length():
    rng = random.Random(0)
    for breaks in ("", "\n"):
        parts = rng.choices(["星湾银行", "😀", "字" * 3000, "</script>", breaks], k=200)
        text = "".join(parts)
        data = re.search(
            'x-ndjson">(.*?)</script>', page(documents=[document(text, *[BANK] * parts.count("星湾银行"))]), re.S
        )
        passages = [
            "".join(piece if isinstance(piece, str) else piece[0] for piece in item["pieces"])
            for item in map(json.loads, data[1].strip().split("\n"))
            if "pieces" in item
        ]
        assert "".join(passages) == text
        assert max(map(len, passages)) < 2 * PASSAGE_LENGTH


def test_the_least_certain_come_first_and_guesses_are_marked(browser, show):
    show([BANK, SHIPPER, BANK, NOTHING])
    assert names_shown(browser) == ["本公司", "锦澄物流", "星湾银行×2"]
    assert browser.texts(".row .badge") == ["None", "Guess", "Found"]
    assert browser.texts(".warning") == ["wikidata: timed out"]
    assert browser.evaluate("document.getElementById('download').disabled")
    assert len(browser.requests()) == 1


def test_filters(browser, show):
    show([BANK, SHIPPER, NOTHING])
    browser.click("#filters [value=guessed]")
    assert names_shown(browser) == ["锦澄物流"]
    browser.click("#filters [value=all]")
    browser.type("#search", "STARBAY")
    assert names_shown(browser) == ["星湾银行"]
    browser.type("#search", "没有")
    assert browser.texts("#rows") == ["No name matches."]


def test_chunks_word_links_and_evidence(browser, show):
    links = [{"zh_start": 2, "zh_end": 4, "en_start": 8, "en_end": 12, "score": 0.9}]
    show([BANK], links=lambda name, english: links)
    assert browser.texts(".chunk") == ["星湾name", "银行keyword"]
    assert browser.texts(".word.KC") == ["银行", "Bank"]
    assert len(browser.texts(".links path")) == 1
    assert browser.texts("blockquote mark") == ["星湾银行", "Starbay Bank"]
    assert browser.texts("cite") == ["index · https://a.example/1"]


def test_a_correction_shows_in_the_text_and_covers_short_forms(browser, show):
    text = "😀锦澄物流（下称锦澄）向星湾银行借款。"
    short = {**SHIPPER, "name": "锦澄", "full_name": "锦澄物流"}
    show(documents=[document("无", id="empty.txt"), document(text, SHIPPER, short, BANK)])
    assert browser.texts("#text") == ["😀锦澄物流Jincheng Logistics（下称锦澄）向星湾银行Starbay Bank借款。"]
    assert names_shown(browser) == ["锦澄物流×2", "星湾银行"]
    browser.type("#correction", "JC Freight")
    browser.press("Enter")
    assert browser.texts("#text .reviewed") == ["锦澄物流JC Freight", "锦澄"]
    assert browser.texts("#detail h2") == ["星湾银行"]
    browser.click("#text .mention", 1)
    assert browser.texts("#detail h2") == ["锦澄物流"]


def test_only_reviewed_names_and_earlier_corrections_are_downloaded(browser, show):
    names = [BANK, SHIPPER, LISTED]
    show(names)
    assert downloaded(browser) == [["白鹭电子", "Egret Electronics"]]
    browser.click(".candidate input", 1)
    show(names)  # decisions outlast a reload
    assert downloaded(browser) == [["白鹭电子", "Egret Electronics"], ["锦澄物流", "Golden Clear Logistics"]]
    browser.click("#undo")
    browser.press("ArrowDown")
    browser.click("#confirm")
    assert downloaded(browser) == [["白鹭电子", "Egret Electronics"], ["星湾银行", "Starbay Bank"]]


def test_text_stays_text_and_only_web_links_are_live(browser, show):
    markup = '</script><!--<script><b id="made">$data ${title} (\\\u2028'
    urls = ["javascript:void(0)", "data:text/html,a", "file:///a.txt", " javascript://http://", "HTTPS://a.example/"]
    odd = record(markup, markup, evidence=[evidence(url, markup, markup) for url in urls], warnings=[markup])
    show(documents=[document(markup * 2, odd, id=markup)], title=markup)
    assert browser.texts("#made") == []
    assert browser.texts("h1") == browser.texts("#detail h2") == browser.texts(".warning") == [markup]
    assert browser.texts("a") == ["HTTPS://a.example/"]


def test_the_policy_refuses_any_other_script(browser, show):
    show([BANK])
    browser.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")
    assert browser.evaluate("window.ran") is None
    assert "Content Security Policy" in str(browser.errors())
    browser.events.clear()


def test_ten_thousand_names_put_one_page_of_rows_in_the_dom(browser, show):
    show([record(f"第{n}工厂", f"Factory No. {n}", 1 - n / 10_000) for n in range(10_000)])
    assert browser.evaluate("document.querySelectorAll('*').length") < 1000
    browser.click("#next")
    assert browser.texts("#range") == ["101–200 of 10,000 names"]
    assert names_shown(browser)[0] == "第9899工厂"
    browser.type("#search", "no. 1234")
    assert names_shown(browser) == ["第1234工厂"]


def test_an_empty_report(browser, show):
    show()
    assert browser.texts("#rows") == ["No names were found."]


def test_list_report_correction_glossary_list_again(browser, tmp_path):
    corrections = {
        "重庆锦澄物流有限公司": 'Jin "Cheng", Freight; Ltd.',
        "成都岚峰精密仪器有限公司": "=Lanfeng+1",
        "深圳市白鹭电子有限公司": "'s Hertogenbosch Égret",
        "+禾木包装": "'@Homewood",
        "东屿研究所": "007",
        "星灣 商業銀行（香港）": "Starbay | HK",
    }
    names, report, glossary = tmp_path / "names.csv", tmp_path / "report.html", tmp_path / "glossary.csv"
    names.write_text("\n".join(["名称", *corrections, "青岛澜川海洋科技有限公司"]), "gb18030")
    assert CliRunner().invoke(app, ["translate", str(names), "--format", "html", "-o", str(report)]).exit_code == 0
    browser.open(report)
    for name, english in corrections.items():
        browser.type("#search", name)
        browser.type("#correction", english)
        browser.press("Enter")
    glossary.write_bytes(browser.download("#download"))
    assert browser.errors() == []
    assert not any(cell[0] in "=+-@" for row in downloaded(browser) for cell in row)

    again = CliRunner().invoke(app, ["translate", str(names), "--glossary", str(glossary), "--format", "jsonl"])
    records = list(map(json.loads, again.stdout.splitlines()))
    assert {r["name"]: r["translation"] for r in records if r["method"] == "glossary"} == corrections
    assert records[-1]["method"] == "composed"

    CliRunner().invoke(app, ["translate", str(names), "--glossary", str(glossary), "-o", str(report)])
    browser.open(report)
    assert dict(downloaded(browser)) == dict(csv.reader(glossary.read_text("utf-8-sig").splitlines()[1:]))
