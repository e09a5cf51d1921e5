"""A live signal's recent past, averaged into fixed steps as it arrives."""

import copy
import math
from itertools import pairwise

import numpy as np

from adaptation.physiology.trace import usable
from holdshort_base.arrays import Floats

PAGE_S = 16


class SampleStore:
    """Sums of samples in steps of absolute time, so that their order and chunking don't matter.

    Steps are kept in pages. The pages that were opened first are dropped first, so one wild timestamp
    costs one page and not the history.
    """

    def __init__(self, rate_hz: float, keep_s: float) -> None:
        self.rate_hz = rate_hz
        self.pinned_s = (0.0, 0.0)
        """A stretch that is never dropped."""
        self._steps = round(PAGE_S * rate_hz)
        self._most_pages = math.ceil(keep_s / PAGE_S) + 2
        self._pages: dict[int, Floats] = {}  # Rows: count, sum of times within the page, sum of values.

    def __bool__(self) -> bool:
        return bool(self._pages)

    def __deepcopy__(self, memo: dict[int, object]) -> "SampleStore":
        """The two stores share their pages, and each copies a page before it first writes there."""
        for page in self._pages.values():
            page.flags.writeable = False
        twin = copy.copy(self)
        twin._pages = dict(self._pages)
        return twin

    def add(self, t_s: Floats, values: Floats) -> float:
        """Take in samples, and return the earliest of their times."""
        t_s, values = usable(t_s, values)
        if not len(t_s):
            return math.inf
        earliest_s = float(t_s.min())
        if earliest_s // PAGE_S == float(t_s.max()) // PAGE_S:
            self._add_to_page(int(earliest_s // PAGE_S), t_s, values)
        else:
            numbers = t_s // PAGE_S
            cuts = [0, *(np.flatnonzero(numbers[1:] != numbers[:-1]) + 1), len(t_s)]
            for first, last in pairwise(cuts):
                self._add_to_page(int(numbers[first]), t_s[first:last], values[first:last])
        return earliest_s

    def between(self, start_s: float, end_s: float) -> tuple[Floats, Floats]:
        """The mean time and value of each step that holds samples and lies wholly within the stretch."""
        first, last = math.ceil(start_s * self.rate_hz), math.floor(end_s * self.rate_hz)
        times, values = [np.zeros(0)], [np.zeros(0)]
        for number in sorted(self._pages):
            origin = number * self._steps
            if first - self._steps < origin < last:
                part = self._pages[number][:, max(first - origin, 0) : last - origin]
                filled = part[0] > 0
                counts, sum_s, total = part if filled.all() else part[:, filled]
                times.append(number * PAGE_S + sum_s / counts)
                values.append(total / counts)
        return np.concatenate(times), np.concatenate(values)

    def _add_to_page(self, number: int, t_s: Floats, values: Floats) -> None:
        if number not in self._pages:
            start_s, end_s = self.pinned_s
            loose = [n for n in self._pages if not start_s - PAGE_S < n * PAGE_S < end_s]
            for old in loose[: max(len(loose) + 1 - self._most_pages, 0)]:
                del self._pages[old]
            self._pages[number] = np.zeros((3, self._steps))
        elif not self._pages[number].flags.writeable:
            self._pages[number] = self._pages[number].copy()
        counts, sum_s, total = self._pages[number]
        within_s = t_s - number * PAGE_S
        steps = np.minimum((within_s * self.rate_hz).astype(np.intp), self._steps - 1)
        # One sample at a time, in order of arrival: the sums are the same to the last bit in any chunking.
        np.add.at(counts, steps, 1.0)
        np.add.at(sum_s, steps, within_s)
        np.add.at(total, steps, values)
