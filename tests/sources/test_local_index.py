import json
import multiprocessing
import pickle
import random
import shutil
from pathlib import Path

import pytest

from spacy_orgtrans.errors import OrgtransError
from spacy_orgtrans.sources.base import Query
from spacy_orgtrans.sources.document import MAX_HITS, DocumentSource
from spacy_orgtrans.sources.index import HITS_PER_PAGE, MARKER, IndexWriter, LocalIndex
from spacy_orgtrans.sources.passages import CORE, REACH, FoldedText, split_passages
from spacy_orgtrans.text.fold import fold_key, key_offsets


def build(folder, *texts):
    with IndexWriter(folder) as writer:
        for number, text in enumerate(texts):
            writer.add(str(number), text)
    return LocalIndex(folder)


def urls(index, name, *clues, page=0):
    return [hit.url for hit in index.search(Query(name, clues, page))]


def test_script_width_and_line_breaks_fold(tmp_path):
    index = build(tmp_path, "星灣（廈門）ＡＢ銀\n行開業", "星湾(厦门)AB 银行", "星湾，银行", "별만 은행(星灣銀行)")
    assert sorted(urls(index, "星湾(厦门)ab银行")) == sorted(urls(index, "星灣（廈門）AB銀行")) == ["0", "1"]
    assert urls(index, "星湾银行") == urls(index, "별만은행") == ["3"]
    assert index.search(Query("开业"))[0].text == "星灣（廈門）ＡＢ銀\n行開業"


def test_counts(tmp_path):
    index = build(tmp_path, "A Kite Maker's guide", "kite\nmaker 风筝", "kite makers 风筝厂", "")
    counts = [index.count(phrase) for phrase in ("kite maker", "KITE", "kit", "风筝", "风筝厂", "筝", " ")]
    assert counts == [2, 3, 0, 2, 1, 2, 0]
    assert len(index) == 4


def test_clues_and_brackets_come_first(tmp_path):
    index = build(tmp_path, "星湾银行开业", "星湾银行开业 harbour", "星湾银行（Starbay）开业")
    assert urls(index, "星湾银行")[0] == "2"
    assert urls(index, "星湾银行", "Harbour")[-1] == "0"


def test_titles_are_searched(tmp_path):
    with IndexWriter(tmp_path) as writer:
        writer.add("a", "正文", "星湾银行 - 首页", "https://a.example/")
        writer.add("b", "星湾银行")
    index = LocalIndex(tmp_path)
    assert sorted(urls(index, "星湾银行")) == ["b", "https://a.example/"]
    assert index.count_titles("星湾") == 1
    assert len(index.sample("星湾银行", 1)) == 1


def test_an_id_is_replaced_and_an_origin_removed(tmp_path):
    build(tmp_path, "旧文" * CORE, "别页")
    with IndexWriter(tmp_path) as writer:
        writer.add("0", "新文")
        writer.add("x" * 100_000, "一", origin="file")
        writer.add("x" * 100_000, "二\ud800", origin="file")
    assert sorted(page.text for page in LocalIndex(tmp_path).pages()) == ["二\ufffd", "别页", "新文"]
    with IndexWriter(tmp_path) as writer:
        writer.remove("file")
    assert len(LocalIndex(tmp_path)) == 2


def test_an_interrupted_run_keeps_its_pages(tmp_path):
    with pytest.raises(KeyboardInterrupt), IndexWriter(tmp_path) as writer:
        writer.add("a", "星湾银行")
        raise KeyboardInterrupt
    assert urls(LocalIndex(tmp_path), "星湾银行") == ["a"]


def test_hits_are_bounded_and_reach_far_english(tmp_path):
    page = "word " * 100_000 + "星湾银行" + "文" * 3000 + "Starbay Bank" + " word" * 100_000
    index = build(tmp_path, page, *["到处都有"] * 120)
    (hit,) = index.search(Query("星湾银行"))
    assert "Starbay Bank" in hit.text
    assert len(hit.text) <= CORE + 2 * REACH + 2
    assert "".join(piece.text for piece in index.pages() if piece.url == "0") == page
    assert [len(urls(index, "到处都有", page=number)) for number in range(3)] == [HITS_PER_PAGE, 20, 0]


def test_a_name_across_two_passages_is_found(tmp_path):
    page = "文" * (CORE - 2) + "星湾银行" + "文" * 2 * CORE
    assert urls(build(tmp_path, page), "星湾银行") == ["0"]
    assert "星湾银行" in DocumentSource(page).search(Query("星灣銀行"))[0].text


def test_an_index_travels_to_other_processes(tmp_path):
    index = build(tmp_path, "星湾银行")
    assert index.count("星湾") == pickle.loads(pickle.dumps(index)).count("星湾") == 1
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(index.count, ["星湾"]) == 1


def test_wrong_folders_are_refused(tmp_path):
    with pytest.raises(OrgtransError, match="not an index"):
        LocalIndex(tmp_path / "missing")
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(OrgtransError, match="holds other files"):
        build(tmp_path)
    with IndexWriter(tmp_path / "ix"), pytest.raises(OrgtransError, match="Another run"):
        build(tmp_path / "ix")
    (tmp_path / "ix" / "meta.json").write_text("{")
    with pytest.raises(OrgtransError, match="Can't read the index"):
        LocalIndex(tmp_path / "ix").count("星")
    (tmp_path / "ix" / MARKER).write_text(json.dumps({"format": 2}))
    with pytest.raises(OrgtransError, match=r"format 2.*Upgrade"):
        LocalIndex(tmp_path / "ix")


def test_format_1_opens(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "fixtures" / "index-1", tmp_path / "ix")
    (hit,) = LocalIndex(folder).search(Query("星湾银行"))
    assert (hit.text, hit.title, hit.url) == ("星灣銀行（Starbay Bank）", "首页", "https://starbay.example/")


def test_a_document_gives_its_glossed_passages_first():
    filler = "星湾银行" + "文" * CORE
    source = DocumentSource(filler * 30 + "星灣\n銀行（Starbay Bank）" + filler * 3, "report.txt")
    hits = source.search(Query("星湾银行"))
    assert len(hits) == MAX_HITS
    assert "Starbay Bank" in hits[0].text
    assert hits[0].url == "report.txt"
    assert source.search(Query("星湾证券")) == DocumentSource("").search(Query("星")) == []


@pytest.mark.parametrize("seed", range(20))
def test_folding_and_passages_keep_offsets(seed):
    rng = random.Random(seed)
    text = "".join(rng.choices("灣湾銀Ａa（( \n\u200b\u3000𠀀İ\0", k=rng.choice([0, 50, 30_000])))
    folded = FoldedText(text)
    assert (folded.key, folded.offsets.tolist()) == (fold_key(text), key_offsets(text))
    assert all(fold_key(text[start:end]) == "湾银" for start, end in folded.find("湾银"))
    assert "".join(each.text[each.start : each.end] for each in split_passages(text)) == text
