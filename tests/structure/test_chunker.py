import random

import pytest

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.structure.chunker import Chunker
from spacy_orgtrans.structure.matching import fewest_words
from spacy_orgtrans.structure.segmenter import Segmenter
from spacy_orgtrans.text.fold import fold_key


@pytest.fixture(scope="module")
def chunker():
    return Chunker()


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter()


@pytest.mark.parametrize(
    "expected",
    [
        "苏州/LC 澜汀/NC 资产管理/MC 公司/KC",
        "武汉/LC 岱松/NC 电子/MC 集团/KC 股份有限公司/KC",
        "臺灣/LC 沐嵐/NC 精密機械/MC 股份有限公司/KC",
        "江苏省/LC 风筝材料/MC 研究所/KC",
        "北京/LC 砚舟/NC 科技/MC 有限公司/KC 上海/LC 分公司/KC",
    ],
)
def test_chunks(chunker, expected):
    name = "".join(part[:-3] for part in expected.split())
    [chunks] = chunker.chunk_many([name])
    assert " ".join(f"{name[start:end]}/{label}" for start, end, label in chunks) == expected


@pytest.mark.parametrize(
    "name", ["霁川科技（深圳）有限公司", "霁川科技(深圳)有限公司", " 霁川科技 （深圳） 有限公司\u200b"]
)
def test_brackets_and_blanks_are_in_no_chunk(chunker, name):
    [chunks] = chunker.chunk_many([name])
    assert [name[start:end] for start, end, _ in chunks] == ["霁川", "科技", "深圳", "有限公司"]


def test_chunks_and_words_cover_any_name_once(chunker, segmenter):
    rng = random.Random(0)
    parts = [
        "北京",
        "嵐",
        "科技",
        "信息技术",
        "（",
        ")",
        " ",
        "\n",
        "AB",
        "３",
        "&",
        "有限公司",
        "大学",
        "·",
        "𠮷",
        "\ud800",
    ]
    names = ["".join(rng.choices(parts, k=rng.randint(0, 9))) for _ in range(400)]
    chunked = chunker.chunk_many(names)
    assert chunked[:40] == [chunker.chunk_many([name])[0] for name in names[:40]]
    for name, chunks in zip(names, chunked, strict=True):
        visible = fold_key(name).replace("(", "").replace(")", "")
        words = segmenter.segment(name, chunks)
        assert "".join(fold_key(name[start:end]) for start, end, _ in chunks) == visible
        assert "".join(word.key for word in words) == visible
        assert all(fold_key(name[word.start : word.end]) == word.key for word in words)


def test_modifiers_are_cut_and_brands_stay_whole(chunker, segmenter):
    name = "深圳市霁川澜信息技术服务有限公司"
    words = segmenter.segment(name, chunker.chunk_many([name])[0])
    assert [word.key for word in words] == ["深圳市", "霁川澜", "信息", "技术", "服务", "有限公司"]


def test_a_folder_without_a_model_is_refused_and_nothing_is_downloaded(tmp_path):
    with pytest.raises(OrgtransError, match="not a spacy-pkuseg model folder"):
        Segmenter(folder=tmp_path)


def test_loading_leaves_pkusegs_global_folder_alone(monkeypatch):
    from spacy_pkuseg import config

    monkeypatch.setattr(config, "modelDir", "theirs")
    Segmenter()
    assert config.modelDir == "theirs"


def test_fewest_words_avoids_lone_characters():
    assert fewest_words("理工学院", {"理工", "学院", "工学院"}.__contains__) == ["理工", "学院"]
