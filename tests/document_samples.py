"""Small Word, PDF and WARC files, built from text."""

import io
import zipfile

WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:mc="urn:mc"'


def paragraph(*runs):
    return "<w:p>" + "".join(f"<w:r><w:t>{run}</w:t></w:r>" for run in runs) + "</w:p>"


def table(*rows):
    cells = ("".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def docx(body, **other_parts):
    parts = {**other_parts, "document": f"<w:body>{body}</w:body>"}
    return zipped({f"word/{name}.xml": f"<w:document {WORD}>{xml}</w:document>" for name, xml in parts.items()})


def pdf(*pages, named_characters=True):
    """A page is its text, or None for a scan."""

    def stream(content, entries=""):
        return f"<< {entries} /Length {len(content)} >>\nstream\n{content}\nendstream"

    characters = sorted(set("".join(filter(None, pages))))
    glyphs = {char: f"{0x600 + number:04X}" for number, char in enumerate(characters)}
    mapping = "\n".join(f"<{glyph}> <{char.encode('utf-16-be').hex()}>" for char, glyph in glyphs.items())
    kids = " ".join(f"{6 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
        "<< /Type /Font /Subtype /Type0 /BaseFont /Song /Encoding /Identity-H "
        "/DescendantFonts [<< /Type /Font /Subtype /CIDFontType2 /BaseFont /Song >>] "
        f"{'/ToUnicode 4 0 R' if named_characters else ''} >>",
        stream(f"begincmap\n{len(glyphs)} beginbfchar\n{mapping}\nendbfchar\nendcmap"),
        stream("x", "/Type /XObject /Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8"),
    ]
    for text in pages:
        resources = "/XObject << /I 5 0 R >>" if text is None else "/Font << /F 3 0 R >>"
        lines = (f"<{''.join(map(glyphs.get, line))}> Tj 0 -20 Td" for line in (text or "").split("\n"))
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Resources << {resources} >> "
            f"/Contents {len(objects) + 2} 0 R >>",
            stream("/I Do" if text is None else f"BT /F 12 Tf 50 700 Td {' '.join(lines)} ET"),
        ]
    body, offsets = "%PDF-1.4\n", ""
    for number, content in enumerate(objects, 1):
        offsets += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    trailer = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {size}\n0000000000 65535 f \n{offsets}{trailer}".encode()


def warc_record(url, body, content_type="text/html", status="200 OK", headers="", kind="response"):
    if kind == "response":
        body = f"HTTP/1.1 {status}\r\nContent-Type: {content_type}\r\n{headers}\r\n".encode() + body
        content_type = "application/http; msgtype=response"
    head = f"WARC/1.0\r\nWARC-Type: {kind}\r\nWARC-Target-URI: {url}\r\nContent-Type: {content_type}\r\n"
    return f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body + b"\r\n\r\n"
