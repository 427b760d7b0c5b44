"""Scores of records against a gold file (name, track, references), and tables to show them in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from ...records import Record
from ...text.english import FUNCTION_WORDS, LEGAL_WORDS, name_key, plain_words
from ..data import read_tsv

SURE = 0.9


class Gold(NamedTuple):
    name: str
    track: str
    references: list[str]


def read_gold(path: Path) -> list[Gold]:
    return [Gold(row["name"], row["track"], row["references"].split("|")) for row in read_tsv(path)]


def is_right(translation: str | None, references: Iterable[str]) -> bool:
    return bool(translation) and name_key(translation or "") in map(name_key, references)


def same_words(translation: str, references: Iterable[str]) -> bool:
    return bool(translation) and _content_words(translation) in map(_content_words, references)


def score(gold: Sequence[Gold], records: Iterable[Record]) -> dict[str, dict[str, float]]:
    """For each track and "all": n, exact, name, words, top3, top5, mrr, answered, sure and sure_right."""
    by_track = defaultdict(list)
    for row, record in zip(gold, records, strict=True):
        marks = _marks(record, row.references)
        by_track[row.track].append(marks)
        by_track["all"].append(marks)
    return {track: _summary(marks) for track, marks in by_track.items()}


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |\n"

    return line(header) + "|---" * len(header) + "|\n" + "".join(map(line, rows))


def _content_words(text: str) -> list[str]:
    return sorted(word for word in plain_words(text) if word not in LEGAL_WORDS | FUNCTION_WORDS)


def _marks(record: Record, references: Sequence[str]) -> dict[str, float]:
    best = record["translation"] or ""
    ranked = [best] + [other["translation"] for other in record["candidates"] if other["translation"] != best]
    rank = next((place for place, text in enumerate(ranked, 1) if is_right(text, references)), float("inf"))
    return {
        "exact": bool(best) and plain_words(best) in map(plain_words, references),
        "name": rank == 1,
        "words": same_words(best, references),
        "top3": rank <= 3,
        "top5": rank <= 5,
        "mrr": 1 / rank,
        "answered": bool(best),
        "sure": bool(best) and record["confidence"] >= SURE,
    }


def _summary(marks: Sequence[dict[str, float]]) -> dict[str, float]:
    sure = [mark["name"] for mark in marks if mark["sure"]]
    means = {measure: fmean(mark[measure] for mark in marks) for measure in marks[0]}
    return {"n": len(marks), **means, "sure_right": fmean(sure) if sure else 0.0}
