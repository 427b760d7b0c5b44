import gzip
import io
import json
import random
import sys
from pathlib import Path

import pytest
from document_samples import docx, paragraph, pdf, table, warc_record, zipped

from spacy_orgtrans.errors import OrgtransError
from spacy_orgtrans.files.documents import limits
from spacy_orgtrans.files.documents.reader import DocumentReader

TEXT = "杭州云杉机器人有限公司（Hangzhou Spruce Robotics Co., Ltd.）发布了年报。\n公司在宁波设有工厂。"
TRADITIONAL = "星灣商業銀行（Starbay Commercial Bank）昨日宣布在廈門設立分行。"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name, data=None, **options):
    if data is not None:
        Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    problems = []
    reader = DocumentReader(problems.append, **options)
    return [document for file in reader.find_files([Path(name)]) for document in reader.read(file)], problems


def text_of(name, data, **options):
    (document,), problems = read(name, data, **options)
    assert problems == []
    return document.text


def refusal(name, data):
    documents, (problem, *_) = read(name, data)
    assert documents == []
    assert name in problem
    return problem


def lines(*rows):
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(encoding, line_end):
    assert text_of("a.txt", TEXT.replace("\n", line_end).encode(encoding)) == TEXT


@pytest.mark.parametrize("name", ["a.md", "A.TXT", "notes", "report 2024.03"])
def test_markdown_and_plain_text_are_kept_as_written(name):
    assert text_of(name, f"# 年报\n\n**{TEXT}**\n") == f"# 年报\n\n**{TEXT}**\n"


def test_gzip_is_unpacked():
    assert text_of("a.txt.gz", gzip.compress(TEXT.encode())) == TEXT
    assert text_of("a.pdf.gz", gzip.compress(pdf(TEXT))) == TEXT


def test_html_gives_what_a_browser_shows():
    page = """<html><head><title> 关于
    我们 </title><style>p {}</style></head><body><script>var x = "隐藏";</script><!-- 注释 -->
    <h1>简介</h1><p>杭州<b>云杉</b>机器人
       有限公司（Spruce&nbsp;&amp; <i>Sons</i>
       Ltd.）<br>第二行</p>
    <table><tr><td><p>中文名称</p></td> <td><p>星<ruby>湾<rt>wan</rt></ruby>银行</p></td></tr>
    <tr><th>英文名称</th><td>Starbay Bank</td></tr></table><pre>a  b\nc</pre>完"""
    (document,), _ = read("a.html", page)
    assert document.title == "关于 我们"
    assert document.text == (
        "简介\n杭州云杉机器人有限公司（Spruce & Sons Ltd.）\n第二行\n"
        "中文名称\t星湾银行\n英文名称\tStarbay Bank\na  b\nc\n完"
    )


@pytest.mark.parametrize(
    ("declaration", "encoding", "text"),
    [
        ('<meta charset="big5">', "big5", TRADITIONAL),
        ('<meta http-equiv="Content-Type" content="text/html; charset=GB2312">', "gbk", "镕基贸易"),
        ('<?xml version="1.0" encoding="big5"?>', "big5", "星灣"),
        ('<!-- <meta charset="gbk"> --><meta charset=big5>', "big5", "星灣"),
        ('<meta charset="euc-kr">', "euc-kr", "은행"),
        ('<meta charset="gb2312">', "utf-8", TRADITIONAL),
        ('<meta charset="utf-8">', "gb18030", TRADITIONAL),
        ('<meta charset="iso-8859-1">', "gb18030", TRADITIONAL),
        ('<meta charset="nonsense">', "utf-16", TRADITIONAL),
    ],
)
def test_html_charset_is_honoured_unless_the_bytes_belie_it(declaration, encoding, text):
    assert text_of("a.html", f"{declaration}<p>{text}</p>".encode(encoding)) == text


