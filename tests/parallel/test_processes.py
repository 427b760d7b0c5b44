import json
import multiprocessing
from contextlib import ExitStack
from functools import partial
from itertools import count, islice

import pytest
from parallel_jobs import NAMES, Translate, slow_at_first
from services import searxng_reply
from services import server as server
from typer.testing import CliRunner

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.cli.main import app
from spacy_orgtrans.parallel.processes import map_on_processes, ordered_map
from spacy_orgtrans.parallel.worker import batched


def translate(*options, names=NAMES * 30):
    arguments = ["translate", "-", "--format", "jsonl", *options]
    return CliRunner().invoke(app, arguments, input="\n".join(names), catch_exceptions=False)


def test_results_keep_their_order_and_little_is_read_ahead():
    endless = count()
    with ExitStack() as stack:
        assert list(islice(ordered_map(slow_at_first, endless, 2, stack), 20)) == list(range(0, 40, 2))
    assert next(endless) <= 28
    assert multiprocessing.active_children() == []


def test_batches_close_by_count_or_weight():
    assert list(batched(["a", "b", "c", "dddd", "e"], 3, len, 4)) == [["a", "b", "c"], ["dddd"], ["e"]]


def test_workers_change_nothing():
    one, two = translate(), translate("--workers", "2")
    assert (two.stdout, two.stderr) == (one.stdout, one.stderr)


@pytest.mark.parametrize(
    "start", [method for method in ("fork", "spawn") if method in multiprocessing.get_all_start_methods()]
)
def test_no_query_is_sent_twice_even_without_a_cache(server, monkeypatch, start):
    monkeypatch.setattr("spacy_orgtrans.parallel.processes.START_METHOD", start)
    monkeypatch.setenv("SEARXNG_CACHE_DAYS", "0")
    server.answer = lambda seen: searxng_reply(f"{NAMES[0]}（Hangzhou Bluehaze Technology Co., Ltd.）")
    one = translate("--source", "searxng", names=NAMES * 4)
    asked = sorted(json.dumps(seen.params) for seen in server.requests)
    server.requests.clear()
    two = translate("--source", "searxng", "--workers", "2", names=NAMES * 4)
    assert sorted(json.dumps(seen.params) for seen in server.requests) == asked
    assert (two.stdout, two.stderr) == (one.stdout, one.stderr)
    assert f"searxng: {len(asked)} requests sent" in two.stderr


def test_the_budget_is_for_all_workers_together(server):
    server.answer = lambda seen: searxng_reply()
    result = translate("--source", "searxng", "--workers", "2", "--max-queries", "5", names=NAMES * 4)
    assert (len(server.requests), result.exit_code, len(result.stdout.splitlines())) == (5, 3, 48)


def test_a_dead_worker_is_an_error_and_no_hang(tmp_path):
    job = partial(Translate, folder=tmp_path, fatal="Acme")
    with pytest.raises(OrgtransError, match="worker process died"):
        list(map_on_processes(Translator(), job, [["Acme"]], 2))


def test_a_workers_error_reaches_the_user():
    with pytest.raises(OrgtransError, match="needs a source"):
        translate("--pair", "zh-ko", "--workers", "2")
