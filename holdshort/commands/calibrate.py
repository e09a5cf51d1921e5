"""Fitting and validating a model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from adaptation.metrics import METRICS, SHAPE_FEATURES
from adaptation.physiology.live import FEATURES, SIGNALS, signal_of
from classifiers.models.model import CORE_FEATURES, Model, Origin
from classifiers.models.table import PRACTICE, StrokeTable
from classifiers.models.validation import Validation
from classifiers.training import calibration
from classifiers.training.cohort import Request
from classifiers.training.fitting import Selection
from classifiers.training.learners import find_classifiers
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, gather, together
from holdshort.analysis.cohorts.strokes import Strokes, load_strokes
from holdshort.analysis.fits import distributions_of, tree_of
from holdshort.analysis.rescoring import Judged, judge, rescore
from holdshort.analysis.rivals import task_rivals
from holdshort.files.arguments import PathLike, Paths, as_names, choice, output_file, output_folder
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.parallel import run_all
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import telling
from holdshort_base.storage import write_bytes

MAX_FEATURES = 200


class Calibration(Validation):
    model: str | None
    preset: str
    classifier: str
    positive: str
    features: list[str]
    data: Origin
    note: str
    thresholds: dict[str, float]
    tested: list[Judged]
    plots: list[str]
    ok: bool
    skipped: list[dict[str, str]]
    excluded: Sequence[Mapping[str, object]]


class _Groups(NamedTuple):
    features: tuple[str, ...]
    columns: tuple[str, ...]
    sensors: dict[str, tuple[str, ...]]


@telling
def calibrate(
    inputs: Paths,
    out: PathLike | None = None,
    *,
    classifier: str | Iterable[str] | None = None,
    preset: str = "robust",
    positive: str | None = None,
    features: str | Iterable[str] | None = None,
    physiology: bool = True,
    detector: str | None = None,
    false_alarms: float = 0.2,
    false_help: float = 0.1,
    include_assisted: bool = False,
    tune: bool = False,
    select: str | None = None,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
    metric: str | Iterable[str] | None = None,
    test: Paths | None = None,
    plots: PathLike | None = None,
) -> Calibration:
    """Fit a model on recordings or tables, and validate it on subjects that it has not seen.

    Args:
        inputs: Recordings, folders of them, or tables of strokes or points.
        out: Where to save the model. Without it, nothing is saved.
        classifier: Names, `all`, or a lab's Python file. Of several, the best is kept. By default, the usual nine.
        preset: "robust", or "published" for the method of Parsinejad (2016).
        positive: The unfamiliar label, where it is not "difficult".
        features: The features to use, in place of the preset's.
        physiology: Whether to use the sensors' features, where there are any.
        detector: How strokes add up to a state: "filter", "stroke", "2a" or "2b". By default, as the preset does.
        false_alarms: The false starts of help that are allowed in a minute of easy play.
        false_help: The share of easy time that may be helped.
        include_assisted: Whether to learn from strokes that were made with help too.
        tune: Whether to search each classifier's settings, inside the folds.
        select: How to select features: "wilks", "forward", "backward", "fisher" or "pca".
        options: How to read a table: its encoding, decimal mark and sheet.
        jobs: The number of processes, which never changes a result. With 0, it is chosen by the work.
        metric: A lab's Python files, which also measure the strokes.
        test: A new cohort, to be scored by a model of each classifier that is compared.
        plots: A folder for pictures of the features' distributions and of a decision tree.

    Returns:
        A dict. All its figures are of held-out subjects, and shares run from 0 to 1.

        - The model: `model` (its file, or None), `preset`, `classifier` and its `settings`, `positive`, `features`,
          and the `thresholds` `on` and `off`.
        - The data: `subjects`, `strokes`, `folds`, what was `held_out`, and whether people or simulated players made
          them, as `data` and in words as `note`.
        - Accuracy: for each `stroke`, for the running `state`, `after_five` predictions and at the end of a `game`.
          Each has `count`, `accuracy`, and `easy`, `difficult` and `balanced` with their intervals, such as
          `balanced_ci`. Also `by_subject`, `chance`, `auc`, `auc_state`, `brier`, `confusion` and `reliability`.
        - The help that strokes alone would give: the share of difficult stretches `detected`, the `changes` inside a
          block and the share of `changes_detected`, the medians `detection_s` and `release_s`, `reversals`,
          `easy_time_helped` and `false_alarms_per_min`.
        - The judgement: `verdict` in words, `better_than_chance`, `rivals`, whether the labels are `confounded` with
          time, and whether the features show `only_a_trend`.
        - Details: the `comparison` of classifiers, the `ranking` of features, what `physiology` added (or None), and
          the published `reconfiguration` counts.
        - `tested`: with `test`, each classifier's figures there, as `replay` gives them. `plots`: the files written.

        `ok` is false if a damaged recording was `skipped`. `excluded` lists what the study's exclusions left out, and
        `warnings` all else to be aware of.
    """
    if not 0 < false_help <= 1:
        raise InputError(f"--false-help is a share of easy time, above 0 and at most 1; {false_help:g} is not.")
    if not 0 < false_alarms <= 60:
        raise InputError(f"--false-alarms is a rate a minute, above 0 and at most 60; {false_alarms:g} is not.")
    asked = Request(
        preset=choice(preset, Literal["robust", "published"], "--preset"),
        classifiers=find_classifiers(as_names(classifier, files=True)),
        positive=positive and positive.strip().lower(),
        detector=choice(detector, Literal["filter", "stroke", "2a", "2b"], "--detector"),
        false_alarms_per_min=false_alarms,
        false_help=false_help,
        include_assisted=include_assisted,
        tune=tune,
        select=choice(select, Selection, "--select"),
    )
    found, named = gather(inputs, tables=True), as_names(features)
    path = None if out is None else output_file(out, found.tables)
    strokes = load_strokes(
        found, named, options, jobs, [METRICS.find(name, {}, None) for name in as_names(metric, files=True)]
    )
    groups = _feature_groups(strokes, named, asked.preset, physiology)
    built_in = {*CORE_FEATURES, *SHAPE_FEATURES}
    measured = not built_in.issuperset((*groups.features, *groups.columns))
    request = replace(asked, **groups._asdict(), metrics=strokes.metrics if measured else ())
    folder = None if plots is None else output_folder(plots)
    new = None if test is None else load_strokes(gather(test, tables=True), named, options, jobs, request.metrics)
    with threadpool_limits(1):  # As in worker processes, so that --jobs cannot change a sum's last bit.
        mapper = partial(run_all, title="Fitting", jobs=jobs)
        model = calibration.calibrate(strokes.table, request, mapper, task_rivals(strokes.table))
        singly = [(strokes.table, replace(request, classifiers=(part,))) for part in calibration.compared(request)]
        models = run_all(calibration.calibrate, singly, "Fitting each classifier", jobs) if new else []
    notes: list[str] = []
    tested = [judge(rescore(own.classifier, own, new.table), None, notes, new.sources) for own in models if new]
    if path:
        _save(model.to_json().encode(), path, strokes.status["warnings"])
    status = together([strokes.status, *([new.status] if new else [])])
    return {
        "model": str(path) if path else None,
        "preset": model.preset,
        "classifier": model.classifier,
        "positive": model.positive,
        "features": list(model.features),
        "data": model.provenance.data,
        "note": ORIGIN_NOTES[model.provenance.data],
        "thresholds": model.thresholds.model_dump(),
        **model.validation,
        "tested": tested,
        "plots": _draw(folder, strokes.table, model, request.include_assisted) if folder else [],
        **status,
        "warnings": status["warnings"] + model.validation["warnings"] + notes,
    }


def _draw(folder: Path, table: StrokeTable, model: Model, assisted: bool) -> list[str]:
    from holdshort.reporting import pictures  # Brings in matplotlib.

    rows = table.scorable & (table.label != PRACTICE) & (assisted | ~table.assisted)
    values, y = table.values(model.features)[rows], (table.label[rows] == model.positive).astype(int)
    labels = [", ".join(np.unique(table.label[rows][y == 0])), model.positive]
    plain = table.values(model.required)[rows]
    whole = np.isfinite(plain).all(axis=1)
    root = tree_of(plain[whole], y[whole], model.required, model.preset == "robust")
    drawn: dict[str, pictures.Drawing] = {
        "distributions": partial(
            pictures.distributions, distributions_of(values, y, model.features), labels, "as measured"
        ),
        "tree": partial(pictures.tree, root, labels, "as measured", model.preset == "robust"),
    }
    simulated = model.provenance.data in ("simulated", "mixed")
    return pictures.save_pictures(folder, drawn, ORIGIN_NOTES[model.provenance.data] * simulated)


def _save(content: bytes, path: Path, warnings: list[str]) -> None:
    if path.is_file() and (earlier := path.read_bytes()) not in (content, b""):
        write_bytes(aside := path.with_name(f"{path.name}.previous"), earlier)
        warnings.append(f"{path} held something else, which is kept as {aside.name}. A cohort should have one model.")
    write_bytes(path, content)


def _feature_groups(strokes: Strokes, named: tuple[str, ...], preset: str, physiology: bool) -> _Groups:
    """Unless features are named: the study's three, and in `robust` any further columns and the sensors."""
    present = strokes.table.features
    if not (names := named):
        measured = [
            name for group in FEATURES.values() for name in group if np.isfinite(strokes.table.feature(name)).any()
        ]
        names = (*CORE_FEATURES, *dict.fromkeys([*strokes.further, *measured] if preset == "robust" else ()))
        for name in (name for name in CORE_FEATURES if name not in present):
            raise InputError(f"The table has no column {name!r}. Add it, or name the ones to use with --features.")
    if len(names) > MAX_FEATURES:
        raise InputError(
            f"There are {len(names)} features, and a model takes at most {MAX_FEATURES}. Choose with --features."
        )
    own = tuple(name for name in names if name in CORE_FEATURES)
    columns = tuple(name for name in names if name not in own and not signal_of(name))
    sensors = {signal: group for signal in SIGNALS if (group := tuple(n for n in names if signal_of(n) == signal))}
    if own or columns:
        # Without one of the three there is nothing to fall back on, so the named columns are all required.
        return _Groups(own or columns, columns if own else (), sensors if physiology else {})
    return _Groups(names, (), {})
