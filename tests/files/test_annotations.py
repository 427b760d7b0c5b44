import random

from spacy_orgtrans.files.annotations import distinct_entities, glossed_text, write_docbin


def annotated(text, *mentions):
    entities, end = [], 0
    for name, translation, fields in mentions:
        start = text.index(name, end)
        end = start + len(name)
        entities.append(
            {"name": name, "translation": translation, "method": "pages", "start": start, "end": end, **fields}
        )
    return {"id": 1, "text": text, "entities": entities}


def test_only_the_first_mention_of_a_body_is_glossed():
    document = annotated(
        "😀星湾商业银行（下称星湾）与本公司签约。星灣商業銀行。",
        ("星湾商业银行", "Starbay Bank", {}),
        ("星湾", "Starbay Bank", {"full_name": "星湾商业银行"}),
        ("本公司", None, {}),
        ("星灣商業銀行", "Starbay Bank", {}),
    )
    assert glossed_text(document) == "😀星湾商业银行（Starbay Bank）（下称星湾）与本公司签约。星灣商業銀行。"
    assert [entity["name"] for entity in distinct_entities(document)] == ["星湾商业银行", "星湾", "本公司"]


def test_a_guess_is_marked():
    document = annotated("锦澄物流称", ("锦澄物流", "Jincheng Logistics", {"method": "composed"}))
    assert glossed_text(document) == "锦澄物流（guess: Jincheng Logistics）称"


def test_english_that_the_text_gives_is_not_repeated():
    text = "星湾银行（英文：STARBAY BANK）称，星湾银行盈利。"
    assert glossed_text(annotated(text, *[("星湾银行", "Starbay Bank", {})] * 2)) == text


def test_a_docbin_has_the_tokens_of_a_blank_chinese_pipeline(tmp_path):
    import spacy
    from spacy.tokens import DocBin

    nlp, rng = spacy.blank("zh"), random.Random(0)
    texts = ["".join(rng.choices("星湾a😀  \n\t\u3000", k=length)) for length in range(60)]
    write_docbin(map(annotated, texts), tmp_path / "a.spacy", "zh-en")
    for text, doc in zip(texts, DocBin().from_disk(tmp_path / "a.spacy").get_docs(nlp.vocab), strict=True):
        assert [(token.text, token.whitespace_) for token in doc] == [(t.text, t.whitespace_) for t in nlp(text)]
