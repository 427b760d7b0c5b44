"""How well names are found in pages, and how far the confidence can be trusted."""

from collections.abc import Sequence
from pathlib import Path

from ...records import Record
from ...translator import Translator
from ..data import jsonl_files
from . import reliability
from .indexes import index_of
from .measure import Gold, is_right, markdown_table, read_gold, score

PLOT = "reliability.svg"


def pages_index(data: Path, work: Path) -> Path:
    return index_of(jsonl_files(data / "pages"), work)


def translate(gold: Sequence[Gold], model: Path | None, index: Path | None) -> list[Record]:
    return list(Translator(model=model, index=index, sources=[]).translate_many([row.name for row in gold]))


def section(data: Path, model: Path | None, work: Path) -> str:
    gold = read_gold(data / "pages" / "dev.tsv")
    if not gold:
        return ""
    records, composed = translate(gold, model, pages_index(data, work)), translate(gold, model, None)
    found, without = score(gold, records), score(gold, composed)
    targets = {"near": "0.92", "far": "0.75", "mention": "at most 0.02 under no index", "all": ""}
    tracks = [
        [track, found[track]["n"], found[track]["name"], target, without[track]["name"], found[track]["top5"]]
        for track, target in targets.items()
        if track in found
    ]
    series = {"pages/dev.tsv, with the index": _bands(gold, records)}
    if names := read_gold(data / "names" / "dev.tsv"):
        series["names/dev.tsv, no index"] = _bands(names, translate(names, model, None))
    (work / PLOT).write_text(reliability.plot(series), "utf-8")
    confidence = [
        ["Right, of answers with confidence 0.9 or more, all tracks", found["all"]["sure_right"], "0.95"],
        ["Share of `near` with such an answer", found.get("near", found["all"])["sure"], "0.70"],
        *([f"Calibration error: {title}", reliability.calibration_error(bands), ""] for title, bands in series.items()),
    ]
    return (
        "## Finding names in pages\n\n"
        "pages/dev.tsv, with an index of all the pages. A right answer stands within 150 characters of the name "
        "(`near`), elsewhere on its page (`far`), or on none of its pages (`mention`).\n\n"
        + markdown_table(["Track", "Names", "Top-1", "Target", "Top-1, no index", "Top-5"], tracks)
        + "\n## Confidence\n\n"
        "Calibration error is the mean gap between confidence and the share right, over ten bands. "
        "A page's own English counts as wrong where the reference list has another name.\n\n"
        + markdown_table(["Measure", "Figure", "Target"], confidence)
        + f"\n![Share of answers right against their confidence]({PLOT})\n"
    )


def _bands(gold: Sequence[Gold], records: Sequence[Record]) -> list[reliability.Band]:
    return reliability.bands(
        (record["confidence"], is_right(record["translation"], row.references))
        for row, record in zip(gold, records, strict=True)
        if record["translation"]
    )
