"""How often a composed name is right, with and without chunking."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...lexicon.composer import Composer
from ...lexicon.phrases import PhraseTable
from ...records import Chunk, Name
from ...structure.chunker import Chunker
from ...structure.segmenter import Segmenter
from ...structure.vocabulary import keywords
from ...text.fold import fold
from ...translator import Translator
from .measure import Gold, is_right, markdown_table, read_gold, same_words, score

TARGETS = {"dev.tsv": "0.42 / 0.60", "tail-dev.tsv": "0.20"}


def offline_scores(gold: Sequence[Gold], model: Path | None) -> dict[str, dict[str, float]]:
    return score(gold, Translator(model=model, sources=[]).translate_many(row.name for row in gold))


def section(data: Path, model: Path | None, work: Path) -> str:
    rows = []
    for file, target in TARGETS.items():
        if gold := read_gold(data / "names" / file):
            scores = offline_scores(gold, model)
            for track in ["all", *sorted(scores.keys() - {"all"})][: len(scores) if len(scores) > 2 else 1]:
                figures = [scores[track][measure] for measure in ("n", "name", "top5", "exact", "words")]
                rows.append([f"names/{file}", track, *figures, target if track == "all" else ""])
    if not rows:
        return ""
    return (
        "## Composing\n\nNo index or other source: the answer is composed, or is CC-CEDICT's entry for the name.\n\n"
        + markdown_table(["File", "Track", "n", "Top-1", "Top-5", "Exact", "Same words", "Target"], rows)
        + _chunking_comparison(read_gold(data / "names" / "dev.tsv"), model)
    )


def _chunking_comparison(gold: Sequence[Gold], model: Path | None) -> str:
    if not gold:
        return ""
    segmenter, composer = Segmenter(model), Composer(PhraseTable(model), model)
    texts = [row.name for row in gold]
    variants = {
        "With chunking": (Chunker(model).chunk_many(texts), "0.215 / 0.408"),
        "Without": (list(map(_unchunked, texts)), "0.183 / 0.368"),
    }
    rows = []
    for title, (chunked, paper) in variants.items():
        right = same = 0
        for row, chunks in zip(gold, chunked, strict=True):
            words = [w._replace(label="KC") if w.key in keywords() else w for w in segmenter.segment(row.name, chunks)]
            best = composer.compose(Name(row.name, "", chunks, words))[0].translation
            right += is_right(best, row.references)
            same += same_words(best, row.references)
        rows.append([title, right / len(gold), same / len(gold), paper])
    return (
        "\nThe composer alone on names/dev.tsv. Without chunking, the segmenter cuts the whole name, and only listed "
        "keywords are told from other words; the composer's weights are the same.\n\n"
        + markdown_table(["", "Top-1", "Same words", "The paper (exact / same words)"], rows)
    )


def _unchunked(text: str) -> list[Chunk]:
    legal = re.search("(股份)?(有限(责任)?)?公司$", fold(text))
    end = legal.start() if legal else len(text)
    chunks = [Chunk(*run.span(), "MC") for run in re.finditer(r"[^()\s]+", fold(text)[:end])]
    return [*chunks, Chunk(end, len(text), "KC")] if legal else chunks
