"""The Combined Metric Score, and the consistency rates that weight it (Parsinejad 2016)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

Row = Mapping[str, object]

PUBLISHED_WEIGHTS = {"mean_hr_bpm": 0.77, "rmssd_ms": 0.92, "pnn50_pct": 0.77, "mean_scl_us": 0.85}
RISES_WITH_LOAD = {"mean_hr_bpm": True, "rmssd_ms": False, "pnn50_pct": False, "mean_scl_us": True}


def why_no_cms(rows: Sequence[Row]) -> str | None:
    if len(rows) < 2:
        return "CMS compares two segments or more"
    for feature in PUBLISHED_WEIGHTS:
        if lacking := [row["name"] for row in rows if row.get(feature) is None]:
            return f"CMS needs {feature} in every segment, and {lacking[0]} has none"
        if len({row[feature] for row in rows}) == 1:
            return f"CMS scales {feature} by its range, and it is the same in every segment"
    return None


def cms(rows: Sequence[Row], weights: Mapping[str, float] | None = None) -> list[float | None]:
    """One subject's score in each segment; low means high workload. All None where `why_no_cms` objects."""
    if why_no_cms(rows):
        return [None] * len(rows)
    total = np.zeros(len(rows))
    for feature, rises in RISES_WITH_LOAD.items():
        values = np.array([row[feature] for row in rows], dtype=float)
        scaled = (values - values.min()) / np.ptp(values)
        total += (weights or PUBLISHED_WEIGHTS)[feature] * (1 - scaled if rises else scaled)
    return [float(score) for score in total / 4]


@dataclass(frozen=True)
class Consistency:
    rates: dict[str, float | None]
    """For each feature, the share of subjects in whom it is most extreme, as expected, when difficult."""
    left_out: dict[str, list[str]]
    """For each feature, the subjects who lack it in some segment, or lack a difficult or another segment."""

    @property
    def weights(self) -> dict[str, float] | None:
        """The rates as CMS weights, if all four are known."""
        known = {feature: rate for feature, rate in self.rates.items() if rate is not None}
        return known if len(known) == len(self.rates) else None


def consistency_rates(cohort: Mapping[str, Sequence[Row]], difficult: str | Sequence[str]) -> Consistency:
    """From each subject's segment rows, and the name or names of the difficult segments."""
    names = {difficult} if isinstance(difficult, str) else set(difficult)
    result = Consistency({}, {})
    for feature, rises in RISES_WITH_LOAD.items():
        agree, result.left_out[feature] = [], []
        for subject, rows in cohort.items():
            hard = np.array([row["name"] in names for row in rows], dtype=bool)
            if hard.all() or not hard.any() or any(row.get(feature) is None for row in rows):
                result.left_out[feature].append(subject)
                continue
            load = np.array([row[feature] for row in rows]) * (1 if rises else -1)
            agree.append(load[hard].max() > load[~hard].max())
        result.rates[feature] = float(np.mean(agree)) if agree else None
    return result
