from spacy_orgtrans.sources import network
from spacy_orgtrans.training.data import jsonl_files
from spacy_orgtrans.training.evaluation.web import compare, near_names


def test_search_snippets_do_nearly_as_well_as_the_local_index(data, work, monkeypatch):
    monkeypatch.setattr(network, "FIRST_BACKOFF", 0.0)
    result = compare(near_names(data), jsonl_files(data / "pages"), None, work)
    assert result.search["name"] >= result.local["name"] - 0.05
    assert result.requests_per_name <= 3
    assert result.same_when_failing == 1
