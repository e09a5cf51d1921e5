"""Beats with a verdict on each interval between them, and the time-domain measures of those intervals."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from adaptation.physiology.trace import local_median, usable
from holdshort_base.arrays import Bools, Floats, Ints

SHORTEST_S, LONGEST_S = 0.3, 2.0
AGREEMENT = (0.755, 1.325)  # Limbach's limits on an interval, as a share of its neighbour.
SWING = (0.65, 1.5)  # Short of the half and the double that an extra or a missed beat gives.
NN50_S = 0.050 + 1e-9  # A difference of exactly 50 ms is not above 50 ms, whatever the rounding.


class Verdict(IntEnum):
    ACCEPTED = 0
    IRREGULAR = 1
    MISSHAPEN = 2
    CLIPPED = 3
    GAP = 4
    MECHANICAL = 5


@dataclass(frozen=True)
class Beats:
    t_s: Floats
    verdicts: Ints
    """One for each interval: one fewer than there are beats."""
    amplitudes: Floats
    inverted: bool = False

    @property
    def intervals_s(self) -> Floats:
        return self.t_s[1:] - self.t_s[:-1]

    @property
    def accepted(self) -> Bools:
        return np.asarray(self.verdicts == Verdict.ACCEPTED.value)

    @property
    def accepted_s(self) -> Floats:
        return self.intervals_s[self.accepted]

    @property
    def differences_s(self) -> Floats:
        """Successive differences, never across a rejected interval."""
        intervals_s, accepted = self.intervals_s, self.accepted
        return (intervals_s[1:] - intervals_s[:-1])[accepted[1:] & accepted[:-1]]

    def between(self, start_s: float, end_s: float) -> "Beats":
        first, last = np.searchsorted(self.t_s, [start_s, end_s])
        return replace(
            self,
            t_s=self.t_s[first:last],
            verdicts=self.verdicts[first : max(last - 1, first)],
            amplitudes=self.amplitudes[first:last],
        )


def beats_at(t_s: Floats) -> Beats:
    """Beats whose times are already known, judged by their timing alone."""
    t_s = np.asarray(t_s, dtype=float)
    verdicts = np.where(regular(np.diff(t_s)), Verdict.ACCEPTED, Verdict.IRREGULAR)
    return Beats(t_s, verdicts, np.ones(len(t_s)))


def beats_from_intervals(ends_s: Floats, intervals_s: Floats) -> Beats:
    """From a device's list of intervals and the times they ended. Devices leave out those they doubt."""
    ends_s, intervals_s = usable(ends_s, intervals_s)
    times_s: list[float] = []
    verdicts: list[int] = []
    previous_end_s = -np.inf
    for end_s, interval_s, fine in zip(ends_s, intervals_s, regular(intervals_s), strict=True):
        if interval_s <= 0:
            continue
        if not times_s or end_s - interval_s > max(previous_end_s, times_s[-1]) + SHORTEST_S / 2:
            verdicts += [Verdict.GAP] if times_s else []
            times_s.append(end_s - interval_s)
        times_s.append(times_s[-1] + interval_s)  # The intervals are often more exact than the times.
        verdicts.append(Verdict.ACCEPTED if fine else Verdict.IRREGULAR)
        previous_end_s = end_s
    return Beats(np.array(times_s), np.array(verdicts, dtype=int), np.ones(len(times_s)))


def regular(intervals_s: Floats) -> Bools:
    """Which intervals a heart could make, and agree with those around them."""
    if not len(intervals_s):
        return np.zeros(0, bool)
    ratio = intervals_s / np.maximum(local_median(intervals_s, 5), SHORTEST_S)
    possible = (intervals_s >= SHORTEST_S) & (intervals_s <= LONGEST_S)
    typical = (ratio > AGREEMENT[0]) & (ratio < AGREEMENT[1])
    # Deep breathing swings far from the median, but gradually; a misplaced or ectopic beat is abrupt.
    later_s, earlier_s = intervals_s[1:], intervals_s[:-1]
    gentle = (later_s > AGREEMENT[0] * earlier_s) & (later_s < AGREEMENT[1] * earlier_s)
    swing = np.zeros(len(intervals_s), bool)
    swing[1:-1] = gentle[1:] & gentle[:-1] & (ratio[1:-1] > SWING[0]) & (ratio[1:-1] < SWING[1])
    return np.asarray(possible & (typical | swing))


def mean_hr_bpm(beats: Beats) -> float:
    return 60 / float(beats.accepted_s.mean())


def rmssd_ms(beats: Beats) -> float:
    return 1000 * float(np.sqrt(np.mean(beats.differences_s**2)))


def pnn50_pct(beats: Beats) -> float:
    return 100 * float(np.mean(np.abs(beats.differences_s) > NN50_S))
