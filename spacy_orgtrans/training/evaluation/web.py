"""Finding names through a search engine's snippets, against the local index of the same pages."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...records import Record
from ...translator import Translator
from ..data import jsonl_files
from .indexes import index_of
from .measure import Gold, markdown_table, read_gold, score
from .search_engine import SNIPPET_LENGTH, SearchEngine

FAILURE_RATE = 0.2


class Comparison(NamedTuple):
    local: dict[str, float]
    search: dict[str, float]
    requests_per_name: float
    same_when_failing: float
    requests_when_failing: float


def compare(gold: Sequence[Gold], pages: Sequence[Path], model: Path | None, work: Path) -> Comparison:
    names = [row.name for row in gold]
    indexed = Translator(model=model, index=index_of(pages, work), sources=[]).translate_many(names)
    engine = SearchEngine(pages)

    def through_search(failure_rate: float) -> tuple[list[Record], float]:
        with engine.serving(failure_rate) as url:
            source = {"@misc": "orgtrans.searxng.v1", "url": url, "per_minute": 1e6, "cache_days": 0}
            translator = Translator(model=model, sources=[source], cache=work / "cache")
            records = list(translator.translate_many(names))
        return records, translator._network.take_usage().sent.total() / len(names)

    steady, requests = through_search(0.0)
    shaken, more_requests = through_search(FAILURE_RATE)
    same = sum(one == other for one, other in zip(steady, shaken, strict=True)) / len(names)
    return Comparison(score(gold, indexed)["all"], score(gold, steady)["all"], requests, same, more_requests)


def near_names(data: Path) -> list[Gold]:
    return [row for row in read_gold(data / "pages" / "dev.tsv") if row.track == "near"]


def section(data: Path, model: Path | None, work: Path) -> str:
    gold, pages = near_names(data), jsonl_files(data / "pages")
    if not gold or not pages:
        return ""
    result = compare(gold, pages, model, work)
    rows = [
        ("Right, with the local index", "", result.local["name"]),
        ("Right, with search", "within 0.05 of the index", result.search["name"]),
        ("Right, of search answers with confidence 0.9 or more", "", result.search["sure_right"]),
        ("Requests a name", "3 at most", result.requests_per_name),
        (f"Records unchanged when {FAILURE_RATE:.0%} of replies fail", "all", result.same_when_failing),
        ("Requests a name then, with retries", "", result.requests_when_failing),
    ]
    return (
        "## Web search\n\n"
        f"The {len(gold)} `near` names of pages/dev.tsv, through the `searxng` source. A server on loopback ranks the "
        f"same pages by BM25 and returns ten a request, each as the {SNIPPET_LENGTH} characters that show the most of "
        "the query. Its failures are 429s, 500s, dead engines and broken JSON. It is not a live service.\n\n"
    ) + markdown_table(("Measure", "Target", "Measured"), rows)
