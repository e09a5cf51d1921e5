"""The published method's own validation: resubstitution, and stratified 10-fold over strokes."""

from dataclasses import replace

import numpy as np
from sklearn.model_selection import StratifiedKFold

from classifiers.evaluation.accuracy import confusion
from classifiers.models.validation import PublishedFigures
from classifiers.training.fitting import Inputs, Recipe, fit_scorer

FOLDS = 10


def figures(recipe: Recipe, inputs: Inputs) -> PublishedFigures:
    """As the study reports them, with and without duration. Its folds put one person on both sides."""
    usable = inputs.usable
    fitted = inputs.log_odds(fit_scorer(recipe, inputs, usable), usable) > 0
    kept = [index for index, name in enumerate(inputs.features) if name != "duration"]
    reduced = replace(
        inputs,
        features=tuple(inputs.features[index] for index in kept),
        relative=(False,) * len(kept),
        values=inputs.values[:, kept],
        baselines=inputs.baselines[:, kept],
    )
    return {
        "resubstitution_error": float(np.mean(fitted != inputs.y[usable])),
        "confusion": confusion(inputs.y[usable], fitted),
        "ten_fold_accuracy": _ten_fold(recipe, inputs),
        "ten_fold_without_duration": _ten_fold(recipe, reduced) if 0 < len(kept) < len(inputs.features) else None,
    }


def _ten_fold(recipe: Recipe, inputs: Inputs) -> float:
    rows = np.flatnonzero(inputs.usable)
    y, right = inputs.y[rows], 0
    splitter = StratifiedKFold(min(FOLDS, int(y.sum()), int((~y).sum())), shuffle=True, random_state=0)
    for split in splitter.split(rows, y):
        train, test = (np.isin(np.arange(len(inputs.y)), rows[part]) for part in split)
        right += int(((inputs.log_odds(fit_scorer(recipe, inputs, train), test) > 0) == inputs.y[test]).sum())
    return right / len(rows)
