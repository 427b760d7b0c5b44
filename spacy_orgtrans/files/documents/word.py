"""The text of a Word file: body, tables and text boxes, then notes, headers and footers."""

import re
import zipfile
import zlib
from typing import IO
from xml.etree.ElementTree import ParseError, XMLParser

from ...errors import OrgtransError
from .layout import Gap, Layout
from .limits import check_size

_PARTS = ("document", "footnotes", "endnotes", "header", "footer")
_PART = re.compile(rf"word/({'|'.join(_PARTS)})\d*\.xml")
_GAPS = {"p": Gap.LINE, "br": Gap.LINE, "cr": Gap.LINE, "tc": Gap.CELL, "tr": Gap.ROW}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "noBreakHyphen": "-"}
# Paragraph settings, tracked removals, pronunciation guides, and a text box's second copy for old readers.
_UNSEEN = {"pPr", "del", "moveFrom", "rt", "Fallback"}


def read_word(stream: IO[bytes], origin: str) -> str:
    try:
        with zipfile.ZipFile(stream) as archive:
            parts = _text_parts(archive, origin)
            # zipfile never unpacks more than a part declares.
            check_size(sum(part.file_size for part in parts), origin)
            texts = [_read_part(archive, part) for part in parts]
    except (zipfile.BadZipFile, zlib.error, ParseError, EOFError, RuntimeError) as error:
        raise OrgtransError(f"{origin} is a damaged Word file ({error}). Open it in Word and save it again.") from None
    return "\n".join(dict.fromkeys(filter(str.strip, texts)))


def _text_parts(archive: zipfile.ZipFile, origin: str) -> list[zipfile.ZipInfo]:
    found = sorted((_PARTS.index(part[1]), name) for name in archive.namelist() if (part := _PART.fullmatch(name)))
    if not found or found[0][0]:
        raise OrgtransError(
            f"{origin} is a zip archive, not a Word document. Unpack it and give the folder, or save it as .docx."
        )
    return [archive.getinfo(name) for _, name in found]


def _read_part(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> str:
    text = _PartText()
    parser = XMLParser(target=text)
    with archive.open(part) as stream:
        while block := stream.read(1 << 20):
            parser.feed(block)
    parser.close()
    return text.layout.text()


class _PartText:
    """A parser target, so that no tree is built."""

    def __init__(self) -> None:
        self.layout = Layout()
        self._unseen = 0
        self._in_text = False

    def doctype(self, *declaration: object) -> None:
        raise ParseError("it declares entities, which Word never does")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("}")[2]
        self._unseen += name in _UNSEEN
        if not self._unseen:
            self._in_text = name == "t"
            self.layout.gap(_GAPS.get(name, Gap.NONE))
            self.layout.write(_CHARACTERS.get(name, ""))

    def end(self, tag: str) -> None:
        name = tag.rpartition("}")[2]
        self._in_text = False
        if not self._unseen:
            self.layout.gap(_GAPS.get(name, Gap.NONE))
        self._unseen -= name in _UNSEEN

    def data(self, text: str) -> None:
        if self._in_text:
            self.layout.write(text)
