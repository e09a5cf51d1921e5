"""The one reader of tables: delimited text, xlsx or JSON, plain or compressed."""

from collections.abc import Sequence
from pathlib import Path

from holdshort.files.tables.compression import read_bytes
from holdshort.files.tables.decoding import decode
from holdshort.files.tables.delimited import split_text
from holdshort.files.tables.grid import build_grid
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.files.tables.records import grid_of_json, is_json
from holdshort.files.tables.table import Table
from holdshort.files.tables.workbook import read_sheet
from holdshort_base.errors import InputError

__all__ = ["Table", "TableOptions", "read_table"]


def read_table(
    path: Path | str,
    *,
    expect: Sequence[str] = (),
    options: TableOptions = AUTOMATIC,
    repeats: bool = False,
    optional: bool = False,
) -> Table:
    """Read a table, or raise `InputError`. The content decides the format, because exports are often misnamed.

    `expect` names the columns that it must have, unless they are `optional`; `repeats` lets names recur.
    """
    path = Path(path)
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old xls workbook, or has a password. Save it as plain xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        source = read_sheet(data, path, expect, options.sheet)
    else:
        text, warnings = decode(data, path, options.encoding)
        del data
        if is_json(text):
            return Table(path, grid_of_json(text, path, warnings), options.decimal)
        source = split_text(text, path, expect, options.decimal)
        source.warnings[:0] = warnings
        del text
    return Table(path, build_grid(source, path, expect, repeats=repeats, optional=optional), options.decimal)
