from importlib.metadata import distribution
from pathlib import Path

import pytest
import spacy
from pipelines import (
    EGRET,
    EGRET_CHUNKS,
    EGRET_ENGLISH,
    SPRUCE,
    SPRUCE_ENGLISH,
    STAGES,
    TEXT,
    in_words,
    marked,
    pipeline,
    results,
    write_glossary,
)
from spacy import displacy
from spacy.tokens import Span
from spacy.training import Example

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.components.documents import make_doc

ASKED = []


@spacy.registry.misc("tests.listening.v1")
def make_listening_source(english: str):
    def search(name, clues):
        ASKED.append((name, clues))
        return [{"translation": english}] if name == EGRET else []

    return search


LISTENING = {"@misc": "tests.listening.v1", "english": EGRET_ENGLISH}


def test_one_name_is_found_and_one_composed():
    spruce, egret = pipeline()(TEXT).ents
    assert (spruce._.english, spruce._.org_translation["method"]) == (SPRUCE_ENGLISH, "document")
    assert (egret._.org_translation["method"], egret._.english.split()[0]) == ("composed", "Shenzhen")
    assert [(chunk.text, chunk.label_) for chunk in egret._.org_chunks] == EGRET_CHUNKS
    assert egret._.org_words == ["深圳市", "白鹭", "电子", "有限公司"]
    assert egret._.org_query.startswith(f'"{EGRET}" ') and "electronic" in egret._.org_query
    assert list(egret.doc.spans["org_chunks"]) == spruce._.org_chunks + egret._.org_chunks
    assert egret._.org_translation == Translator().translate(EGRET, document=TEXT)


def test_the_aligner_alone_answers_as_all_four_do():
    assert results(pipeline()(TEXT)) == results(pipeline(*STAGES)(TEXT))


@pytest.mark.parametrize("components", [STAGES, STAGES[-1:]])
def test_words_give_the_answer_that_characters_do(components):
    nlp = pipeline(*components)
    words = ["我们", "拜访", "深圳", "市白", "鹭电子", "有限公司"]
    doc = in_words(nlp, *words)
    doc.ents = [Span(doc, 2, 6, "ORG")]
    doc = nlp(doc)
    assert results(doc) == results(nlp(doc.text))
    assert [token.text for token in doc] == words
    assert [chunk.text for chunk in doc.ents[0]._.org_chunks] == ["深圳市白", "市白鹭电子", "鹭电子", "有限公司"]


def test_each_stage_fills_only_its_own_and_earlier_attributes():
    filled = [[value is not None for value in results(pipeline(stage)(EGRET))[0][3:]] for stage in STAGES]
    assert filled == [[0, 1, 0, 0], [0, 1, 1, 0], [0, 1, 1, 1], [1, 1, 1, 1]]


@pytest.mark.parametrize(("labels", "answered"), [(["ORG"], False), (["FIRM"], True), (None, True)])
def test_labels_choose_the_entities(labels, answered):
    doc = pipeline(label="FIRM", labels=labels)(TEXT)
    assert [(entity.label_, entity._.english is not None) for entity in doc.ents] == [("FIRM", answered)] * 2


@pytest.mark.parametrize(
    "name",
    [
        "白鹭 LED 照明（深圳）有限公司",
        "白鹭LED照明(深圳)有限公司",
        "杭州３６５云杉网络 有限公司",
        "臺灣白鷺電子股份有限公司",
        "𠮷川电子\n有限公司",
    ],
)
def test_offsets_are_true_in_any_spelling(name):
    nlp = pipeline(names=["无"])
    (entity,) = nlp(marked(nlp, f"今天 🙂 {name}开业。", name)).ents
    chunks = entity._.org_chunk_offsets
    assert entity._.org_translation["name"] == name and entity._.english
    assert [chunk["text"] for chunk in chunks] == [name[chunk["start"] : chunk["end"]] for chunk in chunks]
    assert [chunk["text"] for chunk in chunks] == [chunk.text for chunk in entity._.org_chunks]
    assert (chunks[0]["start"], chunks[-1]["end"], chunks[-1]["label"]) == (0, len(name), "KC")
    assert all(word in name for word in entity._.org_words)


@pytest.mark.parametrize("components", [STAGES, STAGES[-1:]])
def test_empty_foreign_and_overlong_are_no_errors(components):
    nlp = pipeline(*components, names=["无"])
    assert nlp("").ents == ()
    long = "很长的名字" * 41
    foreign, refused, fine = nlp(marked(nlp, f"Acme Inc，{long}，{EGRET}", "Acme Inc", long, EGRET)).ents
    assert (foreign._.english, foreign._.org_chunks, foreign._.org_translation["warnings"]) == (None, [], [])
    assert (refused._.org_translation["method"], refused._.org_words, refused._.org_query) == ("none", [], None)
    assert "205 characters" in refused._.org_translation["warnings"][0]
    assert fine._.english


