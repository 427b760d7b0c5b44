import codecs
import gzip
import io
import random
from types import SimpleNamespace

import pytest

from spacy_orgtrans import OrgtransError
from spacy_orgtrans.text.decoding import decode, open_bytes, read_lines

SIMPLIFIED = "青岚科技有限公司\n星湾商业银行\n"
TRADITIONAL = "青嵐科技有限公司\n星灣商業銀行\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            (SIMPLIFIED, name)
            for name in ("utf-8", "utf-8-sig", "gb18030", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        (TRADITIONAL, "big5"),
        (TRADITIONAL, "gbk"),
        ("深水埗青嵐有限公司\n", "big5hkscs"),
        ("星河亮點\n", "big5"),
        ("双盛锌业\n", "gb18030"),
        ("Société Générale\nMüller GmbH\n", "cp1252"),
        ("Société\n", "utf-8"),
        ("id,name\n1,Qinglan\n", "utf-16-le"),
        ("", "utf-8"),
    ],
)
def test_encodings_are_told_apart(text, encoding):
    assert decode(text.encode(encoding), "list") == text


def test_a_long_ascii_start_does_not_settle_the_encoding():
    text = "plain line\n" * 30_000 + SIMPLIFIED
    assert decode(text.encode("gb18030"), "list") == text


def test_the_users_word_beats_detection_and_a_mark_beats_both():
    assert decode("青岚".encode("gbk"), "list", encoding="big5") == "青岚".encode("gbk").decode("big5")
    assert decode(codecs.BOM_UTF8 + "青岚".encode(), "list", encoding="gbk") == "青岚"


def test_a_declaration_is_believed_only_where_it_fits():
    assert decode(TRADITIONAL.encode("gbk"), "page", declared="gb2312") == TRADITIONAL
    assert decode(SIMPLIFIED.encode(), "page", declared="gbk") == SIMPLIFIED
    assert decode(SIMPLIFIED.encode("gbk"), "page", declared="no-such-set") == SIMPLIFIED


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (SIMPLIFIED.encode() + b"\xff\n", None, "list, line 3: the bytes are not valid utf-8"),
        (bytes(range(256)) * 4 + bytes(200) + b"x", None, "not a text file"),
        (b"abc", "klingon", "Unknown encoding"),
        (b"abc", "base64", "Unknown encoding"),
        (b"\xb0\xa1\xb0\xa2", None, "could be GB18030 .啊阿. or Big5"),
    ],
)
def test_what_cannot_be_read_is_explained(data, encoding, message):
    with pytest.raises(OrgtransError, match=message):
        decode(data, "list", encoding)


def test_lines_survive_any_block_boundary(monkeypatch):
    chance = random.Random(0)
    for _ in range(200):
        monkeypatch.setattr("spacy_orgtrans.text.decoding._BLOCK", chance.randint(4, 12))
        text = "".join(chance.choices(["青", "𠮷", "a", "\u2028", "\n", "\r\n", "\r"], k=30))
        encoding = chance.choice(["utf-8", "gb18030", "utf-16"])
        lines = list(read_lines(io.BytesIO(text.encode(encoding)), "list", encoding))
        assert lines == io.StringIO(text, newline="").readlines()


def test_a_stream_needs_only_read():
    stream = SimpleNamespace(read=io.BytesIO(SIMPLIFIED.encode()).read)
    assert "".join(read_lines(stream, "list")) == SIMPLIFIED


def test_gzip_is_unpacked_and_a_cut_archive_is_explained(tmp_path):
    path, packed = tmp_path / "names", gzip.compress(SIMPLIFIED.encode())
    path.write_bytes(packed)
    with open_bytes(path) as stream:
        assert "".join(read_lines(stream, path)) == SIMPLIFIED
    path.write_bytes(packed[:-10])
    with pytest.raises(OrgtransError, match="unfinished archive"), open_bytes(path) as stream:
        list(read_lines(stream, path))
