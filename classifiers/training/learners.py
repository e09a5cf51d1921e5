"""The classifiers by name: how each is built, what is tuned, and how a fitted one becomes plain parameters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from pydantic import JsonValue
from sklearn.base import BaseEstimator
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from classifiers.models import lab_classifier
from classifiers.training.estimators import DiagonalDiscriminant, KernelNaiveBayes, ProbabilisticNetwork
from holdshort_base.arrays import Bools, Floats
from holdshort_base.errors import InputError
from holdshort_base.parts.faults import UnknownPart
from holdshort_base.parts.part import Part

Parameters = dict[str, object]
_EQUAL: Parameters = {"priors": [0.5, 0.5]}
_BALANCED: Parameters = {"class_weight": "balanced"}


@dataclass(frozen=True)
class Learner:
    make: Callable[[], BaseEstimator]
    export: Callable[[BaseEstimator, Floats, Bools], Parameters]  # From the estimator, and the rows it was fitted on.
    robust: Parameters = field(default_factory=dict)  # Settings that the robust preset changes.
    grid: dict[str, list[JsonValue]] = field(default_factory=dict)
    needs_scaling: bool = False
    most_rows: int | None = None  # Beyond this it is fitted on an even sample, which bounds its cost.

    def settings(self, tune: bool) -> list[dict[str, JsonValue]]:
        grid = self.grid if tune else {}
        return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def _linear(fitted: LinearDiscriminantAnalysis | LogisticRegression, *_: object) -> Parameters:
    return {"kind": "linear", "weights": fitted.coef_[0].tolist(), "offset": float(fitted.intercept_[0])}


def _prior_log_odds(fitted: BaseEstimator) -> float:
    return float(np.log(fitted.priors_[1] / fitted.priors_[0]))


def _gaussian(fitted: BaseEstimator, rotations: Sequence[Floats], variances: Sequence[Floats]) -> Parameters:
    return {
        "kind": "gaussian",
        "means": fitted.means_.tolist(),
        "whitening": [(axes / np.sqrt(own)).tolist() for axes, own in zip(rotations, variances, strict=True)],
        "offset": _prior_log_odds(fitted) + 0.5 * float(np.log(variances[0] / variances[1]).sum()),
    }


def _quadratic(fitted: QuadraticDiscriminantAnalysis, *_: object) -> Parameters:
    return _gaussian(fitted, fitted.rotations_, fitted.scalings_)


def _diagonal(fitted: DiagonalDiscriminant, *_: object) -> Parameters:
    return _gaussian(fitted, [np.eye(fitted.n_features_in_)] * 2, list(fitted.variances_))


def _kernel_density(fitted: KernelNaiveBayes, *_: object) -> Parameters:
    points = [own.tolist() for own in fitted.points_]
    return {
        "kind": "kernel-density",
        "points": points,
        "widths": fitted.widths_.tolist(),
        "offset": _prior_log_odds(fitted),
    }


def _trees(fitted: DecisionTreeClassifier | RandomForestClassifier, *_: object) -> Parameters:
    trees = [
        {
            "feature": tree.feature.tolist(),
            "threshold": tree.threshold.tolist(),
            "left": tree.children_left.tolist(),
            "right": tree.children_right.tolist(),
            "share": (tree.value[:, 0, 1] / tree.value[:, 0].sum(axis=1)).tolist(),
        }
        for tree in (member.tree_ for member in getattr(fitted, "estimators_", [fitted]))
    ]
    return {"kind": "trees", "trees": trees}


def _support_vectors(fitted: SVC, *_: object) -> Parameters:
    return {
        "kind": "support-vectors",
        "vectors": fitted.support_vectors_.tolist(),
        "weights": fitted.dual_coef_[0].tolist(),
        "gamma": fitted.gamma,
        "offset": float(fitted.intercept_[0]),
    }


def _neighbours(fitted: KNeighborsClassifier, x: Floats, y: Bools) -> Parameters:
    return {
        "kind": "neighbours",
        "points": x.tolist(),
        "labels": y.astype(int).tolist(),
        "k": min(fitted.n_neighbors, len(x)),
    }


def _parzen(fitted: ProbabilisticNetwork, *_: object) -> Parameters:
    return {"kind": "parzen", "points": [own.tolist() for own in fitted.points_], "sigma": fitted.sigma}


def _network(fitted: MLPClassifier, *_: object) -> Parameters:
    weights, biases = ([layer.tolist() for layer in part] for part in (fitted.coefs_, fitted.intercepts_))
    return {"kind": "network", "weights": weights, "biases": biases}


LEARNERS: dict[str, Learner] = {
    "lda": Learner(LinearDiscriminantAnalysis, _linear, _EQUAL),
    "qda": Learner(
        lambda: QuadraticDiscriminantAnalysis(reg_param=1e-12, tol=0), _quadratic, {**_EQUAL, "reg_param": 1e-3}
    ),
    "dlda": Learner(lambda: DiagonalDiscriminant(pooled=True), _diagonal, _EQUAL),
    "dqda": Learner(DiagonalDiscriminant, _diagonal, _EQUAL),
    "nb": Learner(DiagonalDiscriminant, _diagonal, _EQUAL),
    "kd": Learner(KernelNaiveBayes, _kernel_density, {**_EQUAL, "max_points": 400}),
    "tree": Learner(
        lambda: DecisionTreeClassifier(min_samples_split=10, random_state=0),
        _trees,
        {**_BALANCED, "min_samples_leaf": 0.03},
        {"max_depth": [2, 3, 4, 6, None]},
    ),
    "svm": Learner(
        lambda: SVC(gamma=0.5),  # A kernel of unit width on standardised features, as MATLAB's default is.
        _support_vectors,
        {**_BALANCED, "gamma": 0.08, "C": 2.0},
        {"C": [0.001, 0.1, 1.0, 10.0, 200.0], "gamma": [0.0001, 0.01, 0.1, 1.0, 100.0]},
        needs_scaling=True,
        most_rows=2000,
    ),
    "logistic": Learner(LogisticRegression, _linear, _BALANCED, {"C": [0.01, 0.1, 1.0]}, needs_scaling=True),
    "knn": Learner(
        lambda: KNeighborsClassifier(12),
        _neighbours,
        grid={"n_neighbors": list(range(1, 13))},
        needs_scaling=True,
        most_rows=2000,
    ),
    "pnn": Learner(ProbabilisticNetwork, _parzen, grid={"sigma": [0.25, 0.5, 1.0]}, needs_scaling=True, most_rows=2000),
    "forest": Learner(
        lambda: RandomForestClassifier(50, max_depth=5, random_state=0),
        _trees,
        _BALANCED,
        {"max_depth": [1, 2, 3, 4, 5]},
        most_rows=10_000,
    ),
    "mlp": Learner(
        lambda: MLPClassifier((8,), solver="lbfgs", alpha=3.0, max_iter=150, random_state=0),
        _network,
        grid={"hidden_layer_sizes": [[8], [8, 8], [8, 8, 8]]},
        needs_scaling=True,
        most_rows=10_000,
    ),
}
PUBLISHED = ("lda", "qda", "dlda", "dqda", "nb", "kd", "tree", "svm")


def learner_of(part: Part) -> Learner:
    if part.origin is None:
        return LEARNERS[part.name]
    return Learner(
        lambda: lab_classifier.make(part), lab_classifier.export, needs_scaling=True, most_rows=lab_classifier.MOST_ROWS
    )


def find_classifiers(names: Sequence[str]) -> tuple[Part, ...]:
    """Each is a built-in one's name, `all`, an entry point's name, or a lab's file."""
    found: list[Part] = []
    for name in names:
        if name.casefold() in ("all", *LEARNERS):
            found += [Part(name=known) for known in LEARNERS if name.casefold() in ("all", known)]
            continue
        try:
            found.append(lab_classifier.CLASSIFIERS.find(name, {}, None))
        except UnknownPart:
            raise InputError(
                f"There is no classifier {name!r}. Choose from: {', '.join(LEARNERS)}, or all; or give a Python file."
            ) from None
    return tuple(dict.fromkeys(found))
