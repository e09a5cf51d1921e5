"""Rows of cells, from text or a workbook, checked and packed into columns."""

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from holdshort.files.tables.cells import fold, listed, shown
from holdshort.files.tables.header import HEAD_ROWS, Header, Row, filled, find_header, is_comment, usual_width
from holdshort.files.tables.numbers import is_missing, is_number
from holdshort_base.errors import InputError

MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000

# A column is kept as blocks of cells joined by this character, which decoding has ruled out. A string
# object for each cell would take ten times the memory.
JOINER = "\0"
_BLOCK_CELLS = 50_000
_SUMMARIES = frozenset({"total", "totals", "grand total", "sum", "mean", "average"})


@dataclass
class Source:
    """A file's rows. `separator` is None for a workbook."""

    head: list[Row]
    rows_from: Callable[[int], Iterable[tuple[int, list[str]]]]
    describe: Callable[[Row], str]
    separator: str | None
    warnings: list[str] = field(default_factory=list)


@dataclass
class Grid:
    columns: dict[str, list[str]]
    lines: Sequence[int]
    preamble: list[str]
    separator: str | None
    warnings: list[str]
    units: dict[str, str]
    titles: dict[str, str]
    row_word: str = "line"


def too_large(path: Path, limit: str) -> InputError:
    return InputError(f"{path} is past the limit of {limit}. Split the table, or remove what is not needed.")


def build_grid(
    source: Source,
    path: Path,
    expect: Sequence[str],
    *,
    names: Sequence[str] = (),
    repeats: bool = False,
    optional: bool = False,
) -> Grid:
    """`names` stand in for a header that the rows lack. With `repeats`, a second column x is called `x (2)`.

    If the names in `expect` are `optional`, they only help to find the header.
    """
    head, warnings = source.head, list(source.warnings)
    if not head:
        raise InputError(f"{path} is empty, or has no table in its first {HEAD_ROWS} lines. Export it again.")
    if usual_width(head) > MAX_COLUMNS:
        raise too_large(path, f"{MAX_COLUMNS:,} columns")
    header = Header(None, 0, 0) if names else find_header(head, expect)
    titles = names or header.names or [""] * usual_width(head)
    is_named, names = bool(names) or header.names is not None, [fold(title) for title in titles]
    if len(names) > MAX_COLUMNS:
        raise too_large(path, f"{MAX_COLUMNS:,} columns")
    keys = [name or str(position) for position, name in enumerate(names, 1)]
    if repeats:
        keys = [f"{key} ({keys[:at].count(key) + 1})" if key in keys[:at] else key for at, key in enumerate(keys)]
    if repeated := [key for key, count in Counter(keys).items() if count > 1]:
        raise InputError(
            f"{path}, line {head[header.at].line}: more than one column is named {listed(repeated)}. "
            "Give each column a name of its own; letter case does not count."
        )
    warnings += [
        f"{path}, line {row.line}: numbers above the table are skipped: {shown(source.describe(row))}."
        for row in head[: header.at]
        if 2 * sum(map(is_number, row.cells)) > filled(row.cells)
    ][:3]
    if header.names is not None and 2 * sum(map(is_number, names)) >= filled(names):
        warnings.append(f"{path}, line {head[header.at].line}: read as the header, though it holds numbers.")
    units = {}
    if header.body > header.at + 1:
        units = dict(zip(keys, head[header.at + 1].cells, strict=False))
        warnings.append(f"{path}, line {head[header.at + 1].line}: skipped as a row of units.")

    # The header is read again so that the rows after it are found even if it spans lines.
    rows = iter(source.rows_from(head[header.at].line))
    if header.names is not None:
        last_line = head[header.body - 1].line
        next((line for line, _ in rows if line >= last_line), None)
    checker = _RowChecker(path, names, usual_width(head), is_named, warnings)
    blocks, lines = _pack(checker.data_rows(rows), len(names), path)
    columns = {
        key: column
        for key, name, column in zip(keys, names, blocks, strict=True)
        if name or any(block.replace(JOINER, "").strip() for block in column)
    }
    if not optional and (absent := [name for name in expect if fold(name) not in columns]):
        raise missing_columns(path, absent, tuple(columns))
    if not lines:
        raise InputError(f"{path} has a header but no rows of data. Export it again.")
    preamble = [source.describe(row) for row in head[: header.at]]
    return Grid(columns, lines, preamble, source.separator, warnings, units, dict(zip(keys, titles, strict=True)))


