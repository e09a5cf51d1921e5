"""Where help fell: in difficult or easy stretches, and for a yoked subject, beside the partner and beside chance."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.rows.stretches import difficult_labels, shared_time
from holdshort.analysis.statistics.repeated import describe


def time_shares(reading: Reading, shown: bool, games: Collection[str] | None = None) -> dict[str, float | None]:
    """In %, over the finished games that allow help, or else over all of them for the advice that was not shown.

    `overlap_pct` of the help fell in difficult stretches. Help at random times would put `chance_pct` there.
    """
    difficult = difficult_labels(reading.manifest.plan)
    all_s = hard_s = helped_s = both_s = 0.0
    for course in reading.courses:
        if course.finished and (course.block.help or not shown) and (games is None or course.block.name in games):
            hard = [phase for phase in course.phases if phase[2] in difficult]
            spans = course.help if shown else course.advice
            all_s += course.played_s
            hard_s += sum(end - start for start, end, _ in hard)
            helped_s += sum(end - start for start, end, _ in spans)
            both_s += shared_time(spans, hard)
    shares = {
        "difficult_pct": (both_s, hard_s),
        "easy_pct": (helped_s - both_s, all_s - hard_s),
        "overlap_pct": (both_s, helped_s),
        "chance_pct": (hard_s, all_s),
    }
    return {name: 100 * part / whole if whole > 1e-6 else None for name, (part, whole) in shares.items()}


def timing(group: Group) -> dict[str, Any]:
    """The shares' means over subjects."""
    shares = [time_shares(reading, group.helps) for reading in group.readings]
    return {"shown": group.helps, **{name: _mean(name, shares) for name in shares[0]}}


def overlap(group: Group, readings: Sequence[Reading]) -> dict[str, Any]:
    """Of a yoked group. A partner's share is over the games that the yoked subject finished."""
    by_id, pairs = {reading.manifest.id: reading for reading in readings}, []
    for reading in group.readings:
        own, partner = time_shares(reading, True), by_id.get(reading.manifest.yoked_to or "")
        games = {course.block.name for course in reading.courses if course.finished}
        pairs.append(
            {
                "subject": reading.subject,
                "partner": partner and partner.subject,
                "own_pct": own["overlap_pct"],
                "partner_pct": partner and time_shares(partner, True, games)["overlap_pct"],
                "chance_pct": own["chance_pct"],
            }
        )
    means = {name: _mean(name, pairs) for name in ("own_pct", "partner_pct", "chance_pct")}
    return {"group": group.name, "protocol": group.plan.protocol, **means, "pairs": pairs}


def _mean(name: str, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    values = np.array([row[name] for row in rows if row[name] is not None], dtype=float)
    found = describe(name, values)
    return {"mean": found["mean"], "ci95": found["ci95"], "n": len(values)}
