import gc
import json
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import spacy
import srsly
from pipelines import (
    EGRET,
    EGRET_CHUNKS,
    EGRET_ENGLISH,
    SPRUCE,
    SPRUCE_ENGLISH,
    STAGES,
    TEXT,
    pipeline,
    results,
    run_python,
    write_glossary,
)
from services import server as server
from spacy.cli import package
from spacy.tokens import Doc, DocBin

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.components import carried
from spacy_orgtrans.modeldir import SHIPPED, start_model
from spacy_orgtrans.sources.index import IndexWriter

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, here and in child processes."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def with_finder(**config):
    """In place of a ruler, which forgets its phrases in `from_bytes`."""
    nlp = spacy.blank("zh")
    nlp.add_pipe("org_finder")
    nlp.add_pipe("web_aligner", config=config)
    return nlp


def through_docbin(doc):
    return next(DocBin().from_bytes(DocBin(store_user_data=True, docs=[doc]).to_bytes()).get_docs(doc.vocab))


@pytest.mark.parametrize(
    "copy", [through_docbin, Doc.copy, lambda doc: pickle.loads(pickle.dumps(doc)), lambda doc: Doc.from_docs([doc])]
)
@pytest.mark.parametrize("merged", [False, True])
def test_results_survive_copying_and_merging(copy, merged):
    nlp = pipeline()
    expected = results(nlp(TEXT))
    if merged:
        nlp.add_pipe("merge_entities")
    doc = copy(nlp(TEXT))
    assert results(doc) == expected
    chunks = [(EGRET if merged else text, label) for text, label in EGRET_CHUNKS]
    assert [(chunk.text, chunk.label_) for chunk in doc.ents[1]._.org_chunks] == chunks
    assert [(chunk.text, chunk.label_) for chunk in doc.spans["org_chunks"]][-4:] == chunks


def test_merging_first_gives_the_same_results_and_joined_docs_keep_theirs():
    nlp = pipeline("merge_entities", "web_aligner")
    assert results(nlp(TEXT)) == results(pipeline()(TEXT))
    joined = Doc.from_docs([nlp(EGRET), nlp(TEXT)])
    assert joined.ents[1]._.english == joined.ents[1].as_doc(copy_user_data=True)[:]._.english == SPRUCE_ENGLISH


def test_a_used_pipeline_pickles(tmp_path):
    nlp = pipeline("org_finder", *STAGES, glossary=write_glossary(tmp_path / "names.csv"))
    expected = results(nlp(TEXT))
    assert results(pickle.loads(pickle.dumps(nlp))(TEXT)) == expected


def test_a_pipelines_copies_share_its_query_budget(server):
    server.serve("searxng")
    nlp = pipeline(sources=["searxng"], max_queries=1)
    copy = pickle.loads(pickle.dumps(nlp))
    nlp(EGRET)
    assert "limit of 1 queries" in copy(SPRUCE).ents[0]._.org_translation["warnings"][0]
    assert len(server.requests) == 1


def test_a_moved_pipeline_has_the_users_files_in_a_new_process_and_its_workers(tmp_path, scratch, monkeypatch):
    monkeypatch.setenv("BRAVE_API_KEY", "a-secret-key")
    own = tmp_path / "own"
    start_model(own / "model")
    shutil.copy(SHIPPED / "clues.json.gz", own / "model")
    (own / "model/.env").write_text("BRAVE_API_KEY=a-secret-key")
    shutil.copytree(SHIPPED / "segmenter", own / "words")
    settings = {"model": str(own / "model"), "glossary": write_glossary(own / "names.csv")}
    nlp = with_finder(sources=["brave"], offline=True, **settings)
    nlp.add_pipe("org_segmenter", before="web_aligner", config={"segmenter": str(own / "words")})
    expected = json.loads(json.dumps([entity._.org_translation for entity in nlp(TEXT).ents]))
    nlp.to_disk(tmp_path / "saved")
    shutil.rmtree(own)
    moved = (tmp_path / "saved").rename(tmp_path / "搬走 了")
    assert not any(b"a-secret-key" in path.read_bytes() for path in moved.rglob("*") if path.is_file())
    script = """
import json, multiprocessing, sys
import spacy
if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    nlp = spacy.load(sys.argv[1])
    nlp.from_bytes(nlp.to_bytes())
    docs = [nlp(sys.argv[2]), *nlp.pipe([sys.argv[2]] * 2, n_process=2, batch_size=1)]
    print(json.dumps([[entity._.org_translation for entity in doc.ents] for doc in docs]))
"""
    assert json.loads(run_python(tmp_path, script, moved, TEXT)) == [expected] * 3
    assert expected[1]["translation"] == EGRET_ENGLISH
    assert list(scratch.iterdir()) == []


def test_bytes_carry_the_glossary_and_leave_no_files(tmp_path, scratch):
    data = with_finder(glossary=write_glossary(tmp_path / "names.csv")).to_bytes()
    (tmp_path / "names.csv").unlink()
    nlp = with_finder().from_bytes(data)
    pickled = pickle.dumps(nlp)
    assert nlp(EGRET).ents[0]._.english == EGRET_ENGLISH
    del nlp
    gc.collect()
    assert list(scratch.iterdir()) == []
    assert pickle.loads(pickled)(EGRET).ents[0]._.english == EGRET_ENGLISH


