"""Awkward players: what real subjects do and the usual simulated one does not. All but `learning` is assumed."""

import math
from collections import deque
from typing import Literal

from adaptation.chance import Chance
from game.inputs import Pointer
from game.players import hand
from game.view import Field
from levels.level import HEIGHT, WIDTH

Manner = Literal[
    "usual", "hurried", "learning", "tiring", "resting", "leaning", "misunderstanding", "blind", "complacent"
]
_HURRY = 0.75  # Of their time in practice.
_TIRING_A_MINUTE = 0.03
# The power law of practice, at about the rate of the people in a public reaching task: their strokes took 15% less
# time after 50 reaches than after 20, and 30% less after 240. A player has their usual pace a minute into play.
_LEARNING_POWER, _LEARNT_BEFORE_S, _USUAL_AT_S = 0.14, 15.0, 60.0
_REST_EVERY_S, _REST_S = (45.0, 135.0), (5.0, 10.0)
_PALM_EVERY_S, _PALM_S = (15.0, 45.0), (3.0, 10.0)
_BRUSH_SHARE = 0.25
_SINKS_S, _RECOVERS_S = 60.0, 120.0  # The time constants of complacency, with help and without.
_STILL_HELPED_S = 4.0  # With nothing waiting help shows nothing, and is not gone for that.
_LEARNING_HELPED = 0.2  # The share of their usual learning that a complacent player keeps under help.
_BRUSH, _PALM = 2, 3  # Contact numbers.


class Habits:
    """They have a chance of their own, so that the same person is under every manner."""

    def __init__(self, manner: Manner, seed: str) -> None:
        self._manner, self._chance = manner, Chance(seed, "manner")
        self.sees_help = manner not in ("blind", "misunderstanding")
        self.understands = manner != "misunderstanding"
        self.keeps_help = manner == "complacent"
        self.complacency = 0.0  # From 0 to 1. It stays 0 in every other manner.
        self._unhelped_s = math.inf
        self.stray: deque[Pointer] = deque()  # Samples to come from the rest of the hand, in order.
        self._played_s = 0.0
        self._due_s = self._chance.uniform(*(_REST_EVERY_S if manner == "resting" else _PALM_EVERY_S))

    def slowness(self, practising: bool) -> float:
        """What every time of theirs is multiplied by."""
        if self._manner == "learning":
            return math.pow((_LEARNT_BEFORE_S + _USUAL_AT_S) / (_LEARNT_BEFORE_S + self._played_s), _LEARNING_POWER)
        if self._manner == "tiring":
            return 1 + _TIRING_A_MINUTE * self._played_s / 60
        return _HURRY if self._manner == "hurried" and not practising else 1.0

    def play_on(self, now_s: float, elapsed_s: float, view: Field) -> float:
        """Let game time pass. Returns how long they now rest."""
        self._played_s += elapsed_s
        chance = self._chance
        if self._played_s < self._due_s or self._manner not in ("resting", "leaning"):
            return 0.0
        if self._manner == "resting":
            self._due_s += chance.uniform(*_REST_EVERY_S)
            return chance.uniform(*_REST_S)
        self._due_s += chance.uniform(*_PALM_EVERY_S)
        on_airplane = view.airplanes and chance.uniform() < 0.3
        at = chance.pick(view.airplanes).at if on_airplane else self._anywhere()
        self._add(hand.rest(at, now_s, chance.uniform(*_PALM_S), _PALM, chance))
        return 0.0

    def lean_on_help(self, seen: bool, elapsed_s: float) -> float:
        """Let game time pass, with help in sight or not. Returns the share of it in which they learn."""
        if not self.keeps_help:
            return 1.0
        self._unhelped_s = 0.0 if seen else self._unhelped_s + elapsed_s
        helped = self._unhelped_s < _STILL_HELPED_S
        self.complacency += (helped - self.complacency) * -math.expm1(
            -elapsed_s / (_SINKS_S if helped else _RECOVERS_S)
        )
        return _LEARNING_HELPED if helped else 1.0

    def trusts_blindly(self) -> bool:
        """Whether they follow this piece of advice without checking it."""
        return self.keeps_help and self._chance.uniform() < self.complacency

    def after_stroke(self, lift_s: float) -> None:
        if self._manner == "leaning" and self._chance.uniform() < _BRUSH_SHARE:
            start_s, seconds = lift_s + self._chance.uniform(0.1, 0.8), self._chance.uniform(0.03, 0.2)
            self._add(hand.rest(self._anywhere(), start_s, seconds, _BRUSH, self._chance))

    def _anywhere(self) -> tuple[float, float]:
        return self._chance.uniform(0, WIDTH), self._chance.uniform(0, HEIGHT)

    def _add(self, samples: list[Pointer]) -> None:
        self.stray = deque(sorted([*self.stray, *samples], key=lambda sample: sample.t))
