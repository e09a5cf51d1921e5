"""Writing CSV that spreadsheets open safely and that `read_table` reads back exactly."""

import codecs
import csv
import io
import math
import numbers
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from holdshort.files.tables.cells import guard
from holdshort_base.storage import write_bytes


def write_table(path: Path | str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write the whole table or, on any failure, leave what was at `path` untouched."""
    path = Path(path)
    content = io.BytesIO()
    text = io.TextIOWrapper(content, encoding="utf-8", errors="backslashreplace", newline="")
    writer = csv.writer(text)
    writer.writerow(map(guard, columns))
    for row in rows:
        if len(row) != len(columns):
            raise ValueError(f"A row of {len(row)} cells does not fit {len(columns)} columns.")
        writer.writerow(map(_cell, row))
    text.flush()
    data = content.getvalue()
    # Excel needs the mark to see UTF-8, but it ends up in the first name for a plain csv.reader.
    write_bytes(path, data if data.isascii() else codecs.BOM_UTF8 + data)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value))
    if isinstance(value, numbers.Number):
        return str(value)
    return "" if value is None else guard(str(value))
