"""A table that has been read: its columns as text or as numbers."""

from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from holdshort.files.tables.cells import clean, fold, shown
from holdshort.files.tables.grid import JOINER, Grid, missing_columns, too_large
from holdshort.files.tables.numbers import OTHER_MARK, has_two_readings, is_missing, is_number, parse, proven_mark
from holdshort.files.tables.truths import truth
from holdshort_base.arrays import Bools, Floats
from holdshort_base.errors import InputError

MAX_TEXT_CHARACTERS = 250_000_000  # Rows times the longest cell, since numpy pads every cell to the longest.
_SAMPLE_CELLS = 1_000
_MARK_NAMES = {".": "point", ",": "comma"}
_CHOOSE = "Give --decimal point or --decimal comma."
_SAME_DIGITS = str.maketrans("23456789", "11111111")


class Table:
    """Column names are matched without regard to letter case.

    `numbers` can add to `warnings`, so read that list after the columns.
    """

    def __init__(self, path: Path, grid: Grid, decimal: str | None) -> None:
        self.path = path
        self.columns = tuple(grid.columns)
        self.preamble = grid.preamble
        self.warnings = grid.warnings
        self._grid = grid
        self._decimal = decimal

    def __len__(self) -> int:
        return len(self._grid.lines)

    def has(self, name: str) -> bool:
        return fold(name) in self._grid.columns

    def unit(self, name: str) -> str:
        """The column's cell in a row of units under the header; empty if there is none."""
        return clean(self._grid.units.get(fold(name), ""))

    def title(self, name: str) -> str:
        """The column's name as it is written, with its capitals."""
        return clean(self._grid.titles[fold(name)]) or name

    def line(self, row: int) -> int:
        """The line of the file, counted from 1, on which a row of data, counted from 0, begins."""
        return self._grid.lines[row]

    def row_name(self, row: int) -> str:
        return f"{self._grid.row_word} {self.line(row)}"

    def place(self, name: str, row: int) -> str:
        """A cell, as a message names it."""
        return f"{self.path}, {self.row_name(row)}, column {fold(name)!r}"

    def only(self, rows: Bools) -> "Table":
        """Some of the rows, with their true lines. It shares this table's list of warnings."""
        columns: dict[str, list[str]] = {name: [] for name in self.columns}
        for name, kept in columns.items():
            first_row = 0
            for block in self._blocks(name):
                own = rows[first_row : (first_row := first_row + block.count(JOINER) + 1)]
                if own.any():
                    kept.append(block if own.all() else JOINER.join(compress(block.split(JOINER), own)))
        lines = array("l", compress(self._grid.lines, rows))
        return Table(self.path, replace(self._grid, columns=columns, lines=lines), self._decimal)

    def text(self, name: str) -> NDArray[np.str_]:
        """The cells as typed, but trimmed and composed (NFC)."""
        parts, longest = [], 0
        for block in self._blocks(name):
            cells = block.split(JOINER)
            cleaned = {cell: clean(cell) for cell in set(cells)}
            longest = max(longest, *map(len, cleaned.values()))
            if longest * len(self) > MAX_TEXT_CHARACTERS:
                raise too_large(self.path, f"{MAX_TEXT_CHARACTERS // len(self):,} characters a cell in {name!r}")
            parts.append(np.array(list(map(cleaned.__getitem__, cells)), dtype=f"U{longest or 1}"))
        return np.concatenate(parts)

    def is_numeric(self, name: str) -> bool:
        """Whether most filled cells are numbers. One typing error must not hide a measure."""
        cells = list(islice((cell for cell in self.cells(name) if not is_missing(cell)), _SAMPLE_CELLS))
        return 2 * sum(map(is_number, cells)) > len(cells)

    def numbers(self, name: str) -> Floats:
        """The cells as finite numbers, with NaN for the empty and the not available."""
        mark = self._decimal or self._find_mark(name)
        parts: list[Floats] = []
        first_row = 0
        for block in self._blocks(name):
            values = _plain_numbers(block, mark)
            parts.append(self._parse_each(name, block, mark, first_row) if values is None else values)
            first_row += len(parts[-1])
        return np.concatenate(parts)

    def truths(self, name: str) -> Bools:
        """The cells as true or false, in any language that a spreadsheet saves them in. An empty one is false."""
        cells, first_rows, index = np.unique(self.text(name), return_index=True, return_inverse=True)
        found = [truth(cell) if cell else False for cell in cells.tolist()]
        if unknown := [int(row) for row, value in zip(first_rows, found, strict=True) if value is None]:
            row = min(unknown)
            raise InputError(f"{self.place(name, row)}: {shown(cells[index[row]])} must be true or false.")
        return np.array(found, dtype=bool)[index]

    def _blocks(self, name: str) -> list[str]:
        if not self.has(name):
            raise missing_columns(self.path, [name], self.columns)
        return self._grid.columns[fold(name)]

    def cells(self, name: str) -> Iterator[str]:
        """The cells as they stand in the file, for those too long to keep as an array."""
        return (cell for block in self._blocks(name) for cell in block.split(JOINER))

    def _examples(self, name: str) -> list[tuple[int, str]]:
        """The first row and cell of each way to write a number. 1.25 stands for 7.31 too."""
        examples: dict[str, tuple[int, str]] = {}
        first_row = 0
        for block in self._blocks(name):
            if "." in block or "," in block or not block.isascii():
                shapes = block.translate(_SAME_DIGITS).split(JOINER)
                if not examples.keys() >= set(shapes):
                    for row, (shape, cell) in enumerate(zip(shapes, block.split(JOINER), strict=True), first_row):
                        if shape not in examples:
                            examples[shape] = row, cell
            first_row += block.count(JOINER) + 1
        return list(examples.values())

    def _parse_each(self, name: str, block: str, mark: str, first_row: int) -> Floats:
        cells = block.split(JOINER)
        values = {cell: parse(cell, mark) for cell in dict.fromkeys(cells)}
        for cell, value in values.items():
            if value is None:
                place = self.place(name, first_row + cells.index(cell))
                if proven_mark(cell) == OTHER_MARK[mark]:
                    raise InputError(
                        f"{place}: {shown(cell)} does not fit the decimal {_MARK_NAMES[mark]} in use. "
                        "Use one decimal mark throughout, and check --decimal if you gave it."
                    )
                raise InputError(
                    f"{place}: {shown(cell)} is not a finite number. Correct it, or leave it empty if it is missing."
                )
        return np.array([values[cell] for cell in cells], dtype=float)

    def _find_mark(self, name: str) -> str:
        """The decimal mark that the column proves, or else the one that the rest of the table does."""
        examples = self._examples(name)
        doubts = [(row, cell) for row, cell in examples if has_two_readings(cell)]
        if mark := next(filter(None, (proven_mark(cell) for _, cell in examples)), None):
            # A lone 1,234 among values like 0.85 is as likely a slip of the finger as a thousand.
            grouped = [doubt for doubt in doubts if _marks(doubt[1]) != {mark}]
            proofs = (cell for _, cell in examples if OTHER_MARK[mark] in _marks(cell))
            if grouped and mark not in map(proven_mark, proofs):
                raise self._two_readings(name, *grouped[0])
            return mark
        written = {mark for _, cell in doubts for mark in _marks(cell)}
        if not written or (written == {"."} and self._grid.separator == ","):
            return "."
        elsewhere = self._marks_elsewhere()
        # 1.234 may be a thousand beside 987, or among semicolons, which go with the decimal comma.
        has_hundreds = any(len(clean(cell)) == 3 and clean(cell).isdigit() for _, cell in examples)
        if not elsewhere and written == {"."} and self._grid.separator != ";" and not has_hundreds:
            return "."
        row, cell = doubts[0]
        if len(elsewhere) != 1 or len(written) != 1:
            raise self._two_readings(name, row, cell)
        mark = elsewhere.pop()
        note = (
            f"{self.place(name, row)}: {shown(cell)} is read as {parse(cell, mark):g}, because other "
            f"columns have a decimal {_MARK_NAMES[mark]}. If that is wrong, use one decimal mark throughout."
        )
        if written != {mark} and note not in self.warnings:
            self.warnings.append(note)
        return mark

    def _marks_elsewhere(self) -> set[str]:
        samples = (list(islice(self.cells(name), _SAMPLE_CELLS)) for name in self.columns)
        numeric = (cells for cells in samples if all(is_number(cell) or is_missing(cell) for cell in cells))
        return {mark for cells in numeric for cell in cells if (mark := proven_mark(cell))}

    def _two_readings(self, name: str, row: int, cell: str) -> InputError:
        small, large = sorted((parse(cell, mark) or 0.0 for mark in ".,"), key=abs)
        return InputError(f"{self.place(name, row)}: {shown(cell)} can mean {small:g} or {large:g}. {_CHOOSE}")


def _marks(cell: str) -> set[str]:
    return {mark for mark, forms in ((".", ".．"), (",", ",，")) if any(form in cell for form in forms)}


def _plain_numbers(block: str, mark: str) -> Floats | None:
    """The quick way, for a block with nothing unusual in it."""
    if block.encode().translate(None, f"0123456789eE+- {mark}{JOINER}".encode()):
        return None
    cells = block.replace(",", ".").split(JOINER)
    try:
        values = np.fromiter(map(float, cells if all(cells) else (cell or "nan" for cell in cells)), float)
    except ValueError:
        return None
    return None if np.isinf(values).any() else values
