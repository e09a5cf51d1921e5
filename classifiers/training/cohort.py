"""What a calibration is asked to do, and the rows and feature sets that it can do it with."""

from dataclasses import dataclass, field
from itertools import combinations
from typing import Literal

import numpy as np

from classifiers.evaluation.accuracy import Truth
from classifiers.evaluation.folds import LEAST_SUBJECTS
from classifiers.models.model import CORE_FEATURES, seconds
from classifiers.models.personal import LEAST_BASELINE_STROKES, Following
from classifiers.models.table import SHAPE_FEATURES, UNLABELLED, StrokeTable
from classifiers.training.fitting import Inputs, Selection
from holdshort_base.arrays import Bools
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part

LEAST_STROKES = 3  # of each class
_LEAST_OPTIONAL_STROKES = 10


@dataclass(frozen=True)
class Request:
    preset: Literal["robust", "published"] = "robust"
    classifiers: tuple[Part, ...] = ()
    metrics: tuple[Part, ...] = ()  # A lab's, which measured some of the features.
    features: tuple[str, ...] = CORE_FEATURES
    columns: tuple[str, ...] = ()  # Further features, which the model must also do without.
    sensors: dict[str, tuple[str, ...]] = field(default_factory=dict)  # The same, by signal; already relative to rest.
    positive: str | None = None
    detector: Literal["filter", "stroke", "2a", "2b"] | None = None
    false_alarms_per_min: float = 0.2
    false_help: float = 0.1
    include_assisted: bool = False
    tune: bool = False
    select: Selection | None = None

    @property
    def following(self) -> Following | None:
        return Following() if self.preset == "robust" else None

    @property
    def bodily(self) -> tuple[str, ...]:
        return tuple(name for group in self.sensors.values() for name in group)


@dataclass(frozen=True)
class Cohort:
    positive: str
    rows: Bools  # Of the table: those that `truth` and `inputs` hold.
    truth: Truth
    inputs: list[Inputs]  # Richest first.
    strokes_only: int  # The index of the richest that needs no sensor: classifiers are compared on it.
    sensor_windows_s: tuple[float, ...]
    warnings: list[str]


def positive_label(labels: set[str], positive: str | None) -> str:
    found = ", ".join(repr(label) for label in sorted(labels)[:12])
    if labels == {UNLABELLED}:
        raise InputError("The strokes are unlabelled. Set each one's label to easy or difficult, and calibrate again.")
    if positive is None and not labels <= {"easy", "difficult"}:
        raise InputError(f"The labels are {found}. Say which is the unfamiliar one with --positive LABEL.")
    if positive is not None and positive not in labels:
        raise InputError(f"No scored stroke has the label {positive!r} given to --positive. The labels are {found}.")
    return positive or "difficult"


def prepare(table: StrokeTable, request: Request) -> Cohort:
    notes: list[str] = []
    rows = table.scorable
    if not rows.any():
        raise InputError("There is no stroke to learn from: every one is practice, or the first of its block.")
    labels = set(table.label[rows].tolist())
    positive = positive_label(labels, request.positive or table.labs_label(rows))
    if len(labels) > 2:
        notes.append(f"Every label but {positive!r} counts as familiar: {', '.join(sorted(labels - {positive})[:12])}.")
    assisted = 0 if request.include_assisted else int((rows & table.assisted).sum())
    if assisted:
        rows = rows & ~table.assisted
        notes.append(f"{assisted} assisted strokes are left out; --include-assisted would use them.")
    for name in (*request.features, *request.columns, *request.bodily):
        if name not in table.features:
            raise InputError(f"The strokes have no feature {name!r}. They have: {', '.join(table.features)}.")
    complete = np.isfinite(table.values(request.features)).all(axis=1)
    if missing := int((rows & ~complete).sum()):
        notes.append(f"{missing} strokes lack one of {', '.join(request.features)}, and are left out.")
    rows = rows & complete
    truth = Truth.of(table, rows, positive)
    _require_both_classes(truth.y, positive, assisted)
    inputs, strokes_only = _feature_sets(table, rows, truth, request, notes)
    windows_s = table.sensor_windows_s(rows) if set(request.bodily) & set(inputs[0].features) else ()
    if len(windows_s) > 1:
        notes.append(
            f"The physiology was taken over different windows, {seconds(windows_s)}, and is pooled as if it were "
            "alike. Calibrate on recordings with one sensor_window_s, or add --no-physiology."
        )
    return Cohort(positive, rows, truth, inputs, strokes_only, windows_s, notes)


