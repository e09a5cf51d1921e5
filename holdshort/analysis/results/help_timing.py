"""Where help fell, in difficult or easy stretches, and how soon it followed a change of level."""

from collections.abc import Collection
from statistics import median
from typing import NamedTuple

import numpy as np

from holdshort.analysis.measures.stretches import difficult_labels, shared_time
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.result_types import Change


class TimeShares(NamedTuple):
    difficult_pct: float | None  # The share of difficult time with help,
    easy_pct: float | None  # and of easy time.
    overlap_pct: float | None  # The share of the help that fell in difficult time.
    chance_pct: float | None  # What help at random times would put there.


def time_shares(reading: Reading, games: Collection[str], shown: bool) -> TimeShares:
    """Over those of these games that were finished: of help where it was allowed, or else of advice."""
    difficult = difficult_labels(reading.manifest.plan)
    all_s = hard_s = helped_s = both_s = 0.0
    for course in reading.courses:
        if course.finished and course.block.name in games and (course.block.help or not shown):
            hard = [phase for phase in course.phases if phase[2] in difficult]
            spans = course.help if shown else course.advice
            all_s += course.played_s
            hard_s += sum(end - start for start, end, _ in hard)
            helped_s += sum(end - start for start, end, _ in spans)
            both_s += shared_time(spans, hard)
    shares = (both_s, hard_s), (helped_s - both_s, all_s - hard_s), (both_s, helped_s), (hard_s, all_s)
    return TimeShares(*(100 * part / whole if whole > 1e-6 else None for part, whole in shares))


def changes(group: Group) -> list[Change]:
    """A wait counts only if help was in the other state at the change: else there is nothing to notice."""
    waits: dict[str, list[float]] = {}
    already: dict[str, int] = {}
    for reading in group.readings if group.decides else ():
        if reading.model is None or reading.manifest.plan.assist not in ("adaptive", "shadow"):
            continue
        difficult = difficult_labels(reading.manifest.plan)
        for course in (course for course in reading.courses if course.finished):
            spans = course.help or course.advice
            for start_s, end_s, label in course.phases[1:]:
                wanted = label in difficult
                edges = sorted({start_s, *(t for span in spans for t in span[:2] if start_s < t < end_s)})
                right = [t for t in edges if any(a <= t < b for a, b, _ in spans) == wanted]
                key = f"To {label}: help {'begins' if wanted else 'ends'}"
                waits.setdefault(key, [])
                if right[:1] == [start_s]:
                    already[key] = already.get(key, 0) + 1
                else:
                    waits[key].append(right[0] - start_s if right else np.inf)
    return [
        {
            "change": key,
            "changes": len(own) + already.get(key, 0),
            "already": already.get(key, 0),
            "followed": int(np.isfinite(own).sum()),
            "median_s": median(own) if own and np.isfinite(median(own)) else None,
        }
        for key, own in waits.items()
    ]
