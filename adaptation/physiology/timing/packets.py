"""Which stamps say something of their own. A packet of samples has one true stamp, however many it carries."""

from typing import NamedTuple

import numpy as np

from adaptation.physiology.trace import runs
from holdshort_base.arrays import Bools, Floats, Ints

ROUNDING_S = 0.0011  # Stamps are often written to the millisecond.
LONGEST_BURST_S = 20.0  # Some senders deliver 15 s at a time.
_LONGEST_PACKET_S = 2.0
_MOST_HZ = 128.0  # Stamps that come faster are averaged, which keeps an hour's work small.


class Packets(NamedTuple):
    ends: Ints
    """The row after each packet's last."""
    rows: Floats
    """The row that each packet's stamp speaks for."""
    stamps_s: Floats
    step_s: float
    """From sample to sample, roughly."""
    kind: str
    """ "burst": stamped together; "dated": counted back from one stamp; "single": stamped one by one."""

    @property
    def size(self) -> int:
        return int(np.median(np.diff(self.ends, prepend=0)))


def bursts(stamps_s: Floats, rate_hz: float | None) -> Packets | None:
    """Samples that were stamped as they arrived together, or within one tick of a coarse clock."""
    steps_s = np.diff(stamps_s)
    within = np.abs(steps_s) < LONGEST_BURST_S
    mean_s = float(steps_s[within].mean()) if within.any() else 0.0
    together = np.abs(steps_s) < 0.6 * (min(mean_s, 1 / rate_hz) if rate_hz else mean_s)
    ends = _ends(together)
    in_pairs = np.mean(np.abs(steps_s) < 0.1 * mean_s) > 0.4  # Of steps at random, 45% are under 0.6 of their mean.
    if not (together.mean() > 0.6 or in_pairs) or len(ends) < 3:
        return None
    firsts = np.concatenate(([0], ends[:-1]))
    # Long stretches of true stamps, with pauses between them, are no bursts.
    if np.median(stamps_s[ends - 1] - stamps_s[firsts]) > 0.3 and steps_s[together].mean() > 0.1 * mean_s:
        return None
    periods_s = np.diff(stamps_s[firsts])
    # A burst arrives after its last sample. A clock that shows whole seconds, or tenths, ticks before its first.
    tick_s = 10 ** round(np.log10(max(float(np.median(periods_s)), 1e-9)))
    coarse = not steps_s[together].any() and np.mean(np.abs(periods_s / tick_s - 1) < 1e-3) > 0.8
    rows = firsts if coarse else ends - 1
    if coarse:  # The recording began within its first tick.
        ends, rows, firsts = ends[1:], rows[1:], firsts[1:]
    return Packets(ends, rows.astype(float), stamps_s[firsts], _step_s(rows, stamps_s[firsts]), "burst")


def are_even(stamps_s: Floats, values: Floats) -> bool:
    """Whether the stamps step evenly but for gaps. A late stamp is followed by short steps; a gap is not."""
    steps_s = np.diff(stamps_s)
    if (steps_s < 0).any():  # Rows that are merely out of order.
        order = np.argsort(stamps_s, kind="stable")
        steps_s, values = np.diff(stamps_s[order]), values[order]
    steps_s = steps_s[(steps_s > 0) | (values[1:] != values[:-1])]  # A row may be written twice.
    if len(steps_s) < 2:
        return True
    # By blocks, since the rate may change where a device was started again.
    blocks = np.resize(steps_s, (-(-len(steps_s) // 32), 32)) if len(steps_s) > 32 else steps_s[None]
    usual_s = np.sort(blocks)[:, blocks.shape[1] // 2, None]
    near_s = np.concatenate((usual_s[:1], usual_s, usual_s[-1:]))
    least_s = np.minimum(np.minimum(near_s[:-2], near_s[2:]), usual_s)
    slack_s = np.minimum(ROUNDING_S, 0.4 * least_s)
    short = (blocks < least_s - slack_s) | (blocks <= 0)
    long = (blocks > usual_s + slack_s) & (blocks < 1.5 * least_s)
    return not (short | long).ravel()[: len(steps_s)].any()


def packets(stamps_s: Floats) -> Packets:
    """For stamps that are neither bursts nor even."""
    steps_s = np.diff(stamps_s)
    usual_s = float(np.median(steps_s))
    steady = np.abs(steps_s - usual_s) <= min(ROUNDING_S, 0.3 * usual_s)
    if steady.mean() > 0.45:
        ends = _ends(steady)
        early, late = (len(runs(~steady & side)[0]) for side in (steps_s < usual_s, steps_s > usual_s))
        # Jitter brings a packet early as often as late. Without that, the odd steps are losses.
        packed = len(ends) >= 5 and np.median(np.diff(ends)) > 1 and ends[-1] / len(ends) * usual_s <= _LONGEST_PACKET_S
        if packed and early > 0.2 * late:
            return Packets(ends, ends - 1.0, stamps_s[ends - 1], _step_s(ends - 1, stamps_s[ends - 1]), "dated")
    step_s = float(steps_s[steady].mean()) if steady.mean() > 0.45 else _step_s(np.arange(len(stamps_s)), stamps_s)
    size = max(int(1 / (_MOST_HZ * step_s)), 1) if step_s > 0 else 1
    firsts = np.arange(0, len(stamps_s), size)
    ends = np.append(firsts[1:], len(stamps_s))
    means_s = np.add.reduceat(stamps_s, firsts) / (ends - firsts)
    return Packets(ends, (firsts + ends - 1) / 2, means_s, step_s, "single")


def _ends(joined: Bools) -> Ints:
    return np.append(np.flatnonzero(~joined) + 1, len(joined) + 1)


def _step_s(rows: Ints, stamps_s: Floats) -> float:
    """Over stretches that are long beside the jitter, and of which few hold a gap."""
    lag = max(len(rows) // 8, 1)
    while True:
        lengths_s = stamps_s[lag:] - stamps_s[:-lag]
        if lag == 1 or np.median(lengths_s[:: 1 + lag // 8]) < 3:
            return float(np.median(lengths_s / (rows[lag:] - rows[:-lag])))
        lag //= 2
