"""What a device or a program writes where it has no sample: zeros, a code such as -9999, or one value held."""

import numpy as np

from adaptation.physiology.trace import runs
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Bools, Floats

_LEAP = 20.0  # Times the signal's usual step.
_BRIEF_S = 2.0
_NEVER_HELD_S = {"eeg": 0.25, "resp": 5.0}  # A body moves these signals within that time.
_OFTEN = 0.02  # Of the samples. Leaps to a filler that is more common would pass for the usual step.
_LAST_BITS = 1e-6  # Of a value. An amplifier at its limit still moves by this.
_FEWEST = 16  # Samples, to tell anything by.


def padding(kind: str, values: Floats, rate_hz: float) -> Bools:
    """Where the values are filler. They are marked and not removed, since each stands for a moment of time."""
    found = np.zeros(len(values), bool)
    steps = np.abs(np.diff(values))
    if len(values) < _FEWEST or not (steps > 0).any():  # The measures will say that it is short, or flat.
        return found
    usual = _usual(steps)
    # Filler is zero, lies beyond every true value, or stands at an end of the file.
    for value in {0.0, float(np.nanmin(values)), float(np.nanmax(values)), float(values[0]), float(values[-1])}:
        alike = np.abs(values - value) <= _LAST_BITS * abs(value)
        starts, ends = runs(alike)
        first, last = starts == 0, ends == len(values)
        before, after = values[np.maximum(starts - 1, 0)], values[np.minimum(ends, len(values) - 1)]
        leap = np.fmin(np.where(first, np.inf, np.abs(before - value)), np.where(last, np.inf, np.abs(after - value)))
        filler = leap > _LEAP * (
            _usual(np.abs(np.diff(values[~alike]))) if len(starts) > _OFTEN * len(values) else usual
        )
        if kind in ("bvp", "eda"):  # A long stretch is a loose or clipped sensor, which their quality checks name.
            filler &= (ends - starts <= _BRIEF_S * rate_hz) | ((first | last) & (abs(value) < 0.01 * leap))
        for start, end in zip(starts[filler], ends[filler], strict=True):
            found[start:end] = True
    if held_s := _NEVER_HELD_S.get(kind.partition(":")[0]):
        starts, ends = runs(steps == 0)
        held = ends - starts >= max(held_s * rate_hz, _FEWEST)
        for start, end in zip(starts[held], ends[held], strict=True):
            found[start : end + 1] = True
    return found


def _usual(steps: Floats) -> float:
    moves = steps[steps > 0]
    return float(np.quantile(moves, 0.9, method="lower")) if len(moves) else np.inf


def without_blank_rows(table: Table, time: str) -> Table:
    """Without rows that are zero throughout, time included: a buffer that was written before it was filled."""
    if not table.is_numeric(time):
        return table
    stamps = table.numbers(time)
    blank = stamps == 0
    if len(timed := stamps[~blank]) < 2:
        return table
    if 0 < timed[0] <= _LEAP * (np.nanmax(timed) - timed[0]) / len(timed):  # The clock does start at zero.
        blank[: np.argmin(blank)] = False
    for name in table.columns:
        if blank.any() and table.is_numeric(name):
            blank[blank] = np.nan_to_num(table.only(blank).numbers(name)) == 0
    if not blank.any() or (timed[0] < 0 and blank.sum() == 1 and not blank[-1]):  # Or it passes through zero.
        return table
    table.warnings.append(
        f"{table.path}, line {table.line(int(blank.argmax()))}: a row of zeros is no sample. "
        f"Such rows are left out, {blank.sum():,} in all."
    )
    return table.only(~blank)
