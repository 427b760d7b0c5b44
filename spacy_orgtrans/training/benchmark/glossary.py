"""The glossary store at the size of a national register."""

import random
import time
from itertools import islice
from pathlib import Path

from ...sources.base import Query
from ...sources.glossary.source import open_glossaries
from ..data import read_tsv
from .commands import orgtrans

_EVERY = 40  # one name in so many is looked up


def glossary_rows(register: Path, work: Path) -> list[tuple[str, str, str]]:
    store = work / "register.db"
    cost = orgtrans("glossary", "import", register, "-o", store)
    queries = [Query(row["zh"]) for row in islice(read_tsv(register), 0, None, _EVERY)]
    random.Random(0).shuffle(queries)
    started = time.perf_counter()
    [glossary] = open_glossaries(store)
    glossary.search(queries[0])
    opened = time.perf_counter()
    found = sum(bool(glossary.search(query)) for query in queries)
    rate = len(queries) / (time.perf_counter() - opened)
    return [
        (
            "`glossary import` of the Hong Kong register",
            f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB",
            "180 s, 500 MB",
        ),
        ("Opening that store, with a first look-up", f"{1000 * (opened - started):.0f} ms", "instant"),
        (f"Look-ups in it, in random order ({found / len(queries):.1%} found)", f"{rate:,.0f} a second", "20,000"),
    ]
