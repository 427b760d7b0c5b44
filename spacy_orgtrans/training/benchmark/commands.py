"""Timing a command in a process of its own."""

import subprocess
import sys
from typing import NamedTuple

from ...errors import OrgtransError

# On Linux a child starts with its parent's peak memory, so a small launcher stands between.
_LAUNCHER = (
    "import resource, subprocess, sys, time; started = time.perf_counter(); "
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
    "print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def python(*arguments: object, repeats: int = 1) -> Cost:
    """Wall time and peak memory of the quickest run."""
    costs = []
    for _ in range(repeats):
        command = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
        if done.returncode:
            raise OrgtransError(f"python {' '.join(map(str, arguments))} failed: {done.stderr}")
        seconds, peak = map(float, done.stdout.split())
        costs.append(Cost(seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)))
    return min(costs)


def orgtrans(*arguments: object, repeats: int = 1) -> Cost:
    return python("-m", "spacy_orgtrans", *arguments, repeats=repeats)
