"""Repeated-measures statistics of one measure, from one value a subject and segment."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from holdshort.analysis.statistics.anova import Anova, anova
from holdshort.analysis.statistics.pairs import Names, Pair, compare_pairs, interval
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

MAX_SEGMENTS = 100
MAX_SUBJECTS = 100_000


class Cases(NamedTuple):
    subjects: list[str]  # Those who have every segment.
    segments: list[str]
    matrix: Floats  # Their values, over `unit`.
    unit: float
    left_out: dict[str, list[str]]  # The segments that each of the others lacks.


class Described(TypedDict):
    name: str
    mean: float | None
    sd: float | None
    se: float | None
    ci95: list[float] | None


class LeftOut(TypedDict):
    subject: str
    missing: list[str]


class DescribedCases(TypedDict):
    n: int
    subjects: list[str]
    left_out: list[LeftOut]
    segments: list[Described]
    warnings: list[str]


class RepeatedMeasures(DescribedCases, Anova):
    pairs: list[Pair]


def repeated_measures(
    subjects: Iterable[str],
    segments: Iterable[str],
    values: Iterable[float | None],
    *,
    order: Sequence[str] | None = None,
    contrasts: Sequence[Names] = (),
) -> RepeatedMeasures:
    """Compare the segments in `order`, or all of them in order of appearance.

    A subject who lacks a segment, or has None or NaN in it, is left out and named. What cannot be
    computed is None, with its reason in `reasons`.
    """
    cases = complete_cases(subjects, segments, values, order)
    pairs = compare_pairs(cases.matrix, cases.segments, cases.unit, contrasts)
    return {**described_cases(cases), **anova(cases.matrix), "pairs": pairs}


def complete_cases(
    subjects: Iterable[str], segments: Iterable[str], values: Iterable[float | None], order: Sequence[str] | None
) -> Cases:
    rows = [(str(a), str(b), value) for a, b, value in zip(subjects, segments, values, strict=True)]
    names = list(dict.fromkeys((segment for _, segment, _ in rows) if order is None else order))
    complete, left_out = _by_subject(rows, names)
    matrix = np.array(list(complete.values()), dtype=float).reshape(len(complete), len(names))
    unit = unit_of(matrix)
    return Cases(list(complete), names, matrix / unit, unit, left_out)


def unit_of(values: Floats) -> float:
    """What brings the largest value near 1. It is a power of two, which divides exactly."""
    return math.ldexp(0.5, math.frexp(np.abs(values).max(initial=0.0))[1])


def described_cases(cases: Cases) -> DescribedCases:
    return {
        "n": len(cases.subjects),
        "subjects": cases.subjects,
        "left_out": [{"subject": subject, "missing": missing} for subject, missing in cases.left_out.items()],
        "segments": [describe(name, cases.matrix[:, at], cases.unit) for at, name in enumerate(cases.segments)],
        "warnings": [
            f"Subject {subject} is left out: no value for {', '.join(missing)}."
            for subject, missing in cases.left_out.items()
        ],
    }


def _by_subject(
    rows: list[tuple[str, str, float | None]], names: list[str]
) -> tuple[dict[str, list[float]], dict[str, list[str]]]:
    """The values of each complete subject, and the segments that each of the others lacks."""
    if len(names) > MAX_SEGMENTS:
        raise InputError(f"{len(names):,} segments are past the limit of {MAX_SEGMENTS}. Choose fewer.")
    wanted = set(names)
    found: dict[str, dict[str, float]] = {}
    for subject, segment, value in rows:
        own = found.setdefault(subject, {})
        if segment not in wanted:
            continue
        if segment in own:
            raise InputError(f"Subject {subject} has more than one value for {segment}. Keep one.")
        own[segment] = math.nan if value is None else float(value)
        if math.isinf(own[segment]):
            raise InputError(f"Subject {subject} has an infinite value for {segment}. Correct or remove it.")
    if len(found) > MAX_SUBJECTS:
        raise InputError(f"{len(found):,} subjects are past the limit of {MAX_SUBJECTS:,}. Choose fewer.")
    complete, left_out = {}, {}
    for subject, own in found.items():
        if missing := [name for name in names if math.isnan(own.get(name, math.nan))]:
            left_out[subject] = missing
        else:
            complete[subject] = [own[name] for name in names]
    return complete, left_out


def describe(name: str, column: Floats, unit: float = 1.0) -> Described:
    n = len(column)
    mean = float(column.mean()) * unit if n else None
    if mean is None or n < 2:
        return {"name": name, "mean": mean, "sd": None, "se": None, "ci95": None}
    se = (sd := float(column.std(ddof=1)) * unit) / math.sqrt(n)
    return {"name": name, "mean": mean, "sd": sd, "se": se, "ci95": interval(mean, se, n - 1)}
