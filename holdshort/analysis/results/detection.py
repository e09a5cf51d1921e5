"""How well each model told a group's levels apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from classifiers.evaluation.accuracy import Truth, advice, evaluate
from classifiers.evaluation.scoring import Scored
from classifiers.models.model import Model
from classifiers.models.table import StrokeTable
from holdshort.analysis.rescoring import Rescored, judge, positive_label
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.reading import Reading
from holdshort_base.errors import InputError


class Models:
    """The distinct models of a report, numbered as they are met."""

    def __init__(self, readings: Sequence[Reading], given: Model | None) -> None:
        texts = {reading.manifest.id: reading.model.to_json() for reading in readings if reading.model}
        live = {texts[r.manifest.id]: r.model for r in readings if r.model}
        names = {text: f"live model {at}" if len(live) > 1 else "the live model" for at, text in enumerate(live, 1)}
        self.given = given
        self.by_name = {names[text]: model for text, model in live.items()}
        self.live_name = {session: names[text] for session, text in texts.items()}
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
    results = group.results["classifier"] = []
    for name, readings in by_model.items():
        try:
            result = _judged(group, name, models.by_name[name], readings, positive)
        except InputError as error:
            group.warnings.append(str(error))
            continue
        results.append(result | {"source": "rescored" if models.given else "live"})
        # That strokes were made with help is the design, and no fault, when the model is the one that gave it.
        group.warnings += [note for note in result["cautions"] if models.given or "made with help" not in note]


def _judged(group: Group, name: str, model: Model, readings: Sequence[Reading], positive: str | None) -> dict[str, Any]:
    each = [reading.scored for reading in readings if reading.scored]
    scored = Scored(**{key: np.concatenate([vars(item)[key] for item in each]) for key in vars(each[0])})
    table, notes = StrokeTable.join([reading.strokes for reading in readings]), list[str]()
    item = Rescored(name, model, table, scored)
    result = judge(item, positive, notes, [reading.folder.name for reading in readings])
    if model.provenance.data in ("simulated", "mixed") and not group.simulated:
        notes.append(f"{name.capitalize()} was fitted on simulated players, and these subjects are people.")
    result |= {"positive": positive_label(item, positive), "cautions": notes}
    unhelped = ~np.isin(table.block, [block.name for block in group.plan.blocks if block.help])[scored.rows]
    if group.helps and unhelped.any() and not unhelped.all():
        truth, p_state = Truth.of(table, scored.rows, result["positive"])[unhelped], scored.p_state[unhelped]
        advised = advice(truth.blocks, p_state, model.thresholds)
        result["unassisted"] = evaluate(truth, scored.p_stroke[unhelped], p_state, advised)
    return result
