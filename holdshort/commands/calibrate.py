"""Fitting and validating a model."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from threadpoolctl import threadpool_limits

from adaptation.metrics import METRICS, SHAPE_FEATURES
from adaptation.physiology.live import FEATURES, SIGNALS, signal_of
from classifiers.models.table import CORE_FEATURES
from classifiers.training import calibration
from classifiers.training.cohort import Request
from classifiers.training.fitting import Selection
from classifiers.training.learners import find_classifiers
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, gather
from holdshort.analysis.cohorts.strokes import Strokes, load_strokes
from holdshort.analysis.rivals import task_rivals
from holdshort.files.arguments import PathLike, Paths, as_names, choice, output_file
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.parallel import run_all
from holdshort_base.errors import InputError
from holdshort_base.storage import write_bytes

MAX_FEATURES = 200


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
    include_assisted: bool = False,
    tune: bool = False,
    select: str | None = None,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
    metric: str | Iterable[str] | None = None,
) -> dict[str, Any]:
    """Fit a model on recordings or tables, validate it on held-out subjects, and save it as `out`."""
    if not 0 < false_alarms <= 60:
        raise InputError(f"--false-alarms is a rate a minute, above 0 and at most 60; {false_alarms:g} is not.")
    settings: dict[str, Any] = {
        "preset": choice(preset, Literal["robust", "published"], "--preset"),
        "classifiers": find_classifiers(as_names(classifier, files=True)),
        "detector": choice(detector, Literal["filter", "stroke", "2a", "2b"], "--detector"),
        "select": choice(select, Selection, "--select"),
    }
    found, named = gather(inputs, tables=True), as_names(features)
    path = None if out is None else output_file(out, found.tables)
    strokes = load_strokes(
        found, named, options, jobs, [METRICS.find(name, {}, None) for name in as_names(metric, files=True)]
    )
    groups = _feature_groups(strokes, named, settings["preset"], physiology)
    built_in = {*CORE_FEATURES, *SHAPE_FEATURES}
    measured = any(name not in built_in for key in ("features", "columns") for name in groups.get(key, ()))
    request = Request(
        **settings,
        **groups,
        metrics=strokes.metrics if measured else (),
        positive=positive and positive.strip().lower(),
        false_alarms_per_min=false_alarms,
        include_assisted=include_assisted,
        tune=tune,
    )
    with threadpool_limits(1):  # As in worker processes, so that --jobs cannot change a sum's last bit.
        mapper = partial(run_all, title="Fitting", jobs=jobs)
        model = calibration.calibrate(strokes.table, request, strokes.sources, mapper, task_rivals(strokes.table))
    if path:
        _save(model.to_json().encode(), path, strokes.status["warnings"])
    return {
        "model": path and str(path),
        "preset": model.preset,
        "classifier": model.classifier,
        "positive": model.positive,
        "features": list(model.features),
        "data": model.provenance.data,
        "note": ORIGIN_NOTES[model.provenance.data],
        "thresholds": model.thresholds.model_dump(),
        **model.validation,
        **strokes.status,
        "warnings": strokes.status["warnings"] + model.validation["warnings"],
    }


def _save(content: bytes, path: Path, warnings: list[str]) -> None:
    if path.is_file() and (earlier := path.read_bytes()) not in (content, b""):
        write_bytes(aside := path.with_name(f"{path.name}.previous"), earlier)
        warnings.append(f"{path} held something else, which is kept as {aside.name}. A cohort should have one model.")
    write_bytes(path, content)


def _feature_groups(strokes: Strokes, named: tuple[str, ...], preset: str, physiology: bool) -> dict[str, Any]:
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
        return {"features": own or columns, "columns": columns if own else (), "sensors": sensors if physiology else {}}
    return {"features": names}
