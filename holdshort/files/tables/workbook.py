"""Rows of cells from one sheet of an xlsx workbook."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Protocol

from holdshort.files.tables.cells import STORED_NUMBER, clean, fold, listed
from holdshort.files.tables.compression import MIB, read_zip
from holdshort.files.tables.grid import MAX_COLUMNS, Source, too_large
from holdshort.files.tables.header import HEAD_ROWS, Row, filled, find_named
from holdshort.files.tables.numbers import is_number
from holdshort_base.errors import InputError

MAX_SHEET_CELLS = 5_000_000
MAX_WORKBOOK_BYTES = 256 * MIB
_EXCEL_ROWS = 1_048_576
_NO_RESULT = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


class _Cell(Protocol):
    value: object
    number_format: str


class _Sheet(Protocol):
    """What is used of openpyxl's read-only sheet."""

    title: str
    sheet_state: str

    def reset_dimensions(self) -> None: ...

    def iter_rows(self) -> Iterator[Sequence[_Cell]]: ...


def read_sheet(data: bytes, path: Path, expect: Sequence[str], sheet: str | None) -> Source:
    notes = _inspect(data, path)
    import openpyxl  # A fifth of a second that text tables need not pay.

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which hold no data.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            rows = list(_rows(_choose(book.worksheets, path, expect, sheet), path))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise for a damaged file.
        raise InputError(f"{path} is a damaged workbook. Open it in a spreadsheet and save it again.") from error
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_SHEET_CELLS:
        raise too_large(path, f"{MAX_SHEET_CELLS:,} cells in a sheet")
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return Source(
        head=[row for row in rows if filled(row.cells)][:HEAD_ROWS],
        rows_from=lambda line: (row if filled(row.cells) else (row.line, []) for row in rows[line - 1 :]),
        describe=lambda row: "\t".join(map(clean, row.cells)).strip(),
        separator=None,
        warnings=notes,
    )


def _inspect(data: bytes, path: Path) -> list[str]:
    """Expand the archive under our limits before openpyxl, which has none, sees it."""
    members = read_zip(data, path)
    if "[Content_Types].xml" not in members or "xl/workbook.bin" in members:
        raise InputError(f"{path} is an archive but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.")
    if sum(map(len, members.values())) > MAX_WORKBOOK_BYTES:
        raise too_large(path, f"{MAX_WORKBOOK_BYTES // MIB} MiB in an unpacked workbook")
    if any(sum(map(content.count, (b"<c ", b"<c>", b"<c/"))) > MAX_SHEET_CELLS for content in members.values()):
        raise too_large(path, f"{MAX_SHEET_CELLS:,} cells in a sheet")
    if any(b"<!ENTITY" in content.replace(b"\0", b"") for content in members.values()):
        raise InputError(f"{path} defines XML entities, which no spreadsheet does. Save the table as CSV.")
    if any(_NO_RESULT.search(content) for name, content in members.items() if "worksheets/" in name):
        return [
            f"{path}: some formulas have no stored result and are read as empty. "
            "Open the workbook in a spreadsheet and save it."
        ]
    return []


def _choose(sheets: list[_Sheet], path: Path, expect: Sequence[str], wanted: str | None) -> _Sheet:
    if wanted is not None:
        by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        by_name |= {fold(sheet.title): sheet for sheet in sheets}
        if fold(wanted) not in by_name:
            titles = listed([sheet.title for sheet in sheets])
            raise InputError(f"{path} has no sheet {wanted!r}. Give --sheet one of {titles}.")
        return by_name[fold(wanted)]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(visible) == 1:
        return visible[0]
    heads = {sheet: [row for row in islice(_rows(sheet, path), HEAD_ROWS) if row.cells] for sheet in visible}
    candidates = (
        [sheet for sheet, head in heads.items() if find_named(head, expect) is not None]
        or [sheet for sheet, head in heads.items() if any(any(map(is_number, row.cells)) for row in head)]
        or [sheet for sheet, head in heads.items() if head]
        or visible[:1]
    )
    if len(candidates) > 1:
        titles = listed([sheet.title for sheet in candidates])
        raise InputError(f"{path} has a table on more than one sheet: {titles}. Choose one with --sheet.")
    return candidates[0]


def _rows(sheet: _Sheet, path: Path) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    cell_count = characters = 0
    for line, stored in enumerate(sheet.iter_rows(), 1):
        cell_count += len(stored)
        if cell_count > MAX_SHEET_CELLS or line > _EXCEL_ROWS:
            raise too_large(path, f"{MAX_SHEET_CELLS:,} cells or {_EXCEL_ROWS:,} rows in a sheet")
        cells = [_text(cell) for cell in stored]
        characters += sum(map(len, cells))  # Many cells can share one long stored text.
        if characters > MAX_WORKBOOK_BYTES:
            raise too_large(path, f"{MAX_WORKBOOK_BYTES:,} characters in a sheet")
        while cells and not cells[-1].strip():
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise too_large(path, f"{MAX_COLUMNS:,} columns")
        yield Row(line, cells)


def _text(cell: _Cell) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if isinstance(value, float) and not (value.is_integer() and abs(value) < 1e15):
        return f"{value!r}{STORED_NUMBER}"
    # Subject 7 under the format 000 is 007 to the person who typed it.
    digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 1
    return f"{int(value):0{digits}d}{STORED_NUMBER}"
