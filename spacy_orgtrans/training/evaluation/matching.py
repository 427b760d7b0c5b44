"""How well `match` picks a name's true English out of many."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from ...mining.zh_en.direction import ChineseToEnglish
from ...mining.zh_en.fragments import fragment
from ...mining.zh_en.links import Linker
from .measure import Gold, is_right, markdown_table, read_gold


def true_first(gold: Sequence[Gold], model: Path | None, step: int = 1) -> list[bool]:
    """For every `step`-th name, whether its own English outscores that of all the other rows."""
    direction = ChineseToEnglish(model)
    englishes = [fragment(row.references[0]) for row in gold]
    asked, firsts = gold[::step], []
    for row, name in zip(asked, direction.parse([row.name for row in asked]), strict=True):
        linker = Linker(name, direction.lexicon)
        odds = direction.matcher.same([direction.matcher.habits.compare(linker, each) for each in englishes])
        best = max(odds)
        leaders = [english.text for english, each in zip(englishes, odds, strict=True) if each == best]
        firsts.append(all(is_right(english, row.references) for english in leaders))
    return firsts


def section(data: Path, model: Path | None, work: Path) -> str:
    gold = read_gold(data / "names" / "dev.tsv")
    if not gold:
        return ""
    by_track = defaultdict(list)
    firsts = true_first(gold, model)
    for row, first in zip(gold, firsts, strict=True):
        by_track[row.track].append(first)
    rows = [[track, len(marks), fmean(marks), ""] for track, marks in sorted(by_track.items())]
    return (
        "## Matching\n\n"
        f"Each name of names/dev.tsv is scored against the first reference of all {len(gold):,} rows. "
        "A tie counts as a miss.\n\n"
        + markdown_table(
            ["Track", "Names", "True name first", "Target"], [*rows, ["all", len(gold), fmean(firsts), "0.95"]]
        )
    )
