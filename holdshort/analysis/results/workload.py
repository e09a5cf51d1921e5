"""Rated games as the rows of a regression: ratings scaled to 0–1, and features relative to the subject."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from adaptation.physiology.cms import PUBLISHED_WEIGHTS
from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import SCORE, score_column
from holdshort.analysis.rows.recording import RecordingRows
from holdshort.analysis.rows.row import Row, number_in
from holdshort.files.tables.cells import listed
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

if TYPE_CHECKING:  # Its module brings in scikit-learn.
    from classifiers.training.regression import HeldOutError

STROKE_MEANS = ("mean_energy", "mean_delay_s", "mean_duration_s")


@dataclass(frozen=True)
class Rated:
    rating: str
    ends: tuple[float, float]  # Of the rating's scale.
    subjects: list[str]
    segments: list[str | None]
    ratings: Floats
    features: dict[str, Floats]
    relative: list[str]  # The features that are less the subject's practice or first rest.
    warnings: list[str]


class Observed(TypedDict):
    subject: str
    segment: str | None
    rating: float | None  # Scaled to 0–1.


class Fitted(TypedDict):
    rating: str  # Its column.
    range: list[float]  # The ends of its scale.
    relative: list[str]  # The features that are less the subject's practice or first rest.
    features: list[str]
    subjects: int
    rows: int
    folds: int
    constant: "HeldOutError"
    models: dict[str, "HeldOutError"]
    best: str | None  # Of the models that beat the constant.
    observed: list[Observed]  # In the order of each model's `predictions`.
    warnings: list[str]


def fit(rated: Rated) -> Fitted:
    from classifiers.training.regression import validate_regression  # Brings in scikit-learn.

    low, high = rated.ends
    scaled = (rated.ratings - low) / (high - low)
    x = np.column_stack(list(rated.features.values()))
    result = validate_regression(x, scaled, rated.subjects, list(rated.features))
    known = [None if np.isnan(value) else value for value in scaled.tolist()]
    observed = zip(rated.subjects, rated.segments, known, strict=True)
    gaps = [
        f"{name} is missing in {count} rated rows, where the training mean stands in."
        for name, values in rated.features.items()
        if (count := int((np.isnan(values) & ~np.isnan(scaled)).sum()))
    ]
    return {
        "rating": rated.rating,
        "range": [low, high],
        "relative": rated.relative,
        **result,
        "observed": [{"subject": who, "segment": where, "rating": value} for who, where, value in observed],
        "warnings": [*rated.warnings, *gaps, *result["warnings"]],
    }


def rated_games(recordings: Sequence[RecordingRows], rating: str | None = None, features: Sequence[str] = ()) -> Rated:
    """By default the first questionnaire's score, from the stroke means and the four measures of CMS."""
    scales = _scales(recordings)
    given = [name for name in scales if any(name in row for s in recordings for row in s.tables["games"])]
    if not given:
        raise InputError("No game in these recordings was rated. It takes an answered questionnaire `about` a game.")
    if (rating := rating or given[0]) not in given:
        raise InputError(f"There is no rating {rating!r}. Give --rating one of {listed(given)}.")
    if len(scales[rating]) > 1:
        raise InputError(f"The scale of {rating} differs between these recordings. Give those of one version.")
    games = [
        (recorded, {**_bodily(recorded, row["segment"]), **row})
        for recorded in recordings
        for row in recorded.games
        if rating in row and row["completed"]
    ]
    measured = dict.fromkeys(name for _, row in games for name, value in row.items() if value is not None)
    known = [name for name in measured if describe_measure(name).title and not SCORE.fullmatch(name)]
    names = features or [name for name in (*STROKE_MEANS, *PUBLISHED_WEIGHTS) if name in known]
    if not names:
        raise InputError("No rated game has a stroke or a signal. Give recordings in which they were played.")
    if absent := [name for name in names if name not in known]:
        raise InputError(f"The rated games have no {listed(absent)}. Give --features from {listed(known)}.")
    columns, relative, warnings = {}, [], []
    for name in names:
        values = np.array([row.get(name) for _, row in games], dtype=float)
        usual = np.array([_usual(recorded, name) for recorded, _ in games], dtype=float)
        # Raw and relative values in one column would mean nothing, so the commoner kind decides.
        if np.isfinite(usual[np.isfinite(values)]).mean() > 0.5:
            values -= usual
            relative.append(name)
        columns[name] = values
    if unrated := [s.subject for s in recordings if not any(s is other for other, _ in games)]:
        warnings.append(f"These subjects have a recording with no {rating}, which is left out: {listed(unrated)}.")
    return Rated(
        rating,
        next(iter(scales[rating])),
        [recorded.subject for recorded, _ in games],
        [str(row["segment"]) for _, row in games],
        np.array([row[rating] for _, row in games], dtype=float),
        columns,
        relative,
        warnings,
    )


def _scales(recordings: Sequence[RecordingRows]) -> dict[str, set[tuple[float, float]]]:
    """The ends of each rating that the protocols ask for, scores first."""
    found: dict[str, set[tuple[float, float]]] = {}
    for name, form in (item for recorded in recordings for item in recorded.forms.items()):
        for key, pair in form.ranges().items() if form.scales else ():
            found.setdefault(score_column(name, key), set()).add(pair)
    return found


def _bodily(recorded: RecordingRows, segment: str) -> Row:
    return next((row for row in recorded.tables["physiology"] if row["segment"] == segment), {})


def _usual(recorded: RecordingRows, name: str) -> float | None:
    if name in STROKE_MEANS:
        rows = recorded.tables["practice"]
    else:
        rows = [row for row in recorded.tables["physiology"] if row["label"] == "rest" and name != "cms"][:1]
    values = [value for row in rows if (value := number_in(row, name)) is not None]
    return fmean(values) if values else None
