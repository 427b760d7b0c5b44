"""Counting which words occur together in names, for clue selection."""

from pathlib import Path

from ..query.clues import write_clue_counts
from .names.corpus import read_corpus


def train(model: Path, work: Path) -> None:
    examples = (example for example in read_corpus(work) if not example.pair.from_register)
    write_clue_counts(([(e.key[start:end], label) for start, end, label in e.words] for e in examples), model)
