"""Words of a name, by chunk type: modifiers go to spacy-pkuseg; places, brands and keywords stay whole."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from threading import Lock

from ..errors import OrgtransError
from ..modeldir import model_path
from ..records import Chunk, Word
from ..text.fold import fold_key, key_offsets

SEGMENTER_FOLDER = "segmenter"
PKUSEG_FILES = ("features.msgpack", "weights.npz")

_INSIDE_LATIN = re.compile("(?<=[a-z0-9]) (?=[a-z0-9])")
_LOADING = Lock()


class Segmenter:
    def __init__(self, model: str | Path | None = None, folder: str | Path | None = None) -> None:
        """`folder` is the user's own spacy-pkuseg model."""
        path = Path(folder) if folder is not None else model_path(model, SEGMENTER_FOLDER)
        # Without these pkuseg would download a model, or fall back to a pickle.
        if missing := [name for name in PKUSEG_FILES if not (path / name).is_file()]:
            raise OrgtransError(f"{path} is not a spacy-pkuseg model folder: it lacks {' and '.join(missing)}.")
        import spacy_pkuseg

        with _LOADING:
            # pkuseg reads its folder from a global that a pipeline's own tokenizer may rely on.
            previous = spacy_pkuseg.config.modelDir
            try:
                tagger = spacy_pkuseg.pkuseg(str(path.resolve()), user_dict=None)
            except Exception as error:
                raise OrgtransError(f"Can't read the spacy-pkuseg model in {path} ({error}).") from None
            finally:
                spacy_pkuseg.config.modelDir = previous
        self._tagger = tagger
        self._cut = lru_cache(maxsize=20_000)(self._words_of)

    def segment(self, text: str, chunks: Sequence[Chunk]) -> list[Word]:
        words = []
        for start, end, label in chunks:
            key = fold_key(text[start:end])
            if label != "MC" or len(key) < 3:
                words.append(Word(key, start, end, label))
                continue
            offsets, at = key_offsets(text[start:end]), 0
            for word in self._cut(key):
                words.append(Word(word, start + offsets[at], start + offsets[at + len(word) - 1] + 1, label))
                at += len(word)
        return [word for word in words if word.key]

    def _words_of(self, key: str) -> list[str]:
        """pkuseg may cut a Latin word or a number anywhere."""
        return _INSIDE_LATIN.sub("", " ".join(self._tagger.cut(key))).split(" ")
