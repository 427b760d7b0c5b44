import pytest

from spacy_orgtrans.structure.finder import Finder
from spacy_orgtrans.training.evaluation.finder import exact_bounds, span_scores
from spacy_orgtrans.training.finder import read_labelled


@pytest.mark.parametrize(("name", "floor"), [("cluener.dev", 0.77), ("msra.test", 0.60)])
def test_org_f1(data, name, floor):
    assert span_scores(Finder(), list(read_labelled(data / f"ner/{name}.jsonl")))[2] >= floor


def test_exact_bounds_in_filings(data):
    assert exact_bounds(Finder(), data)[1] >= 0.93
