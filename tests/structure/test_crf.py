import random

import pycrfsuite
import pytest

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.structure.crf import Crf, attribute_rows, feature_keys, train_crf
from spacy_orgtrans.structure.ngrams import Batch, Gazetteer


def keys_of(texts):
    batch = Batch(texts)
    columns = [batch.at(batch.tape, offset) for offset in (-1, 0, 1)]
    return feature_keys([*columns, batch.at(batch.grams(2))]), batch.lengths


def test_batch_decoding_equals_crfsuites_own_tagger(tmp_path):
    rng = random.Random(0)
    texts = ["".join(rng.choices("甲乙丙丁戊", k=rng.randint(1, 12))) for _ in range(300)]
    tags = [[rng.choice("AB" if char in "甲乙" else "BC") for char in text] for text in texts]
    path = tmp_path / "model.crfsuite"
    train_crf(*keys_of(texts[:200]), tags[:200], path, c2=0.1, max_iterations=30)

    keys, lengths = keys_of(["", *texts[200:], "未见"])
    tagger = pycrfsuite.Tagger()
    tagger.open(str(path))
    expected = [tag for rows in attribute_rows(keys, lengths) for tag in tagger.tag(rows)]
    crf = Crf(path)
    assert [crf.tags[i] for i in crf.decode(crf.emissions(keys), lengths)] == expected


def test_a_damaged_model_is_named(tmp_path):
    (tmp_path / "bad").write_bytes(b"lCRF")
    with pytest.raises(OrgtransError, match="Can't read the CRF model"):
        Crf(tmp_path / "bad")


def test_gazetteer_finds_words_but_not_across_texts():
    batch = Batch(["去北京", "北", "京市"])
    found = Gazetteer.build({"北京": 3, "市": 1}).lookup(batch, 2)
    assert batch.at(found).tolist() == [0, 3, 0, 0, 0, 0]
