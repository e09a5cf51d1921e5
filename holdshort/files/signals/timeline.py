"""The user's segments and events, placed on a signal file's time axis."""

import json
import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from adaptation.physiology.segments import Segment
from holdshort.files.signals.model import MAX_DURATION_S, Marker, SignalFile
from holdshort.files.signals.names import unit_of
from holdshort.files.tables.cells import fold, listed, shown
from holdshort.files.tables.options import TableOptions
from holdshort.files.tables.reader import read_table
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

MAX_SEGMENTS = 5_000
MAX_TOTAL_S = 10 * MAX_DURATION_S
MARKERS = "markers"
_LEAD_S = 60.0  # A marker this long before the first sample still names the first segment.
EVENT_COLUMNS = ("onset_s", "time_s", "start_s", "onset")


def extent_s(file: SignalFile) -> tuple[float, float]:
    """From the first sample to the end of the last."""
    start_s = min(float(signal.t_s[0]) for signal in file.signals.values())
    end_s = max(signal.end_s for signal in file.signals.values())
    if "ibi" in file.signals:  # The first interval began before its time, and the last beat must lie inside.
        return min(start_s, 0.0), end_s + 0.001
    return start_s, end_s


def read_segments(source: Path | str, file: SignalFile, clock: str | None, options: TableOptions) -> list[Segment]:
    """From a table of name, start_s and end_s; or, for "markers", from each marker to the next."""
    first_s, last_s = extent_s(file)
    if markers := _markers(source, file, "--segments"):
        inside = [(max(at_s, first_s), name) for at_s, name in _blocks(markers) or markers]
        marks = [(first_s, "start"), *inside]
        ends_s = [*(at_s for at_s, _ in inside), last_s]
        spans = zip(marks, ends_s, strict=True)
        segments = [(name, at_s, end_s) for (at_s, name), end_s in spans if name is not None and end_s > at_s]
    else:
        table = read_table(source, expect=("name", "start_s", "end_s"), options=options)
        times_s = np.stack([_times_s(table, "start_s"), _times_s(table, "end_s")])
        names = table.text("name").tolist()
        for row, (name, start_s, end_s) in enumerate(zip(names, *times_s, strict=True)):
            place = f"{source}, line {table.line(row)}"
            if not name:
                raise InputError(f"{place}: the segment has no name. Give it one.")
            if not end_s > start_s:
                raise InputError(f"{place}: {shown(name)} must end after it starts. end_s is a time, not a length.")
        times_s = _on_axis(times_s, table, file, clock)
        segments = [(name, float(start), float(end)) for name, start, end in zip(names, *times_s, strict=True)]
        if len(set(names)) < len(names):
            file.warnings.append(f"{source}: some segments share a name. Each keeps a row of its own.")
    if len(segments) > MAX_SEGMENTS or sum(end_s - start_s for _, start_s, end_s in segments) > MAX_TOTAL_S:
        raise InputError(
            f"{source}: the limits are {MAX_SEGMENTS:,} segments, and {MAX_TOTAL_S / 3600:g} hours in all. "
            "Check that the times are seconds, or give a shorter table."
        )
    if outside := [name for name, start_s, end_s in segments if start_s < first_s - 1 or end_s > last_s + 1]:
        file.warnings.append(
            f"{source}: the recording runs from {first_s:.1f} to {last_s:.1f} s, "
            f"and does not cover all of {listed(outside)}."
        )
    return segments


def read_events(source: Path | str, file: SignalFile, clock: str | None, options: TableOptions) -> Floats:
    if markers := _markers(source, file, "--events"):
        return np.array([at_s for at_s, _ in markers])
    table = read_table(source, options=options)
    column = next((name for name in EVENT_COLUMNS if table.has(name)), None)
    if column is None:
        raise InputError(f"{source} needs a column onset_s, in seconds. Its columns are {listed(table.columns)}.")
    return _on_axis(_times_s(table, column), table, file, clock)


