"""The aligned and labelled names that `prepare` writes and the other steps read."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from ...records import Chunk
from ...text.fold import fold_key
from ..data import read_lines
from .aligner import Aligner, Link
from .labeller import Labeller, is_company, trade_words
from .pairs import Pair, english_tokens
from .references import References


@dataclass(slots=True)
class Example:
    """Offsets point into `key`."""

    pair: Pair
    key: str
    tokens: list[str]
    links: list[Link]
    chunks: list[Chunk]
    words: list[Chunk]


def build_corpus(pairs: Sequence[Pair], references: References, aligner: Aligner) -> tuple[list[Example], set[str]]:
    """The pairs whose chunks could be settled, and the trade words that they showed."""
    examples = []
    for pair in pairs:
        key, tokens = fold_key(pair.chinese), english_tokens(pair.english)
        examples.append(Example(pair, key, tokens, aligner.align(key, tokens), [], []))
    trades = trade_words(((e.key, e.links) for e in examples if is_company(e.pair)), references)
    for example in examples:
        labeller = Labeller(example.pair, example.tokens, example.links, references, trades)
        example.chunks = labeller.chunks() or []
        example.words = labeller.words(example.chunks)
    return [example for example in examples if example.chunks], trades


def write_corpus(examples: Sequence[Example], trades: set[str], work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    (work / "trades.txt").write_text("".join(f"{word}\n" for word in sorted(trades)), "utf-8")
    with (work / "corpus.jsonl").open("w", encoding="utf-8") as out:
        for e in examples:
            print(
                json.dumps([astuple(e.pair), e.key, e.tokens, e.links, e.chunks, e.words], ensure_ascii=False), file=out
            )


def read_corpus(work: Path) -> Iterator[Example]:
    for pair, key, tokens, links, chunks, words in map(json.loads, read_lines(work / "corpus.jsonl")):
        spans = ([Chunk(*span) for span in spans] for spans in (chunks, words))
        yield Example(Pair(*pair), key, tokens, [Link(*link) for link in links], *spans)


def read_trades(work: Path) -> set[str]:
    return set(read_lines(work / "trades.txt"))