def test_a_pipeline_saves_over_itself_and_a_new_setting_wins(tmp_path):
    saved = tmp_path / "saved"
    pipeline(glossary=write_glossary(tmp_path / "names.csv")).to_disk(saved)
    (tmp_path / "names.csv").unlink()
    nlp = spacy.load(saved)
    nlp.to_disk(saved)
    assert nlp(EGRET).ents[0]._.english == spacy.load(saved)(EGRET).ents[0]._.english == EGRET_ENGLISH
    other = {"components.web_aligner.glossary": write_glossary(tmp_path / "other.csv", "Egret Ltd.")}
    assert spacy.load(saved, config=other)(EGRET).ents[0]._.english == "Egret Ltd."
    without = spacy.load(saved, config={"components.web_aligner.glossary": []})
    assert without(EGRET).ents[0]._.org_translation["method"] == "composed"


def test_an_index_and_a_large_glossary_stay_where_they_are(tmp_path, monkeypatch):
    with IndexWriter(tmp_path / "index") as writer:
        writer.add("page", TEXT)
    monkeypatch.setattr(carried, "MAX_CARRIED_BYTES", 10)
    monkeypatch.chdir(tmp_path)
    with pytest.warns(UserWarning, match="holds only its path"):
        pipeline(index="index", glossary=write_glossary(Path("names.csv"))).to_disk("saved")
    assert [path.name for path in Path("saved/web_aligner").iterdir()] == ["saved.json"]
    monkeypatch.chdir("saved")
    assert [entity._.english for entity in spacy.load(".")(f"{SPRUCE}和{EGRET}").ents] == [
        SPRUCE_ENGLISH,
        EGRET_ENGLISH,
    ]
    moved = (tmp_path / "index").rename(tmp_path / "moved")
    with pytest.raises(OrgtransError, match=r"no index at .*components\.NAME\.index"):
        spacy.load(".")(SPRUCE)
    assert (
        spacy.load(".", config={"components.web_aligner.index": str(moved)})(SPRUCE).ents[0]._.english == SPRUCE_ENGLISH
    )


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ({"format": 2}, "Upgrade"),
        ([], "not a saved"),
        ({"format": 1, "settings": {}, "places": {}, "files": {"../outside": b""}}, "outside its folder"),
    ],
)
def test_newer_or_damaged_bytes_are_refused(manifest, message, scratch):
    with pytest.raises(OrgtransError, match=message):
        pipeline().get_pipe("web_aligner").from_bytes(srsly.msgpack_dumps(manifest))
    assert not (scratch / "outside").exists()


def test_the_first_saved_pipeline_still_loads():
    nlp = spacy.load(FIXTURES / "pipeline-1")
    assert nlp(f"我们向{EGRET}订货。").ents[0]._.english == EGRET_ENGLISH


def test_the_first_saved_docs_read_with_only_a_light_import(tmp_path):
    script = """
import json, sys
from spacy.tokens import DocBin
from spacy.vocab import Vocab
import spacy_orgtrans
(doc,) = DocBin().from_disk(sys.argv[1]).get_docs(Vocab())
values = [[e._.english, e._.org_words[0], e._.org_chunks[0].label_] for e in doc.ents]
import spacy
before = set(sys.modules)
spacy.blank("xx")
ours = [name for name in sys.modules if name.startswith("spacy_orgtrans.")]
print(json.dumps([values, sorted({name.split(".")[1] for name in ours}), "scipy" in set(sys.modules) - before]))
"""
    values, rooms, loads_scipy = json.loads(run_python(tmp_path, script, FIXTURES / "docs-1.spacy"))
    assert values == [[SPRUCE_ENGLISH, "杭州", "LC"], [EGRET_ENGLISH, "深圳市", "LC"]]
    assert not {"structure", "lexicon", "sources", "mining", "translator"} & set(rooms) and not loads_scipy


def test_spacy_package_builds_a_package_that_loads(tmp_path):
    pipeline("org_finder", "web_aligner", glossary=write_glossary(tmp_path / "names.csv")).to_disk(tmp_path / "saved")
    (tmp_path / "out").mkdir()
    package(tmp_path / "saved", tmp_path / "out", name="orgs", version="1.0.0", create_sdist=False)
    (tmp_path / "names.csv").unlink()
    project = tmp_path / "out/zh_orgs-1.0.0"
    assert any(line.startswith("spacy_orgtrans") for line in srsly.read_json(project / "meta.json")["requirements"])
    build = [sys.executable, "setup.py", "-q", "build", "--build-lib", str(tmp_path / "site")]
    subprocess.run(build, cwd=project, check=True, capture_output=True)
    nlp = spacy.util.load_model_from_init_py(tmp_path / "site/zh_orgs/__init__.py")
    assert nlp(EGRET).ents[0]._.english == EGRET_ENGLISH
