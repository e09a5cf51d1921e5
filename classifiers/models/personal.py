"""What is usual for one person: learnt from their practice, and moved slowly by the strokes that are like it.

It needs no labels and no cohort, so it serves twice: as the baseline of a calibrated model, and as the whole of the
personal one. It is plain Python, which is quicker than numpy on a handful of numbers.
"""

import math
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

from pydantic import Field

from classifiers.models.state import Belief, StateRule
from holdshort_base.schema import Schema

LEAST_BASELINE_STROKES = 5
WATCHED = ("energy", "delay", "duration", "length", "straightness")  # Peak speed says little that energy does not.
_FLIPPED = "straightness"  # It crowds under 1, so its distance from 1 is what varies.
_MAD_TO_SD, _FAR, _FARTHEST_STEP = 1.4826, 3.0, 2.0


class Learning(Schema):
    """People keep getting quicker, and master what was new. Neither is trouble."""

    slower: float = Field(default=0.6, gt=0, le=10)  # How much longer a delay is in trouble.
    weight: float = Field(default=1.2, gt=0, le=10)  # Of that evidence.
    least_share: float = Field(default=0.2, ge=0, le=1)  # Of the usual rate of learning, in a departure.


class Following(Schema):
    """Distances are in the person's own standard deviations, of a feature's logarithm."""

    drift: float = Field(default=0.025, ge=0, le=1)  # The share of a usual stroke's distance that the baseline moves.
    centre_drift: float = Field(default=0.06, ge=0, le=1)  # The same for the centre, which must keep closer,
    sd_drift: float = Field(default=0.04, ge=0, le=0.5)  # and for the spread.
    recency: float = Field(default=0.1, ge=0, lt=1)  # Each earlier stroke of practice counts this much less.
    least_sd: float = Field(default=0.02, gt=0)
    tails: float = Field(default=6.0, gt=0)  # Student's degrees of freedom.
    wider: float = Field(default=2.0, ge=1)  # The variance of a feature that has departed.
    persistence: float = Field(default=0.6, ge=0, le=1)  # How much of the last strokes' departure is expected again.
    memory: float = Field(default=0.25, gt=0, le=1)  # The last stroke's share in those.
    weight: float = Field(default=1.3, gt=0, le=10)
    rest: float = Field(default=5.0, gt=1)  # A delay this many times the usual one is a rest.
    sure: float = Field(default=0.8, gt=0, le=1)  # With this belief in a departure, nothing is learnt.
    state: StateRule = Field(default_factory=lambda: StateRule(switch=0.04, start=0.35))
    learning: Learning | None = None  # Without it, a shorter delay is a departure too, and a departure lasts.


class Seen(NamedTuple):
    baseline: dict[str, float]  # As it stood before the stroke, in the features' own units.
    departures: dict[str, float]  # Each watched feature's log-odds that the stroke is unlike the person.


def baseline_of(values: Sequence[float]) -> float:
    """A subject's usual value of a feature: its median over their practice strokes, or NaN if they are too few."""
    known = [value for value in values if math.isfinite(value)]
    return median(known) if len(known) >= LEAST_BASELINE_STROKES else math.nan


class _Usual:
    """One feature. `baseline` starts from all of practice; `centre`, which departures count from, from its end."""

    __slots__ = ("baseline", "centre", "flipped", "knee", "recent", "sd")

    def __init__(self, name: str, values: Sequence[float], rule: Following) -> None:
        self.flipped = name == _FLIPPED
        sizes = [size for value in values if (size := abs(1 - value if self.flipped else value))]
        self.knee = 0.2 * median(sizes) if sizes else 1.0
        bent = [self.bend(value) for value in values]
        self.baseline = middle = median(bent)
        reach = _FAR * max(_MAD_TO_SD * median(abs(value - middle) for value in bent), rule.least_sd)
        tamed = [min(max(value, middle - reach), middle + reach) for value in reversed(bent)]
        weights, mean = [(1 - rule.recency) ** age for age in range(len(tamed))], sum(tamed) / len(tamed)
        self.centre = sum(weight * value for weight, value in zip(weights, tamed, strict=True)) / sum(weights)
        self.sd = max(math.sqrt(sum((value - mean) ** 2 for value in tamed) / len(tamed)), rule.least_sd)
        self.recent = 0.0

    def bend(self, value: float) -> float:
        return math.asinh((1 - value if self.flipped else value) / self.knee)

    def value(self) -> float:
        plain = self.knee * math.sinh(self.baseline)
        return 1 - plain if self.flipped else plain


