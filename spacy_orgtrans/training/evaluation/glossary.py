"""The glossary store at the size of a national register."""

import random
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

from ...errors import OrgtransError
from ...sources.base import Query
from ...sources.glossary import open_glossaries
from ..data import read_tsv
from .measure import markdown_table

_EVERY = 40  # one name in so many is looked up


def section(data: Path, model: Path | None, work: Path) -> str:
    register = data / "names" / "hk-register.tsv.gz"
    if not register.exists() or sys.platform == "win32":
        return ""
    store = work / "register.db"
    store.unlink(missing_ok=True)
    seconds, megabytes = _import(register, store)
    queries = [Query(row["zh"]) for row in islice(read_tsv(register), 0, None, _EVERY)]
    random.Random(0).shuffle(queries)
    started = time.process_time()
    [glossary] = open_glossaries(store)
    glossary.search(queries[0])
    opened = time.process_time()
    found = sum(bool(glossary.search(query)) for query in queries)
    rate = len(queries) / (time.process_time() - opened)
    rows = [
        ("import, seconds", f"{seconds:.0f}", "180 at most"),
        ("import, peak memory in MB", f"{megabytes:.0f}", "500 at most"),
        ("opening and the first look-up, milliseconds", f"{1000 * (opened - started):.0f}", "instant"),
        ("look-ups a second", f"{rate:,.0f}", "20,000"),
        ("share of names found again", found / len(queries), "1"),
    ]
    return (
        "## Glossary store\n\n`orgtrans glossary import` of the whole Hong Kong register, then look-ups of "
        f"{len(queries):,} of its names in random order. Times are processor time.\n\n"
        + markdown_table(("Measure", "Figure", "Target"), rows)
    )


def _import(register: Path, store: Path) -> tuple[float, float]:
    """Processor seconds and peak megabytes of the command."""
    command = [sys.executable, "-m", "spacy_orgtrans", "glossary", "import", str(register), "-o", str(store)]
    # On Linux a child starts with its parent's peak memory, so a small launcher stands between.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    done = subprocess.run([sys.executable, "-c", launcher, *command], capture_output=True, encoding="utf-8")
    if done.returncode:
        raise OrgtransError(f"The import of {register} failed: {done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)
