"""Splitting text into rows of cells, after finding which separator it uses."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from holdshort.files.tables.decoding import line_count
from holdshort.files.tables.grid import MAX_COLUMNS, MAX_ROWS, Source, too_large
from holdshort.files.tables.header import HEAD_ROWS, Row, filled, find_named, is_comment, usual_width
from holdshort.files.tables.numbers import is_number
from holdshort_base.errors import InputError

SEPARATORS = ("\t", ";", "|", ",", " ")  # Where two fit equally, the earlier is less likely to be content.
MAX_LINE_CHARACTERS = 1_000_000

_ONE_COLUMN = "\x1f"
_HEAD_CHARACTERS = 500_000
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_COMMA_NUMBER = re.compile(r"[+-]?[0-9]+(,[0-9]+([eE][+-]?[0-9]+)?)?")


def split_text(text: str, path: Path, expect: Sequence[str], decimal: str | None) -> Source:
    if line_count(text) > MAX_ROWS + HEAD_ROWS:
        raise too_large(path, f"{MAX_ROWS:,} rows")
    data = text.encode()
    head = _head(_lines(data, path))
    warnings: list[str] = []
    declared = _DECLARED.fullmatch(head[0].rstrip("\r\n")) if head else None
    if declared and declared[1] != '"':
        separator, head[0] = declared[1], ""
    else:
        separator = _choose_separator(head, expect)
        if separator == "," and _is_one_column(head, path, expect, decimal, warnings):
            separator = _ONE_COLUMN
    return Source(
        head=_sample(head, separator),
        rows_from=lambda line: _rows(islice(_lines(data, path), line - 1, None), separator, line, path),
        describe=lambda row: head[row.line - 1].strip(),
        separator=separator,
        warnings=warnings,
    )


def _lines(data: bytes, path: Path) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    while block := stream.readlines(MAX_LINE_CHARACTERS):
        if len(block[-1]) > MAX_LINE_CHARACTERS:  # So long a line always ends its block.
            raise too_large(path, f"{MAX_LINE_CHARACTERS:,} characters in a line")
        yield from block


def _head(lines: Iterable[str]) -> list[str]:
    head, characters = [], 0
    for line in islice(lines, HEAD_ROWS):
        head.append(line)
        characters += len(line)
        if characters > _HEAD_CHARACTERS and len(head) >= 4:
            break
    return head


def _spaced(lines: Iterable[str], separator: str) -> Iterable[str]:
    """Columns lined up with spaces have runs of them, at the ends of a line too."""
    return (line.replace("\t", " ").strip() + "\n" for line in lines) if separator == " " else lines


def _sample(head: list[str], separator: str) -> list[Row]:
    """The first rows that are not empty, read leniently: a title need not be valid CSV."""
    reader = csv.reader(_spaced(head, separator), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    with suppress(csv.Error):  # The strict reading reports it, with its line.
        for cells in reader:
            if separator == " " and len(cells) > 1 and cells[0] == "#":
                cells = [f"# {cells[1]}", *cells[2:]]
            if filled(cells):
                rows.append(Row(line, cells[: MAX_COLUMNS + 1]))
            line = reader.line_num + 1
    return rows


def _rows(lines: Iterable[str], separator: str, first_line: int, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(_spaced(lines, separator), delimiter=separator, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for cells in reader:
            yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(
            f"{path}, line {line}: a quotation mark is out of place or never closed, or a cell has more than "
            f"{csv.field_size_limit():,} characters. Mend the line, or export the table again."
        ) from None


def _choose_separator(head: list[str], expect: Sequence[str]) -> str:
    """The separator that gives the expected names, then the most rows of one width, then the most numbers."""
    scores = {}
    for separator in SEPARATORS:
        rows = _sample(head, separator)
        width = usual_width(rows)
        named = find_named(rows, expect)
        if width > 1 or (named is not None and len(expect) > 1 and len(rows[named].cells) > 1):
            even = [row.cells for row in rows if len(row.cells) == width and not is_comment(row.cells)]
            last = [cell for cells in even[-10:] for cell in cells if cell.strip()]
            # Text with spaces in it splits evenly by chance, so spaces must also give cleaner cells.
            is_clean = separator != " " or not any(re.search(r"[;|]|,(?![0-9])|,.*,", cell) for cell in last)
            scores[separator] = (named is not None, is_clean, len(even), sum(map(is_number, last)) / (len(last) or 1))
    return max(scores, key=scores.__getitem__, default=_ONE_COLUMN)


def _is_one_column(
    head: list[str], path: Path, expect: Sequence[str], decimal: str | None, warnings: list[str]
) -> bool:
    """Lines like `12,5` are one number with a decimal comma, or two whole numbers."""
    rows = [row for row in _sample(head, _ONE_COLUMN) if not is_comment(row.cells)]
    lines = [head[row.line - 1].strip() for row in rows]
    start = next((index for index, line in enumerate(lines) if is_number(line)), len(lines))
    numbers = [line for line in lines[start:] if any(map(str.isdigit, line))]
    if decimal == "." or not numbers or not all(map(_COMMA_NUMBER.fullmatch, numbers)):
        return False
    if start and "," in lines[start - 1]:
        return find_named(rows[start - 1 : start], expect) is not None
    if decimal == "," or find_named(rows[:start], expect) is not None:
        return True
    place = f"{path}, line {rows[start].line}"
    if start:
        warnings.append(
            f"{place}: {lines[start]!r} is read as one number, because the line above names one column. "
            "If these are two columns, give --decimal point."
        )
        return True
    raise InputError(
        f"{place}: {lines[start]!r} can be one number or two columns. "
        "Give --decimal comma for one number, or --decimal point for two columns."
    )
