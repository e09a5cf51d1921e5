"""Applying a model to a table of strokes, as live play would have."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from classifiers.models.model import Model
from classifiers.models.predictors import sigmoid
from classifiers.models.state import Evidence, beliefs, merge
from classifiers.models.table import StrokeTable
from holdshort_base.arrays import Bools, Floats, Ints
from holdshort_base.errors import InputError


@dataclass(frozen=True)
class Scored:
    rows: Bools  # Which rows of the table were scored. The other arrays hold those alone.
    scorer: Ints
    p_stroke: Floats
    p_state: Floats


class Weighed(NamedTuple):
    rows: Bools
    scorer: Ints
    inputs: list[Floats]  # For each scorer, what its classifier is given of each row that is scored.
    evidence: Evidence


def weigh(model: Model, table: StrokeTable) -> Weighed:
    usual_s, untimed = model.scorers[0].transform.usual_delay_s, table.about("untimed") == 1
    if usual_s and untimed.any():  # Each trial had a clock of its own. Like a rest, such a delay says nothing.
        delays = np.where(untimed, usual_s, table.feature("delay"))
        table = replace(table, features=table.features | {"delay": delays})
    for name in model.required:
        if name not in table.features:
            raise InputError(
                f"The model needs the feature {name!r}, and the strokes have only: {', '.join(table.features)}."
            )
    chosen, inputs, log_odds = np.full(len(table), -1), [], []
    settled = ~table.scorable  # The rows that need no further scorer.
    for index, scorer in enumerate(model.scorers):
        form = scorer.transform
        personal = model.preset == "personal"
        values = table.departures(form.features, model.following) if personal else table.values(form.features)
        baselines = table.baselines(form.features, model.following)
        rows = ~settled & form.accepts(values, baselines) & ((chosen < 0) | (not scorer.sensed))
        inputs.append(np.full(values.shape, np.nan))
        log_odds.append(np.full(len(table), np.nan))
        if rows.any():
            inputs[-1][rows] = form.apply(values[rows], baselines[rows])
            log_odds[-1][rows] = scorer.log_odds(inputs[-1][rows])
        chosen[rows & (chosen < 0)] = index
        if not scorer.sensed or model.state.sensors == "full":
            settled |= rows
    rows = chosen >= 0
    weights, sensed = zip(*((scorer.weight, scorer.sensed) for scorer in model.scorers), strict=True)
    evidence = merge(model.state, [own[rows] for own in log_odds], weights, sensed, table.seconds[rows])
    return Weighed(rows, chosen[rows], [own[rows] for own in inputs], evidence)


def score_table(model: Model, table: StrokeTable) -> Scored:
    return filtered(model, table, weigh(model, table))


def filtered(model: Model, table: StrokeTable, weighed: Weighed) -> Scored:
    rows, scorer, _, evidence = weighed
    blocks = table.blocks[rows]
    p_state = beliefs(model.state, evidence.state, evidence.weight, blocks)
    return Scored(rows, scorer, sigmoid(evidence.of_strokes(model.state.carry, blocks)), p_state)
