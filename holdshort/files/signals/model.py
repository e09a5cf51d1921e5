"""What a signal file holds, before and after its channels are chosen; and the limits on it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

MAX_RATE_HZ = 20_000.0
MAX_DURATION_S = 48 * 3600.0
Marker = tuple[float, str]


@dataclass(frozen=True)
class Signal:
    t_s: Floats
    """Rising, though not always evenly."""
    values: Floats
    """NaN where a sample is missing."""
    rate_hz: float
    unit: str
    channel: str = ""
    """Its name in the file."""
    origin_s: float = 0.0
    """The time at t_s = 0 by the clock that stamped it, which need not be that of the file's other signals."""
    simulated: bool = False
    timing_error_s: float = 0.0
    """What losses that the stamps could not place add to a pulse's RMSSD."""

    @property
    def end_s(self) -> float:
        return float(self.t_s[-1]) + (1 / self.rate_hz if self.rate_hz else 0.0)


@dataclass
class SignalFile:
    signals: dict[str, Signal]
    """Under "bvp", "eda" (µS), "resp", "temp", "eeg:CHANNEL", or "ibi" (s, at the beat that ends each)."""
    start_unix_s: float | None
    """The clock time of t_s = 0, if the file states it with its time zone."""
    markers: list[Marker]
    warnings: list[str]
    format: str = "table"
    origin_s: float = 0.0
    """The file's own time at t_s = 0."""
    marker_streams: dict[str, list[Marker]] = field(default_factory=dict)
    """The same markers, by where they come from."""
    marker_fault: str = ""
    session: str | None = None


@dataclass(frozen=True)
class Samples:
    t_s: Floats
    """On the file's own clock."""
    values: Floats
    rate_hz: float | None = None
    """As the file states it."""
    unit: str | None = None
    """As the file states it. "counts" are a converter's, with no known scale."""
    stamped: bool = False
    """Whether the times are stamps, which may jitter, as opposed to a start and a rate."""
    simulated: bool = False
    start_s: float | None = None
    """When the recording began, for a list of beats, whose first comes later."""


@dataclass(frozen=True)
class Channel:
    name: str
    load: Callable[[], Samples]
    """Called only for the chosen channels, so that a fault in another doesn't matter."""
    kind: str | None = None
    aliases: tuple[str, ...] = ()
    spare: bool = False
    """The file has the same signal in a better form, so this is used only if it is named."""
    span_s: tuple[float, float] | None = None
    """Its first and last times, where the channels differ in them and they are known without loading."""


@dataclass
class Contents:
    format: str
    channels: list[Channel] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    markers: dict[str, list[Marker]] = field(default_factory=dict)
    """By their stream, on the file's own clock."""
    marker_fault: str = ""
    """Why some markers cannot be read. It matters only to whoever wants them."""
    zoned: bool = True
    """Whether times that look like Unix time are. A date that was written without its zone is not."""
    keeps_zero: bool = False
    """Whether times that start within a second of zero are left as they are."""
    takes_time: bool = False
    """Whether the user may name the column of time."""
    session: str | None = None
    """The ID of the recording whose session time this file is on, if Holdshort exported it."""


def onsets(t_s: Floats, codes: NDArray[np.number]) -> list[Marker]:
    """A marker wherever a trigger line takes a new value other than zero."""
    rows = np.flatnonzero((codes != 0) & (codes != np.concatenate(([0], codes[:-1]))))
    return [(float(t_s[row]), f"{codes[row]:.15g}") for row in rows]


def typical_rate_hz(t_s: Floats) -> float:
    """Samples a second, leaving gaps out. 0 if there are no two different times."""
    steps_s = np.diff(t_s)
    if not (steps_s > 0).any():
        return 0.0
    short_s, long_s = np.quantile(steps_s[steps_s > 0], (0.25, 0.75), method="lower")
    # Among even steps, one of twice the length is a lost sample, unless rounding to milliseconds explains it.
    steady = steps_s[steps_s <= (max(1.5 * long_s, long_s + 0.0011) if short_s > 0.7 * long_s else 5 * long_s)]
    return len(steady) / max(float(steady.sum()), 1e-12)


def check_rate(rate_hz: float, place: Path | str, remedy: str) -> float:
    if not 0.1 <= rate_hz <= MAX_RATE_HZ:
        raise InputError(
            f"{place}: a rate of {rate_hz:g} samples a second is outside the limits, "
            f"0.1 to {MAX_RATE_HZ:,.0f}. {remedy}"
        )
    return rate_hz
