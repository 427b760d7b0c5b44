"""Chinese to Korean."""

from collections.abc import Sequence
from pathlib import Path

from ...lexicon.hanja import Readings
from ...lexicon.stored import read_part
from ...mining.patterns import Patterns
from ...mining.zh_ko.direction import PART, PATTERNS_FILE, WEIGHTS_FILE, WEIGHTS_FORMAT
from ...mining.zh_ko.script import Script
from ...mining.zh_ko.spellings import gather
from ...modeldir import model_path
from ...sources.index import LocalIndex
from ...translator import Translator
from ..data import jsonl_files
from ..korean import look_up
from .indexes import index_of
from .measure import Gold, markdown_table, read_gold, score
from .rankings import score_rankings

TARGET = 0.85


def measure(gold: Sequence[Gold], model: Path | None, index: Path) -> dict[str, dict[str, float]]:
    translator = Translator(pair="zh-ko", model=model, index=index, sources=[])
    return score(gold, translator.translate_many(row.name for row in gold))


def section(data: Path, model: Path | None, work: Path) -> str:
    gold, pages = read_gold(data / "korean" / "dev.tsv"), jsonl_files(data / "korean")
    if not (gold and pages):
        return ""
    index = index_of(pages, work)
    tracks = measure(gold, model, index)
    ours = tracks.pop("all")
    rows = {
        "**zh-ko**": ours,
        "summed pattern weights alone (the paper's ranking)": _patterns_alone(gold, model, index),
        "the Sino-Korean reading alone": score_rankings(gold, ([Readings(r.name).sino_korean()] for r in gold))["all"],
        **{f"zh-ko, track {track} ({marks['n']})": marks for track, marks in sorted(tracks.items())},
    }
    table = [[name, marks["name"], marks["mrr"], marks["top5"]] for name, marks in rows.items()]
    return (
        f"## Chinese to Korean\n\nThe {len(gold)} names of `korean/dev.tsv`, with an index of `korean/`. Patterns and "
        "weights are fitted on `korean/train.tsv`. Each name's reference occurs in the pages, and any other spelling "
        "counts as wrong. Yeh et al. report top-1 0.85 and MAP 0.84 on 40 other names.\n\n"
        + markdown_table(["Ranking", "Top-1", "MRR", "Top-5"], [["target", TARGET, TARGET, ""], *table])
        + f"\n{ours['sure']:.1%} of the answers have confidence 0.9 or more, and {ours['sure_right']:.1%} of those "
        "are right.\n"
    )


def _patterns_alone(gold: Sequence[Gold], model: Path | None, index: Path) -> dict[str, float]:
    folder = model_path(model, PART)
    stored = read_part(folder / WEIGHTS_FILE, WEIGHTS_FORMAT)
    script, patterns = Script(stored["letters"], stored["particles"]), Patterns.load(folder / PATTERNS_FILE)
    rankings = []
    for seed in look_up([(row.name, row.references) for row in gold], LocalIndex(index)):
        spellings = gather(seed.places, Readings(seed.name), script, patterns).values()
        weights = {each.text: sum(seen.fit.weight for seen in each.sightings) for each in spellings if each.sightings}
        rankings.append(sorted(weights, key=lambda text: -weights[text]))
    return score_rankings(gold, rankings)["all"]
