"""How well the finder marks organizations."""

from collections.abc import Sequence
from pathlib import Path

from ...structure.finder import Finder
from ...structure.scanner import Scanner
from ...text.fold import fold_key
from ..data import jsonl_files, read_jsonl
from ..finder import Sentence, read_labelled
from .measure import markdown_table, read_gold

TARGETS = {"cluener.dev": 0.72, "msra.test": 0.60}
FILINGS = ("prospectuses", "announcements")


def span_scores(finder: Finder, sentences: Sequence[Sentence]) -> tuple[float, float, float]:
    """Precision, recall and F1 of exact ORG spans."""
    found = finder.find_many([sentence.piece.text for sentence in sentences])
    right = sum(len(set(spans) & set(sentence.spans)) for spans, sentence in zip(found, sentences, strict=True))
    marked, wanted = sum(map(len, found)), sum(len(sentence.spans) for sentence in sentences)
    return right / max(marked, 1), right / max(wanted, 1), 2 * right / max(marked + wanted, 1)


def read_filings(data: Path) -> list[str]:
    return [page["text"] for name in FILINGS for page in read_jsonl(data / f"pages/{name}.jsonl")]


def exact_bounds(finder: Finder, data: Path) -> tuple[int, float]:
    """How often the dev files' company names occur in the filings, and the share marked with exact bounds."""
    gold = [row for path in ("names/dev.tsv", "names/tail-dev.tsv", "pages/dev.tsv") for row in read_gold(data / path)]
    companies = Scanner(key for row in gold if (key := fold_key(row.name)).endswith("公司"))
    wanted = {text: spans for text in read_filings(data) if (spans := {match[:2] for match in companies.scan(text)})}
    found = finder.find_many(list(wanted))
    right = sum(len(spans.intersection(marked)) for spans, marked in zip(wanted.values(), found, strict=True))
    total = sum(map(len, wanted.values()))
    return total, right / max(total, 1)


def section(data: Path, model: Path | None, work: Path) -> str:
    paths = (path for path in jsonl_files(data / "ner") if ".train." not in path.name)
    labelled = {path.name.partition(".jsonl")[0]: list(read_labelled(path)) for path in paths}
    if not labelled:
        return ""
    finder = Finder(model)
    rows = [
        (name, len(sentences), *span_scores(finder, sentences), TARGETS.get(name, ""))
        for name, sentences in labelled.items()
    ]
    page = (
        "## Finding organizations in text\n\n"
        "A span counts when both its ends are the labelled ones. No sentence of these sets is trained on, and "
        "nothing at all from MSRA, whose guidelines differ from those of the training sets.\n\n"
    ) + markdown_table(("Set", "Sentences", "Precision", "Recall", "F1", "Target F1"), rows)
    occurrences, share = exact_bounds(finder, data)
    if occurrences:
        page += (
            "\nIn the prospectuses and announcements, every occurrence of a dev name that ends in 公司 is counted, "
            "also across a line break. One that the finder extends to a branch counts as wrong. Sentences that hold "
            "a dev name are left out of training.\n\n"
        ) + markdown_table(("Occurrences", "Exact bounds", "Target"), [(occurrences, share, 0.9)])
    return page
