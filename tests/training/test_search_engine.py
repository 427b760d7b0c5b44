import json

from spacy_orgtrans.training.evaluation.search_engine import SearchEngine


def test_the_stand_in_engine_needs_each_phrase_and_shows_the_most_of_the_query(tmp_path):
    filler = "海" * 300
    texts = {
        "plain": f"青岚大学{filler}",
        "glossed": f"青岚大学{filler}青嵐大學 Qinglan University {filler}",
        "other": filler,
    }
    pages = tmp_path / "pages.jsonl"
    pages.write_text("\n".join(json.dumps({"id": name, "text": text}) for name, text in texts.items()))
    engine = SearchEngine([pages])
    glossed, plain = engine.search('"青岚大学" university', 1)
    assert glossed["content"] == f"... {'海' * 69}青嵐大學 Qinglan University {'海' * 67} ..."
    assert plain["content"] == f"青岚大学{'海' * 156} ..."
    assert [hit["url"] for hit in engine.search('"青岚大学" "Qinglan University"', 1)] == ["glossed#1"]
    assert engine.search('"青岚大学"', 2) == []
