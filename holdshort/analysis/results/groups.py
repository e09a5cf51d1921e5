"""Recordings that may be analysed together, and their measures by subject and segment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean
from typing import Any

from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.settings import Kind, Settings, content
from holdshort.analysis.rows.games import HELPING
from holdshort.analysis.rows.physiology import is_segment
from holdshort.analysis.rows.recording import Row
from holdshort.study.names import natural, stem
from holdshort_base.phrases import counted
from levels.plan import Block, Plan

Values = dict[str, dict[str, float]]  # By subject, then by segment.
_MODES = {"adaptive": "adaptive help", "always": "constant help", "yoked": "yoked help"}


@dataclass
class Group:
    """One recording each of subjects who went through the same games under the same kind of help."""

    readings: list[Reading]
    kind: Kind
    settings: Settings
    turn: int = 1  # Above 1, these are further recordings of subjects who are in an earlier group.
    each_game: bool = False
    variant: str = ""
    results: dict[str, Any] = field(default_factory=dict)
    compared: list[dict[str, Any]] = field(default_factory=list)  # The comparisons that it is part of.
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def plan(self) -> Plan:
        """Of the fullest recording: a protocol may leave its rest out where there are no sensors."""
        manifests = (reading.manifest for reading in self.readings)
        return min(manifests, key=lambda manifest: (-len(manifest.plan.blocks), manifest.position)).plan

    @property
    def simulated(self) -> bool:
        return self.readings[0].manifest.simulated

    @property
    def helps(self) -> bool:
        return self.plan.assist in HELPING and any(block.help for block in self.plan.blocks)

    @cached_property
    def paced(self) -> bool:
        return any(course.pace for reading in self.readings for course in reading.courses)

    @property
    def decides(self) -> bool:
        """Whether steps of help were shown, or at least advised."""
        advises = any(
            r.manifest.plan.assist != "off" and r.manifest.plan.policy.name != "staircase" for r in self.readings
        )
        return self.plan.shows_help if self.helps else advises

    @property
    def scored(self) -> list[Block]:
        return [block for block in self.plan.games if not block.practice]

    @property
    def mode(self) -> str:
        if not self.helps:
            return "no help"
        return _MODES[self.plan.assist] if self.plan.shows_help else "adaptive pace"

    @property
    def name(self) -> str:
        """Among the groups of its protocol."""
        return f"{self.plan.condition or self.mode}{self.variant}"

    @property
    def rank(self) -> tuple[int, bool, object]:
        """The treatment before its controls."""
        by_performance = self.plan.trigger.name == "performance"
        return [*_MODES, ""].index(self.kind.help), by_performance, natural(self.name)

    @property
    def title(self) -> str:
        parts = [
            f"Protocol {self.plan.protocol}{self.variant}",
            *([f"condition {self.plan.condition}"] if self.plan.condition else []),
            self.mode,
            counted(len(self.readings), "simulated player" if self.simulated else "subject"),
        ]
        return ", ".join(parts) + (f" (their recording {self.turn})" if self.turn > 1 else "")

    def order(self, chosen: Sequence[str]) -> list[str]:
        """Those of the chosen segments, given in lower case, that it has; or else all."""
        by_name = {name.casefold(): name for name in self.segments}
        return [by_name[name] for name in chosen if name in by_name] or list(self.segments)

    def stamp(self, bodily: bool = False) -> str:
        """What a figure must say of itself, wherever it is pasted."""
        synthetic = bodily and any(reading.facts["synthetic_signals"] for reading in self.readings)
        return "Simulated players" if self.simulated else "Synthetic signals" if synthetic else ""

    @cached_property
    def segments(self) -> dict[str, list[Block]]:
        """The rests and scored games, with the numbered repeats of one block under its own name."""
        blocks = [block for block in self.plan.blocks if is_segment(block)]
        stems: dict[str, list[Block]] = {}
        for block in blocks:
            stems.setdefault(stem(block.name), []).append(block)
        found: dict[str, list[Block]] = {}
        for block in blocks:
            kin = stems[shared := stem(block.name)]
            alike = len({(content(other), other.help) for other in kin}) == 1
            repeats = len(kin) > 1 and alike and all(other.name != shared for other in kin)
            found.setdefault(shared if repeats and not self.each_game else block.name, []).append(block)
        return found

    @cached_property
    def segment_of(self) -> dict[str, str]:
        return {block.name: name for name, blocks in self.segments.items() for block in blocks}

    def label(self, segment: str) -> str:
        return str(self.segments[segment][0].label) if segment in self.segments else "other"

    def rows(self, table: str) -> list[Row]:
        return [row for reading in self.readings for row in reading.tables[table]]

    def values(self, rows: Iterable[Row], measure: str) -> Values:
        """Every subject is there, even with nothing, so that the statistics can name whom they leave out."""
        found: dict[str, dict[str, list[float]]] = {reading.subject: {} for reading in self.readings}
        for row in rows:
            if row.get(measure) is not None:
                segment = self.segment_of.get(row["segment"]) or row["segment"]
                found[row["subject"]].setdefault(segment, []).append(row[measure])
        return {who: {name: fmean(values) for name, values in own.items()} for who, own in found.items()}
