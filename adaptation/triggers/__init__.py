"""Triggers: from predictions, outcomes, backlog, time and the help in force, to a belief that help is due."""

from adaptation.triggers.both import Both
from adaptation.triggers.performance import Performance
from adaptation.triggers.strokes import Strokes
from adaptation.triggers.trigger import Trigger
from holdshort_base.parts.kind import PartKind

__all__ = ["TRIGGERS", "Trigger"]

TRIGGERS = PartKind[Trigger]("trigger", Trigger, {"strokes": Strokes, "performance": Performance, "both": Both})