def test_html_with_a_character_cut_in_half_is_still_read():
    data = f"<p>{TRADITIONAL}</p><p>".encode() + "银".encode()[:2] + b"...</p>"
    (document,), (problem,) = read("a.html", data)
    assert document.text == f"{TRADITIONAL}\n\ufffd..."
    assert "damaged bytes" in problem


def test_html_may_nest_deeply():
    assert text_of("a.html", "<span>" * 5000 + "星湾银行") == "星湾银行"
    assert "over 50,000 tags open" in refusal("a.html", "<div>" * 60_000)


def test_word_gives_paragraphs_tables_and_notes_in_order():
    body = paragraph("杭州云杉", "机器人有限公司") + table(["中文名称", "星湾银行"], ["英文名称", "Starbay Bank"])
    data = docx(
        body + paragraph("完"), header1=paragraph("页眉"), header2=paragraph("页眉"), footnotes=paragraph("脚注")
    )
    assert (
        text_of("a.docx", data) == "杭州云杉机器人有限公司\n中文名称\t星湾银行\n英文名称\tStarbay Bank\n完\n脚注\n页眉"
    )


def test_word_leaves_out_what_word_does_not_show():
    body = (
        "<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:del><w:r><w:delText>旧</w:delText></w:r></w:del>"
        "<w:ins><w:r><w:t>新</w:t><w:tab/><w:instrText>PAGE</w:instrText><w:t>名</w:t><w:br/><w:t>称</w:t></w:r></w:ins></w:p>"
        f"<mc:Choice>{paragraph('文本框')}</mc:Choice><mc:Fallback>{paragraph('文本框')}</mc:Fallback>"
    )
    assert text_of("a.docx", docx(body)) == "新\t名\n称\n文本框"


def test_pdf_text_layer():
    assert text_of("a.pdf", pdf(TEXT, "第二页")) == f"{TEXT}\n第二页"


def test_pdf_radicals_become_the_characters_that_they_look_like():
    assert text_of("a.pdf", pdf("\u2ed8岛\u2f24学 O\ufb03ce")) == "青岛大学 Office"


def test_scanned_pages_among_others_are_reported():
    (document,), (problem,) = read("a.pdf", pdf(TEXT, None, None))
    assert document.text == TEXT
    assert "a.pdf, page 2, 3: scanned" in problem