class Person:
    """Without a `rule` the baseline stays at the medians of practice, and there are no departures."""

    def __init__(self, practice: Mapping[str, Sequence[float]], rule: Following | None) -> None:
        self._rule = rule
        self._baseline = {
            name: usual for name, values in practice.items() if math.isfinite(usual := baseline_of(values))
        }
        self._usual: dict[str, _Usual] = {}
        for name, usual in self._baseline.items() if rule else ():
            assert rule is not None
            longest = rule.rest * usual if name == "delay" and usual > 0 else math.inf
            self._usual[name] = _Usual(name, [v for v in practice[name] if math.isfinite(v) and v <= longest], rule)
        self.begin_block()

    def begin_block(self) -> None:
        self._belief = Belief(self._rule.state) if self._rule else None
        for usual in self._usual.values():
            usual.recent = 0.0

    def add(self, features: Mapping[str, float]) -> Seen:
        rule, belief, baseline = self._rule, self._belief, self._baseline
        if not (rule and belief and self._usual):
            return Seen(baseline, {})
        departures, steps = {}, []
        for name, usual in self._usual.items():
            value = features.get(name, math.nan)
            if name == "delay" and value > rule.rest * baseline[name] > 0:
                departures[name] = 0.0
            elif math.isfinite(value):
                bent = usual.bend(value)
                z = (bent - usual.centre) / usual.sd
                steps.append((name, usual, bent, z))
                if name == "delay" and rule.learning:
                    departures[name] = _hesitation(z, rule.learning, rule.tails)
                elif name in WATCHED:
                    departures[name] = _departure(z, usual.recent, rule)
                    usual.recent += rule.memory * (_within(z, _FAR) - usual.recent)
        p = belief.update(sum(departures.values()))
        if share := max(1 - p if p < rule.sure else 0.0, rule.learning.least_share if rule.learning else 0.0):
            self._baseline = dict(baseline)
            for name, usual, bent, z in steps:
                usual.baseline += rule.drift * share * _within(bent - usual.baseline, _FARTHEST_STEP * usual.sd)
                usual.centre += rule.centre_drift * share * _within(z, _FARTHEST_STEP) * usual.sd
                usual.sd = max(usual.sd * math.sqrt(1 + rule.sd_drift * share * (min(z * z, 6.0) - 1)), rule.least_sd)
                self._baseline[name] = usual.value()
        return Seen(baseline, departures)


def _departure(z: float, recent: float, rule: Following) -> float:
    """A feature that departs is more spread, and lies where it lately has. Each does so half of the time."""
    off = z - rule.persistence * recent
    closer = (1 + z * z / rule.tails) / (1 + off * off / rule.wider / rule.tails)
    log_ratio = (rule.tails + 1) / 2 * math.log(closer) - 0.5 * math.log(rule.wider)
    return rule.weight * math.log(0.5 + 0.5 * math.exp(min(log_ratio, 50.0)))


def _hesitation(z: float, rule: Learning, tails: float) -> float:
    """The log-odds of a delay that is longer than usual. By Student's tails, no one delay says much either way."""
    return rule.weight * (tails + 1) / 2 * math.log((1 + z * z / tails) / (1 + (z - rule.slower) ** 2 / tails))


def _within(value: float, limit: float) -> float:
    return limit if value > limit else -limit if value < -limit else value
