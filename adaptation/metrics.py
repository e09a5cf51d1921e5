"""Metrics: named numbers from a stroke's points. Built in are energy, delay, duration and the path's shape."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain
from numbers import Real
from typing import Protocol

import numpy as np

from adaptation.physiology.live import signal_of
from classifiers.models.table import BOOKKEEPING
from classifiers.models.table import SHAPE_FEATURES as SHAPE_FEATURES
from holdshort_base.arrays import Floats
from holdshort_base.parts.faults import FAULTS, nonsense, raised
from holdshort_base.parts.kind import PartKind
from holdshort_base.parts.part import Part

RESAMPLE_HZ = 60
Point = tuple[float, float, float]  # seconds, x and y in logical pixels
Features = dict[str, float]
MAX_VALUE = 1e30
_NUMBERS = (float, Real, np.bool_)
_is_name = lru_cache(maxsize=256)(re.compile(r"[a-z][a-z0-9_]{0,39}").fullmatch)


class Metric(Protocol):
    """Measures strokes. One is made for each block, and again after a pause."""

    def measure(self, points: Sequence[Point]) -> Mapping[str, float]:
        """Named numbers, from the (seconds, x, y) of a stroke. Leave a name out where it has no value."""


def stroke_features(points: Sequence[Point] | Floats, last_lift_s: float | None) -> Features:
    """The features of one stroke. It has a delay only if the lift before it is known.

    The path is resampled to 60 Hz, so that one gesture has one energy on any hardware.
    """
    t, x, y = np.fromiter(chain.from_iterable(points), float, 3 * len(points)).reshape(-1, 3).T
    first = x[0], y[0]
    if not (t[1:] > t[:-1]).all():
        t = np.maximum.accumulate(t)  # A clock may step back a little.
        # Of the points that share a time, the last is where the finger then was.
        latest = np.append(t[1:] > t[:-1], True)
        t, x, y = t[latest], x[latest], y[latest]
    start_s, duration_s = float(t[0]), float(t[-1] - t[0])
    frames = max(1, math.ceil(duration_s * RESAMPLE_HZ - 1e-6))
    grid = start_s + np.arange(frames + 1) / RESAMPLE_HZ
    path_x, path_y = np.interp(grid, t, x), np.interp(grid, t, y)
    path_x[0], path_y[0] = first
    steps_px = np.hypot(path_x[1:] - path_x[:-1], path_y[1:] - path_y[:-1])
    length_px = float(steps_px.sum())
    features = {"energy": float(steps_px @ steps_px) * RESAMPLE_HZ**2}
    if last_lift_s is not None:
        features["delay"] = max(0.0, start_s - last_lift_s)
    features["duration"] = duration_s
    features["length"] = length_px
    features["straightness"] = math.hypot(x[-1] - first[0], y[-1] - first[1]) / length_px if length_px > 0 else 1.0
    features["peak_speed"] = float(steps_px.max()) * RESAMPLE_HZ
    return features


class Movement(Metric):
    def __init__(self) -> None:
        self._last_lift_s: float | None = None

    def measure(self, points: Sequence[Point]) -> Features:
        features = stroke_features(points, self._last_lift_s)
        self._last_lift_s = points[0][0] + features["duration"]
        return features


METRICS = PartKind[Metric]("metric", Metric, {"movement": Movement})
MOVEMENT = Part(name="movement")


class Measures:
    """The built-in metric and a lab's, over one unbroken run of strokes."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._metrics = [METRICS.make(part) for part in (MOVEMENT, *parts)]

    def of(self, points: Sequence[Point]) -> Features:
        features: Features = {}
        for metric in self._metrics:
            try:
                measured = metric.measure(list(points))
            except FAULTS as error:
                raise raised(error, metric) from None
            features |= _checked(metric, measured, features)
        return features


def _checked(metric: Metric, measured: object, taken: Features) -> Features:
    if not isinstance(measured, dict | Mapping):
        raise nonsense(metric, "measure", measured, 'a dict of names and numbers, such as {"wobble": 0.4}')
    for name, value in measured.items():
        if not (isinstance(name, str) and _is_name(name)):
            raise nonsense(metric, "measure", {name: value}, "use names of small letters, digits and underscores")
        if taken and (name in taken or name in BOOKKEEPING or name == "delay" or signal_of(name)):
            raise nonsense(metric, "measure", {name: value}, f"use another name, as {name!r} is taken")
        if not (isinstance(value, _NUMBERS) and -MAX_VALUE <= float(value) <= MAX_VALUE):
            raise nonsense(metric, "measure", {name: value}, "a finite number, or leave that name out")
    return {name: float(value) for name, value in measured.items()}