def test_pdf_with_a_password():
    from pypdf import PdfWriter

    writer, locked = PdfWriter(clone_from=io.BytesIO(pdf(TEXT))), io.BytesIO()
    writer.encrypt("secret", algorithm="RC4-128")
    writer.write(locked)
    assert "needs a password" in refusal("a.pdf", locked.getvalue())


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.pdf", pdf(None, None), "is scanned: it has no text layer to read. Run it through OCR"),
        ("a.pdf", pdf(TEXT, named_characters=False), "fonts that don't name their characters"),
        ("a.pdf", pdf(TEXT)[:200], "damaged PDF"),
        ("a.pdf", b"", "damaged PDF"),
        ("a.docx", docx(paragraph("字"))[:60], "damaged Word file"),
        ("a.docx", docx("<w:p>"), "damaged Word file"),
        ("a.docx", zipped({"word/document.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "entities"),
        ("a.zip", zipped({"a.txt": TEXT}), "zip archive, not a Word document"),
        ("a.doc", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Save it as .docx"),
        ("a.rtf", b"{\\rtf1}", "unknown format (.rtf)"),
        ("a.csv", "名称\n", "orgtrans translate"),
        ("a.png", b"\x89PNG", "picture"),
        ("a.txt", bytes(range(256)) * 4 + bytes(500), "not a text file"),
        ("a.txt.gz", gzip.compress(TEXT.encode())[:-12], "unfinished archive"),
        ("a.txt.gz", b"\x1f\x8b\x08" + bytes(7) + b"\xff" * 20, "damaged"),
        ("a.jsonl", b"\n", "holds no readable document"),
        ("a.warc", b"no archive\n", "damaged WARC"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(name, data, message):
    assert message in refusal(name, data)


def test_content_counts_for_more_than_a_wrong_name():
    assert text_of("a.txt", pdf(TEXT)) == TEXT
    assert text_of("a.doc", docx(paragraph("星湾银行"))) == "星湾银行"
    assert text_of("index.php", "<!DOCTYPE html><p>星湾银行</p>") == "星湾银行"


@pytest.mark.parametrize(
    ("module", "name", "data"),
    [("pypdf", "a.pdf", pdf(TEXT)), ("warcio.archiveiterator", "a.warc", warc_record("http://a.example/", b"a"))],
    ids=["pdf", "warc"],
)
def test_a_missing_extra_names_its_install_command(monkeypatch, module, name, data):
    monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[documents]"' in refusal(name, data)


def test_jsonl_keeps_ids_titles_and_addresses():
    data = lines({"id": 0, "text": TEXT}, {"text": "乙", "title": "题", "url": "https://a.example/"}, {"text": ""})
    documents, problems = read("a.jsonl.gz", gzip.compress(data.encode()))
    assert problems == []
    assert documents == [
        (0, TEXT, "", "a.jsonl.gz#0"),
        ("a.jsonl.gz:2", "乙", "题", "https://a.example/"),
        ("a.jsonl.gz:3", "", "", "a.jsonl.gz:3"),
    ]


def test_bad_lines_are_reported_and_the_rest_read():
    good = lines({"text": TEXT}).encode()
    bad = [
        b"[1]\n",
        b'{"text": \n',
        b'{"body": "x"}\n',
        b'{"text": 5}\n',
        b"\n",
        b"[" * 9000 + b"\n",
        b'{"text": "\xff"}\n',
    ]
    documents, problems = read("a.jsonl", b"".join(bad) + good)
    assert [document.text for document in documents] == ["\ufffd", TEXT]
    assert [problem.split(":")[0] for problem in problems] == [f"a.jsonl, line {n}" for n in (1, 2, 3, 4, 6, 7)]
    assert 'no field "text" (it has: body). Name the right one with --text-field' in problems[2]


def test_jsonl_oddities_that_are_no_fault():
    data = '{"body": "a\u2028b\\ud800\ufffd"}\r\n\ufeff{"body": "c\td"}\n\x1a'
    documents, problems = read("a.jsonl", data, text_field="body")
    assert ([document.text for document in documents], problems) == (["a\u2028b\ufffd\ufffd", "c\td"], [])


@pytest.mark.parametrize("indent", [None, 2])
def test_an_ordinary_json_array(indent):
    documents, problems = read("a.json", json.dumps([{"text": "甲"}, {"text": "乙"}], indent=indent))
    assert ([document.text for document in documents], problems) == (["甲", "乙"], [])


@pytest.mark.parametrize(
    "data",
    [TEXT.encode("gb18030"), lines({"text": TEXT}).encode("utf-16"), pdf(TEXT), gzip.compress(TEXT.encode())],
    ids=["text", "jsonl", "pdf", "gzip"],
)
def test_standard_input(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert text_of("-", None) == TEXT


RECORDS = [
    warc_record("http://a.example/1", "<title>題</title><p>星灣</p>".encode("big5"), "text/html; charset=Big5"),
    warc_record("http://a.example/2", gzip.compress("<p>压缩</p>".encode()), headers="Content-Encoding: gzip\r\n"),
    warc_record("http://a.example/3", b"<p>gone</p>", status="404 Not Found"),
    warc_record("http://a.example/4", b"\x89PNG", "image/png"),
    warc_record("http://a.example/5", pdf("年报"), "application/pdf"),
    warc_record("http://a.example/6", TEXT.encode(), "text/plain", kind="conversion"),
]


@pytest.mark.parametrize("pack", [b"".join, lambda parts: b"".join(map(gzip.compress, parts))])
def test_warc_gives_the_pages_that_were_served(pack):
    documents, problems = read("a.warc.gz", pack(RECORDS))
    assert problems == []
    assert [(document.url[-1], document.text) for document in documents] == [
        ("1", "星灣"),
        ("2", "压缩"),
        ("5", "年报"),
        ("6", TEXT),
    ]
    assert documents[0].title == "題"


def test_a_warc_record_of_the_wrong_length_is_reported():
    _, (problem,) = read("a.warc", RECORDS[-1].replace(b"Spruce", b"Spruce and more"))
    assert "wrong length" in problem


def test_a_warc_that_was_cut_off_keeps_its_whole_pages():
    documents, (problem,) = read("a.warc", b"".join(RECORDS)[:-30])
    assert len(documents) == 3
    assert "ends in the middle of http://a.example/6" in problem


@pytest.mark.parametrize("name", ["a.jsonl.gz", "a.warc.gz"])
def test_a_download_that_was_cut_off_is_read_as_far_as_it_goes(name):
    texts = [f"{number} {TEXT}" * 20 for number in range(300)]
    records = [warc_record("http://a.example/", text.encode(), "text/plain") for text in texts]
    data = b"".join(records) if "warc" in name else lines(*({"text": text} for text in texts)).encode()
    documents, problems = read(name, gzip.compress(data)[:-200])
    assert 200 < len(documents) < 300
    assert [document.text for document in documents] == texts[: len(documents)]
    assert "unfinished archive" in problems[0]


def test_a_folder_is_read_in_order_and_one_bad_file_loses_nothing():
    for name in ["b.txt", "a/z.md", "c.rtf", "d.txt", "logo.png", ".git/x.txt", "~$lock.docx"]:
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).write_text(name)
    Path("in/a/loop").symlink_to("..")
    Path("in/e.txt").symlink_to("b.txt")
    documents, (problem,) = read("in")
    assert [document.text for document in documents] == ["a/z.md", "b.txt", "d.txt"]
    assert "c.rtf has an unknown format" in problem


def test_a_missing_file_or_an_empty_folder_is_an_error():
    with pytest.raises(OrgtransError, match=r"a\.txt does not exist"):
        read("a.txt")
    with pytest.raises(OrgtransError, match="no documents"):
        read(".")


BIG = b"a" * 3_000_000


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.txt", BIG),
        ("a.html.gz", gzip.compress(BIG)),
        ("a.jsonl.gz", gzip.compress(BIG)),
        ("a.docx", docx(paragraph(BIG.decode()))),
        ("a.warc", warc_record("http://a.example/", gzip.compress(BIG), headers="Content-Encoding: gzip\r\n")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limit_is_on_the_unpacked_size(monkeypatch, name, data):
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 2_000_000)
    assert "over the limit of 2 MB" in refusal(name, data)


def test_a_file_of_many_documents_may_pass_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 500_000)
    documents, problems = read("a.jsonl", lines(*[{"text": "a" * 10_000}] * 100))
    assert (len(documents), problems) == (100, [])


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.pdf", pdf(TEXT)),
        ("a.docx", docx(paragraph(TEXT))),
        ("a.warc", b"".join(RECORDS)),
        ("a.html", f'<meta charset="utf-8"><p>{TEXT}</p>'.encode()),
        ("a.jsonl.gz", gzip.compress(lines({"id": 1, "text": TEXT}).encode(), mtime=0)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_reported_and_never_raised(name, data):
    rng = random.Random(0)
    for _ in range(150):
        damaged = bytearray(data[: rng.choice([len(data), rng.randrange(1, len(data))])])
        for _ in range(rng.randrange(4)):
            damaged[rng.randrange(len(damaged))] = rng.randrange(256)
        documents, problems = read(name, bytes(damaged))
        assert all(name in problem for problem in problems)
        assert documents or problems


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_in_another_encoding_gives_an_id_that_can_be_written():
    (document,), _ = read(b"\xc4\xea.txt".decode("utf-8", "surrogateescape"), TEXT)
    assert document.id == r"\xc4\xea.txt"