def _require_both_classes(y: Bools, positive: str, assisted: int) -> None:
    if min(y.sum(), (~y).sum()) < LEAST_STROKES:
        remedy = "Add --include-assisted, or add data." if assisted else "Add data that has both."
        raise InputError(
            f"A model needs both classes, with at least {LEAST_STROKES} usable strokes each. "
            f"There are {y.sum()} labelled {positive!r} and {(~y).sum()} others. {remedy}"
        )


def _varying(table: StrokeTable, rows: Bools, names: tuple[str, ...], notes: list[str]) -> tuple[str, ...]:
    kept = []
    for name in names:
        values = table.features[name][rows]
        if len(np.unique(values[np.isfinite(values)])) > 1:
            kept.append(name)
        else:
            notes.append(f"The feature {name!r} is constant or empty, and is left out.")
    return tuple(kept)


def _feature_sets(
    table: StrokeTable, rows: Bools, truth: Truth, request: Request, notes: list[str]
) -> tuple[list[Inputs], int]:
    base = _varying(table, rows, request.features, notes)
    groups = {"columns": request.columns, **request.sensors}
    groups = {key: kept for key, names in groups.items() if (kept := _varying(table, rows, names, notes))}
    if not base:
        base = groups.pop("columns", ())
    if not base:
        raise InputError("Every feature is constant, so there is nothing to learn from. Check the feature columns.")
    own = (*base, *groups.get("columns", ()))
    known = dict(zip(own, np.isfinite(table.baselines(own, request.following)[rows]).T, strict=True))
    practised = np.all([known[name] for name in base], axis=0)
    subjects = len(np.unique(truth.subjects))
    shaped = "columns" in groups and set(groups["columns"]) <= set(SHAPE_FEATURES)

    def enough(usable: Bools, least: int) -> bool:
        people = len(np.unique(truth.subjects[usable]))
        return min(truth.y[usable].sum(), (~truth.y[usable]).sum()) >= least and people >= min(subjects, LEAST_SUBJECTS)

    def build(chosen: tuple[str, ...], relative: bool) -> Inputs:
        names = (*base, *(name for key in chosen for name in groups[key]))
        flags = tuple(relative and name in known and bool(known[name][practised].mean() > 0.5) for name in names)
        title = "+".join(("strokes", *(key for key in chosen if not (shaped and key == "columns"))))
        title += ", no shape" * (shaped and "columns" not in chosen) + ", no baseline" * (not relative)
        values, baselines = table.values(names)[rows], table.baselines(names, request.following)[rows]
        sensed = any(key in request.sensors for key in chosen)
        return Inputs(title, names, flags, values, baselines, truth.y, truth.subjects, sensed)

    relative = request.preset == "robust" and enough(practised, LEAST_STROKES)
    if request.preset == "robust" and not (relative and practised.all()):
        lacking = len(np.unique(truth.subjects[~practised]))
        notes.append(
            f"{lacking} of {subjects} subjects have no baseline ({LEAST_BASELINE_STROKES} practice strokes "
            f"with a delay, before the scored ones), so {'their' if relative else 'all'} features are not "
            "relative to the person."
        )
    subsets = [chosen for size in range(len(groups), -1, -1) for chosen in combinations(groups, size)]
    if shaped:  # Wherever there are sensors, the shape is known too.
        subsets = [chosen for chosen in subsets if "columns" in chosen or not chosen]
    plain = [chosen for chosen in subsets if not set(chosen) & set(request.sensors)]
    wanted = [*((chosen, relative) for chosen in subsets), *((chosen, False) for chosen in plain if relative)]
    built = [(chosen, build(chosen, flag)) for chosen, flag in wanted]
    sets = [
        (chosen, inputs) for chosen, inputs in built if not chosen or enough(inputs.usable, _LEAST_OPTIONAL_STROKES)
    ]
    for key in groups:
        if not any(key in chosen for chosen, _ in sets):
            notes.append(f"Too few strokes have {', '.join(groups[key])}, so the model does without.")
    return [inputs for _, inputs in sets], next(index for index, (chosen, _) in enumerate(sets) if chosen in plain)
