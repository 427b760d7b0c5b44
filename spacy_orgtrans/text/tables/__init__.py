"""Lists and tables as people save them: text, CSV, TSV, xlsx, JSONL and Parquet."""

from .reading import open_table
from .rows import Cell, Row, Table

__all__ = ["Cell", "Row", "Table", "open_table"]
