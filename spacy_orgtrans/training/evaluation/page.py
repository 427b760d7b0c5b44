"""The evaluation page: every accuracy figure, measured in one run."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from . import chunks, comparisons, composing, finder, finding, korean, matching, phrases, web

PARTS = (finding, composing, chunks, matching, finder, web, comparisons, korean, phrases)
INTRODUCTION = """# Evaluation

Written by `spacy project run evaluation-page . --vars.data DATA`, where DATA is the full data folder that the
[model card](model-card.md) describes. No dev or test file is trained on, though their errors guided the design.

An answer is right (top-1) when it equals a reference but for case, accents, punctuation, spacing, "the" and a closing
legal form. "Exact" wants the same words in the same order; "same words" allows any order. References come from
public lists and are imperfect, so a good answer can count as wrong.

Figures from the papers were measured on other data than ours, with other sources: they show direction, not rank.
"""


def write_page(data: Path, model: Path | None, folder: Path) -> None:
    """Write evaluation.md and its plots into `folder`."""
    sections = []
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for part in PARTS:
            print(f"Measuring {part.__name__.rpartition('.')[2]}", file=sys.stderr)
            sections.append(part.section(data, model, Path(scratch)))
        folder.mkdir(parents=True, exist_ok=True)
        for plot in Path(scratch).glob("*.svg"):
            shutil.copy(plot, folder)
    (folder / "evaluation.md").write_text("\n".join([INTRODUCTION, *filter(None, sections)]), "utf-8")
