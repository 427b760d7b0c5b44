"""Fitting the weights of `mining.choice` by maximum likelihood, which is what calibrates them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

from ..mining.choice import Features


class Question(NamedTuple):
    """A name's candidates and which are right. If none is, the right choice is "none of these"."""

    candidates: Sequence[Features]
    right: Sequence[bool]
    weight: float = 1.0


def learn_weights(questions: Sequence[Question], penalty: float) -> dict[str, float]:
    """`penalty` is the strength of the L2 prior."""
    rows = [features for question in questions for features in ({}, *question.candidates)]
    right = np.array([mark for question in questions for mark in (not any(question.right), *question.right)])
    sizes = np.array([len(question.candidates) + 1 for question in questions])
    starts, importance = sizes.cumsum() - sizes, np.array([question.weight for question in questions])
    column = {name: at for at, name in enumerate(sorted({name for row in rows for name in row}))}
    if not column:
        return {}
    values = csr_array(
        (
            np.array([value for row in rows for value in row.values()], float),
            [column[name] for row in rows for name in row],
            np.cumsum([0, *map(len, rows)]),
        ),
        shape=(len(rows), len(column)),
    )
    values.eliminate_zeros()

    def softmax(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        totals = np.logaddexp.reduceat(scores, starts)
        return totals, np.exp(scores - totals.repeat(sizes))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = values @ weights
        (everything, expected), (wanted, observed) = softmax(scores), softmax(np.where(right, scores, -np.inf))
        gradient = values.T @ ((expected - observed) * importance.repeat(sizes))
        return importance @ (everything - wanted) + penalty * weights @ weights / 2, gradient + penalty * weights

    fitted = minimize(loss, np.zeros(len(column)), jac=True, method="L-BFGS-B", options={"ftol": 1e-7}).x
    return {name: round(float(fitted[at]), 4) for name, at in column.items()}
