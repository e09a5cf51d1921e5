"""The one reader of tables: delimited text or xlsx, plain or compressed."""

from collections.abc import Sequence
from pathlib import Path

from holdshort.files.tables.compression import read_bytes
from holdshort.files.tables.decoding import decode
from holdshort.files.tables.delimited import split_text
from holdshort.files.tables.grid import Source, build_grid
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.files.tables.table import Table
from holdshort.files.tables.workbook import read_sheet
from holdshort_base.errors import InputError

__all__ = ["Table", "TableOptions", "read_table"]


def read_table(
    path: Path | str, *, expect: Sequence[str] = (), options: TableOptions = AUTOMATIC, repeats: bool = False
) -> Table:
    """Read a table, or raise `InputError`. `expect` names the columns that it must have; `repeats` lets names recur."""
    path = Path(path)
    return Table(path, build_grid(_open(path, expect, options), path, expect, repeats=repeats), options.decimal)


def _open(path: Path, expect: Sequence[str], options: TableOptions) -> Source:
    """The content decides the format, because exports are often misnamed."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return read_sheet(data, path, expect, options.sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old xls workbook, or has a password. Save it as plain xlsx or CSV.")
    text, warnings = decode(data, path, options.encoding)
    del data
    source = split_text(text, path, expect, options.decimal)
    source.warnings[:0] = warnings
    return source
