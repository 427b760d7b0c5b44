"""Asymmetric alignment (Yang, Zhao and Liu, 2009): the window of English that best matches a name's words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_ROUNDING = 1e-9


class Window(NamedTuple):
    """Vertices `start` to `end` of the run numbered `run`, and the weight of their best matching."""

    run: int
    start: int
    end: int
    score: float


def matching(weights: np.ndarray) -> float:
    """The weight of the maximum bipartite matching between rows and columns."""
    from scipy.optimize import linear_sum_assignment

    return float(weights[linear_sum_assignment(weights, maximize=True)].sum())


def best_windows(weights: np.ndarray, run_lengths: Sequence[int], least: float) -> list[Window]:
    """Each run's best window of as many vertices as the name has words, if it scores `least` or more.

    `weights` has a row for each word and a column for each vertex, the runs lying end to end. No matching can
    beat the sum of its columns' maxima, so most windows are ruled out without being matched.
    """
    lengths = np.array(run_lengths, np.intp)
    run_ends = lengths.cumsum()
    runs = np.arange(len(lengths)).repeat(lengths)
    starts = np.arange(len(runs))
    ends = starts + np.minimum(lengths, len(weights))[runs]
    totals = np.concatenate(([0.0], weights.max(axis=0, initial=0).cumsum()))
    bounds = np.where(ends <= run_ends[runs], totals.take(ends, mode="clip") - totals[:-1], -1.0)
    hopeful = np.flatnonzero(bounds >= least - _ROUNDING)
    best: dict[int, Window] = {}
    for run, start, end, bound in zip(*(each[hopeful].tolist() for each in (runs, starts, ends, bounds)), strict=True):
        if run not in best or bound > best[run].score + _ROUNDING:
            _keep_better(best, Window(run, start, end, matching(weights[:, start:end])), least)
    return list(best.values())


def best_windows_plainly(weights: np.ndarray, run_lengths: Sequence[int], least: float) -> list[Window]:
    """The same by matching every window: the reference for tests and the benchmark."""
    from scipy.optimize import linear_sum_assignment

    best: dict[int, Window] = {}
    first = 0
    for run, length in enumerate(run_lengths):
        size = min(length, len(weights))
        for start in range(first, first + length - size + 1):
            window = weights[:, start : start + size]
            score = float(window[linear_sum_assignment(window, maximize=True)].sum())
            if score >= least - _ROUNDING:
                _keep_better(best, Window(run, start, start + size, score), least)
        first += length
    return list(best.values())


def _keep_better(best: dict[int, Window], window: Window, least: float) -> None:
    if window.score > (best[window.run].score + _ROUNDING if window.run in best else least - _ROUNDING):
        best[window.run] = window
