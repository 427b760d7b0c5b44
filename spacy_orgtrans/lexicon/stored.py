"""Model parts kept as versioned, compressed JSON."""

import gzip
import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import OrgtransError


def read_part(path: Path, version: int) -> dict[str, Any]:
    try:
        stored = json.loads(gzip.decompress(path.read_bytes()))
        found = stored["format"]
    except (OSError, EOFError, ValueError, KeyError, TypeError, zlib.error) as error:
        raise OrgtransError(f"Can't read {path} ({error}). Train or install the model again.") from None
    if found != version:
        raise OrgtransError(
            f"{path} has format {found}, and this release reads format {version}. "
            "Upgrade spacy_orgtrans, or train the model again."
        )
    return stored


def write_part(path: Path, version: int, content: Mapping[str, Any]) -> None:
    text = json.dumps({"format": version, **content}, ensure_ascii=False, separators=(",", ":"))
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    partial.write_bytes(gzip.compress(text.encode(), mtime=0))
    partial.replace(path)
