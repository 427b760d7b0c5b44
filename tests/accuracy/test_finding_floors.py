from statistics import fmean

from spacy_orgtrans.training.evaluation.finding import pages_index, translate
from spacy_orgtrans.training.evaluation.matching import true_first
from spacy_orgtrans.training.evaluation.measure import read_gold, score


def test_names_are_found_in_pages(data, work):
    gold = read_gold(data / "pages" / "dev.tsv")
    found = score(gold, translate(gold, None, pages_index(data, work)))
    composed = score(gold, translate(gold, None, None))
    assert found["near"]["name"] >= 0.90
    assert found["far"]["name"] >= 0.72
    assert found["all"]["sure_right"] >= 0.95
    assert found["near"]["sure"] >= 0.67
    assert found["mention"]["name"] >= composed["mention"]["name"] - 0.03


def test_the_true_name_matches_best(data):
    assert fmean(true_first(read_gold(data / "names" / "dev.tsv"), None, step=10)) >= 0.88
