"""Cache, limits, retries and setting aside."""

import multiprocessing
import pickle
import shutil
import sqlite3
import time
from contextlib import closing, suppress
from email.utils import formatdate
from pathlib import Path

import pytest
from services import NAME, Reply, connect
from services import server as server

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.sources import cache, health, limits, network
from spacy_orgtrans.sources.base import Query
from spacy_orgtrans.sources.failures import SourceFailure
from spacy_orgtrans.sources.limits import Limits
from spacy_orgtrans.sources.network import Network

FIXTURES = Path(__file__).parents[1] / "fixtures"


class Clock:
    """Stands in for the time module: sleeping only moves the hands."""

    def __init__(self):
        self.now, self.sleeps = time.time(), []

    def time(self):
        return self.now

    monotonic = time

    def sleep(self, seconds):
        self.sleeps.append(seconds)
        self.now += seconds


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    for module in (cache, health, limits, network):
        monkeypatch.setattr(module, "time", clock)
    return clock


def test_a_rate_limit_is_a_sliding_window_shared_through_the_file(tmp_path, clock):
    one, other = (Limits(tmp_path / "limits.sqlite") for _ in range(2))
    assert one.acquire("a", 2, 60) == 0
    clock.sleep(10)
    assert other.acquire("a", 2, 60) == 0
    assert one.acquire("a", 2, 60) == pytest.approx(50)
    assert one.acquire("b", 2, 60) == 0
    clock.sleep(50)
    assert other.acquire("a", 2, 60) == 0
    other.pause("b", 30)
    assert one.acquire("b", 2, 60) == pytest.approx(30)


def test_requests_keep_the_pace(server, clock):
    server.serve("searxng")
    source, started = connect("searxng", per_minute=30), clock.now
    for number in range(4):
        source.search(Query(f"{NAME}{number}"))
    assert clock.now - started == pytest.approx(6)


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_waited_out(server, clock, as_date):
    server.serve("searxng")
    server.script = [Reply(b"", 429, {"Retry-After": formatdate(time.time() + 90, usegmt=True) if as_date else 90})]
    assert connect("searxng").search(Query(NAME))
    assert 60 < sum(clock.sleeps) < 91


def test_a_long_pause_is_a_failure_for_every_run_on_the_machine(server, clock):
    server.script = [Reply(b"", 429, {"Retry-After": 3000})]
    for _ in range(2):
        with pytest.raises(SourceFailure, match="long pause"):
            connect("searxng").search(Query(NAME))
    assert len(server.requests) == 1


def test_backoff_grows_with_jitter(server, clock, monkeypatch):
    monkeypatch.setattr(network, "FIRST_BACKOFF", 1.0)
    server.answer = lambda seen: Reply(b"", 503, {"Retry-After": "soon"})
    with pytest.raises(SourceFailure):
        connect("searxng").search(Query(NAME))
    shares = [sleep / 2**number for number, sleep in enumerate(clock.sleeps)]
    assert len(set(shares)) == network.MAX_TRIES - 1
    assert all(0.5 <= share <= 1.5 for share in shares)


def test_a_failing_source_is_set_aside_and_later_tried_again(server, clock):
    server.answer = lambda seen: Reply(fault="drop")
    source = connect("searxng")

    def fail_for_many_names():
        for number in range(50):
            with pytest.raises(SourceFailure, match="no connection"):
                source.search(Query(f"{NAME}{number}"))

    fail_for_many_names()
    assert len(server.requests) == health.MAX_STRIKES
    clock.sleep(health.FIRST_REST + 1)
    fail_for_many_names()
    assert len(server.requests) == health.MAX_STRIKES + 1
    clock.sleep(2 * health.FIRST_REST + 1)
    server.serve("searxng")
    assert source.search(Query(NAME))


def test_replies_expire_but_offline_still_replays_them(server, clock):
    server.serve("searxng")
    hits = connect("searxng").search(Query(NAME))
    clock.sleep(31 * cache.DAY)
    assert connect("searxng", Network(offline=True)).search(Query(NAME)) == hits
    assert len(server.requests) == 1
    connect("searxng").search(Query(NAME))
    assert len(server.requests) == 2


def test_the_budget_counts_retries_but_not_the_cache(server):
    server.serve("searxng")
    server.script = [Reply(b"", 500)]
    run = Network(max_queries=2)
    source = connect("searxng", run)
    assert source.search(Query(NAME)) == source.search(Query(NAME))
    with pytest.raises(SourceFailure, match="limit of 2 queries"):
        source.search(Query("另一所大学"))
    assert run.take_usage().summary() == ["searxng: 2 requests sent, 1 answered from the cache"]
    assert run.take_usage().summary() == []


def _ask_many(source, worker):
    for number in range(10):
        with suppress(SourceFailure):
            source.search(Query(f"{NAME}{worker}-{number}"))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.parametrize("used_before", [False, True])
def test_processes_share_one_budget_and_one_cache(server, tmp_path, used_before):
    server.serve("searxng")
    source = connect("searxng", Network(max_queries=25))
    if used_before:
        source.search(Query(NAME))
    copies = [source, source, pickle.loads(pickle.dumps(source))]
    fork = multiprocessing.get_context("fork")
    workers = [fork.Process(target=_ask_many, args=(copy, number)) for number, copy in enumerate(copies)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert [worker.exitcode for worker in workers] == [0, 0, 0]
    assert len(server.requests) == 25
    with closing(sqlite3.connect(tmp_path / "cache" / "replies.sqlite")) as stored:
        assert stored.execute("SELECT count(*) FROM replies").fetchone() == (25,)


def test_format_1_still_opens(tmp_path, clock):
    for name in ("replies-1.sqlite", "limits-1.sqlite"):
        shutil.copy(FIXTURES / name, tmp_path)
    assert cache.ReplyCache(tmp_path / "replies-1.sqlite").get("request", float("inf")) == {"results": [NAME]}
    stored = Limits(tmp_path / "limits-1.sqlite")
    assert [stored.spend("run", 2), stored.spend("run", 2)] == [True, False]


def test_a_newer_or_damaged_cache_is_refused_and_left_alone(server, tmp_path):
    path = tmp_path / "replies.sqlite"
    with closing(sqlite3.connect(path)) as newer:
        newer.execute("PRAGMA user_version = 2")
    before = path.read_bytes()
    with pytest.raises(OrgtransError, match="has format 2"):
        connect("searxng", Network(cache=tmp_path)).search(Query(NAME))
    assert path.read_bytes() == before
    path.write_bytes(b"not a database" * 100)
    with pytest.raises(OrgtransError, match="Delete the file"):
        connect("searxng", Network(cache=tmp_path)).search(Query(NAME))
