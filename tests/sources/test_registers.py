"""A record counts only for the very name asked."""

import pytest
from services import ENGLISH, NAME, connect, gleif_record, ror_record, wikidata_item, wikipedia_page
from services import server as server

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.sources.base import Hit, Query

TRADITIONAL = "青嵐海洋大學"
ALTERNATIVE, PREVIOUS = "ALTERNATIVE_LANGUAGE_LEGAL_NAME", "PREVIOUS_LEGAL_NAME"
PREFERRED, AUTO = "PREFERRED_ASCII_TRANSLITERATED_LEGAL_NAME", "AUTO_ASCII_TRANSLITERATED_LEGAL_NAME"


def translations(source, name=NAME, **settings):
    return [hit.translation for hit in connect(source, **settings).search(Query(name))]


def statement(value, rank="normal", ended=False):
    return {
        "rank": rank,
        "mainsnak": {"datavalue": {"value": value}},
        **({"qualifiers": {"P582": []}} if ended else {}),
    }


def official(text, language, **more):
    return statement({"text": text, "language": language}, **more)


def serve_item(server, item, matched=NAME):
    listing = {"search": [{"id": "Q1", "match": {"text": matched}}]}
    server.answer = lambda seen: {"entities": {"Q1": item}} if "ids" in seen.params else listing


@pytest.mark.parametrize(
    ("labels", "claims", "expected"),
    [
        ({"zh-hant": TRADITIONAL, "en": ENGLISH}, {}, [ENGLISH]),
        ({"zh": NAME, "mul": ENGLISH}, {}, [ENGLISH]),
        ({"zh": NAME, "mul": NAME}, {}, []),
        ({"zh": "青岚大学", "en": "Qinglan University"}, {}, []),
        ({"zh": NAME, "en": ENGLISH}, {"P31": [statement({"id": "Q4167410"})]}, []),
        ({"zh": "青岚", "en": "Qinglan"}, {"P1448": [official(NAME, "zh"), official(ENGLISH, "en")]}, [ENGLISH]),
        ({"zh": "青岚", "en": "Qinglan"}, {"P1448": [official(NAME, "zh", ended=True)]}, []),
        (
            {"zh": NAME},
            {
                "P1448": [
                    official("Old", "en", ended=True),
                    official("Wrong", "en", rank="deprecated"),
                    {"rank": "normal", "mainsnak": {"snaktype": "novalue"}},
                    official(ENGLISH, "en"),
                ]
            },
            [ENGLISH],
        ),
    ],
)
def test_wikidata(server, labels, claims, expected):
    serve_item(server, wikidata_item(labels, claims=claims))
    assert translations("wikidata") == expected


def test_wikidata_ignores_a_prefix_match_and_tries_the_other_script(server):
    serve_item(server, wikidata_item({"zh": NAME, "en": ENGLISH}), matched=f"{NAME}附属中学")
    assert translations("wikidata") == []
    assert [request.params["search"] for request in server.requests] == [NAME, TRADITIONAL]


def test_wikidata_takes_a_label_with_its_legal_form_and_gives_the_acronym(server):
    item = wikidata_item(
        {"zh": "青岚银行", "en": "Bank of Qinglan"}, aliases={"en": [{"value": "Qing"}, {"value": "BOQ"}]}
    )
    serve_item(server, item, matched="青岚银行股份有限公司")
    (hit,) = connect("wikidata").search(Query("青岚银行股份有限公司"))
    assert (hit.translation, hit.acronym, hit.url) == ("Bank of Qinglan", "BOQ", f"{server.url}/wiki/Q1")


def test_wikidata_has_korean_and_gleif_has_not(server):
    serve_item(server, wikidata_item({"zh": NAME, "ko": "칭란 해양 대학"}))
    assert translations("wikidata", pair="zh-ko") == ["칭란 해양 대학"]
    with pytest.raises(OrgtransError, match="nothing for the pair zh-ko"):
        connect("gleif", pair="zh-ko")


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ({"converted": [{"from": NAME, "to": TRADITIONAL}], "pages": [wikipedia_page(TRADITIONAL)]}, [ENGLISH]),
        ({"pages": [wikipedia_page(english=f"{ENGLISH} (China)")]}, [ENGLISH]),
        ({"redirects": [{"from": NAME, "to": "青岚大学"}], "pages": [wikipedia_page("青岚大学")]}, []),
        ({"redirects": [{"from": NAME, "to": NAME, "tofragment": "分校"}], "pages": [wikipedia_page()]}, []),
        ({"pages": [wikipedia_page(english="Qinglan University#Campuses")]}, []),
        ({"pages": [wikipedia_page(pageprops={"disambiguation": ""})]}, []),
        ({"pages": [{"ns": 0, "title": NAME}]}, []),
    ],
)
def test_wikipedia_titles(server, reply, expected):
    server.serve("wikipedia", found=False)
    server.script = [{"query": reply}]
    assert translations("wikipedia") == expected


