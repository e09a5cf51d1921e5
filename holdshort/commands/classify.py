"""Classifying labelled states from physiological signals, validated on unseen people."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TypedDict

import numpy as np
from threadpoolctl import threadpool_limits

from classifiers.evaluation.folds import LEAST_SUBJECTS
from classifiers.models.model import Origin
from classifiers.models.table import overall_origin
from classifiers.training.learners import find_classifiers
from classifiers.training.verdict import FEW_SUBJECTS
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, InputStatus, gather, read_each
from holdshort.analysis.fits import distributions_of, tree_of
from holdshort.analysis.states.labelled import Sitting, copies, sitting_of, sittings_in
from holdshort.analysis.states.validation import NETWORK, Cohort, Figures, Guessed, validate
from holdshort.analysis.states.windows import SHORTEST_S, Cutting, Window, shared_by_labels, windows_of
from holdshort.files.arguments import PathLike, Paths, as_names, output_folder
from holdshort.files.tables.cells import listed
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.parallel import run_all
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part

_LONGEST_S = 600.0
_MOSTLY = 0.8
_LINEAR = ("logistic", "lda", "dlda")


class GradCam(TypedDict):
    peak_s: float
    channel: str
    t_s: list[float]
    mean: dict[str, list[float]]


class Classification(Figures, InputStatus):
    labels: list[str]
    chance: float
    majority: float
    majority_label: str
    subjects: int
    windows: int
    window_s: float
    step_s: float
    baseline: str | None
    features: dict[str, float]
    comparison: list[Figures]
    grad_cam: dict[str, GradCam] | None
    plots: list[str]
    data: Origin
    note: str


def classify(
    inputs: Paths,
    *,
    baseline: str | None = None,
    classifier: str | Iterable[str] | None = None,
    labels: str | Iterable[str] | None = None,
    window: float = 30.0,
    step: float | None = None,
    skip: float = 0.0,
    plots: PathLike | None = None,
    seed: int = 1,
    eda_unit: str | None = None,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
) -> Classification:
    """Cut labelled signals into windows, and find how well the labels are told apart in people held out of the fit.

    Args:
        inputs: Recordings or folders of them, whose rests and games give the labels. Or tables with the columns
            subject and label, a file for each of bvp, eda, temp, resp and eeg that there is, and optionally start,
            end and session.
        baseline: A label. Each window is measured against its first minute, which is then not scored.
        classifier: Names as in `calibrate`, or "cnn" for the network. By default, "logistic".
        labels: The labels to tell apart. By default, all.
        window: The seconds of a window.
        step: The seconds from one window to the next. By default, a third of a window.
        skip: The seconds to leave out at the start of each stretch, where the one before carries over.
        plots: A folder for pictures of the features' distributions, a decision tree and the network's Grad-CAM.
        seed: Decides the random split, and the network's start and batches.
        eda_unit: The unit of skin conductance, if a table's files do not state it.
        options: How to read a table: its encoding, decimal mark and sheet.
        jobs: The number of processes, which never changes a result. With 0, it is chosen by the work.

    Returns:
        A dict, whose shares run from 0 to 1.

        - Of the first `classifier`, on unseen people: `balanced`, the mean of the labels' shares right, with its 95%
          interval `balanced_ci` and whether that is `better_than_chance`; plain `accuracy`; `confusion`, with a row
          for each true label and a column for each guess, in the order of `labels`; and `by_subject`.
        - Beside them: `chance` for `balanced`; `majority`, the accuracy of always guessing `majority_label`; and
          `random_split`, the `balanced` and `accuracy` that splitting windows instead of people would have claimed.
        - `comparison`: the same figures for every classifier that was named.
        - `grad_cam`: with the network, each label's `mean` map by channel at the times `t_s` in a window, the
          `peak_s` of their sum, and the `channel` that makes that peak. Otherwise None.
        - The data: the number of `subjects` and `windows`; `window_s`, `step_s` and `baseline`; `features`, with the
          share of windows that has each; and whether they are people's, as `data` and in words as `note`.
        - `plots`: the files written.

        `ok` is false if a damaged recording was `skipped`. `excluded` lists what the study's exclusions left out, and
        `warnings` all else to be aware of.
    """
    step = window / 3 if step is None else step
    if not (SHORTEST_S <= window <= _LONGEST_S and window / 30 <= step < math.inf and 0 <= skip < math.inf):
        raise InputError(
            f"--window is {SHORTEST_S:g} to {_LONGEST_S:g} s, --step at least a thirtieth of it, and --skip from 0."
        )
    if not 0 <= seed < 2**32:
        raise InputError(f"--seed is a whole number from 0 to {2**32 - 1}.")
    parts = _classifiers(as_names(classifier, files=True) or ("logistic",))
    folder = None if plots is None else output_folder(plots)
    cutting = Cutting(window, step, skip, baseline and baseline.strip().lower(), raw=NETWORK in parts)
    found = gather(inputs, tables=True)
    each = read_each(found, sitting_of, "Reading recordings", jobs)
    sittings, warnings = each.results, each.warnings
    for path in found.tables:
        sittings += sittings_in(path, cutting.baseline, eda_unit, options, warnings)
    warnings += [warning for sitting in sittings for warning in sitting.warnings] + copies(sittings)
    with threadpool_limits(1):  # As in worker processes, so that --jobs cannot change a sum's last bit.
        windows = _windows(sittings, cutting, as_names(labels), parts == [NETWORK], warnings, jobs)
        cohort = Cohort.of(windows, relative=baseline is not None)
        results = {part: validate(cohort, part, seed, jobs) for part in parts}
    warnings += _cautions(sittings, cohort, cutting, parts)
    comparison, counts = [figures for figures, _ in results.values()], np.bincount(cohort.y)
    guessed = results[NETWORK][1] if NETWORK in results else None
    origin = overall_origin(stretch.origin for sitting in sittings for stretch in sitting.stretches)
    stamp = ORIGIN_NOTES[origin] if origin in ("simulated", "mixed") else ""
    return {
        **comparison[0],
        "labels": cohort.labels,
        "chance": 1 / len(counts),
        "majority": float(counts.max() / counts.sum()),
        "majority_label": cohort.labels[counts.argmax()],
        "subjects": len(np.unique(cohort.subjects)),
        "windows": len(cohort.y),
        "window_s": window,
        "step_s": step,
        "baseline": cutting.baseline,
        "features": dict(zip(cohort.features, np.isfinite(cohort.values).mean(axis=0).tolist(), strict=True)),
        "comparison": comparison,
        "grad_cam": {label: _grad_cam(guessed, cohort, label, window) for label in cohort.labels} if guessed else None,
        "plots": _draw(folder, cohort, guessed, window, stamp) if folder else [],
        "data": origin,
        "note": ORIGIN_NOTES[origin],
        **each.status,
    }


def _classifiers(names: tuple[str, ...]) -> list[Part]:
    found = [part for name in names for part in ([NETWORK] if name.casefold() == "cnn" else find_classifiers([name]))]
    if NETWORK in found and find_spec("torch") is None:
        raise InputError(
            "The network needs PyTorch. In Holdshort's folder, with its environment active, run: "
            'python -m pip install -e ".[network]"'
        )
    return list(dict.fromkeys(found))


def _windows(
    sittings: list[Sitting], cutting: Cutting, wanted: tuple[str, ...], raw_only: bool, warnings: list[str], jobs: int
) -> list[Window]:
    """Those that can be scored. Features need a signal that passes its checks; the network alone needs only samples."""
    if not (present := sorted({stretch.label for sitting in sittings for stretch in sitting.stretches})):
        raise InputError(
            "These recordings have no sensor signals in a rest or a game. Add them with `holdshort attach`."
        )
    for label in (label for label in (cutting.baseline, *wanted) if label is not None and label not in present):
        raise InputError(f"Nothing has the label {label!r}. The labels are {listed(present)}.")
    sittings = [sitting for sitting in sittings if sitting.stretches]
    cut = run_all(windows_of, [(sitting, cutting) for sitting in sittings], "Measuring windows", jobs)
    if lacking := [sitting.name for sitting, own in zip(sittings, cut, strict=True) if own is None]:
        warnings.append(f"Left out, with no usable {cutting.baseline} to measure against: {listed(lacking)}.")
    every = [window for own in cut for window in own or () if window.label in (wanted or present)]
    every = shared_by_labels(every, warnings)
    windows = [window for window in every if (window.channels if raw_only else window.features)]
    if len(windows) < len(every):
        warnings.append(f"{len(every) - len(windows)} of {len(every)} windows have no usable signal, and are left out.")
    people = Counter(label for _, label in {(window.subject, window.label) for window in windows})
    if rare := [label for label in wanted or present if people[label] < 2]:
        warnings.append(f"Not scored, since fewer than two people have a whole window of it: {listed(rare)}.")
    windows = [window for window in windows if window.label not in rare]
    subjects, labels = {window.subject for window in windows}, {window.label for window in windows}
    if len(subjects) < LEAST_SUBJECTS or len(labels) < 2:
        raise InputError(
            f"Validating on unseen people needs {LEAST_SUBJECTS} subjects and two labels with usable windows of "
            f"{cutting.window_s:g} s, and there are {len(subjects)} and {len(labels)}. {' '.join(warnings[-3:])}"
        )
    return windows


def _cautions(sittings: list[Sitting], cohort: Cohort, cutting: Cutting, parts: list[Part]) -> list[str]:
    found = []
    if (people := len(np.unique(cohort.subjects))) < FEW_SUBJECTS:
        found.append(f"With only {people} subjects, these figures are uncertain.")
    timed = (sitting.order(cohort.labels) or [] for sitting in sittings)
    orders = Counter(tuple(stretch.label for stretch in own) for own in timed if len(own) > 1)
    for order, count in orders.most_common(1):
        if count >= max(LEAST_SUBJECTS, _MOSTLY * orders.total()) and len(set(order)) == len(order):
            found.append(
                f"In {count} of {orders.total()} sittings the labels come in the order {', '.join(order)}, so a drift "
                "of the signals over time can pass for a difference between them. Vary the order between people."
            )
    if cutting.baseline in cohort.labels and (bent := [part.name for part in parts if part.name not in _LINEAR]):
        found.append(
            f"{', '.join(bent)} can score by noticing that windows of {cutting.baseline} lie nearer to the baseline, "
            "whichever way the others differ. A linear classifier such as logistic cannot."
        )
    return found


def _grad_cam(guessed: Guessed, cohort: Cohort, label: str, window_s: float) -> GradCam:
    rows = cohort.y == cohort.labels.index(label)
    means = {name: maps[rows].mean(axis=0) for name, maps in guessed.maps.items()}
    total = np.sum(list(means.values()), axis=0)
    t_s, peak = (np.arange(len(total)) + 0.5) * window_s / len(total), total.argmax()
    return {
        "peak_s": float(t_s[peak]),
        "channel": max(means, key=lambda name: float(means[name][peak] - np.median(means[name]))),
        "t_s": t_s.tolist(),
        "mean": {name: own.tolist() for name, own in means.items()},
    }


def _draw(folder: Path, cohort: Cohort, guessed: Guessed | None, window_s: float, stamp: str) -> list[str]:
    from holdshort.reporting import pictures  # Brings in matplotlib.

    y, names, labels = cohort.y, cohort.features, cohort.labels
    drawn: dict[str, pictures.Drawing] = {}
    if names:
        units = "less their baseline" if cohort.relative else "as measured"
        drawn["distributions"] = partial(
            pictures.distributions, distributions_of(cohort.values, y, names), labels, units
        )
        drawn["tree"] = partial(pictures.tree, tree_of(cohort.filled(y >= 0), y, names), labels, units)
    if guessed:
        right = np.flatnonzero(guessed.classes == y)
        drawn["grad-cam"] = partial(pictures.grad_cam, cohort.channels, guessed.maps, y, right, labels, window_s)
    return pictures.save_pictures(folder, drawn, stamp)
