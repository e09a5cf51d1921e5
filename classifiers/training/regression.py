"""Continuous workload: predicting ratings from features, for people the model has not seen."""

from collections.abc import Callable, Sequence
from typing import NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from sklearn.base import BaseEstimator
from sklearn.linear_model import BayesianRidge, LinearRegression
from sklearn.svm import NuSVR

from holdshort_base.arrays import Floats, Ints
from holdshort_base.errors import InputError

MODELS: dict[str, Callable[[], BaseEstimator]] = {
    "least_squares": LinearRegression,
    "nu_svr": lambda: NuSVR(kernel="rbf", C=1.0, nu=0.5),
    "bayesian_linear": BayesianRidge,
}
MAX_FOLDS = 24
MAX_SVR_ROWS = 1_500  # Its time grows with the square of the rows or worse.
FEW_SUBJECTS = 5


class HeldOutError(TypedDict):
    rmse: float
    rmse_ci95: list[float]
    rmse_by_subject: dict[str, float]
    predictions: list[float | None]  # One for each row.
    gain: NotRequired[float]  # The constant's RMSE less this one. The constant itself has none.
    gain_ci95: NotRequired[list[float]]
    beats_constant: NotRequired[bool]


class Regression(TypedDict):
    features: list[str]
    subjects: int
    rows: int
    folds: int
    constant: HeldOutError
    models: dict[str, HeldOutError]
    best: str | None  # Of those that beat the constant.
    warnings: list[str]


def validate_regression(
    x: Floats, ratings: Floats, subjects: ArrayLike, names: Sequence[str], seed: int = 0
) -> Regression:
    """Held-out error of each model beside a constant predictor, for ratings scaled to 0–1.

    An RMSE is the mean of the subjects' own RMSEs. A model beats the constant when the 95% interval of
    its gain over subjects lies above zero. Rows without a rating are not used, and get no prediction.
    """
    x, ratings = np.asarray(x, dtype=float), np.asarray(ratings, dtype=float)
    rated = np.flatnonzero(~np.isnan(ratings))
    y = ratings[rated]
    people, person = np.unique(np.asarray(subjects)[rated], return_inverse=True)
    if len(people) < 2:
        raise InputError("Workload regression needs ratings from at least two subjects. Add more subjects.")
    if y.min() < 0 or y.max() > 1:
        raise InputError(f"Ratings run from {y.min():g} to {y.max():g}. Scale them to lie between 0 and 1.")
    if x.shape != (len(ratings), len(names)):
        raise ValueError("x needs one row a rating and one column a name.")

    folds = min(len(people), MAX_FOLDS)
    predictions = _held_out(x[rated], y, person % folds, np.random.default_rng(seed))
    errors = {
        name: np.sqrt(np.bincount(person, (values - y) ** 2) / np.bincount(person))
        for name, values in predictions.items()
    }
    results: dict[str, HeldOutError] = {}
    for name, values in predictions.items():
        by_row = dict(zip(rated.tolist(), values.tolist(), strict=True))
        results[name] = {
            "rmse": float(errors[name].mean()),
            "rmse_ci95": [max(0.0, limit) for limit in _interval(errors[name])],
            "rmse_by_subject": dict(zip(map(str, people), errors[name].tolist(), strict=True)),
            "predictions": [by_row.get(row) for row in range(len(ratings))],
        }
        if name in MODELS:
            gain = errors["constant"] - errors[name]
            low, high = _interval(gain)
            results[name] |= {"gain": float(gain.mean()), "gain_ci95": [low, high], "beats_constant": low > 1e-9}

    winners = [name for name in MODELS if results[name]["beats_constant"]]
    warnings = []
    if not winners:
        warnings.append("No model predicts the ratings of new subjects reliably better than a constant does.")
    if len(people) < FEW_SUBJECTS:
        warnings.append(f"The regression rests on only {len(people)} subjects.")
    if len(rated) < len(ratings):
        warnings.append(f"{len(ratings) - len(rated)} of {len(ratings)} rows have no rating and are left out.")
    return {
        "features": list(names),
        "subjects": len(people),
        "rows": len(rated),
        "folds": folds,
        "constant": results.pop("constant"),
        "models": results,
        "best": min(winners, key=lambda name: errors[name].mean(), default=None),
        "warnings": warnings,
    }


def _held_out(x: Floats, y: Floats, fold: Ints, rng: np.random.Generator) -> dict[str, Floats]:
    predictions: dict[str, Floats] = {name: np.empty(len(y)) for name in ("constant", *MODELS)}
    for held in np.unique(fold):
        train, test = np.flatnonzero(fold != held), np.flatnonzero(fold == held)
        z = _scale(x, train)
        for values in predictions.values():
            values[test] = y[train].mean()
        if not z.shape[1] or np.ptp(y[train]) == 0:
            continue  # With nothing to learn, every model is the constant.
        for name, make in MODELS.items():
            is_capped = name == "nu_svr" and len(train) > MAX_SVR_ROWS
            rows = rng.choice(train, MAX_SVR_ROWS, replace=False) if is_capped else train
            predictions[name][test] = np.clip(make().fit(z[rows], y[rows]).predict(z[test]), 0, 1)
    return predictions


def _scale(x: Floats, train: Ints) -> Floats:
    """Standard scores by the training rows alone. Gaps get the mean; columns that do not vary are dropped."""
    columns = []
    for column in x.T:
        known = column[train][np.isfinite(column[train])]
        if len(known) and known.min() < known.max():
            columns.append(np.where(np.isfinite(column), (column - known.mean()) / known.std(), 0.0))
    return np.array(columns).reshape(len(columns), len(x)).T


def _interval(values: Floats) -> list[float]:
    margin = stats.t.isf(0.025, len(values) - 1) * values.std(ddof=1) / np.sqrt(len(values))
    return [float(values.mean() - margin), float(values.mean() + margin)]
