"""Streams records into the page as lines of JSON, which its script shows."""

import base64
import hashlib
import html
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import IO, Any

from ..output import json_line

Links = Callable[[str, str], Sequence[Mapping[str, Any]]]

# A browser lays this much text out at once without a pause.
PASSAGE_LENGTH = 10_000

_SCRIPTS = ("state.js", "detail.js", "overview.js")
_SHOWN = ("name", "translation", "acronym", "confidence", "method", "candidates", "chunks", "evidence", "warnings")


def word_links(pair: str, model: str | Path | None) -> Links | None:
    """What links a name's words to its translation's, for the one pair that has such links."""
    if pair != "zh-en":
        return None
    from ...mining.zh_en.direction import ChineseToEnglish

    return ChineseToEnglish(model).links


class Report:
    def __init__(self, stream: IO[str], title: str, links: Links | None = None) -> None:
        self._stream = stream
        self._links = links
        self._head, self._tail = _page(title)
        self._numbers: dict[tuple[str, str | None, str], int] = {}
        self._counts: list[int] = []
        # The browser keeps the reader's decisions under this, so two reports don't share them.
        self._digest = hashlib.sha256()

    def __enter__(self) -> "Report":
        self._stream.write(self._head)
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            self._write({"counts": self._counts, "digest": self._digest.hexdigest()[:16]})
            self._stream.write(self._tail)

    def add_name(self, record: Mapping[str, Any]) -> int:
        """Repeats of a name with the same answer are counted, not listed again. Returns its number in the list."""
        key = (record["name"], record["translation"], record["method"])
        number = self._numbers.setdefault(key, len(self._counts))
        if number == len(self._counts):
            self._counts.append(0)
            listed = any(evidence["source"] == "glossary" for evidence in record["evidence"])
            shown = {field: record[field] for field in _SHOWN}
            self._write({"record": shown, "links": self._word_links(record), "listed": listed})
        self._counts[number] += 1
        return number

    def add_document(self, document: Mapping[str, Any]) -> None:
        """`document` is a line of `annotate`'s JSONL."""
        text, entities = document["text"], document["entities"]
        # A short form is reviewed as its full name, so that one correction covers both.
        full = {entity["name"]: entity for entity in entities if not entity.get("full_name")}
        pieces: list[Any] = []
        done = 0
        for entity in entities:
            number = self.add_name(full.get(entity.get("full_name"), entity))
            pieces += [*_cut(text, done, entity["start"]), [entity["name"], number]]
            done = entity["end"]
        passages = list(_passages([*pieces, *_cut(text, done, len(text))]))
        for part, passage in enumerate(passages, 1):
            label = f"{document['id']} ({part}/{len(passages)})" if len(passages) > 1 else str(document["id"])
            self._write({"label": label, "pieces": passage})

    def _word_links(self, record: Mapping[str, Any]) -> list[Any]:
        if not (self._links and record["translation"]):
            return []
        return [
            [[link["zh_start"], link["zh_end"]], [link["en_start"], link["en_end"]], round(link["score"], 2)]
            for link in self._links(record["name"], record["translation"])
        ]

    def _write(self, item: Any) -> None:
        # With no "<" in it, no text can end the script element.
        line = json_line(item).replace("<", "\\u003c")
        self._digest.update(line.encode("utf-8", "replace"))
        self._stream.write(line)


def _cut(text: str, start: int, end: int) -> Iterator[str]:
    """`text[start:end]` in short pieces, cut at line ends where it has them."""
    step = PASSAGE_LENGTH // 10
    while start < end:
        stop = min(end, text.find("\n", start, start + step) + 1 or start + step)
        yield text[start:stop]
        start = stop


def _passages(pieces: Sequence[Any]) -> Iterator[list[Any]]:
    passage: list[Any] = []
    length = 0
    for piece in pieces:
        plain = isinstance(piece, str)
        if plain and passage and isinstance(passage[-1], str):
            passage[-1] += piece
        else:
            passage.append(piece)
        length += len(piece if plain else piece[0])
        if length >= PASSAGE_LENGTH * (1 if plain and piece.endswith("\n") else 1.5):
            yield passage
            passage, length = [], 0
    if passage:
        yield passage


def _page(title: str) -> tuple[str, str]:
    """The page before and after its data."""
    style, script = _resource("page.css"), "\n".join(map(_resource, _SCRIPTS))
    policy = (
        f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; base-uri 'none'; form-action 'none'"
    )
    values = {"title": html.escape(title), "policy": policy, "style": style, "script": script}
    head, tail = (Template(half).substitute(values) for half in _resource("page.html").split("$data"))
    return head, tail


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