def test_wikipedia_falls_back_on_snippets_and_never_sends_two_titles(server):
    found = {"title": "青岚 市", "snippet": '<span class="searchmatch">青岚</span>大学（Q&amp;L）'}
    server.script = [{"query": {"search": [found]}}]
    link = f"{server.url}/wiki/%E9%9D%92%E5%B2%9A_%E5%B8%82"
    assert connect("wikipedia").search(Query("青岚|大学?")) == [Hit("青岚大学（Q&L） …", link, "青岚 市")]
    assert [request.params["srsearch"] for request in server.requests] == ['"青岚|大学"']


def test_wikimedia_sites_share_a_limit_that_contact_details_raise(server, monkeypatch):
    server.serve("wikidata")
    monkeypatch.delenv("WIKIDATA_PER_MINUTE")
    assert connect("wikidata").pace == (10, 60)
    monkeypatch.setenv("ORGTRANS_CONTACT", "me@example.org\r\nX: 一")
    source = connect("wikidata")
    source.search(Query(NAME))
    assert source.pace == (200, 60)
    assert "(me@example.orgX:)" in server.requests[0].headers["User-Agent"]
    for variable in ("WIKIDATA_URL", "WIKIPEDIA_URL"):
        monkeypatch.delenv(variable)
    assert connect("wikidata").service == connect("wikipedia").service


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ([gleif_record(NAME)], []),
        ([gleif_record(f"{NAME}出版社", [(ENGLISH, "en", ALTERNATIVE)])], []),
        ([gleif_record("青岚大学", [(NAME, "zh", PREVIOUS), (ENGLISH, "en", ALTERNATIVE)])], []),
        ([gleif_record(NAME, [("Old Name", "en", PREVIOUS)], [("QING LAN HAI YANG DA XUE", "zh", AUTO)])], []),
        ([gleif_record(NAME, (), [("Qing Lan You Xian Gong Si", "zh", PREFERRED)])], []),
        ([gleif_record(NAME, (), [(ENGLISH, "zh", PREFERRED)])], [ENGLISH]),
        ([gleif_record(ENGLISH, [(TRADITIONAL, "zh", ALTERNATIVE)])], [ENGLISH]),
        (
            [
                gleif_record(NAME, [("Closed Ltd.", "en", ALTERNATIVE)], status="INACTIVE"),
                gleif_record(NAME, [(ENGLISH, "en", ALTERNATIVE)]),
            ],
            [ENGLISH],
        ),
    ],
)
def test_gleif(server, records, expected):
    server.answer = lambda seen: {"data": records}
    assert translations("gleif") == expected


def test_gleif_tries_both_brackets_and_sends_no_operator(server):
    server.serve("gleif", found=False)
    translations("gleif", "!青岚（上海）A,B")
    assert [request.params["filter[entity.names]"] for request in server.requests] == [
        "青岚(上海)A B",
        "青岚（上海）A B",
    ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (
            [("Universidad Qinglan", "es", "ror_display"), (ENGLISH, "en", "label"), (TRADITIONAL, "zh", "label")],
            [ENGLISH],
        ),
        ([(ENGLISH, "en", "label"), (f"{NAME}附属医院", "zh", "label")], []),
        ([(ENGLISH, "en", "label"), (NAME, "zh", "alias")], []),
        ([("QOU", None, "acronym"), (NAME, "zh", "ror_display label")], []),
    ],
)
def test_ror(server, names, expected):
    server.answer = lambda seen: {"items": [ror_record(*names)]}
    assert translations("ror") == expected


def test_ror_escapes_its_query_and_sends_a_client_id(server, monkeypatch):
    monkeypatch.setenv("ROR_CLIENT_ID", "client-1")
    server.serve("ror")
    translations("ror", '青岚(上海)"A/B"')
    assert server.requests[0].params == {"query": r'"青岚\(上海\)\"A\/B\""'}
    assert server.requests[0].headers["Client-Id"] == "client-1"
