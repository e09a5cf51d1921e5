"""Fitting one scorer. Everything that it learns, scaling and selection too, comes from the rows it is given."""

import warnings
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from pydantic import JsonValue
from sklearn.exceptions import ConvergenceWarning

from classifiers.evaluation.folds import subject_folds
from classifiers.models import lab_classifier, predictors
from classifiers.models.scorer import Scorer, Transform, complete_rows
from classifiers.models.table import REST, Texts
from classifiers.training import selection
from classifiers.training.estimators import evenly
from classifiers.training.learners import Parameters, learner_of
from holdshort_base.arrays import Bools, Floats
from holdshort_base.parts.part import Part

Selection = Literal["wilks", "forward", "backward", "fisher", "pca"]
_PUBLISHED_UNITS = {"energy": 1e9}
_BACKGROUND_ROWS = 16  # of each class
_ROBUST_LIMIT, _ROBUST_CAP = 4.0, 8.0


@dataclass(frozen=True)
class Recipe:
    classifier: Part
    robust: bool
    settings: dict[str, JsonValue] = field(default_factory=dict)
    select: Selection | None = None


@dataclass(frozen=True)
class Inputs:
    """One set of features over the rows of a cohort."""

    name: str
    features: tuple[str, ...]
    relative: tuple[bool, ...]
    values: Floats
    baselines: Floats
    y: Bools
    subjects: Texts
    sensed: bool = False

    @property
    def usable(self) -> Bools:
        return complete_rows(self.values, self.baselines, self.relative)

    def log_odds(self, scorer: Scorer, rows: Bools) -> Floats:
        return scorer.log_odds(scorer.transform.apply(self.values[rows], self.baselines[rows]))


def fit_scorer(recipe: Recipe, inputs: Inputs, rows: Bools) -> Scorer:
    """A scorer whose probabilities are not yet calibrated."""
    transform = _fit_transform(recipe, inputs, rows)
    x, y = transform.apply(inputs.values[rows], inputs.baselines[rows]), inputs.y[rows]
    projection = _fit_projection(recipe, x, y, inputs.subjects[rows])
    typical = np.vstack([own[evenly(len(own), _BACKGROUND_ROWS)] for own in (x[~y], x[y]) if len(own)])
    predictor = _fit_predictor(recipe, x if projection is None else x @ projection, y)
    return Scorer(
        name=inputs.name,
        transform=transform,
        sensed=inputs.sensed,
        projection=None if projection is None else projection.tolist(),
        predictor=predictor,
        part=recipe.classifier if predictor["kind"] == lab_classifier.KIND else None,
        cap=_ROBUST_CAP if recipe.robust else 1e9,
        background=typical.tolist(),
    )


def _fit_transform(recipe: Recipe, inputs: Inputs, rows: Bools) -> Transform:
    values, width = inputs.values[rows], len(inputs.features)
    knee, rests = np.zeros(width), {}
    if recipe.robust:
        # Far below a magnitude's usual size, the bend gives a logarithm; at a signed feature's, it tames the tails.
        size = np.array([np.median(np.abs(own[own != 0])) if own.any() else 1.0 for own in values.T])
        knee = size * np.where((values >= 0).all(axis=0), 0.2, 2.0)
        if "delay" in inputs.features:
            rests = {"rest": REST, "usual_delay_s": float(size[inputs.features.index("delay")])}
    plain = Transform(
        **rests,
        features=inputs.features,
        relative=inputs.relative,
        knee=tuple(knee.tolist()),
        centre=(0.0,) * width,
        spread=(1.0,) * width,
        limit=1e100,
    )
    if not (recipe.robust or learner_of(recipe.classifier).needs_scaling):
        return _with(plain, spread=[_PUBLISHED_UNITS.get(name, 1.0) for name in inputs.features])
    bent = plain.apply(values, inputs.baselines[rows])
    spread = np.where(np.ptp(bent, axis=0) > 0, bent.std(axis=0), 1.0)
    limit = _ROBUST_LIMIT if recipe.robust else plain.limit
    return _with(plain, centre=bent.mean(axis=0).tolist(), spread=np.maximum(spread, 1e-100).tolist(), limit=limit)


def _with(transform: Transform, **changes: object) -> Transform:
    return Transform.model_validate(transform.model_dump() | changes)


def _fit_predictor(recipe: Recipe, x: Floats, y: Bools) -> Parameters:
    learner, width = learner_of(recipe.classifier), x.shape[1]
    least = min(int(y.sum()), int((~y).sum()))
    varies = least >= 2 and any(np.ptp(own, axis=0).any() for own in (x[y], x[~y]))
    if not varies or (recipe.classifier.name == "qda" and least <= width):
        # Too little to estimate a spread from: go by the nearer class mean, or by nothing if a class is absent.
        gap = x[y].mean(axis=0) - x[~y].mean(axis=0) if least else np.zeros(width)
        middle = x[y].mean(axis=0) - gap / 2 if least else gap
        return {"kind": "linear", "weights": gap.tolist(), "offset": -float(gap @ middle)}
    if learner.most_rows and len(x) > learner.most_rows:
        classes = (np.flatnonzero(y), np.flatnonzero(~y))
        kept = np.concatenate(
            [own[evenly(len(own), max(2, learner.most_rows * len(own) // len(y)))] for own in classes]
        )
        x, y = x[kept], y[kept]
    estimator = learner.make()
    if settings := (learner.robust if recipe.robust else {}) | recipe.settings:
        estimator.set_params(**settings)
    with warnings.catch_warnings(), np.errstate(invalid="ignore", divide="ignore"):
        # Whether a fit that stopped early, or met collinear features, is any good shows on held-out subjects.
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.filterwarnings("ignore", message=".*(collinear|full rank)")
        return learner.export(lab_classifier.fit(estimator, x, y), x, y)


def _fit_projection(recipe: Recipe, x: Floats, y: Bools, subjects: Texts) -> Floats | None:
    width = x.shape[1]
    if recipe.select is None or width == 1 or min(y.sum(), (~y).sum()) < 3:
        return None
    if recipe.select == "pca":
        scale = np.where(x.std(axis=0) > 0, x.std(axis=0), 1.0)
        _, singular, axes = np.linalg.svd((x - x.mean(axis=0)) / scale, full_matrices=False)
        kept = int(np.searchsorted(np.cumsum(singular**2), 0.95 * (singular**2).sum())) + 1
        components: Floats = axes[:kept].T / scale[:, None]
        return components
    folds = subject_folds(subjects, y, 3)

    def held_out_accuracy(columns: list[int]) -> float:
        chosen = np.zeros(len(y), dtype=bool)
        for fold in np.unique(folds):
            held = folds == fold
            fitted = _fit_predictor(recipe, x[~held][:, columns], y[~held])
            own = fitted["kind"] == lab_classifier.KIND
            predict = lab_classifier.refit(recipe.classifier, fitted) if own else predictors.build(fitted, len(columns))
            chosen[held] = predict(x[held][:, columns]) > 0
        return float(chosen[y].mean() + (~chosen[~y]).mean()) / 2

    if recipe.select == "wilks":
        columns = selection.stepwise_wilks(x, y)
    elif recipe.select == "fisher":
        columns = selection.top_fisher(x, y, (width + 1) // 2)
    else:
        columns = (selection.forward if recipe.select == "forward" else selection.backward)(width, held_out_accuracy)
    return np.eye(width)[:, sorted(columns or selection.top_fisher(x, y, 1))]
