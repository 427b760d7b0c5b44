import random

from spacy_orgtrans.text.english import name_key
from spacy_orgtrans.text.fold import fold, fold_key, key_offsets


def test_script_width_and_brackets_fold_together():
    assert fold_key("青嵐（臺灣）ＡＢＣ\n電子\u200b") == fold_key("青岚[台湾]abc电子") == "青岚(台湾)abc电子"


def test_offsets_survive_any_text():
    rng = random.Random(0)
    alphabet = [chr(rng.randrange(0x30000)) for _ in range(3000)] + list(" \n\u3000\ufeffİ㈱ß") * 50
    for _ in range(500):
        text = "".join(rng.choices(alphabet, k=rng.randint(0, 20)))
        assert len(fold(text)) == len(text)
        assert fold(fold(text)) == fold(text)
        assert "".join(fold(text[i]) for i in key_offsets(text)) == fold_key(text)


def test_english_spellings_of_one_name():
    assert name_key("The Qing Lan R&D Co.,Ltd.") == name_key("QINGLAN R AND D LIMITED") == "qinglanrandd"
