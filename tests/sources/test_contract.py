"""What holds for every network source."""

import pickle
import sqlite3
import zlib

import pytest
from services import CONTRACTS, ENGLISH, KEY, NAME, TEXT, Reply, connect
from services import server as server

from spacy_orgtrans.sources import http, network
from spacy_orgtrans.sources.base import Query
from spacy_orgtrans.sources.failures import DryRun, LastingFailure, SourceFailure
from spacy_orgtrans.sources.network import Network

pytestmark = pytest.mark.parametrize("name", CONTRACTS)

QUERY = Query(NAME, ("ocean",))
GOOD_LOOKING = {"padding": "x" * 200}
FAULTS = {
    "throttled": (Reply(b"<html>Too Many Requests</html>", 429), "throttled"),
    "server fault": (Reply({"error": "crash"}, 500), "server fault"),
    "login page": (Reply(b"<html>Sign in to the wifi</html>"), "not the JSON"),
    "half of the JSON": (Reply(b'{"results": [{"url'), "not the JSON"),
    "a list": (Reply([1, 2]), "not the JSON"),
    "another shape": (Reply({"status": "fine"}), "not in the service's format"),
    "cut off": (Reply(GOOD_LOOKING, fault="cut"), "cut off"),
    "dropped": (Reply(fault="drop"), "no connection"),
}


def says_english(hits):
    return [hit.translation or hit.text for hit in hits] in ([ENGLISH], [TEXT])


def test_asks_as_the_contract_says_and_finds_the_name(server, name):
    server.serve(name)
    hits = connect(name).search(QUERY)
    assert says_english(hits)
    assert name == "llm" or hits[0].url.startswith("http")
    request, contract = server.requests[0], CONTRACTS[name]
    assert f"{request.method} {request.path}" == contract.endpoint
    assert request.headers["User-Agent"].startswith("spacy_orgtrans/")
    assert NAME in str([request.params, request.body])
    if contract.key_header:
        assert request.headers[contract.key_header[0]] == contract.key_header[1]


def test_not_found_is_empty_and_cached(server, name):
    server.serve(name, found=False)
    assert connect(name, cache_days=1).search(QUERY) == []
    server.requests.clear()
    assert connect(name, cache_days=1).search(QUERY) == []
    assert server.requests == []


def test_the_page_after_the_last_is_empty(server, name):
    server.serve(name)
    assert connect(name).search(Query(NAME, page=1)) == []


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_retried_then_reported_and_never_cached(server, name, fault):
    reply, reason = FAULTS[fault]
    server.serve(name)
    source = connect(name, cache_days=1)
    server.script = [reply] * network.MAX_TRIES
    with pytest.raises(SourceFailure, match=reason):
        source.search(QUERY)
    assert len(server.requests) == network.MAX_TRIES
    server.script = [reply]
    assert says_english(source.search(QUERY))


@pytest.mark.parametrize("fault", ["silent", "trickle"])
def test_a_slow_reply_times_out(server, name, fault):
    server.answer = lambda seen: Reply(GOOD_LOOKING, fault=fault)
    run = Network()
    with pytest.raises(SourceFailure, match="timed out"):
        connect(name, run, timeout=0.05).search(QUERY)
    assert run.take_usage().sent == {name: 2}


@pytest.mark.parametrize("fault", ["", "gzip"])
def test_a_huge_reply_is_refused(server, monkeypatch, name, fault):
    monkeypatch.setattr(http, "MAX_REPLY_BYTES", 100_000)
    server.script = [Reply({"padding": "x" * 300_000}, fault=fault)]
    with pytest.raises(SourceFailure, match="larger than"):
        connect(name).search(QUERY)


def test_a_refusal_is_tried_once_and_says_what_to_do(server, name):
    server.answer = lambda seen: CONTRACTS[name].refusal
    source = connect(name)
    with pytest.raises(LastingFailure) as refused:
        source.search(QUERY)
    assert any(step in refused.value.advice for step in ("_API_KEY", "_URL", "ORGTRANS_CONTACT", "search.formats"))
    assert KEY not in f"{refused.value} {refused.value.advice}"
    with pytest.raises(SourceFailure, match="refuse"):
        source.search(Query("另一所大学"))
    assert len(server.requests) == 1


def test_a_redirect_is_not_followed(server, name):
    server.script = [Reply(status=302, headers={"Location": f"{server.url}/elsewhere"})]
    with pytest.raises(LastingFailure, match="redirects"):
        connect(name).search(QUERY)
    assert len(server.requests) == 1


def test_offline_replays_the_cache_and_admits_a_miss(server, name):
    server.serve(name)
    hits = connect(name, cache_days=1).search(QUERY)
    server.requests.clear()
    offline = connect(name, Network(offline=True), cache_days=1)
    assert offline.search(QUERY) == hits
    with pytest.raises(SourceFailure, match="offline"):
        offline.search(Query("另一所大学"))
    assert server.requests == []


def test_a_dry_run_shows_the_request_and_sends_nothing(server, name):
    run = Network(dry_run=True)
    with pytest.raises(DryRun):
        connect(name, run).search(QUERY)
    (planned,) = run.take_usage().planned
    method, path = CONTRACTS[name].endpoint.split()
    assert planned.startswith(f"{name}: {method} {server.url}{path} ")
    assert NAME in planned and KEY not in planned
    assert server.requests == []


def test_the_key_reaches_no_pickle_cache_or_error(server, tmp_path, name):
    server.answer = lambda seen: {**CONTRACTS[name].reply(seen, True), "echo": str(seen.headers)}
    source = connect(name, cache_days=1)
    source.search(QUERY)
    assert KEY.encode() not in pickle.dumps(source)
    assert says_english(pickle.loads(pickle.dumps(source)).search(QUERY))
    with sqlite3.connect(tmp_path / "cache" / "replies.sqlite") as cache:
        stored = [zlib.decompress(reply).decode() for (reply,) in cache.execute("SELECT reply FROM replies")]
    cache.close()
    assert stored and KEY not in str(stored)
    server.answer = lambda seen: Reply({"message": f"bad query from {seen.headers}"[-190:]}, 400)
    with pytest.raises(SourceFailure, match="HTTP 400") as failed:
        source.search(Query("另一所大学"))
    assert KEY not in str(failed.value)
