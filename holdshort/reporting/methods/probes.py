"""What was asked beside the airplanes."""

from collections.abc import Iterator

from holdshort.analysis.results.groups import Group
from holdshort_base.parts.part import Part
from holdshort_base.phrases import counted, joined
from levels.probes import PROBES
from levels.probes.built_in import Awareness, Detection, Rating


def probe_sentences(group: Group) -> Iterator[str]:
    games = group.plan.games
    for part in group.plan.probes:
        names = sorted(group.segment_of.get(game.name, game.name) for game in games if part in game.probes)
        yield f"In {'every game' if len(names) == len(games) else joined(names)}, {_told(part)}."


def _told(part: Part) -> str:
    """A report runs none of a lab's code."""
    if part.origin:
        return f"the lab's probe {part.name} ({part.origin}) was asked"
    probe = PROBES.make(part)
    every = f"every {probe.every_s - probe.jitter_s:g} to {probe.every_s + probe.jitter_s:g} s"
    if isinstance(probe, Detection):
        hits = f"a response after {1000 * probe.earliest_s:g} to {1000 * probe.within_s:g} ms was a hit"
        return f"a lamp lit {every} for up to {probe.lit_s:g} s, and {hits}"
    if isinstance(probe, Rating):
        return f"{probe.about} was rated from 1 to {probe.steps} {every}, within {probe.within_s:g} s, as play went on"
    asked = counted(probe.questions, "question") if isinstance(probe, Awareness) else "questions"
    return f"the field froze and was hidden {every} for {asked} on its airplanes and signs"
