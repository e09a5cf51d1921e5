"""BIOPAC's text export: the step and the channels' names and units, each on a line, and then a table."""

import re
from functools import partial

import numpy as np

from holdshort.files.signals.model import Channel, Contents, Samples, check_rate
from holdshort.files.signals.names import TO_SECONDS, kind_of, unit_of
from holdshort.files.signals.source import Source
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

_STEP = re.compile(r"([0-9]+(?:[.,][0-9]+)?(?:e-?[0-9]+)?) *(\w+)/sample", re.IGNORECASE)
_COUNT = re.compile(r"([0-9]{1,3}) channels?\b", re.IGNORECASE)
_HEADER = re.compile(r"\bCH ?[0-9]+\b", re.IGNORECASE)
_AGAIN = "Export it again from AcqKnowledge as text, with the header."


def recognises(source: Source) -> bool:
    return any(_STEP.match(line.strip()) for line in source.head[:12])


def read(source: Source) -> Contents:
    path, lines = source.path, [line.strip(" \t,;") for line in source.head]
    at, step = next((at, found) for at, line in enumerate(lines) if (found := _STEP.match(line)))
    step_s = float(step[1].replace(",", ".")) * TO_SECONDS.get(unit_of(step[2]) or "", np.nan)
    rate_hz = check_rate(1 / step_s if step_s else 0.0, f"{path}, line {at + 1}", _AGAIN)
    count = int(stated[1]) if (stated := _COUNT.match("".join(lines[at + 1 : at + 2]))) else 0
    header = at + 2 + 2 * count
    if not count or header + 1 >= len(lines) or not _HEADER.search(lines[header]):
        raise InputError(
            f"{path}, line {at + 2}: expected the number of channels, two lines for each, and then CH1, CH2... {_AGAIN}"
        )
    totals = _totals(source.head[header], source.head[header + 1], count)
    if max(totals, default=0) < max(map(source.data.count, (b"\n", b"\r"))) / 2 - header:  # Whole numbers, but data.
        totals = []
    table = source.table({*range(header), *([header + 1] if totals else ())}, _HEADER.findall(lines[header]))
    columns = [name for name in table.columns if _HEADER.fullmatch(name)]
    if len(columns) != count:
        raise InputError(f"{path}, line {header + 1}: {len(columns)} columns for {count} channels. {_AGAIN}")
    contents = Contents("BIOPAC text", warnings=table.warnings, keeps_zero=True, zoned=False)
    if columns != sorted(columns, key=lambda name: int(name[2:])):
        if unit_of(table.columns[-1]) in TO_SECONDS:
            raise InputError(f"{path}: its columns have been moved, so the names above them do not fit. {_AGAIN}")
        contents.warnings.append(f"{path}: its columns are out of order. Check that the names above follow them.")
    if len(table) < max(totals, default=0) - 1:
        contents.warnings.append(f"{path} is cut short: it has {len(table):,} of its {max(totals):,} rows.")
    t_s = _times(table, rate_hz)
    for index, column in enumerate(columns):
        name, unit = lines[at + 2 + 2 * index : at + 4 + 2 * index]
        every = round(max(totals) / max(totals[index], 1)) if totals else 1
        load = partial(_samples, table, column, t_s, rate_hz, max(every, 1), unit_of(unit))
        aliases = (column, str(table.columns.index(column) + 1))
        contents.channels.append(Channel(name or column, load, kind_of(name), aliases))
    return contents


def _totals(names: str, below: str, count: int) -> list[int]:
    """Each channel's number of samples, which stands under its name. Other columns may stand beside them."""
    cells = re.split("[\t,; ]+", below.replace("samples", "").strip("\t,; "))
    if len(cells) != count:
        separator = max("\t;,", key=names.count)
        under = {name: cell.strip() for name, cell in zip(names.split(separator), below.split(separator), strict=False)}
        if any(cell for name, cell in under.items() if unit_of(name) in TO_SECONDS):  # It has a time, so it is data.
            return []
        cells = [cell.removesuffix(" samples") for name, cell in under.items() if _HEADER.search(name)]
    return list(map(int, cells)) if len(cells) == count and all(map(str.isdecimal, cells)) else []


def _times(table: Table, rate_hz: float) -> Floats:
    """The stated step is exact, and the time column rounded. The column decides only if rows are missing."""
    t_s = np.arange(len(table)) / rate_hz
    if (unit := unit_of(table.columns[0])) not in TO_SECONDS:
        return t_s
    written_s = table.numbers(table.columns[0]) * TO_SECONDS[unit or ""]
    for row in np.flatnonzero(np.isnan(written_s))[:1]:
        raise InputError(f"{table.path}, line {table.line(int(row))}: the time is missing. Mend or delete the row.")
    rounding_s = 2 * np.diff(np.unique(written_s[:10_000])).min(initial=np.inf)
    return written_s[0] + t_s if np.abs(written_s - written_s[0] - t_s).max() <= rounding_s else written_s


def _samples(table: Table, column: str, t_s: Floats, rate_hz: float, every: int, unit: str | None) -> Samples:
    """A slower channel has a sample for `every` so many rows: held, spaced out, or packed at the top."""
    values, t_s = table.numbers(column), t_s[::every]
    if np.isnan(values[len(t_s) + 1 :]).all():
        return Samples(t_s, values[: len(t_s)], rate_hz / every, unit)
    return Samples(t_s, values[::every], rate_hz / every, unit)
