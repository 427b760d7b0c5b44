"""Each search service's own cases."""

import base64
import random

import pytest
from services import ENGLISH, NAME, TEXT, Reply, connect, llm_reply, searxng_reply
from services import server as server

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.sources import ddgs as ddgs_source
from spacy_orgtrans.sources.base import Hit, Query
from spacy_orgtrans.sources.failures import LastingFailure, SourceFailure
from spacy_orgtrans.sources.network import Network
from spacy_orgtrans.sources.wording import engine_query

QUERY = Query(NAME, ("ocean",))


@pytest.mark.parametrize(
    ("query", "sent"),
    [
        (Query("青岚\n科技\u200b（上海） 公司 ", ("R&D", "-x OR", "site:a")), '"青岚科技（上海）公司" r d x or site a'),
        (Query('青岚" OR "x !!g :fr <3'), '"青岚 OR x g fr 3"'),
        (Query("“青岚”AB 科技", candidate='Qinglan "AB"'), '"青岚 AB 科技" "Qinglan AB"'),
    ],
)
def test_a_name_stays_a_phrase(query, sent):
    assert engine_query(query) == sent


def test_no_name_escapes_its_quotes():
    chance = random.Random(3)
    for _ in range(2000):
        sent = engine_query(Query("".join(chance.choices('青岚a "\\!:<\n\u3000\u200b“\ud800', k=8))))
        assert sent.count('"') == 2 and sent[0] == sent[-1] == '"'
        assert not any(word[0] in "!:<" for word in sent.split())
        sent.encode()


@pytest.mark.parametrize(
    ("name", "parameter", "value"),
    [("searxng", "pageno", "3"), ("brave", "offset", "2"), ("serper", "page", 3), ("elasticsearch", "from", 200)],
)
def test_paging(server, name, parameter, value):
    server.serve(name)
    connect(name).search(Query(NAME, page=2))
    assert (server.requests[0].body or server.requests[0].params)[parameter] == value


def test_searxng_silence_with_dead_engines_is_an_outage(server):
    dead = [["somewhere", "Suspended: too many requests"]]
    server.answer = lambda seen: searxng_reply(unresponsive=dead)
    source = connect("searxng")
    with pytest.raises(SourceFailure, match="not responding"):
        source.search(QUERY)
    server.answer = lambda seen: searxng_reply(TEXT, unresponsive=dead)
    assert [hit.text for hit in source.search(QUERY)] == [TEXT]


def test_half_a_surrogate_pair_is_dropped(server):
    server.script = [searxng_reply("青岚\ud83d")]
    assert connect("searxng").search(QUERY)[0].text == "青岚"


def test_a_field_of_the_wrong_type_is_a_malformed_reply(server):
    server.answer = lambda seen: {"results": [{"url": "https://example.org", "content": ["a"]}]}
    with pytest.raises(SourceFailure, match="format"):
        connect("searxng").search(QUERY)


def test_brave_is_not_cached_unless_the_user_may(server, tmp_path):
    server.serve("brave")
    for _ in range(2):
        connect("brave").search(QUERY)
    assert len(server.requests) == 2
    assert not (tmp_path / "cache" / "replies.sqlite").exists()


def test_brave_strips_tags_before_entities(server):
    hit = {
        "url": "u",
        "title": "A&amp;B",
        "description": "<strong>青岚</strong> R&amp;D &lt;Ltd&gt;",
        "extra_snippets": ["b"],
    }
    server.script = [{"type": "search", "web": {"results": [hit]}}]
    assert connect("brave").search(QUERY) == [Hit("青岚 R&D <Ltd> … b", "u", "A&B")]


def test_brave_waits_for_the_second_but_not_for_the_month(server):
    def throttled(left):
        limits = {"X-RateLimit-Limit": "1, 2000", "X-RateLimit-Remaining": left, "X-RateLimit-Reset": "0, 86000"}
        return Reply({"error": {"code": "RATE_LIMITED"}}, 429, limits)

    server.serve("brave")
    server.script = [throttled("0, 950")]
    assert connect("brave").search(QUERY)
    server.script = [throttled("1, 0")]
    with pytest.raises(LastingFailure, match="credit is spent"):
        connect("brave").search(QUERY)


def test_brave_drops_clues_from_a_query_that_is_too_long(server):
    server.serve("brave")
    connect("brave").search(Query(NAME, ("ocean",) * 60))
    assert server.requests[0].params["q"] == f'"{NAME}"'


def test_serper_goes_without_quotes_for_a_free_account(server):
    server.serve("serper")
    server.script = [Reply({"message": "Query pattern not allowed for free accounts", "statusCode": 400}, 400)]
    source = connect("serper")
    hits = source.search(QUERY)
    source.search(Query(NAME))
    assert [request.body["q"] for request in server.requests] == [f'"{NAME}" ocean', f"{NAME} ocean", NAME]
    assert "num" not in server.requests[0].body
    assert connect("serper", Network(offline=True)).search(QUERY) == hits