def _blocks(markers: list[Marker]) -> list[tuple[float, str | None]]:
    """Of the game's own markers, which are JSON: each block's start, by its name, and its end, with None."""
    found: list[tuple[float, str | None]] = []
    for at_s, text in markers:
        with suppress(ValueError, KeyError, TypeError):
            if '"block_start"' in text:
                found.append((at_s, str(json.loads(text)["name"])))
            elif found and '"block_end"' in text and not (found[-1][0] == at_s and found[-1][1]):
                found.append((at_s, None))
    return found


def _markers(source: Path | str, file: SignalFile, option: str) -> list[Marker]:
    """Those that `markers` or `markers:STREAM` means, if they lie in the recording. None for the name of a table."""
    word, _, wanted = str(source).partition(":")
    if word.casefold() != MARKERS or os.path.isfile(source):  # noqa: PTH113 (never raises)
        return []
    streams = file.marker_streams
    if not streams:
        raise InputError(file.marker_fault or f"The signal file has no markers or tags. Give {option} a table instead.")
    if wanted and not (streams := {name: marks for name, marks in streams.items() if fold(name) == fold(wanted)}):
        raise InputError(f"The signal file has no markers {wanted!r}. It has {listed(list(file.marker_streams))}.")
    first_s, last_s = extent_s(file)
    fitting = [name for name, marks in streams.items() if any(first_s - 1 <= at_s < last_s for at_s, _ in marks)]
    if not fitting:
        times_s = [file.origin_s + at_s for marks in streams.values() for at_s, _ in marks] or [np.nan]
        raise InputError(
            f"No marker lies in the recording. They run from {min(times_s):.1f} to {max(times_s):.1f} s, and the "
            f"signals from {file.origin_s + first_s:.1f} to {file.origin_s + last_s:.1f} s, so they may be on "
            f"different clocks. Give {option} a table instead."
        )
    fitting = [name for name in fitting if not (name.endswith("-codes") and name.removesuffix("-codes") in fitting)]
    if len(fitting) > 1:
        raise InputError(
            f"The signal file has several streams of markers: {listed(fitting)}. "
            f"Choose one, as in {option} {MARKERS}:{fitting[0]}."
        )
    markers = streams[fitting[0]]
    near = [marker for marker in markers if first_s - _LEAD_S <= marker[0] < last_s]
    if stray := [name for at_s, name in markers if not first_s - _LEAD_S <= at_s < last_s + 1]:
        file.warnings.append(f"Markers that lie outside the recording are not used: {listed(stray, 5)}.")
    return near


def seconds_in(table: Table, column: str) -> Floats:
    if (unit := unit_of(table.unit(column))) not in (None, "s"):
        raise InputError(f"{table.path}: {column} is in {unit} by the row of units. Give it in seconds.")
    return table.numbers(column)


def _times_s(table: Table, column: str) -> Floats:
    times_s = seconds_in(table, column)
    if len(lacking := np.flatnonzero(~(np.abs(times_s) < 1e15))):
        raise InputError(f"{table.path}, line {table.line(int(lacking[0]))}: {column} needs a time in seconds.")
    return times_s


def _on_axis(times_s: Floats, table: Table, file: SignalFile, clock: str | None) -> Floats:
    """Times may count from the recording's start, or be on the file's own clock. Mostly only one fits."""
    file.warnings += table.warnings
    first_s, last_s = extent_s(file)
    readings = {"start": times_s, "file": times_s - file.origin_s} if file.origin_s else {"start": times_s}
    if clock is not None:
        readings = {clock: readings.get(clock, times_s)}
    fitting = [name for name, at_s in readings.items() if at_s.max() >= first_s and at_s.min() < last_s]
    if not fitting:
        raise InputError(
            f"{table.path}: its times, {times_s.min():.12g} to {times_s.max():.12g}, lie outside the "
            f"recording, which runs from {first_s:.1f} to {last_s:.1f} s. Give seconds from its start."
        )
    if len(fitting) > 1:
        raise InputError(
            f"{table.path}: the signal file's clock starts at {file.origin_s:.12g} s, so these times can be "
            "read two ways. Give --clock start if they count from its first sample, "
            "or --clock file if they are on its clock."
        )
    if fitting == ["file"] and clock is None:
        file.warnings.append(
            f"{table.path}: its times are on the signal file's clock. "
            f"They are reported from the recording's start, which is {file.origin_s:.13g} on that clock."
        )
    return readings[fitting[0]]
