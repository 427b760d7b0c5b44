"""A stand-in for a web search engine: SearXNG's API on loopback, over a folder's pages.

It knows nothing of names or translations. Quoted phrases must occur, other words raise a page, and the snippet is
the stretch of text that shows the most of the query.
"""

import json
import random
import re
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from ...sources.passages import FoldedText
from ...text.fold import fold_key
from ..data import read_jsonl

SNIPPET_LENGTH = 160
PAGE_SIZE = 10
TYPICAL_PAGE = 2_000
MAX_OCCURRENCES = 50

_PHRASE = re.compile('"([^"]*)"')

_FAULTS = (
    (429, b"<html>Too Many Requests</html>"),
    (500, b'{"error": "search error"}'),
    (200, b'{"results": [], "unresponsive_engines": [["engine", "timeout"]]}'),
    (200, b'{"query": "", "results": [{"url'),
)


class SearchEngine:
    def __init__(self, files: Iterable[Path]) -> None:
        self._pages = [
            (" ".join(page["text"].split()), page.get("title") or "", f"{page.get('id')}#{number}")
            for file in files
            for number, page in enumerate(read_jsonl(file))
        ]
        self._keys = [FoldedText(text).key for text, _, _ in self._pages]
        self._holding = lru_cache(maxsize=10_000)(self._scan)

    def search(self, query: str, page: int) -> list[dict[str, str]]:
        phrases = list(map(fold_key, _PHRASE.findall(query)))
        words = list(map(fold_key, _PHRASE.sub(" ", query).split()))
        numbers = [n for n in self._holding(phrases[0]) if all(phrase in self._keys[n] for phrase in phrases[1:])]
        numbers.sort(key=lambda number: -_relevance(self._keys[number], phrases + words))
        return [
            {"url": url, "title": title[:60], "content": _snippet(text, phrases, words)}
            for text, title, url in (self._pages[n] for n in numbers[(page - 1) * PAGE_SIZE : page * PAGE_SIZE])
        ]

    @contextmanager
    def serving(self, failure_rate: float = 0.0) -> Iterator[str]:
        """The address of a server of which that share of replies fails. Which ones doesn't depend on timing."""
        engine, tries = self, Counter[str]()

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                tries[self.path] += 1
                chance = random.Random(f"{self.path} {tries[self.path]}")
                if chance.random() < failure_rate:
                    status, body = chance.choice(_FAULTS)
                else:
                    params = dict(parse_qsl(urlsplit(self.path).query))
                    results = engine.search(params["q"], int(params["pageno"]))
                    status, body = 200, json.dumps({"results": results, "unresponsive_engines": []}).encode()
                self.send_response(status)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *details: Any) -> None:
                pass

        with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            try:
                yield f"http://127.0.0.1:{server.server_port}"
            finally:
                server.shutdown()

    def _scan(self, phrase: str) -> list[int]:
        return [number for number, key in enumerate(self._keys) if phrase in key]


def _relevance(page: str, terms: Sequence[str]) -> float:
    """BM25 with its usual constants, all terms weighing the same."""
    damping = 1.2 * (0.25 + 0.75 * len(page) / TYPICAL_PAGE)
    return sum(count / (count + damping) for count in map(page.count, terms))


def _snippet(text: str, phrases: Sequence[str], words: Sequence[str]) -> str:
    folded = FoldedText(text)
    marks = sorted((*span, term) for term in {*phrases, *words} for span in islice(folded.find(term), MAX_OCCURRENCES))

    def shown_from(start: int) -> tuple[int, int, int]:
        ends = {term: end for at, end, term in reversed(marks) if start <= at and end <= start + SNIPPET_LENGTH}
        return sum(phrase in ends for phrase in phrases), len(ends), max(ends.values(), default=start)

    first = max((at for at, _, _ in marks), key=lambda at: shown_from(at)[:2])
    start = max(0, min((first + shown_from(first)[2] - SNIPPET_LENGTH) // 2, len(text) - SNIPPET_LENGTH))
    end = start + SNIPPET_LENGTH
    return "... " * (start > 0) + text[start:end].strip() + " ..." * (end < len(text))