def test_pipe_looks_each_name_up_once_and_parses_a_batch_at_once(monkeypatch):
    nlp = pipeline(sources=[LISTENING])
    chunker, batches = nlp.get_pipe("web_aligner")._engine._direction.chunker, []
    chunk_many = chunker.chunk_many
    monkeypatch.setattr(chunker, "chunk_many", lambda texts: batches.append(texts) or chunk_many(texts))
    ASKED.clear()
    docs = list(nlp.pipe([f"{EGRET}和{EGRET}", f"{SPRUCE}很好", f"又是{EGRET}"] * 2, batch_size=3))
    assert sorted(name for name, _ in ASKED) == sorted([EGRET, SPRUCE])
    assert batches[0] == [EGRET, SPRUCE]
    first, second = docs[0].ents
    first._.org_translation["warnings"].append("mine")
    assert (second._.english, second._.org_translation["warnings"]) == (EGRET_ENGLISH, [])


def test_corrections_by_earlier_components_count():
    nlp = pipeline(sources=[LISTENING])
    before = nlp(SPRUCE).ents[0]._.org_translation["candidates"]
    doc = pipeline(*STAGES[:3])(SPRUCE)
    entity = doc.ents[0]
    entity._.org_chunks = [Span(doc, 0, 2, "LC"), Span(doc, 2, 7, "NC"), Span(doc, 7, 11, "KC")]
    assert (entity._.org_words, [chunk.text for chunk in doc.spans["org_chunks"]][1]) == (None, "云杉机器人")
    entity._.org_words = ["杭州", "云杉机器人", "有限公司"]
    entity._.org_query = f'"{SPRUCE}" spruce'
    record = nlp(doc).ents[0]._.org_translation
    assert record["words"] == ["杭州", "云杉机器人", "有限公司"]
    assert record["candidates"] != before
    assert ASKED[-1] == (SPRUCE, ["spruce"])


@pytest.mark.parametrize(
    ("attribute", "value", "message"),
    [
        ("org_chunk_offsets", [{"start": 0, "end": 99, "label": "NC"}], "inside the name"),
        ("org_chunk_offsets", [{"start": 0, "end": 2, "label": "CITY"}], "LC, NC, MC, KC"),
        ("org_chunk_offsets", [(0, 2, "LC")], "a list like"),
        ("org_chunks", ["深圳市"], "labelled Spans"),
        ("org_words", ["白鹭", "深圳"], "in order"),
        ("org_words", "白鹭", "list of strings"),
        ("org_query", "heron", "quoted name"),
        ("org_translation", "Heron", "is a dict"),
        ("english", 3, "must be a string"),
    ],
)
def test_a_wrong_correction_is_refused(attribute, value, message):
    with pytest.raises(OrgtransError, match=message):
        spacy.blank("zh")(EGRET)[:]._.set(attribute, value)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"pair": "zh-fr"}, "zh-en"),
        ({"min_confidence": 2.0}, "0 to 1"),
        ({"sources": ["wikidta"]}, "wikidata"),
        ({"sources": [{"@misc": "orgtrans.brave.v1", "api_key": "hunter2"}]}, "environment"),
        ({"sources": [{"@misc": "orgtrans.searxng.v1", "url": "http://me:hunter2@127.0.0.1:1"}]}, "password"),
    ],
)
def test_bad_settings_are_refused_and_not_kept(config, message):
    nlp = spacy.blank("zh")
    with pytest.raises(OrgtransError, match=message):
        nlp.add_pipe("web_aligner", config=config)
    assert "hunter2" not in nlp.config.to_str()


def test_min_confidence_abstains_but_keeps_candidates():
    record = pipeline(min_confidence=0.99)(EGRET).ents[0]._.org_translation
    assert (record["translation"], record["method"], record["candidates"][0]["method"]) == (None, "none", "composed")


def test_a_pipeline_without_entities_says_what_to_add():
    nlp = spacy.blank("zh")
    nlp.add_pipe("web_aligner")
    with pytest.warns(UserWarning, match="org_finder"):
        assert nlp(TEXT).ents == ()


def test_the_error_handler_gets_only_the_doc_at_fault():
    nlp, failed = pipeline(), []
    faulty = nlp(EGRET)
    next(iter(faulty.user_data.values()))["version"] = [99]
    with pytest.raises(OrgtransError, match="Upgrade"):
        list(nlp.pipe([SPRUCE, faulty]))
    nlp.set_error_handler(lambda name, component, docs, error: failed.append((name, docs)))
    assert [doc.text for doc in nlp.pipe([SPRUCE, faulty, TEXT])] == [SPRUCE, TEXT]
    assert failed == [("web_aligner", [faulty])]


@pytest.mark.parametrize("components", [STAGES, STAGES[-1:]])
def test_evaluate_reports_chunks_and_translations(components):
    nlp = pipeline(*components)
    gold = marked(nlp, TEXT, SPRUCE, EGRET)
    spruce, egret = gold.ents
    spruce._.english, egret._.english = "HANGZHOU SPRUCE ROBOTICS LIMITED", EGRET_ENGLISH
    egret._.org_chunk_offsets = [
        {"start": start, "end": end, "label": label}
        for start, end, label in [(0, 3, "LC"), (3, 7, "NC"), (7, 11, "KC")]
    ]
    scores = nlp.evaluate([Example(nlp.make_doc(TEXT), gold)])
    assert (scores["org_chunks_p"], scores["org_chunks_r"]) == pytest.approx((2 / 4, 2 / 3))
    assert scores["org_chunks_per_type"]["LC"]["f"] == pytest.approx(1)
    assert [scores[f"translation_{key}"] for key in ("acc", "n_best_acc", "answered", "count")] == [0.5, 0.5, 1, 2]
    unlabelled = nlp.evaluate([Example(nlp.make_doc(TEXT), nlp.make_doc(TEXT))])
    assert (unlabelled["org_chunks_f"], unlabelled["translation_acc"]) == (None, None)


