"""A real HTTP server on loopback, and each service's wire contract. Every name and body is invented."""

import gzip
import json
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from spacy_orgtrans.sources import network, registry, wikimedia
from spacy_orgtrans.sources.network import Network

NAME = "青岚海洋大学"
ENGLISH = "Qinglan Ocean University"
TEXT = f"{NAME}（{ENGLISH}）建于海边。"
KEY = "made-up-key-0123456789"


@dataclass
class Seen:
    method: str
    path: str
    params: dict
    headers: dict
    body: dict


@dataclass
class Reply:
    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    fault: str = ""  # "silent", "trickle", "cut", "drop" or "gzip"


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        address = urlsplit(self.path)
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        seen = Seen(self.command, address.path, dict(parse_qsl(address.query)), self.headers, json.loads(sent or "{}"))
        self.server.requests.append(seen)
        reply = self.server.script.pop(0) if self.server.script else self.server.answer(seen)
        self._send(reply if isinstance(reply, Reply) else Reply(reply))

    do_POST = do_GET

    def _send(self, reply):
        body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
        self.close_connection = bool(reply.fault)
        if reply.fault == "silent":
            self.server.closing.wait(10)
        if reply.fault in ("silent", "drop"):
            return
        self.send_response(reply.status)
        if reply.fault == "gzip":
            body = gzip.compress(body)
            self.send_header("Content-Encoding", "gzip")
        for header, value in {"Content-Length": len(body), **reply.headers}.items():
            self.send_header(header, str(value))
        self.end_headers()
        if reply.fault == "trickle":
            for byte in body:
                self.wfile.write(bytes([byte]))
                self.server.closing.wait(0.02)
        else:
            self.wfile.write(body[: len(body) // 2] if reply.fault == "cut" else body)

    def log_message(self, *details):
        pass


class Server(ThreadingHTTPServer):
    """Sends the replies in `script` first, and after that what `answer` returns."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.script = [], []
        self.answer = lambda seen: Reply(status=404)
        self.closing = threading.Event()

    def handle_error(self, request, address):
        """Clients that give up are part of the tests."""

    def serve(self, source, found=True):
        self.answer = lambda seen: CONTRACTS[source].reply(seen, found)


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Every source points here, with a cache of its own and no waiting between tries."""
    running = Server()
    threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
    prefixes = ("ORGTRANS_", *(f"{name.upper()}_" for name in registry.BUILT_IN))
    for variable in [name for name in os.environ if name.startswith(prefixes) or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(variable)
    monkeypatch.setenv("ORGTRANS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("ORGTRANS_LLM_MODEL", "small")
    for name, contract in CONTRACTS.items():
        prefix = "ORGTRANS_LLM" if name == "llm" else name.upper()
        monkeypatch.setenv(f"{prefix}_URL", running.url + contract.base)
        monkeypatch.setenv(f"{prefix}_PER_MINUTE", "6e9")
        if contract.key_header:
            monkeypatch.setenv(f"{prefix}_API_KEY", KEY)
    monkeypatch.setattr(network, "FIRST_BACKOFF", 0.0)
    monkeypatch.setattr(wikimedia, "DEFAULT_WAIT", 0.0)
    yield running
    running.closing.set()
    running.shutdown()
    running.server_close()


def connect(name, run=None, pair="zh-en", **settings):
    return registry.open_source({"@misc": f"orgtrans.{name}.v1", **settings}, pair, run or Network())


def searxng_reply(*texts, unresponsive=()):
    results = [{"url": f"https://example.org/{hash(text)}", "title": "简介", "content": text} for text in texts]
    return {"query": "", "results": results, "answers": [], "unresponsive_engines": list(unresponsive)}


def _searxng(seen, found):
    return searxng_reply(*[TEXT][: found and seen.params["pageno"] == "1"])


def _brave(seen, found):
    hit = {
        "title": "简介",
        "url": "https://example.org/a",
        "description": TEXT.replace(NAME, f"<strong>{NAME}</strong>"),
    }
    web = {"web": {"type": "search", "results": [hit]}} if found and seen.params["offset"] == "0" else {}
    return {"type": "search", "query": {"original": seen.params["q"]}, **web}


def _serper(seen, found):
    hit = {"title": "简介", "link": "https://example.org/a", "snippet": TEXT, "position": 1}
    return {
        "searchParameters": {"q": seen.body["q"]},
        **({"organic": [hit]} if found and seen.body["page"] == 1 else {}),
    }


def _bocha(seen, found):
    hit = {"name": None, "url": "https://example.org/a", "snippet": TEXT, "summary": None}
    return {
        "code": 200,
        "msg": None,
        "data": {"_type": "SearchResponse", **({"webPages": {"value": [hit]}} if found else {})},
    }


def wikipedia_page(title=NAME, english=ENGLISH, **more):
    return {"pageid": 7, "ns": 0, "title": title, "langlinks": [{"lang": "en", "title": english}], **more}


def _wikipedia(seen, found):
    if "titles" not in seen.params:
        return {"query": {"searchinfo": {"totalhits": 0}, "search": []}}
    return {"query": {"pages": [wikipedia_page() if found else {"ns": 0, "title": NAME, "missing": True}]}}


def wikidata_item(labels, **more):
    return {"id": "Q1", "labels": {code: {"language": code, "value": text} for code, text in labels.items()}, **more}


def _wikidata(seen, found):
    if seen.params["action"] == "wbgetentities":
        return {"entities": {"Q1": wikidata_item({"zh": NAME, "en": ENGLISH})}, "success": 1}
    return {"search": [{"id": "Q1", "match": {"type": "label", "language": "zh", "text": NAME}}][:found], "success": 1}


def gleif_record(legal, others=(), transliterated=(), status="ACTIVE"):
    def names(listed):
        return [dict(zip(("name", "language", "type"), each, strict=True)) for each in listed]

    entity = {"legalName": {"name": legal, "language": "zh"}, "status": status}
    entity |= {"otherNames": names(others), "transliteratedOtherNames": names(transliterated)}
    return {"type": "lei-records", "id": "00000000000000000001", "attributes": {"entity": entity}}


def _gleif(seen, found):
    return {"data": [gleif_record(NAME, [(ENGLISH, "en", "ALTERNATIVE_LANGUAGE_LEGAL_NAME")])][:found]}


def ror_record(*names):
    listed = [{"value": value, "lang": language, "types": types.split()} for value, language, types in names]
    return {"id": "https://ror.org/000000000", "status": "active", "names": listed}


def _ror(seen, found):
    return {"items": [ror_record((ENGLISH, "en", "ror_display label"), (NAME, "zh", "label"))][:found]}


def _elasticsearch(seen, found):
    tagged = TEXT.replace(NAME, "".join(f"<em>{char}</em>" for char in NAME))
    hit = {"_id": "1", "_source": {"url": "https://example.org/a"}, "highlight": {"text": [tagged]}}
    return {"timed_out": False, "_shards": {"failed": 0}, "hits": {"hits": [hit][: found and not seen.body["from"]]}}


def llm_reply(content, finish_reason="stop"):
    return {"choices": [{"message": {"role": "assistant", "content": content}, "finish_reason": finish_reason}]}


@dataclass
class Contract:
    endpoint: str
    reply: Callable
    refusal: Reply  # of a bad key, or of the client
    key_header: tuple[str, str] | None = None
    base: str = ""


_FORBIDDEN = Reply(b"<html>Forbidden</html>", 403)
_BEARER = ("Authorization", f"Bearer {KEY}")
CONTRACTS = {
    "searxng": Contract("GET /search", _searxng, _FORBIDDEN),
    "brave": Contract(
        "GET /res/v1/web/search",
        _brave,
        Reply({"type": "ErrorResponse", "error": {"status": 422, "code": "SUBSCRIPTION_TOKEN_INVALID"}}, 422),
        ("X-Subscription-Token", KEY),
    ),
    "serper": Contract(
        "POST /search", _serper, Reply({"message": "Unauthorized.", "statusCode": 403}, 403), ("X-API-KEY", KEY)
    ),
    "bocha": Contract(
        "POST /v1/web-search", _bocha, Reply({"code": "401", "message": "Invalid API KEY"}, 401), _BEARER
    ),
    "wikipedia": Contract("GET /w/api.php", _wikipedia, _FORBIDDEN),
    "wikidata": Contract("GET /w/api.php", _wikidata, _FORBIDDEN),
    "gleif": Contract("GET /api/v1/lei-records", _gleif, _FORBIDDEN),
    "ror": Contract("GET /v2/organizations", _ror, _FORBIDDEN),
    "elasticsearch": Contract(
        "POST /pages/_search",
        _elasticsearch,
        Reply({"error": {"type": "security_exception"}, "status": 403}, 403),
        ("Authorization", f"ApiKey {KEY}"),
        "/pages",
    ),
    "llm": Contract(
        "POST /v1/chat/completions",
        lambda seen, found: llm_reply(ENGLISH if found else "UNKNOWN"),
        Reply({"error": {"message": f"Incorrect API key: {KEY}", "code": "invalid_api_key"}}, 401),
        _BEARER,
        "/v1",
    ),
}
