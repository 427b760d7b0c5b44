"""Reading a data folder. A file that the folder lacks reads as empty, so small folders train too."""

import gzip
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zlib import crc32

from ..text.fold import fold_key


def read_lines(path: Path) -> Iterator[str]:
    """The non-empty lines of `path`, or of `path`.gz."""
    packed = path.with_name(path.name + ".gz")
    path = packed if packed.exists() else path
    if not path.exists():
        return
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8-sig") as lines:
        yield from (line.rstrip("\n") for line in lines if line.strip())


def read_tsv(path: Path) -> Iterator[dict[str, str]]:
    lines = read_lines(path)
    header = next(lines, "").split("\t")
    return (dict(zip(header, line.split("\t"), strict=False)) for line in lines)


def read_jsonl(path: Path) -> Iterator[dict[str, Any]]:
    return map(json.loads, read_lines(path))


def jsonl_files(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.jsonl"), *folder.glob("*.jsonl.gz")])


def held_out(chinese: str) -> bool:
    """One training name in 25 stays out of the lexicon, so that confidences can be fitted on unseen names."""
    return crc32(fold_key(chinese).encode()) % 25 == 0