def missing_columns(path: Path, absent: list[str], found: tuple[str, ...]) -> InputError:
    return InputError(
        f"{path} has no column {listed(absent)}. Its columns are {listed(found)}. "
        "Check the spelling, or name the column in the header row."
    )


class _RowChecker:
    """Passes on the rows that are data, each with one cell a column, and says what it left out."""

    def __init__(self, path: Path, names: list[str], usual: int, has_header: bool, warnings: list[str]) -> None:
        self._path, self._usual, self._warnings = path, usual, warnings
        self._width = len(names)
        self._named = max((at for at, name in enumerate(names, 1) if name), default=0) if has_header else usual
        self._said: set[str] = set()

    def data_rows(self, rows: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
        # One row is held back, because the last may be a row of totals.
        held: tuple[int, list[str]] | None = None
        before: list[str] = []
        gap_line, width = 0, self._width
        for line, cells in rows:
            if len(cells) != width or cells[0][:1] in "#` \t\xa0":
                # A lone "" is how CSV writers keep a missing value in a table of one column.
                if not filled(cells) and not (width == 1 and cells == [""]):
                    gap_line = gap_line or line
                    continue
                if self._is_remark(line, cells):
                    continue
                cells = self._fit(line, cells)
            if held:
                if gap_line > held[0] and "gap" not in self._said:
                    self._note_gap(gap_line, cells)
                before = held[1]
                yield held
            held, gap_line = (line, cells), 0
        if held and not self._is_summary(*held, before):
            yield held

    def _is_remark(self, line: int, cells: list[str]) -> bool:
        """`#3` can be a subject, so a row with the cells of data is data."""
        if not is_comment(cells):
            return False
        if len(cells) >= self._named and filled(cells) > 1 and not filled(cells[self._width :]):
            self._say("hash", line, "looks like a comment but has the cells of data, so it is read as data.")
            return False
        if any(map(is_number, cells)) or self._width == 1:
            self._say("comment", line, "skipped as a comment, like any other such line.")
        return True

    def _fit(self, line: int, cells: list[str]) -> list[str]:
        if len(cells) == self._width:
            return cells
        if len(cells) < self._named or filled(cells[self._named :]):
            raise InputError(
                f"{self._path}, line {line}: {len(cells)} cells, where the table has {self._named} columns. "
                "Look for a missing cell, a note, a second table, or a separator or decimal comma "
                "inside a value (such a value needs quotation marks)."
            )
        if len(cells) > max(self._usual, self._width):
            self._say("extra", line, "has more separators than other rows. Check that no value is split in two.")
        return (cells + [""] * self._width)[: self._width]

    def _note_gap(self, line: int, cells: list[str]) -> None:
        if all(map(is_number, cells[: self._named])):  # In a signal, a dropped row shifts every later sample.
            self._say("gap", line, "empty rows are skipped. If they stand for missing samples, write NA in them.")
        self._said.add("gap")

    def _is_summary(self, line: int, cells: list[str], before: list[str]) -> bool:
        """`total,0,300` may be a segment. A row of totals leaves a text column empty."""
        words = [at for at, cell in enumerate(cells) if not is_number(cell) and not is_missing(cell)]
        if not before or len(words) != 1 or fold(cells[words[0]]).rstrip(":") not in _SUMMARIES:
            return False
        pairs = zip(cells, before, strict=True)
        lacks_text = any(not cell.strip() and above.strip() and not is_number(above) for cell, above in pairs)
        if fold(before[words[0]]) in _SUMMARIES or not lacks_text:
            return False
        self._say("summary", line, f"skipped as a summary row ({shown(cells[words[0]])}).")
        return True

    def _say(self, kind: str, line: int, message: str) -> None:
        if kind not in self._said:
            self._said.add(kind)
            self._warnings.append(f"{self._path}, line {line}: {message}")


def _pack(rows: Iterable[tuple[int, list[str]]], width: int, path: Path) -> tuple[list[list[str]], Sequence[int]]:
    columns: list[list[str]] = [[] for _ in range(width)]
    lines = array("l")
    pending: list[str] = []

    def flush() -> None:
        if len(lines) * width > MAX_CELLS:
            raise too_large(path, f"{MAX_CELLS:,} cells")
        for at, column in enumerate(columns):
            column.append(JOINER.join(pending[at::width]))
        pending.clear()

    for line, cells in rows:
        lines.append(line)
        pending.extend(cells)
        if len(pending) >= _BLOCK_CELLS:
            flush()
    if pending:
        flush()
    return columns, lines
