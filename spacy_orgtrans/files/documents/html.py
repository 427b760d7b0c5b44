"""The text that a browser would show for a page."""

import io
import re
from collections.abc import Callable

from selectolax.lexbor import LexborHTMLParser, LexborNode

from ...errors import OrgtransError
from ...text.decoding import REPLACEMENT, decode, read_lines
from ...text.fold import HAN
from .layout import Gap, Layout
from .limits import MAX_OPEN_TAGS

_BLOCKS = (
    "address article aside blockquote br button caption center dd details dialog div dl dt fieldset figcaption figure "
    "footer form h1 h2 h3 h4 h5 h6 header hr legend li main menu nav ol option p pre section summary textarea ul"
)
_GAPS = {**dict.fromkeys(_BLOCKS.split(), Gap.LINE), "td": Gap.CELL, "th": Gap.CELL, "tr": Gap.ROW, "table": Gap.ROW}
_UNSEEN = {"script", "style", "template", "title", "iframe", "noembed", "rt", "rp"}

_NESTING_TAG = re.compile(r"<(/?)(?:div|span|font|b|i|ul|ol|section|center|blockquote)[\s>]", re.IGNORECASE)
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_CHARSET = re.compile(rb"""<(?:meta|\?xml)\b[^<>]*?(?:charset|encoding)\s*=\s*["']?\s*([\w:.-]+)""", re.IGNORECASE)
_DECLARED_WITHIN = 16_384
_SPACES = re.compile("[ \t\n\r\f\u00a0]+")
# Chinese has no spaces, so a line that is wrapped in the source joins without one.
_WRAPPED = re.compile(f"(?<=[{HAN}（）])[ \t]*\n[ \t\n]*(?=[{HAN}（）])")


def read_html(
    data: bytes, origin: str, problem: Callable[[str], None], encoding: str | None, declared: str | None
) -> tuple[str, str]:
    """The text and the title. `declared` is the charset that the page's server named."""
    markup = _decode(data, origin, problem, encoding, declared or _declared_charset(data))
    slashes = _NESTING_TAG.findall(markup)
    if slashes.count("") - slashes.count("/") > MAX_OPEN_TAGS:
        raise OrgtransError(f"{origin} leaves over {MAX_OPEN_TAGS:,} tags open. Save it as text from a browser.")
    page = LexborHTMLParser(markup)
    title = page.css_first("title")
    return _text(page.body), " ".join(title.text().split()) if title else ""


def _declared_charset(data: bytes) -> str | None:
    found = _CHARSET.search(_COMMENT.sub(b"", data[:_DECLARED_WITHIN]))
    return found[1].decode("ascii") if found else None


def _decode(
    data: bytes, origin: str, problem: Callable[[str], None], encoding: str | None, declared: str | None
) -> str:
    try:
        return decode(data, origin, encoding, declared)
    except OrgtransError:
        # Sites cut teasers in the middle of a character, and browsers carry on. Much damage means a wrong encoding.
        text = "".join(read_lines(io.BytesIO(data), origin, encoding, strict=False))
        if text.count(REPLACEMENT) > max(2, len(text) // 500):
            raise
        problem(f"{origin}: a few damaged bytes were read as {REPLACEMENT}.")
        return text


def _text(body: LexborNode | None) -> str:
    layout = Layout()
    # A stack of our own, since pages nest deeper than Python recurses.
    pending: list[tuple[LexborNode | None, Gap, bool]] = [(body, Gap.NONE, False)]
    while pending:
        node, gap_before, preformatted = pending.pop()
        layout.gap(gap_before)
        if node is None:
            continue
        tag = node.tag or ""
        gap = _GAPS.get(tag, Gap.NONE)
        pending.append((node.next, gap, preformatted))
        if tag == "-text":
            _write(layout, node.text(), preformatted)
        elif tag not in _UNSEEN:
            pending.append((node.child, gap, preformatted or tag == "pre"))
    return layout.text()


def _write(layout: Layout, text: str, preformatted: bool) -> None:
    if not preformatted:
        text = _SPACES.sub(" ", _WRAPPED.sub("", text))
    if text.startswith(" "):
        layout.gap(Gap.SPACE)
    layout.write(text.strip(" "))
    if text.endswith(" "):
        layout.gap(Gap.SPACE)
