"""Alignment with hopeless windows skipped, against a scipy call for every window."""

import time
from pathlib import Path

from ...mining.zh_en.alignment import best_windows, best_windows_plainly
from ...mining.zh_en.direction import ChineseToEnglish
from ...mining.zh_en.links import Linker
from ...mining.zh_en.paper import LEAST_SCORE, graph_of
from ...mining.zh_en.sightings import read
from ...sources.index import LocalIndex
from ..seeds import as_found

PAGES_FOR_A_NAME = 5


def alignment_times(names: list[str], model: Path | None, index: Path) -> tuple[float, float, bool]:
    """CPU seconds with skipping and without, on the names' pages, and whether the best fragments are the same."""
    direction, pages = ChineseToEnglish(model), LocalIndex(index)
    graphs = []
    for name in direction.parse(names):
        linker, hits = Linker(name, direction.lexicon), pages.search(direction.query(name))[:PAGES_FOR_A_NAME]
        graphs += [graph_of(linker, reading) for reading in read(name.key, as_found(hits))]
    problems = [(graph.weights, graph.run_lengths, LEAST_SCORE) for graph in graphs]
    seconds, results = [], []
    for align in (best_windows, best_windows_plainly):
        [align(*problem) for problem in problems[:20]]  # scipy is imported on first use
        started = time.process_time()
        results.append([align(*problem) for problem in problems])
        seconds.append(time.process_time() - started)
    return seconds[0], seconds[1], results[0] == results[1]
