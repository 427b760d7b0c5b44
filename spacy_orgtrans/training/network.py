"""Fitting `mining.zh_en.matcher.Network` to lists of comparisons, the first of each being the right one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ..mining.zh_en.comparison import Comparison

ROUNDS = 200

# Comparisons, and how many like it each stands for.
Group = tuple[Sequence[Comparison], float]


def fit_network(
    lists: Sequence[Sequence[Group]], hidden: int, penalty: float, listwise: float, pointwise: float
) -> list[Any]:
    """The loss mixes picking the right one from its list with judging each comparison on its own."""
    rows = np.array([row for groups in lists for group, _ in groups for row in group], np.float32)
    counts = np.array([count for groups in lists for group, count in groups for _ in group], np.float32)
    sizes = np.array([sum(len(group) for group, _ in groups) for groups in lists])
    starts, width = sizes.cumsum() - sizes, rows.shape[1]
    right = np.zeros(len(rows), np.float32)
    right[starts] = 1

    def layers(weights: np.ndarray) -> list[np.ndarray]:
        inner, *others = np.split(weights, np.cumsum([width * hidden, hidden, hidden, width]))
        return [inner.reshape(width, hidden), *others]

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        inner, inner_bias, outer, direct, bias = layers(weights.astype(np.float32))
        active = np.tanh(rows @ inner + inner_bias)
        scores = active @ outer + rows @ direct + bias
        totals = np.logaddexp.reduceat(scores + np.log(counts), starts)
        value = listwise * (totals - scores[starts]).sum(dtype=float)
        value += pointwise * (counts * np.logaddexp(0, scores) - right * scores).sum(dtype=float)
        slopes = listwise * (counts * np.exp(scores - totals.repeat(sizes)) - right)
        slopes += pointwise * (counts * expit(scores) - right)
        back = (1 - active * active) * outer * slopes[:, None]
        gradient = [(rows.T @ back).ravel(), back.sum(axis=0), active.T @ slopes, rows.T @ slopes, [slopes.sum()]]
        return value + penalty * weights @ weights / 2, np.concatenate(gradient) + penalty * weights

    start = np.random.default_rng(0).normal(0, 0.2, (width + 2) * hidden + width + 1)
    fitted = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": ROUNDS}).x
    return [layer.round(4).tolist() for layer in layers(fitted)]
