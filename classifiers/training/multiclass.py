"""The classifiers on two classes or more, fitted only to be validated: nothing here becomes a model file."""

import warnings

import numpy as np
from sklearn.base import BaseEstimator

from classifiers.models import lab_classifier
from classifiers.training.estimators import evenly
from classifiers.training.learners import learner_of
from holdshort_base.arrays import Floats, Ints
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part

_LIMIT_SD = 4.0


def fit_classes(classifier: Part, x: Floats, y: Ints, robust: bool = True) -> BaseEstimator:
    """With the robust preset's settings, which count every class alike, or else with the published ones."""
    learner = learner_of(classifier)
    estimator, count = learner.make(), len(np.unique(y))
    if settings := learner.robust if robust else {}:
        estimator.set_params(**settings | ({"priors": [1 / count] * count} if "priors" in settings else {}))
    kept = np.argsort(y, kind="stable")[evenly(len(y), learner.most_rows or len(y))]
    with warnings.catch_warnings(action="ignore"), np.errstate(invalid="ignore", divide="ignore"):
        return lab_classifier.fit(estimator, x[kept], y[kept])  # Whether it is any good shows on held-out people.


def guess_classes(classifier: Part, x: Floats, y: Ints, unseen: Floats) -> Ints:
    """The class of each `unseen` row. Scaling too is learned from `x` alone."""
    centre, spread = x.mean(axis=0), np.where(np.ptp(x, axis=0) > 0, x.std(axis=0), 1.0)
    x, unseen = (np.clip((rows - centre) / spread, -_LIMIT_SD, _LIMIT_SD) for rows in (x, unseen))
    classes, index = np.unique(y, return_inverse=True)
    if len(classes) == 1:
        return np.full(len(unseen), classes[0])
    try:
        fitted = fit_classes(classifier, x, index)
        best = np.argmax(fitted.predict_proba(unseen), axis=1) if classifier.origin else fitted.predict(unseen)
    except (ValueError, np.linalg.LinAlgError) as error:
        if classifier.origin:
            raise
        raise InputError(
            f"{classifier.name} cannot be fitted on {len(y)} windows ({error}). Try logistic, or a shorter --step."
        ) from None
    return np.asarray(classes[best])
