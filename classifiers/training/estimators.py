"""The classifiers that scikit-learn lacks, as scikit-learn estimators."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from scipy.special import logsumexp, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from holdshort_base.arrays import Floats, Ints


class _Generative(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Models each class's density, and applies Bayes's rule."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        x, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, index = np.unique(y, return_inverse=True)
        groups = [x[index == label] for label in range(len(self.classes_))]
        self.priors_ = self._priors(np.array([len(group) for group in groups], dtype=float))
        self._fit_densities(groups)
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        x = validate_data(self, X, reset=False, dtype=np.float64)
        result: Floats = softmax(self._log_densities(x) + np.log(self.priors_), axis=1)
        return result

    def predict(self, X: ArrayLike) -> ArrayLike:
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def _priors(self, counts: Floats) -> Floats:
        weights = counts if self.priors is None else np.asarray(self.priors, dtype=float)
        if weights.shape != counts.shape or (weights <= 0).any():
            raise ValueError("priors must hold one positive number for each class")
        result: Floats = weights / weights.sum()
        return result

    def _fit_densities(self, groups: list[Floats]) -> None:
        raise NotImplementedError

    def _log_densities(self, x: Floats) -> Floats:
        raise NotImplementedError


class DiagonalDiscriminant(_Generative):
    """Gaussians with diagonal covariance: for each class (`dqda`, `nb`), or pooled (`dlda`).

    scikit-learn's GaussianNB divides variances by n; the published method divides by n − 1.
    """

    def __init__(self, pooled: bool = False, priors: Sequence[float] | None = None) -> None:
        self.pooled = pooled
        self.priors = priors

    def _fit_densities(self, groups: list[Floats]) -> None:
        self.means_ = np.array([group.mean(axis=0) for group in groups])
        squares = np.array([group.var(axis=0) * len(group) for group in groups])
        freedom = np.array([[len(group) - 1] for group in groups])
        if self.pooled:
            squares, freedom = np.tile(squares.sum(axis=0), (len(groups), 1)), freedom.sum()
        overall = np.vstack(groups).var(axis=0)
        self.variances_ = np.maximum(squares / np.maximum(freedom, 1), np.where(overall > 0, 1e-9 * overall, 1.0))

    def _log_densities(self, x: Floats) -> Floats:
        terms = (x[:, None] - self.means_) ** 2 / self.variances_ + np.log(self.variances_)
        result: Floats = -0.5 * terms.sum(axis=2)
        return result


class KernelNaiveBayes(_Generative):
    """Naive Bayes with a Gaussian kernel density for each class and feature, at MATLAB's default width.

    A class of more than `max_points` is represented by that many evenly spaced quantiles of each feature.
    """

    def __init__(self, priors: Sequence[float] | None = None, max_points: int = 2000) -> None:
        self.priors = priors
        self.max_points = max_points

    def _fit_densities(self, groups: list[Floats]) -> None:
        self.widths_ = np.array([_kernel_widths(group) for group in groups])
        self.points_ = [np.sort(group, axis=0)[evenly(len(group), self.max_points)] for group in groups]

    def _log_densities(self, x: Floats) -> Floats:
        totals = np.zeros((len(x), len(self.points_)))
        for label, (points, widths) in enumerate(zip(self.points_, self.widths_, strict=True)):
            for values, centres, width in zip(x.T, points.T, widths, strict=True):
                exponents = -0.5 * ((values[:, None] - centres) / width) ** 2
                totals[:, label] += np.logaddexp.reduce(exponents, axis=1) - np.log(len(centres) * width)
        return totals


class ProbabilisticNetwork(_Generative):
    """Specht's PNN: a class scores the mean of exp(−‖x − xᵢ‖² / 2σ²) over its points."""

    def __init__(self, sigma: float = 0.5) -> None:
        self.sigma = sigma

    def _priors(self, counts: Floats) -> Floats:
        return np.full(len(counts), 1 / len(counts))

    def _fit_densities(self, groups: list[Floats]) -> None:
        self.points_ = groups

    def _log_densities(self, x: Floats) -> Floats:
        gain = -0.5 / self.sigma**2
        return np.column_stack(
            [logsumexp(gain * cdist(x, points, "sqeuclidean"), axis=1) - np.log(len(points)) for points in self.points_]
        )


def evenly(count: int, most: int) -> Ints:
    """The indices of at most `most` of `count` items, evenly spread."""
    kept = min(count, most)
    return ((np.arange(kept) + 0.5) * count / kept).astype(int)


def _kernel_widths(x: Floats) -> Floats:
    sigma = np.median(np.abs(x - np.median(x, axis=0)), axis=0) / 0.6745
    sigma = np.where(sigma > 0, sigma, np.ptp(x, axis=0))
    return np.where(sigma > 0, sigma * (4 / (3 * len(x))) ** 0.2, 1.0)
