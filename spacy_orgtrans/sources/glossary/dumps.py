"""The dumps that ROR and GLEIF publish, zipped or not. Which names count is decided by those sources' own rules."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.etree import ElementTree

from ...errors import OrgtransError
from ...text.decoding import open_bytes, read_blocks, read_lines
from ...text.fold import fold_key, has_han
from ...text.tables.delimited import split_rows
from ...text.tables.objects import json_items
from .. import gleif, ror
from .lists import Entry

_SIGNS = {
    ("ror", "csv"): r"\A[^\n]*\bnames\.types\.ror_display\b",
    ("ror", "json"): r'\A\s*\[\s*\{.*"id"\s*:\s*"https:\\?/\\?/ror\.org',
    ("gleif", "csv"): r"\A[^\n]*\bEntity\.LegalName\b",
    ("gleif", "json"): r'\A\s*[\[{].*"LEI"\s*:\s*\{',
    ("gleif", "xml"): r"\A\s*<.*<(\w+:)?LEIData\b",
}
_OTHER_NAME = re.compile(r"Entity\.(Transliterated)?OtherEntityNames\.\w+\.\d+")
_TAGGED = re.compile(r"(?:^|; )(no_lang_code|[a-z]{2,3}): ")
_XML_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"


class _Entity(NamedTuple):
    lei: str
    status: str
    names: list[tuple[str, str, str | None]]  # text, type and language


def register_of(path: Path) -> str | None:
    """Whose dump this is, "ror" or "gleif", if it is one."""
    kind = _kind(path)
    return kind and kind[0]


def read_dump(path: Path, on_problem: Callable[[str], None]) -> Iterator[Entry]:
    register, format = _kind(path) or ("", "")
    with _open_dump(path) as stream:
        try:
            if format == "xml":
                yield from _gleif_entries(_entities_in_xml(stream))
            elif format == "json":
                items = json_items(read_blocks(stream, path, "utf-8"), path)
                yield from _ror_entries(items) if register == "ror" else _gleif_entries(map(_entity_in_json, items))
            else:
                rows = _rows_with_han(read_lines(stream, path), path, on_problem)
                if register == "ror":
                    yield from _ror_entries(map(_organization_in_csv, rows))
                else:
                    yield from _gleif_entries(map(_entity_in_csv, rows))
        except (LookupError, TypeError, AttributeError, ElementTree.ParseError) as error:
            raise OrgtransError(
                f"{path} is cut off, or is not as {register.upper()} publishes it ({error!r})."
            ) from None


def _kind(path: Path) -> tuple[str, str] | None:
    with _open_dump(path) as stream:
        start = stream.read(1 << 16).decode("utf-8-sig", "replace")
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, start, re.DOTALL)), None)


@contextmanager
def _open_dump(path: Path) -> Iterator[IO[bytes]]:
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                names = [name for name in archive.namelist() if not name.startswith(("__MACOSX", "."))]
                members = [name for name in names if name.lower().endswith((".json", ".xml", ".csv"))]
                if members and "[Content_Types].xml" not in names:
                    # ROR's archives hold the same data several times over; the newer schema as JSON is the fullest.
                    best = min(members, key=lambda name: ("schema_v2" not in name, not name.endswith(".json")))
                    with archive.open(best) as member:
                        yield member
                    return
        with open_bytes(path) as stream:
            yield stream
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise OrgtransError(f"{path} is a damaged or unreadable archive ({error}). Get a whole copy.") from None


def _rows_with_han(lines: Iterable[str], path: Path, on_problem: Callable[[str], None]) -> Iterator[dict[str, str]]:
    rows = split_rows(lines, ",")
    header = next(rows).cells
    for row in rows:
        if len(row.cells) == len(header):
            if not (text := "".join(row.cells)).isascii() and has_han(text):
                yield dict(zip(header, row.cells, strict=True))
        elif not row.is_empty():
            on_problem(f"{path}, row {row.number} was skipped: it has {len(row.cells)} cells, not {len(header)}.")


def _ror_entries(organizations: Iterable[dict[str, Any]]) -> Iterator[Entry]:
    for organization in organizations:
        if organization.get("status", "active") == "active":  # as ROR's own search has it
            for name, hit in ror.name_pairs(organization if "names" in organization else _upgraded(organization)):
                yield Entry(name, hit.translation or "", hit.acronym, hit.url)


def _upgraded(organization: dict[str, Any]) -> dict[str, Any]:
    """A record of ROR's first schema, in the shape of its second."""
    names = [{"value": organization["name"], "types": ["ror_display"]}]
    names += [{"value": each["label"], "lang": each["iso639"], "types": ["label"]} for each in organization["labels"]]
    names += [{"value": acronym, "types": ["acronym"]} for acronym in organization["acronyms"]]
    return {"id": organization["id"], "names": names}


