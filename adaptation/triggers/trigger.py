"""What every trigger does."""

from typing import Protocol, cast

from adaptation.situation import Situation, Stroke
from classifiers.models.model import Model
from holdshort_base.parts.faults import NotYet


class Trigger(Protocol):
    """One is made for each block, and is given the `model` before any method is called."""

    model: Model = cast(Model, NotYet("self.model is not there yet in __init__; use it in another method"))

    def belief(self, now: Situation) -> float:
        """From 0 to 1. It is asked as time passes, as often as sixty times a second."""

    def on_stroke(self, stroke: Stroke, now: Situation) -> None:
        """Hear of a stroke. The times in `now` are as they were just before the lift."""
        return None

    def thresholds(self) -> tuple[float, float]:
        """The belief from which help is due, and the one under which it no longer is."""
        return self.model.thresholds.on, self.model.thresholds.off
