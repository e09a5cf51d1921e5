"""A lab's own classifier. Nothing is pickled: the model keeps the training rows, and it is fitted on them again."""

import warnings
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from classifiers.models.predictors import Parameters, Predictor, logit
from holdshort_base.arrays import Bools, Floats, Ints
from holdshort_base.parts.faults import FAULTS, PartError, nonsense, raised
from holdshort_base.parts.kind import PartKind
from holdshort_base.parts.part import Part

KIND = "refitted"  # Of its predictor, in the model file.
MOST_ROWS = 10_000
_WITNESSES = 8


class Classifier(Protocol):
    """A scikit-learn estimator will do. Rows are strokes and columns features; the label 1 is unfamiliar."""

    def predict_proba(self, x: Floats) -> ArrayLike:
        """For each row, the probabilities of the labels 0 and 1."""

    def fit(self, x: Floats, y: Ints) -> object:
        """The same rows must always give the same fit."""


CLASSIFIERS = PartKind[Classifier]("classifier", Classifier, {})


def make(part: Part) -> Classifier:
    estimator = CLASSIFIERS.make(part)
    if hasattr(estimator, "get_params") and hasattr(estimator, "set_params"):
        settings = estimator.get_params().items()
        estimator.set_params(**{key: 0 for key, value in settings if key.endswith("random_state") and value is None})
    return estimator


def export(fitted: Classifier, x: Floats, y: Bools) -> dict[str, object]:
    scores = _predictor(fitted)(x[:_WITNESSES])
    return {"kind": KIND, "points": x.tolist(), "labels": y.astype(int).tolist(), "first": scores.tolist()}


def fit(estimator: Classifier, x: Floats, y: Bools | Ints) -> Classifier:
    try:
        estimator.fit(x.copy(), y.astype(int))
    except FAULTS as error:
        raise raised(error, estimator) from None
    return estimator


def refit(part: Part, parameters: Parameters) -> Predictor:
    x = np.array(parameters["points"], dtype=float)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Whatever there is to say was said at calibration.
        predict = _predictor(fit(make(part), x, np.array(parameters["labels"], dtype=bool)))
    if not np.allclose(predict(x[:_WITNESSES]), np.array(parameters["first"]), rtol=1e-6, atol=1e-6):
        raise PartError(
            f"{part.origin}: {part.name}, fitted again on the same rows, gives other probabilities. Give all its "
            "chance a fixed seed; or, if a library has changed, calibrate again."
        )
    return predict


def _predictor(fitted: Classifier) -> Predictor:
    def predict(x: Floats) -> Floats:
        try:
            answer = fitted.predict_proba(x.copy())
        except FAULTS as error:
            raise raised(error, fitted) from None
        try:
            p = np.asarray(answer, dtype=float)
        except (TypeError, ValueError):
            p = np.empty(0)
        if p.shape != (len(x), 2) or not (np.abs(p - 0.5) <= 0.5 + 1e-9).all():
            raise nonsense(fitted, "predict_proba", answer, "two probabilities for each row, of the labels 0 and 1")
        return logit(p[:, 1])

    return predict