def test_analyze_pipes_shows_what_is_assigned_and_required():
    nlp = spacy.blank("zh")
    nlp.add_pipe("web_aligner")
    assert nlp.analyze_pipes()["problems"] == {"web_aligner": ["doc.ents"]}
    nlp.add_pipe("org_finder", first=True)
    analysis = nlp.analyze_pipes()
    assert not any(analysis["problems"].values())
    assert analysis["attrs"]["span._.english"]["assigns"] == ["web_aligner"]


def test_another_packages_attribute_is_left_alone(monkeypatch):
    monkeypatch.setitem(spacy.tokens.underscore.Underscore.span_extensions, "english", ("theirs", None, None, None))
    with pytest.warns(UserWarning, match="belongs to other code"):
        spruce = pipeline()(TEXT).ents[0]
    assert (spruce._.english, spruce._.org_translation["translation"]) == ("theirs", SPRUCE_ENGLISH)


@pytest.mark.parametrize("korean_first", [False, True])
def test_korean_stands_beside_english(korean_first):
    nlp = pipeline(names=["星湾大学"])
    place = {"before" if korean_first else "after": "web_aligner"}
    nlp.add_pipe("web_aligner", "korean", config={"pair": "zh-ko", "labels": ["ORG", "PERSON"]}, **place)
    nlp.get_pipe("entity_ruler").add_patterns([{"label": "PERSON", "pattern": "林海松"}])
    school, person = nlp("星湾大学（Starbay University）。임해송(林海松)은 싱완대학(星湾大学)의 교수이다.").ents[:2]
    assert school._.english == school._.org_translation["translation"] == "Starbay University"
    assert school._.org_translations["zh-ko"]["translation"].replace(" ", "") == "싱완대학"
    assert (person._.english, person._.org_translation["translation"]) == (None, "임해송")


def test_displacy_renders_the_chunks():
    doc = pipeline("org_chunker")(EGRET)
    spans = displacy.render(doc, style="span", options={"spans_key": "org_chunks"})
    exact = displacy.render({"text": EGRET, "ents": doc.ents[0]._.org_chunk_offsets}, style="ent", manual=True)
    assert all(label in spans and label in exact and text in exact for text, label in EGRET_CHUNKS)


def test_the_finder_adds_entities_and_changes_none():
    nlp = pipeline("org_finder", names=["云杉"], label="PRODUCT")
    assert [(entity.text, entity.label_) for entity in nlp(TEXT).ents] == [("云杉", "PRODUCT"), (EGRET, "ORG")]
    nlp = spacy.blank("zh")
    nlp.add_pipe("org_finder", config={"label": "FIRM"})
    doc = nlp(in_words(nlp, "我们", "拜访", "了", "深圳市", "白鹭", "电子", "有限公司"))
    assert [(entity.start, entity.end, entity.label_) for entity in doc.ents] == [(3, 7, "FIRM")]
    gold = Example.from_dict(nlp.make_doc(doc.text), {"entities": [(5, 16, "FIRM")]})
    assert nlp.evaluate([gold])["ents_f"] == 1


def test_the_config_assembles_the_whole_pipeline(tmp_path):
    config = Path(__file__).parents[2] / "configs/pipeline.cfg"
    glossary = write_glossary(tmp_path / "names.csv")
    nlp = spacy.util.load_model_from_config(
        spacy.util.load_config(config, overrides={"paths.glossary": glossary}), auto_fill=True
    )
    nlp.initialize()
    assert nlp.pipe_names == ["org_finder", *STAGES]
    doc = nlp(f"{SPRUCE}（{SPRUCE_ENGLISH}，以下简称“云杉科技”）向{EGRET}订货。云杉科技很满意。")
    assert [entity._.english for entity in doc.ents] == [SPRUCE_ENGLISH, SPRUCE_ENGLISH, EGRET_ENGLISH, SPRUCE_ENGLISH]


def test_a_doc_made_from_records_reads_like_a_pipelines():
    doc = pipeline()(TEXT)
    entities = [{**e._.org_translation, "start": e.start_char, "end": e.end_char} for e in doc.ents]
    made = make_doc(spacy.blank("zh"), TEXT, entities)
    assert [row[:-1] for row in results(made)] == [row[:-1] for row in results(doc)]


def test_every_entry_point_loads():
    points = [point for point in distribution("spacy_orgtrans").entry_points if point.group.startswith("spacy_")]
    assert {point.name for point in points if point.group == "spacy_factories"} == {"org_finder", *STAGES}
    assert all(callable(point.load()) for point in points)
