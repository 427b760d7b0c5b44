import itertools
import multiprocessing
import pickle
import subprocess
import sys

import pytest
import spacy
from services import ENGLISH, KEY, NAME, TEXT
from services import server as server

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.sources.registry import BUILT_IN, expand


@spacy.registry.misc("tests.address_book.v1")
def address_book(reply: object):
    return lambda name, clues: reply if name == NAME else []


def book(reply):
    return [{"@misc": "tests.address_book.v1", "reply": reply}]


@pytest.fixture
def glossary(tmp_path):
    path = tmp_path / "glossary.csv"
    rows = [f"{NAME},Our Own Name", *(f"青岚公司,Name {letter}" for letter in "ABCDEFG")]
    path.write_text("\n".join(["name,translation", *rows]), "utf-8")
    return path


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pair": "zh-fr"}, "zh-en, zh-ko, en-zh"),
        ({"ranking": "best"}, "learned, paper"),
        ({"n_best": 0}, "n_best must be a whole number, 1 or more"),
        ({"min_confidence": 90}, "from 0 to 1"),
        ({"min_confidence": float("nan")}, "from 0 to 1"),
        ({"max_queries": -1}, "max_queries"),
        ({"offline": "no"}, "True or False"),
        ({"cache": 3}, "cache must be a path"),
        ({"model": "nowhere"}, "not a model folder"),
        ({"index": "nowhere"}, "nowhere"),
        ({"glossary": "nowhere.csv"}, "nowhere.csv"),
        ({"sources": ["searx"]}, "Did you mean searxng"),
        ({"sources": [len]}, "must be registered"),
        ({"sources": [{"@misc": "orgtrans.brave.v1", "api_key": KEY}]}, "comes from the environment"),
        ({"sources": [{"@misc": "orgtrans.ror.v1", "url": "127.0.0.1"}]}, "must look like"),
        ({"sources": [{"@misc": "orgtrans.ror.v1", "url": f"http://me:{KEY}@127.0.0.1"}]}, "password"),
        ({"sources": [{"@misc": "orgtrans.ror.v1", "timeout": "long"}]}, "must be a number"),
    ],
)
def test_a_bad_setting_says_what_is_wrong(server, settings, message):
    with pytest.raises(OrgtransError, match=message) as refused:
        Translator(**settings)
    assert KEY not in str(refused.value)


@pytest.mark.parametrize(("source", "variable"), [("searxng", "SEARXNG_URL"), ("bocha", "BOCHA_API_KEY")])
def test_a_missing_variable_is_named(server, monkeypatch, source, variable):
    monkeypatch.delenv(variable)
    with pytest.raises(OrgtransError, match=variable):
        Translator(sources=[source])


def test_web_is_the_registers_and_one_configured_engine(server, monkeypatch):
    registers = ["wikidata", "gleif", "ror", "wikipedia"]
    monkeypatch.setenv("ORGTRANS_SOURCES", "web, ror")
    assert expand(None, "zh-en") == [*registers, "searxng"]
    assert expand([], "zh-en") == []
    for variable in ("SEARXNG_URL", "BRAVE_API_KEY", "SERPER_API_KEY"):
        monkeypatch.delenv(variable)
    assert expand(["web"], "zh-ko") == ["wikidata", "wikipedia", "bocha"]
    monkeypatch.delenv("BOCHA_API_KEY")
    assert expand(["web"], "zh-en") == registers


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_source_is_in_spacys_registry(name):
    assert spacy.registry.get("misc", f"orgtrans.{name}.v1")().name == name


def test_one_fresh_record_per_name_as_given():
    names = [f" {NAME}\n", "Acme Ltd.", "", "青" * 201, f" {NAME}\n"]
    records = list(Translator().translate_many(names))
    assert [record["name"] for record in records] == names
    assert [record["method"] for record in records] == ["composed", "none", "none", "none", "composed"]
    assert [bool(record["warnings"]) for record in records] == [False, False, False, True, False]
    assert "at most 200" in records[3]["warnings"][0]
    assert records[0] == records[4]
    assert all(records[0][part] is not records[4][part] for part in ("candidates", "evidence", "warnings", "words"))


