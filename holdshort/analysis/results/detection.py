"""How well each model told a group's levels apart."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from classifiers.evaluation.accuracy import Truth, advice, balanced_mean, evaluate
from classifiers.evaluation.scoring import Scored
from classifiers.models.model import Model
from classifiers.models.table import StrokeTable
from classifiers.models.validation import Judgement
from classifiers.training.verdict import rivals
from holdshort.analysis.measures.stretches import difficult_labels
from holdshort.analysis.rescoring import Rescored, judge, positive_label
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.result_types import JudgedModel
from holdshort.analysis.rivals import task_rivals
from holdshort_base.arrays import Bools
from holdshort_base.errors import InputError


class Models:
    """The distinct models of a report, numbered as they are met."""

    def __init__(self, readings: Sequence[Reading], given: Model | None) -> None:
        marks = {reading.manifest.id: reading.facts["model"] for reading in readings if reading.model}
        live = {reading.facts["model"]: reading.model for reading in readings if reading.model}
        names = {mark: f"live model {at}" if len(live) > 1 else "the live model" for at, mark in enumerate(live, 1)}
        self.given = given
        self.by_name = {names[mark]: model for mark, model in live.items()}
        self.live_name = {session: names[mark] for session, mark in marks.items()}
        if given:
            self.by_name["the re-scoring model"] = given

    def judged(self, reading: Reading) -> str | None:
        return "the re-scoring model" if self.given else self.live_name.get(reading.manifest.id)


def judge_group(group: Group, models: Models, positive: str | None) -> None:
    """Its results gain `classifier`, with one entry a model."""
    by_model: dict[str, list[Reading]] = {}
    for reading in group.readings:
        if reading.predicted and (name := models.judged(reading)):
            by_model.setdefault(name, []).append(reading)
    for name, readings in by_model.items():
        try:
            result = _judged(group, name, models.by_name[name], readings, positive)
        except InputError as error:
            group.warnings.append(str(error))
            continue
        result["source"] = "rescored" if models.given else "live"
        group.results["classifier"].append(result)
        # That strokes were made with help is the design, and no fault, when the model is the one that gave it.
        group.warnings += [note for note in result["cautions"] if models.given or "made with help" not in note]


def _judged(group: Group, name: str, model: Model, readings: Sequence[Reading], positive: str | None) -> JudgedModel:
    each = [reading.scored for reading in readings if reading.scored]
    scored = Scored(**{key: np.concatenate([vars(item)[key] for item in each]) for key in vars(each[0])})
    table, notes = StrokeTable.join([reading.strokes for reading in readings]), list[str]()
    item = Rescored(name, model, table, scored)
    judged = judge(item, positive, notes, [reading.folder.name for reading in readings])
    if model.provenance.data in ("simulated", "mixed") and not group.simulated:
        notes.append(f"{name.capitalize()} was fitted on simulated players, and these subjects are people.")
    result = cast(JudgedModel, {**judged, "positive": positive_label(item, positive), "cautions": notes})
    unaided = np.concatenate([_unaided(reading) for reading in readings])
    if (kept := unaided[scored.rows]).any() and not kept.all():
        rows = scored.rows & unaided
        truth, p_state = Truth.of(table, rows, result["positive"]), scored.p_state[kept]
        advised = advice(truth.blocks, p_state, model.thresholds)
        result["unassisted"] = cast(Judgement, evaluate(truth, scored.p_stroke[kept], p_state, advised))
        result["unassisted"]["rivals"] = rivals(truth, {name: own[rows] for name, own in task_rivals(table).items()})
    return result


def unaided_accuracy(reading: Reading, positive: str | None) -> dict[str, float]:
    """One subject's balanced accuracy in %, of the detector and of its rival, in the games that showed no help.

    Help mends the very failures that the rival goes by, so a contest under help would flatter the detector.
    """
    table, scored, unaided = reading.strokes, reading.scored, _unaided(reading)
    if scored is None or not (rows := scored.rows & unaided).any():
        return {}
    truth = np.isin(table.label[rows], [positive] if positive else list(difficult_labels(reading.manifest.plan)))
    beliefs = {"detector": scored.p_state[unaided[scored.rows]]}
    beliefs |= {name: own[rows] for name, own in task_rivals(table).items() if name == "performance"}
    shares = {name: balanced_mean(truth, (own > 0.5) == truth) for name, own in beliefs.items()}
    return {name: 100 * share for name, share in shares.items() if share is not None}


def _unaided(reading: Reading) -> Bools:
    """The strokes of the games in which no help could be shown."""
    plan = reading.manifest.plan
    return np.isin(reading.strokes.block, [b.name for b in plan.games if not (plan.shows_help and b.help)])
