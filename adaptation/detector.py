"""The live detector: strokes and silence in, a belief out. It is never told which level is running."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from adaptation.metrics import Features
from adaptation.ticks import TICK_HZ
from adaptation.topic import Topic
from classifiers.model import Model
from classifiers.state import Belief


class Prediction(NamedTuple):
    p_stroke: float
    p_state: float
    scorer: str  # Which of the model's scorers had what it needed.


class Detector:
    def __init__(self, model: Model, baseline: Mapping[str, float]) -> None:
        self.predicted: Topic[Prediction] = Topic()
        self._model, self._baseline = model, baseline
        self._state = Belief(model.state)
        self._grace_ticks = model.state.pause_grace_s * TICK_HZ
        self._idle_ticks = 0
        self._p_state = 0.0  # No help is due before there is evidence.
        self.belief = 0.0  # The last `p_state`, raised by a pause that is still running.

    def on_stroke(self, features: Features) -> None:
        self.restart_pause()  # From here on the pause counts through the stroke's delay.
        if "delay" in features and (scored := self._model.score(features, self._baseline)):
            scorer, log_odds = scored
            self.belief = self._p_state = self._state.update(log_odds, scorer.weight)
            self.predicted.publish(Prediction(0.5 + 0.5 * math.tanh(0.5 * log_odds), self._p_state, scorer.name))

    def restart_pause(self) -> None:
        self._idle_ticks, self.belief = 0, self._p_state

    def step(self, work_waiting: bool) -> None:
        """Count one tick without a finished stroke. Idling with nothing to do is no sign of trouble."""
        if not work_waiting:
            return
        self._idle_ticks += 1
        rule = self._model.state
        if self._idle_ticks > self._grace_ticks and rule.pause_log_odds_per_s:
            evidence = rule.pause_log_odds_per_s * (self._idle_ticks - self._grace_ticks) / TICK_HZ
            prior = rule.switch + (1 - 2 * rule.switch) * self._p_state
            self.belief = max(self._p_state, prior / (prior + (1 - prior) * math.exp(-evidence)))
