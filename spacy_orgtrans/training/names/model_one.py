"""IBM Model 1, trained by EM in both directions, to find which words tend to translate which."""

from collections.abc import Iterator, Sequence

import numpy as np

ITERATIONS = 6
# Added to each word's total, so that a rare word doesn't soak up whatever stands beside it.
SMOOTHING = 1.0

Sentence = Sequence[str]


def associations(pairs: Sequence[tuple[Sentence, Sentence]]) -> Iterator[tuple[str, str, float]]:
    """(source word, target word, expected number of links that both directions agree on)."""
    sources: dict[str, int] = {}
    targets: dict[str, int] = {}
    cells: list[int] = []
    source_slot: list[int] = []
    target_slot: list[int] = []
    source_count = target_count = 0
    for source, target in pairs:
        target_ids = [targets.setdefault(word, len(targets)) for word in target]
        for word in source:
            row = sources.setdefault(word, len(sources)) << 32
            cells += [row | column for column in target_ids]
            source_slot += [source_count] * len(target)
            target_slot += range(target_count, target_count + len(target))
            source_count += 1
        target_count += len(target)
    if not cells:
        return
    entries, entry_of = np.unique(np.array(cells), return_inverse=True)
    source_of, target_of = entries >> 32, entries & 0xFFFFFFFF
    forward = _posteriors(entry_of, source_of, np.array(target_slot))
    backward = _posteriors(entry_of, target_of, np.array(source_slot))
    agreed = np.bincount(entry_of, np.sqrt(forward * backward))
    source_words, target_words = list(sources), list(targets)
    for entry in np.flatnonzero(agreed >= 1):
        yield source_words[source_of[entry]], target_words[target_of[entry]], float(agreed[entry])


def _posteriors(entry_of: np.ndarray, given: np.ndarray, slot_of: np.ndarray) -> np.ndarray:
    """For each co-occurrence, the probability that the word in its slot came from the given word."""
    table = np.ones(len(given))
    for _ in range(ITERATIONS):
        weights = table[entry_of]
        posteriors = weights / (np.bincount(slot_of, weights)[slot_of] + 1e-3)
        counts = np.bincount(entry_of, posteriors)
        table = counts / (np.bincount(given, counts)[given] + SMOOTHING)
    return posteriors
