"""Documents in, annotated plain data out: the job that workers and Ray actors run."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from ..mentions import translate_mentions
from ..records import Name
from ..structure.finder import Finder
from ..translator import Translator
from .documents.reader import Document


class Annotator:
    def __init__(self, translator: Translator, model: str | Path | None = None) -> None:
        self._translator = translator
        self._finder = Finder(model)

    def __call__(self, documents: Sequence[Document]) -> list[dict[str, Any]]:
        """For each document its id, its text and its entities: records with `start` and `end`."""
        found = list(zip(documents, self._finder.find_many([document.text for document in documents]), strict=True))
        names = iter(self._translator._parse([one.text[start:end] for one, spans in found for start, end in spans]))
        return [self._annotate(document, spans, list(islice(names, len(spans)))) for document, spans in found]

    def _annotate(self, document: Document, spans: list[tuple[int, int]], names: list[Name]) -> dict[str, Any]:
        records = translate_mentions(self._translator, document.text, spans, names)
        entities = [{**record, "start": start, "end": end} for (start, end), record in zip(spans, records, strict=True)]
        return {"id": document.id, "text": document.text, "entities": entities}
