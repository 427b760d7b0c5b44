from spacy_orgtrans.training.data import jsonl_files
from spacy_orgtrans.training.evaluation import korean, phrases
from spacy_orgtrans.training.evaluation.indexes import index_of
from spacy_orgtrans.training.evaluation.measure import read_gold
from spacy_orgtrans.training.phrases import phrase_pages


def test_korean(data, work):
    index = index_of(jsonl_files(data / "korean"), work)
    marks = korean.measure(read_gold(data / "korean" / "dev.tsv"), None, index)["all"]
    assert marks["name"] >= 0.84
    assert marks["mrr"] >= 0.87
    assert marks["sure_right"] >= 0.94


def test_phrases(data, work):
    tracks, _ = phrases.measure(read_gold(data / "phrases" / "dev.tsv"), None, index_of(phrase_pages(data), work))
    assert tracks["reachable"]["name"] >= 0.69
    assert tracks["other"]["name"] >= 0.30
