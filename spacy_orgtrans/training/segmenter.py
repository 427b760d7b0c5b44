"""Training spacy-pkuseg on segmented sentences and on the modifiers of aligned names, then pruning it."""

import contextlib
import io
import random
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import spacy_pkuseg
import srsly

from ..structure.segmenter import PKUSEG_FILES, SEGMENTER_FOLDER
from ..text.fold import fold
from .data import read_lines
from .names.corpus import read_corpus

PASSES = 4
KEPT_FEATURES = 50_000
MOST_MODIFIERS = 20_000


def train(data: Path, model: Path, work: Path) -> None:
    modifiers = {
        " ".join(example.key[word.start : word.end] for word in example.words if start <= word.start < end)
        for example in read_corpus(work)
        for start, end, label in example.chunks
        if label == "MC" and end - start > 2
    }
    random.seed(0)
    np.random.seed(0)
    lines = random.sample(sorted(modifiers), min(len(modifiers), MOST_MODIFIERS))
    for path in sorted((data / "words").glob("*train*")):
        lines += map(fold, read_lines(path))
    with TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        folder = Path(scratch)
        (folder / "train.txt").write_text("\n".join(lines), "utf-8")
        # pkuseg insists on a test file, which it only prints scores for.
        (folder / "check.txt").write_text("\n".join(lines[:50]), "utf-8")
        spacy_pkuseg.train(str(folder / "train.txt"), str(folder / "check.txt"), scratch, train_iter=PASSES)
        _prune(folder, model / SEGMENTER_FOLDER)


def _prune(trained: Path, pruned: Path) -> None:
    """Keep the features that tell tags apart most, which makes the model small and quick to load."""
    features_file, weights_file = PKUSEG_FILES
    features = srsly.read_msgpack(trained / features_file)
    with np.load(trained / weights_file) as arrays:
        tags, count = arrays["sizes"]
        states, transitions = arrays["w"][: count * tags].reshape(count, tags), arrays["w"][count * tags :]
    spread = np.ptp(states, axis=1)
    spread[0] = np.inf  # pkuseg takes feature 0 for the bias
    kept = np.sort(np.argsort(-spread, kind="stable")[:KEPT_FEATURES])
    names = {index: name for name, index in features["feature_to_idx"].items()}
    features["feature_to_idx"] = {names[index]: place for place, index in enumerate(kept.tolist())}
    features["unigram"], features["bigram"] = sorted(features["unigram"]), []
    pruned.mkdir(exist_ok=True)
    srsly.write_msgpack(pruned / features_file, features)
    weights = np.concatenate((states[kept].ravel(), transitions)).round(3)
    np.savez_compressed(pruned / weights_file, sizes=np.array([tags, len(kept)]), w=weights)
