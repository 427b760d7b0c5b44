"""`orgtrans check`, and the network options of `orgtrans translate`."""

import json
import subprocess
import sys
import threading

import pytest
from services import CONTRACTS, ENGLISH, KEY, NAME, Reply, searxng_reply
from services import server as server
from typer.testing import CliRunner

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.cli.main import app


def run(*arguments):
    return CliRunner().invoke(app, list(arguments), catch_exceptions=False)


def test_check_reports_each_source(server, monkeypatch):
    replies = {"/api/v1/lei-records": CONTRACTS["gleif"].reply(None, True), "/search": searxng_reply()}
    server.answer = lambda seen: replies.get(seen.path) or CONTRACTS["bocha"].refusal
    monkeypatch.delenv("BRAVE_API_KEY")
    monkeypatch.setenv("ORGTRANS_SOURCES", "gleif,bocha,brave,searxng")
    result = run("check", "--name", NAME)
    assert result.exit_code == 1
    assert [" ".join(line.split()) for line in result.stdout.splitlines()] == [
        f"gleif ok {NAME}: {ENGLISH}",
        "bocha FAILED the key was refused (HTTP 401). Set BOCHA_API_KEY to a valid key.",
        "brave FAILED The source brave needs a key. Set BRAVE_API_KEY to yours.",
        f"searxng FAILED it answers, but finds nothing for {NAME}. Check that its engines cover Chinese pages.",
    ]


def test_check_never_trusts_the_cache(server):
    server.serve("searxng")
    assert [run("check", "--source", "searxng").exit_code for _ in range(2)] == [0, 0]
    assert len(server.requests) == 2


def test_check_with_nothing_configured_sends_nothing(server, monkeypatch):
    monkeypatch.setattr("spacy_orgtrans.sources.remote.RemoteSource.environment", lambda setting: "")
    with pytest.raises(OrgtransError, match="--source web"):
        run("check")


def test_a_dry_run_lists_its_requests(server):
    result = run("translate", NAME, "--source", "web", "--dry-run")
    assert result.exit_code == 0
    assert all(f"{source}: GET {server.url}" in result.output for source in ("wikidata", "gleif", "ror", "searxng"))
    assert server.requests == []


def test_a_capped_run_is_incomplete_and_counts_its_requests(server):
    server.serve("searxng", found=False)
    result = run(
        "translate", NAME, "青岚科技有限公司", "--source", "searxng", "--max-queries", "1", "--format", "jsonl"
    )
    assert (result.exit_code, len(server.requests)) == (3, 1)
    assert "searxng: 1 request sent" in result.stderr
    assert "limit of 1" in json.loads(result.stdout.splitlines()[1])["warnings"][0]


def test_a_killed_run_resumes_without_paying_again_and_replays_offline(server):
    names = [f"青岚{word}大学" for word in ("海洋", "理工", "师范", "农业", "医科", "交通", "财经", "林业")]
    arguments = ["translate", *names, "--source", "serper", "--format", "jsonl"]
    answered, stuck = [], threading.Semaphore(0)

    def answer_four(seen):
        with counting:
            if len(answered) < 4:
                answered.append(seen.body["q"])
                return {"organic": []}
        stuck.release()
        return Reply(fault="silent")

    counting, server.answer = threading.Lock(), answer_four
    with subprocess.Popen([sys.executable, "-m", "spacy_orgtrans", *arguments], stdout=subprocess.DEVNULL) as killed:
        assert all(stuck.acquire(timeout=60) for _ in range(3))
        killed.kill()
    server.requests.clear()
    server.serve("serper", found=False)
    resumed = run(*arguments)
    assert server.requests and not {request.body["q"] for request in server.requests} & set(answered)
    server.requests.clear()
    replayed = run(*arguments, "--offline")
    assert (replayed.exit_code, replayed.stdout, server.requests) == (0, resumed.stdout, [])
    assert KEY not in resumed.output
