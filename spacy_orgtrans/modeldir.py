"""Where a model's files are."""

import json
from pathlib import Path

from .errors import OrgtransError

MODEL_FORMAT = 1
SHIPPED = Path(__file__).parent / "model"


def model_path(model: str | Path | None, part: str) -> Path:
    """The file or folder `part` of a model. A user's model borrows the parts it lacks from the shipped one."""
    if model is not None:
        check_model(Path(model))
        if (Path(model) / part).exists():
            return Path(model) / part
    return SHIPPED / part


def check_model(folder: Path) -> None:
    try:
        found = json.loads((folder / "meta.json").read_text("utf-8"))["format"]
    except (OSError, ValueError, KeyError, TypeError):
        raise OrgtransError(
            f"{folder} is not a model folder: it has no readable meta.json. "
            "Give the folder that `spacy project run all` wrote, or leave the model unset."
        ) from None
    if found != MODEL_FORMAT:
        raise OrgtransError(
            f"The model in {folder} has format {found}, and this release reads format {MODEL_FORMAT}. "
            "Upgrade spacy_orgtrans."
        )


def start_model(folder: Path) -> None:
    """Make `folder` a model folder that training steps can write into."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "meta.json").write_text(json.dumps({"format": MODEL_FORMAT}) + "\n", "utf-8")
