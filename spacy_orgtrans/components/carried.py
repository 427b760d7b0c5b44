"""The user's own files that a component names, and that travel with it when it is saved."""

import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from multiprocessing.util import Finalize
from pathlib import Path, PurePosixPath
from typing import Any

import srsly

from ..checks import checked_paths
from ..errors import OrgtransError

SAVED_FORMAT = 1
MAX_CARRIED_BYTES = 200_000_000
_MANIFEST = "saved.json"
_FILES = "files"
_NEVER_CARRIED = ("index",)  # it grows after the pipeline is saved, and its pages may be private


class Carried:
    """Nothing is opened here: `spacy.load` builds a component before telling it where its files are now."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = dict(settings)
        self._paths = {setting: checked_paths(setting, value) for setting, value in settings.items()}
        self._scratch: Finalize | None = None

    def all(self, setting: str) -> list[Path]:
        for path in self._paths[setting]:
            if not path.exists():
                raise OrgtransError(
                    f"There is no {setting} at {path}. Correct the component's setting; for a saved pipeline, "
                    f'spacy.load(..., config={{"components.NAME.{setting}": "its new place"}}).'
                )
        return self._paths[setting]

    def one(self, setting: str) -> Path | None:
        return next(iter(self.all(setting)), None)

    def to_disk(self, folder: Path) -> None:
        manifest, files = self._pack()
        folder.mkdir(parents=True, exist_ok=True)
        # Copied aside first, since the files may be those that this very folder holds.
        with tempfile.TemporaryDirectory(dir=folder) as aside:
            for name, source in files.items():
                shutil.copyfile(source, _place(Path(aside), name))
            shutil.rmtree(folder / _FILES, ignore_errors=True)
            if files:
                (Path(aside) / _FILES).rename(folder / _FILES)
        srsly.write_json(folder / _MANIFEST, manifest)
        for setting, places in manifest["places"].items():
            if any(not path.exists() for path in self._paths[setting]):
                self._paths[setting] = [folder.absolute() / place for place in places]

    def from_disk(self, folder: Path) -> None:
        try:
            manifest = srsly.read_json(folder / _MANIFEST)
        except (OSError, ValueError):
            raise OrgtransError(f"Can't read {folder / _MANIFEST}. Copy or save the whole pipeline again.") from None
        self._adopt(manifest, folder.absolute())

    def to_bytes(self) -> bytes:
        manifest, files = self._pack()
        return srsly.msgpack_dumps(manifest | {"files": {name: path.read_bytes() for name, path in files.items()}})

    def from_bytes(self, data: bytes) -> None:
        try:
            manifest = srsly.msgpack_loads(data)
        except (ValueError, TypeError):
            manifest = None
        _check(manifest)
        folder = Path()
        if manifest.get("files"):
            # The readers take paths. Unlike an exit handler, this one also runs in a worker, and only in its owner.
            folder = Path(tempfile.mkdtemp(prefix="orgtrans-"))
            self._scratch = Finalize(self, shutil.rmtree, (folder, True), exitpriority=0)
            for name, content in manifest["files"].items():
                _place(folder, name).write_bytes(content)
        self._adopt(manifest, folder)

    def __getstate__(self) -> dict[str, Any]:
        # A scratch folder ends with its process, so a pickle holds the files themselves.
        return {"settings": self._settings, "paths": self._paths, "packed": self._scratch and self.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._settings, self._paths, self._scratch = state["settings"], state["paths"], None
        if state["packed"]:
            self.from_bytes(state["packed"])

    def _pack(self) -> tuple[dict[str, Any], dict[str, Path]]:
        """The manifest, and for each name in the saved folder the file to put there."""
        places: dict[str, list[str]] = {}
        files = {}
        for setting, paths in self._paths.items():
            if setting in _NEVER_CARRIED:
                places[setting] = list(map(str, paths))
                continue
            places[setting] = []
            for number, path in enumerate(self.all(setting)):
                place = PurePosixPath(_FILES, f"{setting}-{number}", path.name)
                members = {str(place / inner): path / inner for inner in _members(path)}
                if sum(file.stat().st_size for file in members.values()) > MAX_CARRIED_BYTES:
                    warnings.warn(
                        f"The {setting} {path} is over {MAX_CARRIED_BYTES // 10**6} MB, so the saved pipeline holds "
                        "only its path. Keep it there, or give its new place when loading.",
                        stacklevel=2,
                    )
                    places[setting].append(str(path))
                else:
                    files.update(members)
                    places[setting].append(str(place))
        return {"format": SAVED_FORMAT, "settings": self._settings, "places": places}, files

    def _adopt(self, manifest: Any, folder: Path) -> None:
        _check(manifest)
        for setting, value in self._settings.items():
            # A setting that was changed for this load wins over what was saved.
            if setting in manifest["places"] and value in (None, manifest["settings"].get(setting)):
                self._paths[setting] = [folder / place for place in manifest["places"][setting]]


def _check(manifest: Any) -> None:
    if isinstance(manifest, dict) and manifest.get("format", SAVED_FORMAT) != SAVED_FORMAT:
        raise OrgtransError(
            f"This component was saved in format {manifest['format']}, and this release reads format "
            f"{SAVED_FORMAT}. Upgrade spacy_orgtrans."
        )
    if not isinstance(manifest, dict) or not {"format", "settings", "places"} <= manifest.keys():
        raise OrgtransError("This is not a saved spacy_orgtrans component. Save the pipeline again.")


def _members(path: Path) -> Iterator[str]:
    """The files of a folder but for hidden ones, where keys are often kept. A file is its own only member."""
    if path.is_file():
        yield ""
    for file in sorted(path.rglob("*")):
        inner = file.relative_to(path)
        if file.is_file() and not any(part.startswith(".") for part in inner.parts):
            yield inner.as_posix()


def _place(folder: Path, name: str) -> Path:
    path = folder / name
    if not path.resolve().is_relative_to(folder.resolve()):
        raise OrgtransError(f"The saved component names a file outside its folder ({name}). Save it again.")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
