"""Physiological features over a trailing window, relative to the subject's rest.

Play, calibration and replay all run this code, inside a frame: it imports numpy alone, and a reading is a
function of the samples added so far, the baseline's times and the time asked for.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from adaptation.physiology.store import SampleStore
from adaptation.physiology.trace import GAP_S, SLOW_GAP_S, interpolate, median
from adaptation.physiology.window import FEATURES, GRID_HZ, WIDER, Window, measure
from holdshort_base.arrays import Floats

__all__ = ["FEATURES", "METHOD", "SIGNALS", "STALE_S", "WIDER", "LivePhysiology", "Reading", "signal_of"]

METHOD = 3
"""Raised whenever the same samples would give another reading. A recording's plan names the one it used."""
SIGNALS = ("bvp", "eda")
STALE_S = 16.0
"""A signal is stale after this much silence. Some senders deliver 15 s at a time."""
SHORTEST_S = 7.0
CHECK_S = 12.0
"""The window of `quality`: short, so that it soon shows the effect of moving a sensor."""
BASELINE_S = 300.0
"""Of a longer rest, only this last part counts: the subject has settled, and memory is bounded."""
MOST_BASELINE_WINDOWS = 10


def signal_of(name: str) -> str | None:
    """The signal that a feature comes from, or None if it is not physiological."""
    return next((signal for signal in SIGNALS if name in FEATURES[signal] + WIDER[signal]), None)


@dataclass
class Reading:
    values: dict[str, float] = field(default_factory=dict)
    """Each feature less its value at rest. A signal's default features are all here, or none is."""
    unavailable: dict[str, str] = field(default_factory=dict)
    """Why a signal is absent. It starts with "no samples", "stale", "too short", "poor" or "no baseline"."""
    quality: dict[str, float] = field(default_factory=dict)


class LivePhysiology:
    def __init__(self, window_s: float = 30.0) -> None:
        if not SHORTEST_S < window_s <= 600:
            raise ValueError(f"the window must be above {SHORTEST_S:g} s and at most 600 s, not {window_s}")
        self.window_s = window_s
        keep_s = max(BASELINE_S, window_s) + 2 * STALE_S
        self._stores = {signal: SampleStore(GRID_HZ[signal], keep_s) for signal in SIGNALS}
        self._rest_windows: list[tuple[float, float]] = []
        self._rest_end_s = -math.inf
        # Caches only: `add` forgets whatever a late sample could change.
        self._at_rest: dict[tuple[str, float, bool], dict[str, float]] = {}
        self._baselines: dict[tuple[str, bool], dict[str, float]] = {}

    def add(self, signal: str, t_s: Floats, values: Floats) -> None:
        """Take in samples, in any order and chunking. Those that are not numbers count as missing."""
        earliest_s = self._stores[signal].add(t_s, values)
        if earliest_s < self._rest_end_s:
            self._baselines.clear()
            for key in [key for key in self._at_rest if key[0] == signal and earliest_s < key[1]]:
                del self._at_rest[key]

    def set_baseline(self, start_s: float, end_s: float) -> None:
        """Name the rest that features are relative to, as it ends. Its samples may still be on their way."""
        start_s = max(start_s, end_s - max(BASELINE_S, self.window_s))
        length_s = min(self.window_s, end_s - start_s)
        spare_s = end_s - start_s - length_s
        count = min(1 + math.ceil(2 * spare_s / self.window_s), MOST_BASELINE_WINDOWS)
        ends_s = [end_s - spare_s * index / max(count - 1, 1) for index in range(count)]
        self._rest_windows = [(last_s - length_s, last_s) for last_s in ends_s]
        self._rest_end_s = end_s
        self._at_rest.clear()
        self._baselines.clear()
        for signal, store in self._stores.items():
            store.pinned_s = (start_s, end_s)
            self._baseline(signal, wider=False)  # Now, between blocks, rather than at the first stroke.

    def read(self, now_s: float, extra: Sequence[str] = ()) -> Reading:
        """The default features, and those of `WIDER` that `extra` names and the window can support."""
        reading = Reading()
        for signal in SIGNALS:
            window = self._latest(signal, now_s, self.window_s)
            if window.quality is not None:
                reading.quality[signal] = window.quality
            if not window.features:
                reading.unavailable[signal] = window.reason
            elif not self._rest_windows or now_s < self._rest_end_s:
                reading.unavailable[signal] = "no baseline yet"
            elif not (baseline := self._baseline(signal, wider=False)):
                reading.unavailable[signal] = "no baseline: the signal was missing or poor during rest"
            else:
                reading.values |= {name: value - baseline[name] for name, value in window.features.items()}
                if named := [name for name in extra if name in WIDER[signal]]:
                    now, rest = window.wider(), self._baseline(signal, wider=True)
                    reading.values |= {n: now[n] - rest[n] for n in named if n in now and n in rest}
        return reading

    def quality(self, signal: str, now_s: float) -> tuple[float | None, str]:
        """The trusted share of the last few seconds, or None if there is nothing to judge; and the reason."""
        window = self._latest(signal, now_s, min(CHECK_S, self.window_s))
        return window.quality, window.reason

    def trace(self, signal: str, now_s: float, seconds: float) -> tuple[Floats, Floats]:
        """The last `seconds` of the signal, for drawing."""
        return self._stores[signal].between(now_s - seconds, now_s)

    def _latest(self, signal: str, now_s: float, length_s: float) -> Window:
        """The window that ends at the newest sample, so that a late sender's windows are still whole."""
        store = self._stores[signal]
        if not store:
            return Window(None, "no samples")
        t_s, values = store.between(now_s - STALE_S - length_s, now_s)
        if not len(t_s) or t_s[-1] < now_s - STALE_S:
            return Window(None, f"stale: no samples for {STALE_S:g} s")
        first = np.searchsorted(t_s, t_s[-1] - length_s + 1e-6)
        return _measure(signal, t_s[first:], values[first:])

    def _baseline(self, signal: str, wider: bool) -> dict[str, float]:
        """Each feature's median over the usable windows of the rest."""
        if (signal, wider) not in self._baselines:
            found: dict[str, list[float]] = {}
            for start_s, end_s in self._rest_windows:
                key = (signal, end_s, wider)
                if key not in self._at_rest:
                    window = _measure(signal, *self._stores[signal].between(start_s, end_s))
                    self._at_rest[key] = window.wider() if wider else window.features
                for name, value in self._at_rest[key].items():
                    found.setdefault(name, []).append(value)
            self._baselines[signal, wider] = {name: float(median(np.array(v))) for name, v in found.items()}
        return self._baselines[signal, wider]


def _measure(signal: str, t_s: Floats, values: Floats) -> Window:
    if not len(t_s) or t_s[-1] - t_s[0] < SHORTEST_S:
        return Window(None, f"too short: less than {SHORTEST_S:g} s of signal")
    trace = interpolate(t_s, values, GRID_HZ[signal], GAP_S if signal == "bvp" else SLOW_GAP_S)
    return measure(signal, trace, float(t_s[0]), float(t_s[-1]))
