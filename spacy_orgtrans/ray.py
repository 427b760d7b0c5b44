"""Classes for Ray Data's `map_batches`."""

from collections.abc import Mapping
from typing import Any

from .errors import OrgtransError
from .files.parquet import entities_array, records_array
from .parallel.cluster import Shared, share
from .parallel.gateway import uses_network
from .parallel.worker import opened
from .text.tables.objects import import_pyarrow
from .translator import Translator

__all__ = ["AnnotateBatch", "TranslateBatch", "share"]


class TranslateBatch:
    """Adds to each row the record for the name in `column`."""

    def __init__(self, translator: Translator | Shared, column: str = "name", output: str = "org_translation") -> None:
        self._translator, self._column, self._output = _open(translator), column, output

    def __call__(self, batch: Any) -> Any:
        table = _table(batch)
        records = list(self._translator.translate_many(_texts(table, self._column, self._output)))
        return table.append_column(self._output, records_array(records))


class AnnotateBatch:
    """Adds to each row the organizations in the text in `column`: records with `start` and `end`."""

    def __init__(self, translator: Translator | Shared, column: str = "text", output: str = "entities") -> None:
        from .files.annotator import Annotator

        translator = _open(translator)
        self._annotator, self._column, self._output = Annotator(translator, translator._setup.model), column, output

    def __call__(self, batch: Any) -> Any:
        from .files.documents.reader import Document

        table = _table(batch)
        lines = self._annotator([Document(*each) for each in enumerate(_texts(table, self._column, self._output))])
        return table.append_column(self._output, entities_array([line["entities"] for line in lines]))


def _open(translator: Translator | Shared) -> Translator:
    if isinstance(translator, Shared):
        return opened(translator.setup)
    if not isinstance(translator, Translator):
        raise OrgtransError(f"Give share(Translator(...)) as the first argument, not {type(translator).__name__}.")
    if uses_network(translator._setup):
        raise OrgtransError("Give share(translator) in its place, so that all actors keep to one budget and pace.")
    return translator


def _table(batch: Any) -> Any:
    """Any of Ray's batch formats as an Arrow table."""
    pyarrow = import_pyarrow()
    if isinstance(batch, pyarrow.Table):
        return batch
    if isinstance(batch, Mapping):
        return pyarrow.table(dict(batch))
    return pyarrow.Table.from_pandas(batch, preserve_index=False).replace_schema_metadata()


def _texts(table: Any, column: str, output: str) -> list[str]:
    if column not in table.column_names:
        raise OrgtransError(f"There is no column {column!r}. Set column= to one of: {', '.join(table.column_names)}")
    if output in table.column_names:
        raise OrgtransError(f"There is a column {output!r} already. Set output= to another label.")
    return ["" if value is None else str(value) for value in table[column].to_pylist()]
