"""Placing another program's signal file on a recording's clock."""

import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from adaptation.ticks import TICK_HZ
from game.recording.recording import Recording
from holdshort.files.signals.clock import is_unix
from holdshort.files.signals.model import MAX_DURATION_S, Signal, SignalFile
from holdshort_base.errors import InputError


class Stretch(NamedTuple):
    """One run of the game. The session's clock stands still between a crash and its resume; a file's does not."""

    start_s: float
    end_s: float
    shift_s: float  # Added to a time in the file, it gives the session's.


def on_clock_of(file: SignalFile, signal: Signal) -> SignalFile:
    """The file as it is seen from one signal, whose clock need not be the others'."""
    if signal.origin_s == file.origin_s:
        return file
    markers = [(at_s + file.origin_s - signal.origin_s, text) for at_s, text in file.markers]
    start_unix_s = signal.origin_s if is_unix(signal.origin_s) else None
    return replace(file, markers=markers, start_unix_s=start_unix_s, origin_s=signal.origin_s)


def align(
    recording: Recording, file: SignalFile, offset_s: float | None, start: str | None
) -> tuple[str, list[Stretch]]:
    """How the file was aligned, and the shift for each run."""
    runs = [(event["tick"] / TICK_HZ, event["unix_s"]) for event in recording.events("run")]
    if not runs:
        raise InputError(f"{recording.folder}: it ended before anything was recorded.")
    if offset_s is not None and start is not None:
        raise InputError("Give --offset or --start, not both.")
    ends_s = [start_s for start_s, _ in runs[1:]] + [recording.attempts[-1].end_tick / TICK_HZ]
    # Our markers are on the LSL clock. They say nothing about a stream that a device stamped in Unix time.
    marked = _marker_shifts(recording.manifest.id, [mark for mark in file.markers if abs(mark[0]) < MAX_DURATION_S])
    if offset_s is not None:
        how, file_unix_s = f"by an offset of {offset_s:g} s", runs[0][1] - runs[0][0] + offset_s
    elif start is not None:
        how, file_unix_s = f"by its stated start, {start}", _unix_s(start)
    elif file.session == recording.manifest.id:
        return "by its session times", [Stretch(s, e, file.origin_s) for (s, _), e in zip(runs, ends_s, strict=True)]
    elif marked:
        own = ([shift for at_s, shift in marked if s < at_s <= e] for (s, _), e in zip(runs, ends_s, strict=True))
        stretches = zip(runs, ends_s, own, strict=True)
        return "by the game's markers", [
            Stretch(s, e, float(np.median(shifts))) for (s, _), e, shifts in stretches if shifts
        ]
    elif file.start_unix_s is not None:
        how, file_unix_s = "by the two clocks", file.start_unix_s
    else:
        raise InputError(
            "The signal file states no time of day with its zone, and holds none of this game's markers on its "
            "signal's clock. Give --offset, the seconds from the session's start to the file's (negative if it began "
            "first), or --start."
        )
    return how, [Stretch(s, e, s + (file_unix_s - unix_s)) for (s, unix_s), e in zip(runs, ends_s, strict=True)]


def _marker_shifts(identity: str, markers: Sequence[tuple[float, str]]) -> list[tuple[float, float]]:
    """Session time, and its lead over the file's, for each of this recording's markers."""
    found = []
    for file_s, text in markers:
        try:
            marker = json.loads(text) if identity in text else {}
            found.append((float(marker["session_s"]), float(marker["session_s"]) - file_s))
        except (ValueError, KeyError, TypeError):
            continue
    return found


def _unix_s(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None:
        raise InputError(
            f"--start needs a date, a time and a zone, such as 2026-03-01T14:05:30+01:00; {text!r} is not."
        )
    return moment.timestamp()
