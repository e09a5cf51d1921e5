"""Lasting jumps in how late the stamps are. Jitter passes; after a loss, every later stamp is late by as much."""

from typing import NamedTuple

import numpy as np

from adaptation.physiology.timing.packets import Packets
from holdshort_base.arrays import Bools, Floats, Ints

_SMALLEST_S = 0.005  # A smaller jump in one interval of many moves no measure.
LEVEL_S = 8.0  # The lag is averaged over this long on each side.
_LEAST_JITTER_S = 0.0004  # What rounding to the millisecond leaves.
_SURE = 5.0  # Standard errors.
_LOG_ODDS = 6.0
_CATCH_UP = 0.03  # A clock's rate is known better than this, so stamps that gain faster were late.


class Jump(NamedTuple):
    at: int
    """The first packet after it, most likely; and the earliest and latest that it could be."""
    earliest: int
    latest: int
    size_s: float
    error_s: float


class Staircase(NamedTuple):
    step_s: float
    jitter_s: float
    reach: int
    """The packets in `LEVEL_S`."""
    kept: Ints
    """The packets that were not held up."""
    lags_s: Floats
    jumps: list[Jump]
    squares_s2: float
    """What the lags leave unexplained."""

    def misfit(self, jitter_s: float) -> float:
        return self.squares_s2 / jitter_s**2 + _SURE**2 / 2 * len(self.jumps)


def fit_staircase(found: Packets, step_s: float, least_s: float = 0.0) -> Staircase:
    """The true step and the jumps, each found in turn from the other. `least_s` is the least that the jitter can be."""
    # A burst may end at any moment within a step.
    least_s = max(least_s, _LEAST_JITTER_S, 0.3 * step_s if found.kind == "burst" else 0.0)
    reach = max(round(LEVEL_S * len(found.rows) / (found.ends[-1] * step_s)), 4)
    size = found.size
    for _ in range(5):
        lags_s = found.stamps_s - found.rows * step_s
        jitter_s = max(_scatter_s(lags_s), least_s)
        kept = np.flatnonzero(_punctual(found.rows * step_s, lags_s, jitter_s))
        if found.kind == "burst" and len(kept) > 3 and found.ends[-1] - found.ends[-2] < 0.9 * size:
            kept = kept[kept < len(found.rows) - 1]  # The recording ended before its last burst was due.
        rows, lags_s = found.rows[kept], lags_s[kept]
        edges = _edges(lags_s, jitter_s, reach)
        stair = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        across, rises_s = (v - (np.bincount(stair, v) / np.bincount(stair))[stair] for v in (rows, lags_s))
        slope_s = max(float(across @ rises_s) / max(float(across @ across), 1.0), -step_s / 2)
        step_s, lags_s = step_s + slope_s, lags_s - slope_s * rows
        if abs(slope_s) < 3e-4 * step_s:
            break
    squares_s2 = float(np.mean((rises_s - slope_s * across) ** 2)) * len(found.rows)
    jumps = _jumps(lags_s, edges, jitter_s, size * step_s, reach)
    return Staircase(step_s, jitter_s, reach, kept, lags_s, jumps, squares_s2)


def _scatter_s(lags_s: Floats) -> float:
    """The jitter's standard deviation, which jumps and stalls leave alone."""
    steps_s = np.abs(np.diff(lags_s) - np.median(np.diff(lags_s)))
    return float(np.sqrt(np.mean(steps_s[steps_s <= 6 * np.median(steps_s)] ** 2) / 2))


def _punctual(t_s: Floats, lags_s: Floats, jitter_s: float) -> Bools:
    """Which packets were not held up: no later one shows that the sender had been further on."""
    floor_s = lags_s.copy()
    floor_s[1:-1] = np.maximum(lags_s[1:-1], np.minimum(lags_s[:-2], lags_s[2:]))  # One early stamp proves nothing.
    early = floor_s - lags_s > _SURE * jitter_s
    floor_s = np.minimum.accumulate((floor_s + _CATCH_UP * t_s)[::-1])[::-1] - _CATCH_UP * t_s
    return np.asarray((lags_s - floor_s <= _SURE * jitter_s) & ~early)


