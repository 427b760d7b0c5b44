"""The performance page: every speed figure, measured side by side in one run."""

import json
import os
import platform
import re
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from ...errors import OrgtransError
from ...structure.chunker import Chunker
from ...translator import Translator
from ..data import jsonl_files, read_jsonl, read_lines
from ..evaluation.indexes import index_of
from ..evaluation.measure import markdown_table, read_gold
from .alignment import alignment_times
from .commands import Cost, orgtrans, python
from .glossary import glossary_rows

BATCH = 256
STRETCH = 5_000
ARCHIVE_DOCUMENTS, ARCHIVE_CHARACTERS, ARCHIVE_CORES = 100_000_000, 2_000, 256

PAGE = """# Performance

Written by `spacy project run benchmark . --vars.data DATA` (it needs the `benchmark` extra),
on {hardware}.
The names are the {names:,} distinct ones of names/unlabelled.txt, and the pages are those of pages/. Times are wall
times. Rows that name a command include starting it, reading and writing; the others leave out loading the model.
On a shared virtual machine, rates and ratios can move by a third from run to run.

{speeds}
## Ten times the input

The target is at most 11 times the time, with flat memory where the job streams. The ratio leaves out start-up.
Memory rises while the caches of words and names fill, and they are all bounded; one text is held whole.

{growth}
## Sizing a large job

At the measured `annotate` rate, {documents:,} documents of {characters:,} characters take {hours:,.0f} core-hours:
{wall_hours:.1f} hours on {cores} cores, at about {megabytes:,.0f} MB for each worker. That assumes that [Ray](ray.md)
scales evenly; it has only been run on one machine. With an index, add {index_hours:.1f} core-hours for each million
distinct names. With a search engine, its rate limit and price decide: see [sources](sources.md).
"""

Row = tuple[str, str, str]


def write_page(data: Path, folder: Path) -> None:
    if sys.platform == "win32":
        raise OrgtransError("The benchmark measures memory in a way that needs Linux or macOS.")
    names_file, page_files = data / "names" / "unlabelled.txt", jsonl_files(data / "pages")
    names, pages = list(read_lines(names_file)), [page for file in page_files for page in read_jsonl(file)]
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        work = Path(scratch)
        speeds = _name_rows(names)
        index = index_of(page_files, work)
        indexed = _rate(Translator(index=index, sources=[]).translate_many, names)
        well_known = [row.name for row in read_gold(data / "pages" / "dev.tsv")]
        skipping, plainly, same = alignment_times(well_known, None, index)
        mentioned = _rate(Translator(index=index, sources=[]).translate_many, well_known)
        annotated = orgtrans("annotate", _write_pages(pages, work / "pages.jsonl"), "-o", work / "entities.jsonl")
        characters_a_second = sum(len(page["text"]) for page in pages) / annotated.seconds
        speeds += [
            ("Alignment, against a scipy call for every window", f"{plainly / skipping:.1f}x, {_same(same)}", "5x"),
            ("With the index", f"{indexed:,.0f} names a second", "150"),
            ("With the index, names that all occur in it (pages/dev.tsv)", f"{mentioned:,.0f} names a second", ""),
            ("`annotate`, all the pages", f"{characters_a_second:,.0f} characters a second", "50,000"),
            ("Peak memory of that run", f"{annotated.megabytes:.0f} MB", ""),
            *_command_rows(names_file, names[0], work),
            *glossary_rows(data / "names" / "hk-register.tsv.gz", work),
        ]
        growth = _growth_rows(names, pages, work)
    hours = ARCHIVE_DOCUMENTS * ARCHIVE_CHARACTERS / characters_a_second / 3600
    text = PAGE.format(
        hardware=_hardware(),
        names=len(names),
        speeds=markdown_table(["Measure", "Figure", "Target"], speeds),
        growth=markdown_table(["Job", "Small", "Ten times that", "Time ratio"], growth),
        documents=ARCHIVE_DOCUMENTS,
        characters=ARCHIVE_CHARACTERS,
        hours=hours,
        wall_hours=hours / ARCHIVE_CORES,
        cores=ARCHIVE_CORES,
        megabytes=annotated.megabytes,
        index_hours=1_000_000 / indexed / 3600,
    )
    (folder / "performance.md").write_text(text, "utf-8")


def _rate(job: Callable[[Sequence[str]], Iterable[object]], names: Sequence[str]) -> float:
    deque(job(["青岚科技有限公司"]), 0)  # loads the model
    started = time.perf_counter()
    deque(job(names), 0)
    return len(names) / (time.perf_counter() - started)


