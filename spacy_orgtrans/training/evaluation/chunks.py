"""How well names are cut into chunks."""

from pathlib import Path

from ...structure.chunker import Chunker
from ..data import read_tsv
from .measure import markdown_table


def span_f1(data: Path, chunker: Chunker) -> float:
    rows = list(read_tsv(data / "names" / "chunks-dev.tsv"))
    agreed = total = 0
    for row, chunks in zip(rows, chunker.chunk_many([row["name"] for row in rows]), strict=True):
        gold, found = set(row["spans"].split()), {f"{start}:{end}:{label}" for start, end, label in chunks}
        agreed += 2 * len(gold & found)
        total += len(gold) + len(found)
    return agreed / total


def brand_accuracy(data: Path, chunker: Chunker) -> float:
    """A name's brand is its first NC chunk, or nothing where it has none."""
    rows = list(read_tsv(data / "names" / "brands-dev.tsv"))
    right = 0
    for row, chunks in zip(rows, chunker.chunk_many([row["name"] for row in rows]), strict=True):
        right += next((row["name"][start:end] for start, end, label in chunks if label == "NC"), "") == row["brand"]
    return right / len(rows)


def section(data: Path, model: Path | None, work: Path) -> str:
    if not (data / "names" / "chunks-dev.tsv").exists():
        return ""
    chunker = Chunker(model)
    rows = [["Span F1, names/chunks-dev.tsv (model-labelled)", span_f1(data, chunker), "0.90"]]
    if (data / "names" / "brands-dev.tsv").exists():
        rows.append(["Brand exactly right, names/brands-dev.tsv", brand_accuracy(data, chunker), "0.90"])
    return (
        "## Chunking\n\nA span counts when its bounds and label are right. The brand is the first NC chunk.\n\n"
        + markdown_table(["Measure", "Figure", "Target"], rows)
    )