def test_names_are_streamed():
    assert next(Translator().translate_many(itertools.repeat(NAME)))["name"] == NAME


@pytest.mark.parametrize(("names", "document"), [(NAME, None), ([None], None), ([NAME], b"text")])
def test_what_is_not_text_is_refused(names, document):
    with pytest.raises(OrgtransError):
        list(Translator().translate_many(names, document=document))


def test_the_glossary_wins_with_all_its_names(glossary):
    translator = Translator(glossary=glossary, n_best=2, min_confidence=0.9)
    record = translator.translate(NAME, document=TEXT)
    assert (record["translation"], record["confidence"], record["method"]) == ("Our Own Name", 1.0, "glossary")
    record = translator.translate("青岚公司")
    assert (record["translation"], len(record["candidates"])) == ("Name A", 7)


def test_below_the_threshold_there_are_only_candidates():
    record = Translator(min_confidence=0.99, n_best=1).translate(NAME)
    assert (record["translation"], record["method"], len(record["candidates"])) == (None, "none", 1)


@pytest.mark.parametrize(("pair", "name"), [("zh-ko", NAME), ("en-zh", "ocean current")])
def test_the_other_pairs_need_a_source(pair, name):
    translator = Translator(pair=pair)
    with pytest.raises(OrgtransError, match="needs a source"):
        translator.translate_many([name])
    assert translator.translate(name, document=name)["name"] == name
    with pytest.raises(OrgtransError, match="pair zh-en"):
        translator.match(NAME, ENGLISH)


@pytest.mark.parametrize(
    ("reply", "method"),
    [([TEXT], "pages"), ([{"text": TEXT, "url": "book:1"}], "pages"), ({"translation": ENGLISH}, "registry")],
)
def test_a_source_of_ones_own_survives_pickling(reply, method):
    translator = Translator(sources=book(reply))
    record = translator.translate(NAME)
    assert (record["translation"], record["method"]) == (ENGLISH, method)
    assert record["evidence"][0]["source"] == "tests.address_book.v1"
    assert pickle.loads(pickle.dumps(translator)).translate(NAME) == record


def test_a_source_of_ones_own_survives_saving(tmp_path):
    nlp = spacy.blank("zh")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "ORG", "pattern": NAME}])
    nlp.add_pipe("web_aligner", config={"sources": book({"translation": ENGLISH})})
    nlp.to_disk(tmp_path / "saved")
    assert spacy.load(tmp_path / "saved")(NAME).ents[0]._.english == ENGLISH


def test_a_source_that_returns_something_else_is_told_so():
    (warning,) = Translator(sources=book([{"english": ENGLISH}])).translate(NAME)["warnings"]
    assert '"text" or "translation"' in warning


def test_a_used_translator_works_in_a_spawned_worker_from_the_same_cache(server):
    server.serve("searxng")
    translator = pickle.loads(pickle.dumps(Translator(sources=["searxng"])))
    assert server.requests == []
    record = translator.translate(NAME)
    assert (record["translation"], record["method"]) == (ENGLISH, "pages")
    server.requests.clear()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(translator.translate, (NAME,)) == record
    assert server.requests == []


def test_building_with_built_in_sources_imports_neither_spacy_nor_requests(server):
    code = (
        "import sys, spacy_orgtrans as o; o.Translator(sources=['web']); print({'spacy', 'requests'} & {*sys.modules})"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_a_document_counts_only_for_what_it_holds():
    translator = Translator()
    assert translator.translate(NAME, document=TEXT)["method"] == "document"
    assert translator.translate(NAME, document=f"{NAME}建于海边。") == translator.translate(NAME)
