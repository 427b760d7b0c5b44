import random
from itertools import permutations

import numpy as np
import pytest

from spacy_orgtrans.mining.zh_en.alignment import Window, best_windows, best_windows_plainly, matching
from spacy_orgtrans.mining.zh_en.fragments import abbreviates


@pytest.mark.parametrize("seed", range(50))
def test_skipping_windows_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.integers(1, 15, rng.integers(0, 8)).tolist()
    shape = rng.integers(1, 7), sum(lengths)
    weights = rng.random(shape).round(1) * (rng.random(shape) < rng.random())
    assert best_windows(weights, lengths, 0.5) == best_windows_plainly(weights, lengths, 0.5)


def test_a_window_stays_inside_its_run():
    weights = np.array([[0, 0.9, 0, 0.8, 0], [0, 0, 0.9, 0, 0.9]])
    assert best_windows(weights, [2, 3], 0.5) == [Window(0, 0, 2, 0.9), Window(1, 2, 4, pytest.approx(1.7))]


def test_matching_is_the_best_one_to_one_choice():
    rng = random.Random(0)
    weights = np.array([[rng.random() for _ in range(4)] for _ in range(4)])
    assert matching(weights) == pytest.approx(max(weights[range(4), order].sum() for order in permutations(range(4))))


@pytest.mark.parametrize(
    ("short", "english", "expected"),
    [
        ("ILCA", "International Lighthouse Conservation Association", True),
        ("BoS", "The Bank of Starbay", True),
        ("NZNU", "Nanzhu Normal University", True),
        ("USA", "Nanzhu Normal University", False),
        ("Kite", "Kite Institute of Technical Education", False),
    ],
)
def test_acronyms(short, english, expected):
    assert abbreviates(short, english) is expected
