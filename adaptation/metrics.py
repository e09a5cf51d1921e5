"""Behavioural metrics: each stroke's energy, delay and duration, and the shape of its path."""

import math
from collections.abc import Sequence

import numpy as np

from adaptation.topic import Topic
from classifiers.arrays import Floats

RESAMPLE_HZ = 60
SHAPE_FEATURES = ("length", "straightness", "peak_speed")
Point = tuple[float, float, float]  # seconds, x and y in logical pixels
Features = dict[str, float]


def stroke_features(points: Sequence[Point] | Floats, last_lift_s: float | None) -> Features:
    """The features of one stroke. It has a delay only if the lift before it is known.

    The path is resampled to 60 Hz, so that one gesture has one energy on any hardware.
    """
    t, x, y = np.asarray(points, dtype=float).T
    t = np.maximum.accumulate(t)  # A clock may step back a little.
    start_s, duration_s = float(t[0]), float(t[-1] - t[0])
    # Of the points that share a time, the last is where the finger then was.
    latest = np.append(t[1:] > t[:-1], True)
    frames = max(1, math.ceil(duration_s * RESAMPLE_HZ - 1e-6))
    grid = start_s + np.arange(frames + 1) / RESAMPLE_HZ
    path_x, path_y = np.interp(grid, t[latest], x[latest]), np.interp(grid, t[latest], y[latest])
    path_x[0], path_y[0] = x[0], y[0]
    steps_px = np.hypot(path_x[1:] - path_x[:-1], path_y[1:] - path_y[:-1])
    length_px = float(steps_px.sum())
    features = {"energy": float(steps_px @ steps_px) * RESAMPLE_HZ**2}
    if last_lift_s is not None:
        features["delay"] = max(0.0, start_s - last_lift_s)
    features["duration"] = duration_s
    features["length"] = length_px
    features["straightness"] = math.hypot(x[-1] - x[0], y[-1] - y[0]) / length_px if length_px > 0 else 1.0
    features["peak_speed"] = float(steps_px.max()) * RESAMPLE_HZ
    return features


class BehaviouralMetrics:
    """Measures the strokes of one block, and publishes each on `measured`."""

    def __init__(self) -> None:
        self.measured: Topic[Features] = Topic()
        self._last_lift_s: float | None = None

    def add(self, points: Sequence[Point]) -> None:
        features = stroke_features(points, self._last_lift_s)
        self._last_lift_s = points[0][0] + features["duration"]
        self.measured.publish(features)

    def interrupt(self) -> None:
        """After a pause the next stroke has no delay: the gap was not the player's."""
        self._last_lift_s = None
