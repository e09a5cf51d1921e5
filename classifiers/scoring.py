"""Applying a model to a table of strokes, as live play would have."""

from dataclasses import dataclass

import numpy as np

from classifiers.arrays import Bools, Floats, Ints
from classifiers.errors import InputError
from classifiers.model import Model
from classifiers.predictors import sigmoid
from classifiers.state import beliefs
from classifiers.table import StrokeTable


@dataclass(frozen=True)
class Scored:
    rows: Bools  # Which rows of the table were scored. The other arrays hold those alone.
    scorer: Ints
    p_stroke: Floats
    p_state: Floats


def score_table(model: Model, table: StrokeTable) -> Scored:
    for name in model.required:
        if name not in table.features:
            raise InputError(
                f"The model needs the feature {name!r}, and the strokes have only: {', '.join(table.features)}."
            )
    chosen, log_odds = np.full(len(table), -1), np.zeros(len(table))
    for index, scorer in enumerate(model.scorers):
        form = scorer.transform
        values, baselines = table.values(form.features), table.baselines(form.features)
        rows = table.scorable & (chosen < 0) & form.accepts(values, baselines)
        if rows.any():
            chosen[rows], log_odds[rows] = index, scorer.log_odds(form.apply(values[rows], baselines[rows]))
    rows = chosen >= 0
    weights = np.array([scorer.weight for scorer in model.scorers])[chosen[rows]]
    return Scored(
        rows, chosen[rows], sigmoid(log_odds[rows]), beliefs(model.state, log_odds[rows], weights, table.blocks[rows])
    )
