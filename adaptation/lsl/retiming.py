"""Recovering a live stream's sample times, a stretch at a time."""

import numpy as np

from adaptation.physiology.quality import TIMING_NEEDS_HZ
from adaptation.physiology.timing.packets import LONGEST_BURST_S, ROUNDING_S
from adaptation.physiology.timing.recovery import FEWEST_STAMPS, recover
from adaptation.physiology.trace import GAP_S
from holdshort_base.arrays import Floats

HOLD_S = 2.0
"""Uneven stamps wait this long, since only later ones show whether a packet was late or lost."""
_MEMORY_S, _EVERY_S = 20.0, 1.0
_MOST_SAMPLES = 50_000
_SLEW = 0.002  # Each fit differs a little from the last. So slow a change moves a beat by under 2 ms.
_MOST_SLEWED_S = 0.04
_NOTHING: Floats = np.zeros(0)


class Retimer:
    """Even stamps pass straight through. Samples beside a loss that can't be placed come out as missing."""

    def __init__(self, rate_hz: float) -> None:
        self.cause, self.error_s = "", 0.0
        """As in `Timing`. The error is a mean over the last half minute or so."""
        self.held = self.blanked = 0
        self._rate_hz = rate_hz or None
        self._stamps_s = self._values = _NOTHING
        self._last_s: float | None = None  # The time given to the newest sample that has gone out.
        self._fitted_s = -np.inf
        self._even_step_s = 0.0

    def add(self, stamps_s: Floats, values: Floats) -> tuple[Floats, Floats]:
        """Take in a chunk, and give the samples whose times are now settled."""
        earlier = _NOTHING, _NOTHING
        if len(self._stamps_s) and not -1 < stamps_s[0] - self._stamps_s[-1] < LONGEST_BURST_S:  # Another clock.
            earlier = self.flush()
            self._stamps_s = self._values = _NOTHING
            self._last_s, self._fitted_s, self._even_step_s = None, -np.inf, 0.0
        steps_s = np.diff(stamps_s, prepend=self._stamps_s[-1:])
        old = int(np.searchsorted(self._stamps_s, stamps_s[-1] - _MEMORY_S - (stamps_s[-1] - stamps_s[0])))
        old = max(min(max(old, len(self._values) - _MOST_SAMPLES), len(self._values) - self.held - 1), 0)
        self._stamps_s = np.concatenate((self._stamps_s[old:], stamps_s))
        self._values = np.concatenate((self._values[old:], values))
        self.held += len(stamps_s)
        if self._even_step_s and (np.abs(steps_s - self._even_step_s) < ROUNDING_S).all():
            self.held, self._last_s, self.error_s = 0, float(stamps_s[-1]), 0.0
            return stamps_s, values
        self._even_step_s = 0.0
        known = stamps_s[-1] - self._stamps_s[0] >= HOLD_S and len(self._stamps_s) >= FEWEST_STAMPS
        t_s, settled = self._release(HOLD_S) if known and stamps_s[-1] - self._fitted_s >= _EVERY_S else (_NOTHING,) * 2
        return np.concatenate((earlier[0], t_s)), np.concatenate((earlier[1], settled))

    def flush(self) -> tuple[Floats, Floats]:
        """All that is held back: for when no more is coming."""
        return self._release(-np.inf) if self.held else (_NOTHING, _NOTHING)

    def _release(self, hold_s: float) -> tuple[Floats, Floats]:
        timing = recover(self._stamps_s, self._values, self._rate_hz)
        self._fitted_s, self.cause = self._stamps_s[-1], timing.cause
        if self._stamps_s[-1] - self._stamps_s[0] > _MEMORY_S / 2:  # A shorter look takes chance for wandering.
            self.error_s = (0.9 * self.error_s**2 + 0.1 * min(timing.error_s, 0.02) ** 2) ** 0.5
        first = len(timing.t_s) - self.held
        steps_s = np.diff(timing.t_s[max(first - FEWEST_STAMPS, 0) :])
        step_s = float(np.median(steps_s)) if len(steps_s) else 0.0
        if not timing.cause and (np.abs(steps_s[-FEWEST_STAMPS:] - step_s) < ROUNDING_S).all():
            # A late packet looks like a loss until the next one comes, so only a steady end is trusted at once.
            trusted = len(steps_s) and steps_s.max() < step_s + ROUNDING_S
            hold_s, self._even_step_s = (-np.inf, step_s) if trusted else (hold_s, 0.0)
        end = first + int((timing.t_s[first:] <= timing.t_s[-1] - hold_s).sum())
        if end == first:
            return _NOTHING, _NOTHING
        t_s, values = timing.t_s[first:end], self._values[first:end].copy()
        unsure = np.zeros(len(t_s), bool) if timing.unsure is None else timing.unsure[first:end]
        if self._last_s is not None and first:
            ahead_s = self._last_s - timing.t_s[first - 1]
            if abs(ahead_s) < _MOST_SLEWED_S:
                t_s = t_s + np.sign(ahead_s) * np.maximum(abs(ahead_s) - _SLEW * (t_s - timing.t_s[first - 1]), 0)
            else:  # A loss has come to light among samples that had gone out.
                unsure = unsure | (t_s < max(self._last_s, t_s[0]) + 1.1 * GAP_S)
        if step_s * TIMING_NEEDS_HZ <= 1:
            self.blanked += int(np.isfinite(values[unsure]).sum())
            values[unsure] = np.nan
        self.held, self._last_s = len(timing.t_s) - end, float(t_s[-1])
        return t_s, values