def _organization_in_csv(row: dict[str, str]) -> dict[str, Any]:
    names = []
    for kind in ("label", "acronym"):
        parts = _TAGGED.split(row[f"names.types.{kind}"])[1:]
        for language, values in zip(parts[::2], parts[1::2], strict=True):
            known = None if language == "no_lang_code" else language
            names += [{"value": value, "lang": known, "types": [kind]} for value in values.split("; ")]
    shown = row["names.types.ror_display"]
    display = next((name for name in names if name["value"] == shown), {"value": shown})
    return {"id": row["id"], "status": row["status"], "names": [*names, {**display, "types": ["ror_display"]}]}


def _gleif_entries(entities: Iterable[_Entity]) -> Iterator[Entry]:
    """An inactive entity counts only where no active one has its name."""
    active: set[str] = set()
    inactive = []
    for lei, status, names in entities:
        chinese = [text for text, kind, _ in names if kind in (gleif.LEGAL, gleif.ALTERNATIVE) and has_han(text)]
        if chinese and (english := gleif.english_name(names)):
            entries = [Entry(name, english, None, f"https://search.gleif.org/#/record/{lei}") for name in chinese]
            if status == "INACTIVE":
                inactive += entries
            else:
                active.update(map(fold_key, chinese))
                yield from entries
    yield from (entry for entry in inactive if fold_key(entry.name) not in active)


def _entity_in_csv(row: dict[str, str]) -> _Entity:
    labels = ["Entity.LegalName", *(label for label, text in row.items() if text and _OTHER_NAME.fullmatch(label))]
    kinds = [gleif.LEGAL, *(row[f"{label}.type"] for label in labels[1:])]
    names = [(row[label], kind, row.get(f"{label}.xmllang")) for label, kind in zip(labels, kinds, strict=True)]
    return _Entity(row["LEI"], row.get("Entity.EntityStatus", ""), names)


def _entity_in_json(record: dict[str, Any]) -> _Entity:
    entity = record["Entity"]
    names = [{**entity["LegalName"], "@type": gleif.LEGAL}]
    for group in ("OtherEntityName", "TransliteratedOtherEntityName"):
        others = (entity.get(f"{group}s") or {}).get(group) or []
        names += others if isinstance(others, list) else [others]
    status = (entity.get("EntityStatus") or {}).get("$", "")
    return _Entity(
        record["LEI"]["$"], status, [(n.get("$", ""), n.get("@type", ""), n.get("@xml:lang")) for n in names]
    )


def _entities_in_xml(stream: IO[bytes]) -> Iterator[_Entity]:
    records = None
    for event, element in ElementTree.iterparse(stream, ("start", "end")):
        if event == "start" and element.tag.endswith("LEIRecords"):
            records = element
        elif event == "end" and element.tag.endswith("LEIRecord") and records is not None:
            names = [
                (name.text or "", gleif.LEGAL if tag == "LegalName" else name.get("type", ""), name.get(_XML_LANGUAGE))
                for tag in ("LegalName", "OtherEntityName", "TransliteratedOtherEntityName")
                for name in element.iterfind(f"{{*}}Entity//{{*}}{tag}")
            ]
            yield _Entity(element.findtext("{*}LEI", ""), element.findtext("{*}Entity/{*}EntityStatus", ""), names)
            records.clear()
