"""On one real Ray instance, which listens on loopback and reports to nobody."""

import importlib.util
import json
import os
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
from parallel_jobs import NAMES, Translate
from services import searxng_reply
from services import server as server

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.files.annotator import Annotator
from spacy_orgtrans.files.documents.reader import Document
from spacy_orgtrans.parallel.cluster import _join, connected, import_ray, map_on_actors
from spacy_orgtrans.ray import AnnotateBatch, TranslateBatch, share

TEXTS = [f"{name}（Bluehaze Co., Ltd.）发布了年报。" for name in NAMES[:2]] + ["", f"据悉，{NAMES[5]}已经迁址。"]


@pytest.fixture(scope="module")
def ray(tmp_path_factory):
    if not importlib.util.find_spec("ray"):
        pytest.skip("needs the ray extra")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[1]), prepend=os.pathsep)
        patch.setenv("RAY_AUTH_TOKEN", os.urandom(16).hex())  # or Ray saves one in the home folder
        with connected(None, cpus=2) as running:
            yield running


def test_the_instance_keeps_to_this_machine(ray):
    assert [node["NodeManagerAddress"] for node in ray.nodes()] == ["127.0.0.1"]
    assert os.environ["RAY_USAGE_STATS_ENABLED"] == "0"
    assert "dashboard" not in ray._private.worker._global_node.all_processes


def test_a_killed_worker_changes_no_answer_and_repeats_no_query(ray, server, monkeypatch, tmp_path):
    monkeypatch.setenv("SEARXNG_CACHE_DAYS", "0")
    server.answer = lambda seen: searxng_reply(TEXTS[0])
    batches = [NAMES[start : start + 2] for start in range(0, len(NAMES), 2)] * 2
    expected = list(Translator(sources=["searxng"]).translate_many(NAMES * 2))
    asked = sorted(json.dumps(seen.params) for seen in server.requests)
    server.requests.clear()

    job = partial(Translate, folder=tmp_path, fatal=NAMES[8])
    done = list(map_on_actors(ray, Translator(sources=["searxng"]), job, batches, 2))

    assert (tmp_path / "died").exists()
    assert [record for batch in done for record in batch.results] == expected
    assert sorted(json.dumps(seen.params) for seen in server.requests) == asked
    assert sum(batch.usage.sent["searxng"] for batch in done) == len(asked)
    builders = (tmp_path / "built").read_text().split()
    assert len(builders) == len(set(builders)) <= 3


def test_the_class_keeps_to_one_budget_and_pace(ray, server, monkeypatch):
    monkeypatch.setenv("SEARXNG_PER_MINUTE", "300")
    arrivals = []
    server.answer = lambda seen: arrivals.append(time.monotonic()) or searxng_reply()
    shared = share(Translator(sources=["searxng"], max_queries=8))
    rows = ray.data.from_items([{"name": name} for name in NAMES], override_num_blocks=4).map_batches(
        TranslateBatch, fn_constructor_args=(shared,), batch_size=3, compute=ray.data.ActorPoolStrategy(size=2)
    )
    records = [row["org_translation"] for row in rows.take_all()]
    assert sorted(record["name"] for record in records) == sorted(NAMES)
    assert any("limit of 8 queries" in warning for record in records for warning in record["warnings"])
    assert len(arrivals) == 8
    assert arrivals[-1] - arrivals[0] > 1.0  # seven gaps of 0.2 s; a slow machine only widens them


def test_the_command_joins_a_cluster_and_annotates_parquet(ray, tmp_path):
    import pyarrow.parquet

    documents = [Document(f"d{number}", text) for number, text in enumerate(TEXTS * 20)]
    rows = [{"id": document.id, "text": document.text} for document in documents]
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), tmp_path / "in.parquet")
    options = ["--engine", "ray", "--workers", "2", "--address", ray.get_runtime_context().gcs_address]
    command = [sys.executable, "-m", "spacy_orgtrans", "annotate", "in.parquet", "--format", "parquet", *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    expected = Annotator(Translator())(documents)
    for document in expected:
        # A Parquet column has a value in every row.
        document["entities"] = [{"full_name": None, **entity} for entity in document["entities"]]
    assert pyarrow.parquet.read_table(pyarrow.BufferReader(done.stdout)).to_pylist() == expected


def test_the_classes_take_any_batch_format():
    pyarrow, pandas = pytest.importorskip("pyarrow"), pytest.importorskip("pandas")
    translator, columns = Translator(), {"name": [NAMES[0], None], "text": [TEXTS[0], None]}
    for batch in (columns, pyarrow.table(columns), pandas.DataFrame(columns)):
        records = TranslateBatch(translator)(batch)["org_translation"].to_pylist()
        assert records == list(translator.translate_many([NAMES[0], ""]))
    [entity], nothing = AnnotateBatch(translator)(columns)["entities"].to_pylist()
    assert (entity["start"], entity["end"], entity["translation"], nothing) == (0, 10, "Bluehaze Co., Ltd.", [])
    defined = {"text": ["杭州云杉机器人有限公司（以下简称“云杉机器人”）发布了年报。"]}
    [entities] = AnnotateBatch(translator)(defined)["entities"].to_pylist()
    assert [entity["full_name"] for entity in entities] == [None, "杭州云杉机器人有限公司"]
    with pytest.raises(OrgtransError, match="Set column= to one of: name, text"):
        TranslateBatch(translator, column="org")(columns)


def test_network_sources_must_be_shared(server):
    with pytest.raises(OrgtransError, match="share"):
        TranslateBatch(Translator(sources=["searxng"]))


def test_a_wrong_address_fails_at_once(ray):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(OrgtransError, match="Can't join the Ray cluster"):
            _join(ray, f"127.0.0.1:{deaf.getsockname()[1]}", {})


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(OrgtransError, match=r'pip install "\.\[ray\]"'):
        import_ray()
