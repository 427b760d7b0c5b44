"""Indexes of a data folder's pages, built once for all the measurements."""

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

from ...sources.index import INDEX_FORMAT, IndexWriter
from ..data import read_jsonl


def index_of(files: Iterable[Path], work: Path) -> Path:
    """The index of these JSONL files under `work`, built unless the same files were indexed there before."""
    files = sorted(files)
    stamp = [(str(file.resolve()), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    folder = work / f"index-{hashlib.sha256(repr((INDEX_FORMAT, stamp)).encode()).hexdigest()[:10]}"
    if not folder.exists():
        partial = folder.with_suffix(".partial")
        shutil.rmtree(partial, ignore_errors=True)
        with IndexWriter(partial) as writer:
            for file in files:
                for number, page in enumerate(read_jsonl(file)):
                    # Excerpts of one article share an id, and must not replace each other.
                    url = str(page.get("url") or page.get("id") or "")
                    writer.add(f"{file.name}:{number}", page["text"], page.get("title") or "", url)
        partial.rename(folder)
    return folder
