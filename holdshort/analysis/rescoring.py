"""Applying models to strokes that were already played, and judging them there."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np

from classifiers.evaluation import transfer
from classifiers.evaluation.accuracy import Truth, advice, by_subject, evaluate, interval
from classifiers.evaluation.scoring import Scored, score_table
from classifiers.models import reconfiguration
from classifiers.models.model import Model, Origin
from classifiers.models.personal import LEAST_BASELINE_STROKES
from classifiers.models.table import UNLABELLED, Column, StrokeTable
from classifiers.models.validation import Interval, Judgement
from classifiers.training import verdict
from holdshort.analysis.rivals import task_rivals
from holdshort.files.tables.writer import write_table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError


class Rescored(NamedTuple):
    name: str
    model: Model
    table: StrokeTable
    scored: Scored


class Judged(Judgement):
    """A model's figures on strokes that were already played."""

    model: str
    preset: str
    classifier: str
    fitted_on: Origin
    calibration_overlap: list[str]  # The subjects here whose strokes it was fitted on.
    scorers: dict[str, int]  # How many strokes went to each.


class Difference(TypedDict):
    gain: float | None
    gain_ci: Interval


class Compared(TypedDict):
    """The gain in balanced accuracy of `model` over the model that it is set `against`."""

    model: str
    against: str
    stroke: Difference
    state: Difference


def rescore(name: str, model: Model, table: StrokeTable) -> Rescored:
    return Rescored(name, model, table, score_table(model, table))


def judge(item: Rescored, positive: str | None, warnings: list[str], sources: Sequence[str] = ()) -> Judged:
    """A model's figures on these strokes. What makes them less than they seem goes into `warnings`."""
    name, model, table, scored = item
    if model.preset == "personal" and (
        unknown := set(table.subject.tolist()) - set(table.subject[scored.rows].tolist())
    ):
        warnings.append(
            f"{len(unknown)} subjects are not scored: `personal` needs {LEAST_BASELINE_STROKES} strokes labelled "
            "practice, each with a delay, earlier in the same session."
        )
    elif not scored.rows.any():
        warnings.append(f"{name} could score no stroke: each is practice, the first of its block, or lacks a feature.")
    truth = _truth(item, positive)
    if UNLABELLED in table.label[scored.rows]:
        warnings.append("Unlabelled strokes count as familiar here. Their predictions hold; the accuracies do not.")
    if len(labels := np.unique(table.label[scored.rows])) > 2:
        warnings.append(f"Of the labels {', '.join(labels[:12])}, all but the unfamiliar one count as familiar.")
    if seen := transfer.shared_subjects(model, table, sources):
        warnings.append(
            f"{len(seen)} of these subjects were in the calibration of {name} ({', '.join(seen[:5])}"
            f"{', ...' if len(seen) > 5 else ''}), so its figures here flatter it."
        )
    elif model.provenance.levels and (
        alike := set(table.subject[table.about("level") != ""].tolist()) & set(model.provenance.ids)
    ):
        warnings.append(
            f"The ID {min(alike)} also occurs, with other strokes, among those that {name} was fitted on. If that is "
            "the same person, the figures here flatter it."
        )
    if lacking := int((table.scorable & ~scored.rows).sum()):
        warnings.append(f"{lacking} strokes lack a feature that {name} needs, and are not scored.")
    used = {scorer.name: int((scored.scorer == index).sum()) for index, scorer in enumerate(model.scorers)}
    if fallen := len(truth.y) - used[model.scorers[0].name]:
        others = "; ".join(f"{key}: {count}" for key, count in list(used.items())[1:] if count)
        warnings.append(f"For {fallen} strokes, {name} lacked a signal, column or baseline, and fell back ({others}).")
    warnings += transfer.warnings(model, name, table, scored.rows)
    rivals = verdict.rivals(truth, {key: own[scored.rows] for key, own in task_rivals(table).items()}, subjects=True)
    if confounded := verdict.is_confounded(rivals):
        warnings.append(verdict.confound_warning(rivals))
    if assisted := int(table.assisted[scored.rows].sum()):
        warnings.append(
            f"{assisted} strokes were made with help. They are scored as played: the help that the subject saw "
            "stays what it was, whatever a model would have decided."
        )
    return {
        "model": name,
        "preset": model.preset,
        "classifier": model.classifier,
        "fitted_on": model.provenance.data,
        "calibration_overlap": seen,
        "scorers": used,
        **evaluate(truth, scored.p_stroke, scored.p_state, advice(truth.blocks, scored.p_state, model.thresholds)),
        "rivals": rivals,
        "confounded": confounded,
        "by_subject": by_subject(truth, scored.p_stroke, scored.p_state),
        "reconfiguration": reconfiguration.analyse(truth.decisions_by_game(scored.p_stroke > 0.5)),
    }


def compare(first: Rescored, other: Rescored, positive: str | None) -> Compared:
    """The gain in balanced accuracy of `other` over `first`, on the strokes that both scored."""
    both = first.scored.rows & other.scored.rows
    truth = _truth(first, positive)[both[first.scored.rows]]

    def difference(before: Floats, after: Floats) -> Difference:
        old, new = ((p > 0.5) == truth.y for p in (before[both[first.scored.rows]], after[both[other.scored.rows]]))
        low, high = interval(truth, new.astype(float) - old, 0.975) if both.any() else (None, None)
        return {"gain": None if low is None or high is None else (low + high) / 2, "gain_ci": [low, high]}

    return {
        "model": other.name,
        "against": first.name,
        "stroke": difference(first.scored.p_stroke, other.scored.p_stroke),
        "state": difference(first.scored.p_state, other.scored.p_state),
    }


def write_predictions(path: Path, items: Sequence[Rescored], name_models: bool) -> int:
    """One row a scored stroke. Returns how many."""
    simulated = any(item.table.data in ("simulated", "mixed") for item in items)
    rows = []
    for name, _, table, scored in items:
        columns: list[Column] = [table.subject[scored.rows], table.block[scored.rows], table.label[scored.rows]]
        columns += [scored.p_stroke, scored.p_state]
        columns += [np.full(len(scored.p_state), name)] if name_models else []
        columns += [table.origin[scored.rows] == "simulated"] if simulated else []
        columns += [table.numbers[scored.rows]]
        rows += list(zip(*(column.tolist() for column in columns), strict=True))
    header = ["subject", "block", "label", "p_stroke", "p_state", *["model"] * name_models, *["simulated"] * simulated]
    write_table(path, [*header, "stroke"], rows)
    return len(rows)


def _truth(item: Rescored, positive: str | None) -> Truth:
    return Truth.of(item.table, item.scored.rows, positive_label(item, positive))


def positive_label(item: Rescored, positive: str | None) -> str:
    labels = set(item.table.label[item.scored.rows].tolist())
    usual = "difficult" if labels <= {"easy", "difficult"} else item.model.positive
    chosen = positive or (usual if usual in labels else item.table.labs_label(item.scored.rows) or usual)
    if chosen not in labels and len(labels) > 1:
        raise InputError(
            f"No scored stroke has the label {chosen!r}. The labels are {', '.join(sorted(labels)[:12])}. "
            "Say which is the unfamiliar one with --positive LABEL."
        )
    return chosen
