"""Records as Arrow data and Parquet files. Their types are fixed, so that every batch has the same schema."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict

from ..errors import OrgtransError
from ..records import Record
from ..text.tables.objects import import_pyarrow
from .output import open_output

_ROWS_IN_A_GROUP = 4096
_DOCUMENTS_IN_A_GROUP = 256


def records_array(records: Sequence[Record]) -> Any:
    return import_pyarrow().array(records, _arrow_type(Record))


def entities_array(entities: Sequence[Sequence[dict[str, Any]]]) -> Any:
    return import_pyarrow().array(entities, _entities_type())


def write_records(rows: Iterable[dict[str, Any]], path: Path | None, input_schema: Any = None) -> None:
    """Records with the user's own fields. Those keep the types of `input_schema`, or take them from the first rows."""
    known = {field.name: field.type for field in input_schema or ()}
    ours = {field.name: field.type for field in _arrow_type(Record)}
    known |= {f"input_{label}": kind for label, kind in known.items() if label in ours}
    _write(rows, path, ours, known, _ROWS_IN_A_GROUP)


def write_documents(lines: Iterable[dict[str, Any]], path: Path | None) -> None:
    """Ids become text, since one run can mix numbers with file names."""
    pyarrow = import_pyarrow()
    ours = {"id": pyarrow.string(), "text": pyarrow.large_string(), "entities": _entities_type()}
    _write(({**line, "id": str(line["id"])} for line in lines), path, ours, {}, _DOCUMENTS_IN_A_GROUP)


def _write(
    rows: Iterable[dict[str, Any]], path: Path | None, ours: dict[str, Any], known: dict[str, Any], size: int
) -> None:
    pyarrow = import_pyarrow()
    with open_output(path) as stream:
        if stream.isatty():
            raise OrgtransError("Parquet can't be shown on a terminal. Add -o FILE.parquet.")
        groups = _groups(rows, size)
        first = next(groups, [])
        try:
            theirs = dict.fromkeys(label for row in first for label in row if label not in ours)
            types = {label: known.get(label) or _type_of([row.get(label) for row in first]) for label in theirs} | ours
            with pyarrow.parquet.ParquetWriter(stream, pyarrow.schema(types)) as writer:
                for group in chain([first], groups):
                    if late := {label for row in group for label in row}.difference(types):
                        raise pyarrow.ArrowInvalid(f"the first rows have no field {min(late)!r}")
                    columns = {label: _column([row.get(label) for row in group], types[label]) for label in types}
                    writer.write_table(pyarrow.table(columns))
        except (pyarrow.ArrowException, OverflowError, UnicodeError) as error:
            raise OrgtransError(f"The rows don't fit one Parquet schema ({error}). Write JSONL instead.") from None


def _groups(rows: Iterable[dict[str, Any]], size: int) -> Iterator[list[dict[str, Any]]]:
    remaining = iter(rows)
    return iter(lambda: list(islice(remaining, size)), [])


def _type_of(values: list[Any]) -> Any:
    pyarrow = import_pyarrow()
    kind = pyarrow.array(values).type
    return pyarrow.string() if kind == pyarrow.null() else kind


def _column(values: list[Any], kind: Any) -> Any:
    pyarrow = import_pyarrow()
    # Told the type outright, Arrow would cut 1.5 down to 1; a cast refuses.
    return pyarrow.array(values).cast(kind) if kind == pyarrow.int64() else pyarrow.array(values, kind)


def _entities_type() -> Any:
    pyarrow = import_pyarrow()
    mention = [("start", pyarrow.int64()), ("end", pyarrow.int64()), ("full_name", pyarrow.string())]
    return pyarrow.list_(pyarrow.struct([*_arrow_type(Record), *mention]))


def _arrow_type(hint: Any) -> Any:
    pyarrow = import_pyarrow()
    if is_typeddict(hint):
        return pyarrow.struct({label: _arrow_type(field) for label, field in get_type_hints(hint).items()})
    if get_origin(hint) is list:
        return pyarrow.list_(_arrow_type(get_args(hint)[0]))
    return {int: pyarrow.int64(), float: pyarrow.float64()}.get(hint, pyarrow.string())
