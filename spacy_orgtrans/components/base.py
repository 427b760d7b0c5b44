"""What all five components share: batching, error handling, scoring and saving."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from .carried import Carried
from .extensions import register_extensions, warn_if_taken

Scorer = Callable[..., dict[str, Any]]
_Self = TypeVar("_Self", bound="Component")


class Component(Pipe):
    attributes: tuple[str, ...] = ()  # the extensions that it fills

    def __init__(self, name: str, *, scorer: Scorer | None, files: Mapping[str, Any], **settings: Any) -> None:
        self.name = name
        self.scorer = scorer
        self.cfg = settings
        self._files = Carried(files)
        register_extensions()
        warn_if_taken(self.attributes)

    def _open(self) -> Any:
        """What does the work. It is opened on first use, once in each process."""
        raise NotImplementedError

    def _annotate(self, docs: Sequence[Doc]) -> None:
        raise NotImplementedError

    @cached_property
    def _engine(self) -> Any:
        return self._open()

    def __call__(self, doc: Doc) -> Doc:
        self._annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in minibatch(stream, batch_size):
            if len(docs) > 1 and self._succeeds(docs):
                yield from docs
                continue
            # One at a time, so that the error handler gets only the Doc at fault and no other is lost.
            for doc in docs:
                try:
                    self(doc)
                except Exception as error:
                    self.get_error_handler()(self.name, self, [doc], error)
                else:
                    yield doc

    def _succeeds(self, docs: Sequence[Doc]) -> bool:
        try:
            self._annotate(docs)
        except Exception:
            return False
        return True

    def initialize(self, get_examples: Any = None, *, nlp: Language | None = None) -> None:
        """There is nothing to learn, but a wrong path should stop `spacy assemble`."""
        self._engine  # noqa: B018

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        return self.scorer(examples, **{**self.cfg, **kwargs}) if self.scorer else {}

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        self._files.to_disk(Path(path))

    def from_disk(self: _Self, path: str | Path, *, exclude: Iterable[str] = ()) -> _Self:
        self._files.from_disk(Path(path))
        self._close()
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._files.to_bytes()

    def from_bytes(self: _Self, data: bytes, *, exclude: Iterable[str] = ()) -> _Self:
        self._files.from_bytes(data)
        self._close()
        return self

    def _close(self) -> None:
        vars(self).pop("_engine", None)

    def __reduce__(self) -> tuple[Any, ...]:
        state = {key: value for key, value in vars(self).items() if key != "_engine"}
        return _blank, (type(self),), (self.name, state)

    def __setstate__(self, state: tuple[str, dict[str, Any]]) -> None:
        self.name = state[0]
        vars(self).update(state[1])
        register_extensions()


def _blank(kind: type[Component]) -> Component:
    return kind.__new__(kind)
