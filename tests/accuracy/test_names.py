import pytest

from spacy_orgtrans.structure.chunker import Chunker
from spacy_orgtrans.training.evaluation.chunks import brand_accuracy, span_f1
from spacy_orgtrans.training.evaluation.composing import offline_scores
from spacy_orgtrans.training.evaluation.measure import read_gold


def test_chunks(data):
    chunker = Chunker()
    assert span_f1(data, chunker) >= 0.93
    assert brand_accuracy(data, chunker) >= 0.89


@pytest.mark.parametrize(("file", "top1", "top5"), [("dev.tsv", 0.27, 0.41), ("tail-dev.tsv", 0.13, 0.25)])
def test_composing(data, file, top1, top5):
    scores = offline_scores(read_gold(data / "names" / file), None)["all"]
    assert scores["name"] >= top1
    assert scores["top5"] >= top5
