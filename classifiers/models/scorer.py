"""One fitted path from a stroke's features to evidence: transform, classifier, probability calibration."""

from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from classifiers.models import lab_classifier, predictors
from holdshort_base.arrays import Bools, Floats
from holdshort_base.parts.part import Part
from holdshort_base.schema import Schema


def complete_rows(values: Floats, baselines: Floats, relative: tuple[bool, ...]) -> Bools:
    """The rows that have every feature, and a baseline for each that needs one."""
    return np.asarray((np.isfinite(values) & (np.isfinite(baselines) | ~np.array(relative))).all(axis=1))


class Transform(Schema):
    """How raw features become the classifier's inputs."""

    features: tuple[str, ...] = Field(min_length=1)
    relative: tuple[bool, ...]  # Whether the subject's own baseline is subtracted.
    knee: tuple[NonNegativeFloat, ...]  # asinh(x / knee) is a logarithm that is safe at zero; 0 leaves x as it is.
    centre: tuple[float, ...]
    spread: tuple[PositiveFloat, ...]
    limit: PositiveFloat  # No one feature counts as further out than this.
    # A delay of so many times the usual one is a rest, and counts as usual. With no baseline, the cohort's is usual.
    rest: PositiveFloat | None = None
    usual_delay_s: NonNegativeFloat = 0.0

    @model_validator(mode="after")
    def _one_value_a_feature(self) -> Self:
        if {len(v) for v in (self.relative, self.knee, self.centre, self.spread)} != {len(self.features)}:
            raise ValueError("every list must hold one value for each feature")
        return self

    @cached_property
    def _arrays(self) -> tuple[Bools, Floats, Bools, Floats, Floats]:
        knee = np.array(self.knee)
        divisor = np.where(knee > 0, knee, 1.0)
        return knee > 0, divisor, np.array(self.relative), np.array(self.centre), np.array(self.spread)

    def accepts(self, values: Floats, baselines: Floats) -> Bools:
        return complete_rows(values, baselines, self.relative)

    def apply(self, values: Floats, baselines: Floats) -> Floats:
        bent, divisor, relative, centre, spread = self._arrays
        both = np.array([values, np.where(relative, baselines, 0.0)])
        if self.rest and "delay" in self.features:
            at = self.features.index("delay")
            delays, usual = both[0, :, at], both[1, :, at] if self.relative[at] else self.usual_delay_s
            np.copyto(delays, usual, where=(delays > self.rest * usual) & (usual > 0))
        both = np.where(bent, np.arcsinh(both / divisor), both)
        result: Floats = np.minimum(np.maximum((both[0] - both[1] - centre) / spread, -self.limit), self.limit)
        return result


class Scorer(Schema):
    name: str
    transform: Transform
    sensed: bool = False  # Whether it needs a sensor.
    projection: tuple[tuple[float, ...], ...] | None = None  # Feature selection or PCA, as a matrix.
    predictor: dict[str, object]
    part: Part | None = None  # A lab's classifier. `predictor` then holds the rows that it is fitted on again.
    cap: PositiveFloat = 1e9  # The classifier's own score counts up to this size.
    slope: NonNegativeFloat = 1.0
    intercept: float = Field(default=0.0, ge=-1e100, le=1e100)
    weight: float = Field(default=1.0, ge=0, le=10)  # How much one stroke's evidence counts in the filter.
    background: tuple[tuple[float, ...], ...]  # Typical inputs, against which explanations are measured.

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.part:  # Trying it would run the lab's code.
            self._require_rows()
            return self
        try:
            inputs, ones = np.array(self.background), np.ones((2, len(self.transform.features)))
            with np.errstate(all="raise", under="ignore"):
                tried = np.vstack([inputs[:1], self.transform.apply(ones * [[0], [1e9]], ones)])
                usable = (np.abs(self.log_odds(tried)) < 1e200).all()
        except (KeyError, IndexError, TypeError, ArithmeticError) as error:
            raise ValueError(f"the predictor's parameters are incomplete or out of range ({error})") from error
        if not usable:
            raise ValueError("the predictor does not fit its features")
        return self

    def _require_rows(self) -> None:
        try:
            points, labels, first = (
                np.array(self.predictor[key], dtype=float) for key in ("points", "labels", "first")
            )
        except (KeyError, TypeError) as error:
            raise ValueError(f"the training rows are incomplete ({error})") from error
        if points.ndim != 2 or labels.shape != (len(points),) or first.ndim != 1 or not self.background:
            raise ValueError("the training rows are incomplete")

    @cached_property
    def _predict(self) -> predictors.Predictor:
        matrix = None if self.projection is None else np.array(self.projection)
        width = len(self.transform.features) if matrix is None else matrix.shape[1]
        predict = (
            lab_classifier.refit(self.part, self.predictor) if self.part else predictors.build(self.predictor, width)
        )
        return predict if matrix is None else lambda inputs: predict(inputs @ matrix)

    def log_odds(self, inputs: Floats) -> Floats:
        """The evidence for the unfamiliar class in each row of transformed inputs."""
        result: Floats = self.slope * np.minimum(np.maximum(self._predict(inputs), -self.cap), self.cap)
        return result + self.intercept

    def __getstate__(self) -> dict[str, object]:
        # Worker processes rebuild the predictor, which is a closure.
        state = super().__getstate__()
        return {**state, "__dict__": {k: v for k, v in state["__dict__"].items() if k != "_predict"}}
