"""Probes: what the game asks of the subject beside the airplanes."""

from holdshort_base.parts.kind import PartKind
from levels.probes.built_in import Awareness, Detection, Rating
from levels.probes.probe import Probe, Prompt, Response

__all__ = ["PROBES", "Probe", "Prompt", "Response"]

PROBES = PartKind[Probe]("probe", Probe, {"rating": Rating, "detection": Detection, "awareness": Awareness})
