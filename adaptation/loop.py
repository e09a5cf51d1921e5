"""One block's adaptive loop: metrics and physiology, then detector, then policy."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from adaptation.detector import Detector
from adaptation.metrics import BehaviouralMetrics, Features, Point
from adaptation.physiology.live import LivePhysiology, signal_of
from adaptation.policy import NONE, AdaptivePolicy, ScheduledPolicy
from adaptation.topic import Topic
from classifiers.model import Model


class Measurement(NamedTuple):
    features: Features
    unavailable: dict[str, str]  # Why a signal gave no features.


class Decision(NamedTuple):
    step: int
    belief: float


class AdaptiveLoop:
    """Publishes `measured` for each stroke, then the detector's prediction, and `decided` when the step changes."""

    def __init__(
        self,
        model: Model | None,
        baseline: Mapping[str, float],
        policy: AdaptivePolicy | ScheduledPolicy | None,
        physiology: LivePhysiology | None,
    ) -> None:
        self.measured: Topic[Measurement] = Topic()
        self.decided: Topic[Decision] = Topic()
        self.detector = Detector(model, baseline) if model else None
        self._policy, self._physiology = policy, physiology
        self._bodily = [name for name in model.features if signal_of(name)] if model else []
        self._metrics = BehaviouralMetrics()
        self._metrics.measured.subscribe(self._on_features)
        self._step, self._lift_s = NONE, 0.0

    def add_stroke(self, points: Sequence[Point]) -> None:
        self._lift_s = points[-1][0]
        self._metrics.add(points)

    def interrupt(self) -> None:
        self._metrics.interrupt()
        if self.detector:
            self.detector.restart_pause()

    def step(self, tick: int, work_waiting: bool) -> None:
        belief = 0.0
        if self.detector:
            self.detector.step(work_waiting)
            belief = self.detector.belief
        if self._policy and (step := self._policy.step_at(tick, belief)) != self._step:
            self._step = step
            self.decided.publish(Decision(step, belief))

    def _on_features(self, features: Features) -> None:
        unavailable: dict[str, str] = {}
        if self._physiology:
            reading = self._physiology.read(self._lift_s, self._bodily)
            features, unavailable = features | reading.values, reading.unavailable
        self.measured.publish(Measurement(features, unavailable))
        if self.detector:
            self.detector.on_stroke(features)
