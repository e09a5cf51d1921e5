"""A table's time column as seconds. Its unit is inferred only where one reading alone is possible."""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from holdshort.files.signals.model import typical_rate_hz
from holdshort.files.signals.names import TO_SECONDS, unit_of
from holdshort.files.tables.cells import shown
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

UNIX_S = (6e8, 4.2e9)  # From 1989 to 2103.
INFERRED_HZ = (0.9, 2500.0)
RATE_TOLERANCE = 0.1
LARGEST_STEP_BACK_S = 1.0
UNIT_NAMES = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds", "min": "minutes"}

_DURATION = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,4}):([0-5][0-9](?:[.,][0-9]+)?)")
_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Clock:
    t_s: Floats
    zoned: bool
    """Whether it is Unix time, or a date that names its zone."""


def is_unix(at_s: float) -> bool:
    return UNIX_S[0] < at_s < UNIX_S[1]


def parse_date(text: str) -> tuple[float, bool] | None:
    """Seconds since 1970 for a date in ISO form, and whether it names its time zone."""
    if not re.match(r"[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}.[0-9]", text):
        return None
    try:
        moment = datetime.fromisoformat(text.replace("/", "-").replace(" UTC", "Z"))
        zoned = moment.tzinfo is not None
        return moment.timestamp() if zoned else (moment - _EPOCH).total_seconds(), zoned
    except (ValueError, OverflowError):
        return None


def read_clock(table: Table, column: str, unit: str | None, rate: float | None, notes: list[str]) -> Clock | None:
    """The time of each row. None if the column only counts samples, and `rate` is to time them."""
    place = f"{table.path}, column {column!r}"
    if table.is_numeric(column):
        stamps = table.numbers(column)
        if len(lacking := np.flatnonzero(~(np.abs(stamps) < 1e20))):
            raise InputError(
                f"{table.path}, line {table.line(int(lacking[0]))}, column {column!r}: the time is missing "
                "or impossible. Mend or delete the row, or give --time none with --rate."
            )
        unit = unit or _stated_unit(table, column) or _infer_unit(stamps, rate, place, notes)
        if unit is None:
            return None
        t_s = stamps * TO_SECONDS[unit]
        zoned = is_unix(t_s[0])
    else:
        t_s, zoned = _written_times(table, column)

    steps_s = np.diff(t_s)
    if len(back := np.flatnonzero(t_s < np.maximum.accumulate(t_s) - LARGEST_STEP_BACK_S)):
        raise InputError(
            f"{table.path}, line {table.line(int(back[0]))}, column {column!r}: the time goes back by more "
            f"than {LARGEST_STEP_BACK_S:g} s. Put the rows in order, and keep one recording in a file."
        )
    if len(t_s) > 1 and not (steps_s > 0).any():
        raise InputError(f"{place}: the time never advances. Give --time none with --rate.")
    return Clock(t_s, zoned)


def _stated_unit(table: Table, column: str) -> str | None:
    unit = unit_of(table.unit(column)) or unit_of(table.title(column))
    return unit if unit in TO_SECONDS else None


def _infer_unit(stamps: Floats, rate: float | None, place: str, notes: list[str]) -> str | None:
    span = float(np.ptp(stamps))
    per_unit = _rows_per_unit(np.sort(stamps - stamps[0]))
    if not per_unit:
        return "s"
    rates_hz = {unit: per_unit / TO_SECONDS[unit] for unit in ("s", "ms", "us", "ns")}
    counts_rows = bool((np.diff(stamps) == 1).mean() > 0.99)
    if rate is not None:
        units = [unit for unit, hz in rates_hz.items() if abs(hz / rate - 1) <= RATE_TOLERANCE]
        if not units and counts_rows and (np.diff(stamps) == 1).all():
            notes.append(f"{place} only counts the rows, so --rate times them.")
            return None
        if units:
            notes.append(f"{place}: read as {UNIT_NAMES[units[0]]}, which agrees with --rate.")
            return units[0]
    units = [unit for unit, hz in rates_hz.items() if INFERRED_HZ[0] <= hz <= INFERRED_HZ[1]]
    dated = [unit for unit in units if is_unix(stamps[0] * TO_SECONDS[unit])]
    units = dated or [unit for unit in units if span * TO_SECONDS[unit] >= 2] or units
    if len(units) == 1 and (dated or not counts_rows):
        unit = units[0]
        notes.append(
            f"{place}: read as {'Unix ' if dated else ''}{UNIT_NAMES[unit]}, the only unit that gives a "
            f"likely rate ({rates_hz[unit]:.4g} Hz). If that is wrong, give --time-unit."
        )
        return unit
    readings = [f"{UNIT_NAMES[unit]} ({rates_hz[unit]:.4g} Hz)" for unit in units or ("s", "ms")]
    raise InputError(
        f"{place}: steps of {1 / per_unit:.4g} could be {' or '.join(readings)}"
        f"{', or a count of samples' if counts_rows else ''}. "
        "Give --time-unit s, ms, us, ns or min; or the rate with --rate and --time none."
    )


def _rows_per_unit(stamps: Floats) -> float:
    """The usual step would mislead where rows are stamped in bursts. Then take the mean, without the rare gaps."""
    steps = np.sort(np.diff(stamps))
    if not len(steps) or not steps[-1]:
        return 0.0
    usual = typical_rate_hz(stamps)
    steps = steps[steps <= 5 * steps[steps > 0][-5:][0]]
    mean = len(steps) / float(steps.sum())
    return mean if usual > 1.5 * mean else usual


def _written_times(table: Table, column: str) -> tuple[Floats, bool]:
    """Dates such as 2024-05-17 14:03:27.25, or times such as 14:03:27.25, as seconds."""
    cells = table.text(column).tolist()
    first = parse_date(cells[0])
    seconds = np.empty(len(cells))
    for row, cell in enumerate(cells):
        if first and (date := parse_date(cell)) and date[1] == first[1]:
            seconds[row] = date[0]
        elif not first and (match := _DURATION.fullmatch(cell)):
            seconds[row] = 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))
        else:
            raise InputError(
                f"{table.path}, line {table.line(row)}, column {column!r}: {shown(cell)} is not a time. "
                "Use numbers, 14:03:27.25 or 2024-05-17 14:03:27.25 throughout, or --time none with --rate."
            )
    if not first:
        seconds += 86400 * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -86000)  # Past midnight.
    return seconds, bool(first and first[1])