def _name_rows(names: Sequence[str]) -> list[Row]:
    try:
        import companynameparser
    except ImportError:
        raise OrgtransError('The benchmark compares with companynameparser: pip install ".[benchmark]"') from None
    chunker = Chunker()
    parsed = _rate(lambda some: map(companynameparser.parse, some), names)
    chunked = _rate(lambda some: (chunker.chunk_many(some[i : i + BATCH]) for i in range(0, len(some), BATCH)), names)
    offline = _rate(Translator(sources=[]).translate_many, names)
    return [
        ("`companynameparser.parse`, the yardstick", f"{parsed:,.0f} names a second", ""),
        ("Chunking", f"{chunked:,.0f} names a second, {chunked / parsed:.2f}x", "2x"),
        ("The whole offline translation", f"{offline:,.0f} names a second, {offline / parsed:.2f}x", "0.25x"),
    ]


def _command_rows(names_file: Path, name: str, work: Path) -> list[Row]:
    blank = python("-c", "import spacy; spacy.blank('zh')", repeats=3).seconds
    first = orgtrans("translate", name, repeats=3).seconds
    pipeline = f"import spacy; n = spacy.blank('zh'); n.add_pipe('org_finder'); n.add_pipe('web_aligner'); n({name!r})"
    first_doc = python("-c", pipeline, repeats=3).seconds
    one, two = (orgtrans("translate", names_file, "--workers", n, "-o", work / f"{n}.jsonl") for n in (1, 2))
    same = (work / "1.jsonl").read_bytes() == (work / "2.jsonl").read_bytes()
    return [
        ('`import spacy; spacy.blank("zh")`, the yardstick', f"{blank:.2f} s", ""),
        ("First answer from a cold start, `translate`", f"{first:.2f} s, {first / blank:.2f}x", "2x at most"),
        ("The same in a spaCy pipeline, with the finder", f"{first_doc:.2f} s, {first_doc / blank:.2f}x", "2x at most"),
        ("`orgtrans --help`", f"{orgtrans('--help', repeats=5).seconds:.2f} s", "0.3 s"),
        ("Peak memory of `translate`, offline", f"{one.megabytes:.0f} MB", "500 MB"),
        ("`translate --workers 2`", f"{one.seconds / two.seconds:.2f}x, {_same(same)}", "1.7x"),
    ]


def _growth_rows(names: Sequence[str], pages: Sequence[dict[str, str]], work: Path) -> list[tuple[str, str, str, str]]:
    long_text = "\n".join(page["text"] for page in pages[::10])

    def translate(step: int) -> Cost:
        (work / "names.txt").write_text("\n".join(names[::step]), "utf-8")
        return orgtrans("translate", work / "names.txt", "-o", work / "out.jsonl")

    def index(step: int) -> Cost:
        return orgtrans("index", work / f"index-{step}", _write_pages(pages[::step], work / "some.jsonl"))

    def annotate(step: int) -> Cost:
        return orgtrans("annotate", _write_pages(pages[:: 5 * step], work / "some.jsonl"), "-o", work / "out.jsonl")

    def annotate_one(step: int) -> Cost:
        # Every step-th stretch, so that the short text is the same mixture as the long one.
        stretches = range(0, len(long_text), STRETCH * step)
        (work / "long.txt").write_text("\n".join(long_text[at : at + STRETCH] for at in stretches), "utf-8")
        return orgtrans("annotate", work / "long.txt", "-o", work / "out.jsonl")

    rows = []
    for title, job in (
        (f"`translate`, up to {len(names):,} names", translate),
        (f"`index`, up to {len(pages):,} pages", index),
        (f"`annotate`, up to {len(pages[::5]):,} pages", annotate),
        (f"`annotate`, one text of up to {len(long_text):,} characters", annotate_one),
    ):
        start_up, small, large = job(len(names) + len(pages)).seconds, job(10), job(1)
        costs = (f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in (small, large))
        rows.append((title, next(costs), next(costs), f"{(large.seconds - start_up) / (small.seconds - start_up):.1f}"))
    return rows


def _write_pages(pages: Iterable[dict[str, str]], path: Path) -> Path:
    path.write_text("".join(json.dumps(page, ensure_ascii=False) + "\n" for page in pages), "utf-8")
    return path


def _same(same: bool) -> str:
    return "same results" if same else "DIFFERENT results"


def _hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = named[1] if named else platform.machine()
    return f"{os.cpu_count()} cores ({processor}), {platform.system()}, Python {platform.python_version()}"
