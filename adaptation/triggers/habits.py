"""How a person works when nothing is wrong. The built-in triggers measure trouble against this."""

from dataclasses import dataclass, field
from statistics import median

from adaptation.situation import Situation, Stroke
from classifiers.models.state import FROZEN_S

SLIPS = ("no_airplane", "no_airport")  # The hand missed. Any other failure is a mistake about the rules.
_RECENT = 40
_FROZEN_CYCLES = 2.33  # So that a stroke every 3 s, which the game asks for, gives FROZEN_S.
_BEYOND_RESTS, _MOST_FOR_RESTS = 1.3, 2.0


@dataclass
class Habits:
    strokes: int = 0  # In practice, with a known outcome.
    mistakes: int = 0
    slips: int = 0
    backlog: float = 2.0
    cycles_s: list[float] = field(default_factory=list)  # How long the last calm strokes kept work waiting.
    rest_s: float = 0.0  # The longest pause after which all was well.
    patience: float = 1.0  # What every limit on time is multiplied by, for this person.

    @classmethod
    def of(cls, now: Situation) -> "Habits":
        habits: Habits = now.memory.get("habits") or now.memory.setdefault("habits", cls())
        return habits

    @property
    def mistake_rate(self) -> float:
        return (self.mistakes + 0.05) / (self.strokes + 20)

    @property
    def slip_rate(self) -> float:
        return (self.slips + 1.2) / (self.strokes + 20)

    def learn(self, stroke: Stroke, now: Situation) -> None:
        """From a stroke of practice, or a later one that was made calmly and without help."""
        if now.practice and stroke.success is not None:
            self.strokes += 1
            self.slips += stroke.outcome in SLIPS
            self.mistakes += not stroke.success and stroke.outcome not in SLIPS
        self.backlog += 0.05 * (now.waiting - self.backlog)
        if "delay" in stroke.features:  # The wait for a block's first stroke is for the task to begin.
            self.cycles_s = [*self.cycles_s[1 - _RECENT :], now.idle_s]
            self.rested(now.idle_s)

    def rested(self, seconds: float) -> None:
        self.rest_s = max(self.rest_s, seconds)
        by_pace = max(1.0, _FROZEN_CYCLES * median(self.cycles_s) / FROZEN_S) if len(self.cycles_s) > 2 else 1.0
        self.patience = min(max(by_pace, _BEYOND_RESTS * self.rest_s / FROZEN_S), _MOST_FOR_RESTS * by_pace)
