"""Aligning the pairs and deriving their chunk labels, which the chunker, segmenter and lexicon learn from."""

from itertools import islice
from pathlib import Path

from ..errors import OrgtransError
from .names.aligner import Aligner
from .names.corpus import build_corpus, write_corpus
from .names.pairs import Pair, read_pairs, read_register
from .names.references import References

# The full aligner sees a sample of the register, which is plenty for its trade words. Brands come from all of it.
REGISTER_SAMPLE = 20


def write(data: Path, work: Path) -> None:
    pairs = list(read_pairs(data / "names" / "train.tsv"))
    if not pairs:
        raise OrgtransError(
            f"No name pairs in {data / 'names' / 'train.tsv'}: it needs a header with columns zh and en."
        )
    register = islice(read_register(data / "names" / "hk-register.tsv", spare=False), 0, None, REGISTER_SAMPLE)
    pairs += [Pair(chinese, english, "company", from_register=True) for chinese, english in register]
    references = References(data)
    aligner = Aligner(references)
    aligner.fit(pairs)
    write_corpus(*build_corpus(pairs, references, aligner), work)