def _edges(lags_s: Floats, jitter_s: float, reach: int) -> Ints:
    """Large jumps are found between single packets, and small ones between means of up to `reach`."""
    sums_s = np.concatenate(([0.0], np.cumsum(lags_s)))
    edges, between = np.array([0, len(lags_s)]), np.arange(1, len(lags_s))
    width = 1
    while width <= reach:
        after = np.searchsorted(edges, between, "right")
        free = edges[after - 1] != between
        sizes_s, errors = _compare(sums_s, edges[after - 1][free], between[free], edges[after][free], width)
        scores = np.where(np.abs(sizes_s) > _SMALLEST_S, np.abs(sizes_s) / (errors * jitter_s), 0)
        if len(found := _peaks(between[free], scores, width)):
            edges = np.union1d(edges, found)
        else:
            width *= 2
    edges = _pruned(sums_s, edges, jitter_s, reach)
    for index in range(1, len(edges) - 1):  # Each moves to where it fits best.
        start, at, end = _around(edges, index, reach)
        before_s, after_s = (sums_s[at] - sums_s[start]) / (at - start), (sums_s[end] - sums_s[at]) / (end - at)
        edges[index] = start + 1 + _misfits(lags_s[start:end], before_s, after_s).argmin()
    return _pruned(sums_s, edges, jitter_s, reach)


def _jumps(lags_s: Floats, edges: Ints, jitter_s: float, packet_s: float, reach: int) -> list[Jump]:
    jumps = []
    for index in range(1, len(edges) - 1):
        start, at, end = _around(edges, index, reach)
        before_s, after_s = float(lags_s[start:at].mean()), float(lags_s[at:end].mean())
        size_s = after_s - before_s
        if size_s < 0 and at <= 4:  # A first packet often has no stamps of its own.
            continue
        # It may be two losses close together, so look for where its first part could be, and its last.
        part_s = min(size_s, max(packet_s, size_s / 3))
        first, last = (
            start + 1 + np.flatnonzero(_misfits(lags_s[start:end], *levels_s) < _LOG_ODDS * jitter_s**2)
            for levels_s in ((before_s, before_s + part_s), (after_s - part_s, after_s))
        )
        error_s = jitter_s * (1 / (at - start) + 1 / (end - at)) ** 0.5
        jumps.append(Jump(at, min(int(first[0]), at), max(int(last[-1]), at), size_s, error_s))
    return jumps


def _compare(sums_s: Floats, starts: Ints, at: Ints, ends: Ints, width: int) -> tuple[Floats, Floats]:
    """The mean after each place less the mean before it, and its standard error for a jitter of 1."""
    before, after = np.minimum(at - starts, width), np.minimum(ends - at, width)
    sizes_s = (sums_s[at + after] - sums_s[at]) / after - (sums_s[at] - sums_s[at - before]) / before
    return sizes_s, np.sqrt(1 / before + 1 / after)


def _peaks(places: Ints, scores: Floats, width: int) -> Ints:
    """The best place of each group of convincing ones."""
    places, scores = places[scores > _SURE], scores[scores > _SURE]
    groups = np.cumsum(np.diff(places, prepend=places[:1]) >= width)
    order = np.lexsort((-scores, groups))
    return np.asarray(places[order][np.diff(groups[order], prepend=-1) > 0])


def _pruned(sums_s: Floats, edges: Ints, jitter_s: float, reach: int) -> Ints:
    """Without the jumps that a longer look does not bear out. Of two neighbours, the weaker goes first."""
    while len(edges) > 2:
        sizes_s, errors = _compare(sums_s, edges[:-2], edges[1:-1], edges[2:], reach)
        scores = np.minimum(np.abs(sizes_s) / (_SURE * errors * jitter_s), np.abs(sizes_s) / _SMALLEST_S)
        around = np.concatenate(([np.inf], scores, [np.inf]))
        weak = (scores < 0.9) & (scores <= around[:-2]) & (scores < around[2:])
        if not weak.any():
            break
        edges = np.delete(edges, 1 + np.flatnonzero(weak))
    return edges


def _around(edges: Ints, index: int, reach: int) -> tuple[int, int, int]:
    before, at, after = edges[index - 1 : index + 2].tolist()
    return max(before, at - reach), at, min(after, at + reach)


def _misfits(lags_s: Floats, before_s: float, after_s: float) -> Floats:
    """For each place of a jump between two levels: half the squared errors, beyond those at the best place."""
    misfits = np.cumsum(lags_s[:-1] - (before_s + after_s) / 2) * (after_s - before_s)
    return np.asarray(misfits - misfits.min())