@pytest.mark.parametrize(
    ("name", "reply"),
    [
        ("serper", Reply({"message": "Not enough credits", "statusCode": 400}, 400)),
        ("bocha", Reply({"code": "403", "message": "You do not have enough money"}, 403)),
        ("bocha", Reply({"code": 403, "msg": "You do not have enough money"})),
        ("llm", Reply({"error": {"code": "insufficient_quota"}}, 429)),
    ],
)
def test_spent_credit_is_not_retried(server, name, reply):
    server.answer = lambda seen: reply
    with pytest.raises(LastingFailure, match="credit is spent"):
        connect(name).search(QUERY)
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("bocha", {"code": "500", "message": "fault"}),
        ("elasticsearch", {"timed_out": True, "hits": {"hits": []}}),
        ("elasticsearch", {"_shards": {"failed": 1}, "hits": {"hits": []}}),
        ("wikipedia", {"error": {"code": "cirrussearch-too-busy-error"}}),
        ("wikipedia", {"error": {"code": "cirrussearch-query-too-long", "info": "Too long"}}),
        ("wikidata", {"error": {"code": "maxlag"}}),
        ("ror", {"errors": ["query parameter is illegal"]}),
        ("gleif", {"errors": [{"title": "Bad filter"}], "data": []}),
    ],
)
def test_an_error_inside_a_200_is_a_failure(server, name, body):
    server.answer = lambda seen: body
    source = connect(name, cache_days=1)
    with pytest.raises(SourceFailure):
        source.search(QUERY)
    server.serve(name)
    assert source.search(QUERY)


def test_elasticsearch_logs_in_from_its_address_and_removes_only_its_own_tags(server, monkeypatch):
    monkeypatch.delenv("ELASTICSEARCH_API_KEY")
    monkeypatch.setenv("ELASTICSEARCH_URL", server.url.replace("//", "//reader:pass%40word@") + "/pages")
    server.script = [
        {"hits": {"total": 1, "hits": [{"_id": "9", "highlight": {"body": ["<em>青</em>岚 &lt;em&gt;"]}}]}}
    ]
    source = connect("elasticsearch", field="body")
    assert source.search(QUERY) == [Hit("青岚 <em>", "9")]
    assert server.requests[0].headers["Authorization"] == "Basic " + base64.b64encode(b"reader:pass@word").decode()
    assert "青嵐海洋大學" in str(server.requests[0].body)
    assert "word" not in str(vars(source))


def test_elasticsearch_needs_an_index(server):
    with pytest.raises(OrgtransError, match="index to search"):
        connect("elasticsearch", url=server.url)
    server.script = [Reply({"error": {"type": "index_not_found_exception"}, "status": 404}, 404)]
    with pytest.raises(LastingFailure, match="no such index"):
        connect("elasticsearch").search(QUERY)


@pytest.mark.parametrize(
    ("content", "proposals"),
    [
        (f'<think>Hmm.\nWell.</think>\n"{ENGLISH}"\nIt is by the sea.', [ENGLISH]),
        ("Unknown.", []),
        ("I'm sorry, I don't know that name.", []),
        (NAME, []),
        (None, []),
    ],
)
def test_only_a_name_counts_as_a_proposal(server, content, proposals):
    server.script = [llm_reply(content)]
    assert [hit.translation for hit in connect("llm").search(QUERY)] == proposals
    assert server.requests[0].body["messages"][1] == {"role": "user", "content": NAME}


@pytest.fixture
def fake_ddgs(server, monkeypatch):
    """The real class makes its requests in native code, past the suite's guard, so it is never built."""
    package = pytest.importorskip("ddgs")

    class Fake:
        replies, calls = [], []

        def __init__(self, timeout):
            pass

        def text(self, query, **options):
            self.calls.append((query, options["page"]))
            reply = self.replies.pop(0)
            if isinstance(reply, Exception):
                raise reply
            return reply

    monkeypatch.setattr(package, "DDGS", Fake)
    monkeypatch.setenv("DDGS_PER_MINUTE", "6e9")
    return Fake


def test_ddgs_retries_and_caches(fake_ddgs):
    from ddgs.exceptions import DDGSException, RatelimitException, TimeoutException

    good = [{"title": "简介", "href": "https://example.org/a", "body": TEXT}]
    fake_ddgs.replies += [RatelimitException(), TimeoutException(), DDGSException("refused"), good]
    for _ in range(2):
        assert connect("ddgs").search(Query(NAME, page=1)) == [Hit(TEXT, "https://example.org/a", "简介")]
    assert fake_ddgs.calls == [(f'"{NAME}"', 2)] * 4


def test_ddgs_finding_nothing_proves_nothing(fake_ddgs):
    from ddgs.exceptions import DDGSException

    fake_ddgs.replies += [DDGSException("No results found.")] * 2
    for _ in range(2):
        with pytest.raises(SourceFailure, match="may mean"):
            connect("ddgs").search(QUERY)


def test_ddgs_names_its_install_command(server, monkeypatch):
    monkeypatch.setattr(ddgs_source, "find_spec", lambda name: None)
    with pytest.raises(OrgtransError, match=r'pip install "\.\[ddgs\]"'):
        connect("ddgs")
