"""`python -m spacy_orgtrans.training STEP DATA OUTPUT`: the commands behind project.yml."""

import argparse
import gc
import shutil
import sys
from pathlib import Path

from ..errors import OrgtransError
from ..modeldir import SHIPPED, start_model

STEPS = ("prepare", "structure", "lexicon", "finder", "ranker", "pairs", "evaluate", "ship")
PAGES = ("evaluation-page", "benchmark")
# A folder with all of these is the full data, and the model trained on it replaces the shipped one.
FULL_DATA = ("names/hk-register.tsv.gz", "names/titles.tsv.gz", "names/dev.tsv", "pages/train.tsv", "korean", "ner")


def run(step: str, data: Path, output: Path) -> None:
    from . import (
        chunker,
        clues,
        finder,
        korean,
        lexicon,
        matcher,
        own_list,
        phrases,
        prepare,
        ranker,
        segmenter,
        sounds,
    )
    from .evaluation.page import write_page

    if not data.exists():
        raise OrgtransError(f"There is no {data}. Set --vars.data to a data folder or to a two-column list.")
    model, work = output / "model", output / "work"
    if step == "prepare":
        # Parts of an earlier run on other data must not end up in this model.
        for folder in (model, work):
            shutil.rmtree(folder, ignore_errors=True)
    start_model(model)

    if data.is_file():
        if step == "prepare":
            own_list.prepare(data, work)
        elif step == "lexicon":
            own_list.train(model, work)
        elif step == "ship":
            print(f"Your model is in {model}. Use it with: orgtrans translate NAME --model {model}")
    elif step == "prepare":
        prepare.write(data, work)
    elif step == "structure":
        chunker.train(data, model, work)
        segmenter.train(data, model, work)
    elif step == "lexicon":
        lexicon.train(data, model, work)
        clues.train(model, work)
        sounds.train(data, model)
    elif step == "finder":
        finder.train(data, model)
    elif step == "ranker":
        matcher.train(data, model)
        ranker.train(data, model)
    elif step == "pairs":
        korean.train(data, model)
        phrases.train(data, model)
    elif step == "evaluate":
        write_page(data, model, output / "evaluation")
    elif _is_full(data):
        shutil.copytree(model, SHIPPED, dirs_exist_ok=True)
        shutil.copytree(output / "evaluation", "docs", dirs_exist_ok=True)
        print(f"Replaced the shipped model in {SHIPPED}, and docs/evaluation.md.")
    else:
        print(f"The model is in {model} and its figures in {output / 'evaluation'}. The shipped model is unchanged.")


def write_docs_page(page: str, data: Path) -> None:
    from .benchmark import page as performance
    from .evaluation import page as evaluation

    if not _is_full(data):
        raise OrgtransError(f"This needs the full data folder. Set --vars.data to it, not to {data}.")
    if page == "benchmark":
        performance.write_page(data, Path("docs"))
    else:
        evaluation.write_page(data, None, Path("docs"))


def learn_patterns(data: Path, output: Path, seeds: str, index: str) -> None:
    from . import korean

    start_model(output / "model")
    korean.train(data, output / "model", Path(seeds) if seeds else None, Path(index) if index else None)
    print(f"Use the patterns with: orgtrans translate NAME --pair zh-ko --model {output / 'model'} --index DIR")


def _is_full(data: Path) -> bool:
    return all((data / part).exists() for part in FULL_DATA)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m spacy_orgtrans.training", description=__doc__)
    parser.add_argument("step", choices=(*STEPS, *PAGES, "korean"))
    parser.add_argument("data", type=Path, help="a data folder, or a two-column list")
    parser.add_argument("output", type=Path, help="the folder for the model and its figures")
    parser.add_argument("--seeds", default="", help="for korean: your own seed pairs")
    parser.add_argument("--index", default="", help="for korean: an index of pages that hold them")
    arguments = parser.parse_args()
    if arguments.step in STEPS:
        gc.set_threshold(100_000)  # training holds millions of small objects, and makes no cycles
    try:
        if arguments.step in PAGES:
            write_docs_page(arguments.step, arguments.data)
        elif arguments.step == "korean":
            learn_patterns(arguments.data, arguments.output, arguments.seeds, arguments.index)
        else:
            run(arguments.step, arguments.data, arguments.output)
    except (OrgtransError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
