"""One block's adaptive loop: metrics and physiology, classifier, trigger, policy. The game and `Detector` run it."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import NamedTuple

from adaptation.metrics import Measures, Point
from adaptation.physiology.live import LivePhysiology, signal_of
from adaptation.policy import POLICIES
from adaptation.situation import FASTEST_PACE, NONE, SLOWEST_PACE, TAKE_OVER, Decision, Situation, Stroke
from adaptation.ticks import ticks
from adaptation.triggers import TRIGGERS, Trigger
from classifiers.models.tracking import Tracker
from holdshort_base.parts.faults import FAULTS, nonsense, raised
from holdshort_base.parts.part import Part


class Parts(NamedTuple):
    metrics: Sequence[Part]
    trigger: Part | None
    policy: Part | None


class AdaptiveLoop:
    """Its `decision` is in force only if it is `obeyed`; otherwise it is advice."""

    def __init__(
        self, parts: Parts, now: Situation, tracker: Tracker | None, physiology: LivePhysiology | None, obeyed: bool
    ) -> None:
        self.now, self.decision = now, Decision()
        self._tracker, self._physiology, self._obeyed = tracker, physiology, obeyed
        self._metrics, self._measures = parts.metrics, Measures(parts.metrics)
        self._trigger = TRIGGERS.make(parts.trigger) if tracker and parts.trigger else None
        self._policy = POLICIES.make(parts.policy) if parts.policy and not now.practice else None
        self._sensed = [name for name in tracker.model.features if signal_of(name)] if tracker else []
        self._answer: object = NONE  # The policy's last, which needs no second check.
        if tracker and self._trigger:
            self._trigger.model = tracker.model
            now.on, now.off = thresholds_of(self._trigger)
        self._excused_s = 0.0
        self._asked = None if now.practice else self._trigger

    @property
    def belief(self) -> float | None:
        return self.now.belief if self._asked else None

    def measure(self, points: Sequence[Point], success: bool | None, outcome: str) -> tuple[Stroke, dict[str, str]]:
        """The stroke, scored; and why a signal gave no features. Pass it on to `hear`."""
        features, unavailable = self._measures.of(points), {}
        if self._excused_s and "delay" in features:
            features["delay"] = max(0.0, features["delay"] - self._excused_s)
        self._excused_s = 0.0
        if self._physiology:
            reading = self._physiology.read(points[-1][0], self._sensed)
            features, unavailable = features | reading.values, reading.unavailable
        prediction = self._tracker.add(features) if self._tracker else None
        return Stroke(features, success, outcome, prediction), unavailable

    def hear(self, stroke: Stroke) -> None:
        now = self.now
        for part in (self._trigger, self._policy):
            try:
                if part:
                    part.on_stroke(stroke._replace(features=dict(stroke.features)), now)
            except FAULTS as error:
                raise raised(error, part) from None
        now.idle_ticks = 0
        if stroke.success is not False:
            now.stalled_ticks = 0

    def interrupt(self) -> None:
        """After a pause the next stroke has no delay: the gap was not the player's."""
        self.forget_lift()
        self.now.idle_ticks = self.now.stalled_ticks = 0

    def forget_lift(self) -> None:
        """The next stroke has no delay, since something else has taken an unknown part of the gap."""
        self._measures = Measures(self._metrics)

    def excuse(self, seconds: float) -> None:
        """Something else has taken this much of the gap, which is then neither delay nor silence."""
        now = self.now
        self._excused_s += seconds
        now.idle_ticks, now.stalled_ticks = (max(0, n - ticks(seconds)) for n in (now.idle_ticks, now.stalled_ticks))

    def step(self, tick: int, waiting: int, passed: int = 1) -> bool:
        """Let `passed` ticks go by, and decide. Returns whether the decision has changed."""
        now, trigger, policy = self.now, self._asked, self._policy
        now.tick, now.waiting = tick, waiting
        if waiting:  # Idling with nothing to do is no sign of trouble.
            now.idle_ticks += passed
            now.stalled_ticks += passed
        part: object = trigger
        try:
            if trigger:
                belief = trigger.belief(now)
                now.belief = belief if type(belief) is float and 0 <= belief <= 1 else _belief(trigger, belief)
            part = policy
            if policy is None or (answer := policy.decide(now)) is self._answer:
                return False
        except FAULTS as error:
            raise raised(error, part) from None
        earlier, self.decision, self._answer = self.decision, _decision(policy, answer), answer
        if self._obeyed:
            now.step, now.pace = self.decision
        return self.decision != earlier


def thresholds_of(trigger: Trigger) -> tuple[float, float]:
    try:
        answer = trigger.thresholds()
    except FAULTS as error:
        raise raised(error, trigger) from None
    try:
        on, off = map(float, answer)
    except (TypeError, ValueError):
        on = off = -1.0
    if not 0 < off <= on <= 1:
        raise nonsense(trigger, "thresholds", answer, "two beliefs, on and off, with 0 < off <= on <= 1")
    return on, off


def _belief(trigger: object, belief: object) -> float:
    if not (isinstance(belief, Real) and 0 <= float(belief) <= 1):
        raise nonsense(trigger, "belief", belief, "a number from 0 to 1")
    return float(belief)


def _decision(policy: object, answer: object) -> Decision:
    step, pace = answer if isinstance(answer, Decision) else (answer, 1.0)
    if not (isinstance(step, Integral) and NONE <= int(step) <= TAKE_OVER):
        raise nonsense(policy, "decide", answer, "a step from 0 to 3, or a holdshort.Decision(step, pace)")
    if not (isinstance(pace, Real) and SLOWEST_PACE <= float(pace) <= FASTEST_PACE):
        raise nonsense(policy, "decide", answer, f"keep the pace between {SLOWEST_PACE:g} and {FASTEST_PACE:g}")
    return Decision(int(step), float(pace))
