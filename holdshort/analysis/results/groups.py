"""One arm of a study: its recordings, its segments, and the results that have been worked out for it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from adaptation.policy import HELPING
from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.answers import Answered
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.result_types import GroupResults, HelpEffect, RepeatedMeasures
from holdshort.analysis.rows.physiology import is_segment
from holdshort.study.names import natural, stem
from levels.plan import Block, Plan
from levels.questionnaire import Questionnaire

Values = dict[str, dict[str, float]]  # By subject, then by segment.
_MODES = {"adaptive": "adaptive help", "always": "constant help", "yoked": "yoked help"}


@dataclass
class BySegment:
    """Related measures of one group, segment by segment."""

    topic: str  # That of the measures; or `levels` or `dose`.
    title: str
    order: list[str]
    values: dict[str, Values]  # By measure.
    statistics: dict[str, RepeatedMeasures]
    notes: list[str]  # Who is left out.


@dataclass
class Contrast:
    """Help against its control, in like games."""

    title: str
    result: HelpEffect
    values: dict[str, Values]  # By measure, then by subject or pair, then by side.


@dataclass(eq=False)
class Group:
    """One recording each of the subjects who had one condition, or one kind of help, under one design."""

    readings: list[Reading]
    each_game: bool = False
    name: str = ""  # Among the arms of its cohort.
    label: str = ""  # Among all the groups of a report.
    title: str = ""
    results: GroupResults = field(default_factory=lambda: GroupResults(statistics={}, classifier=[], help=[]))
    warnings: list[str] = field(default_factory=list)
    # What the page shows beyond `results`.
    by_segment: list[BySegment] = field(default_factory=list)
    answered: list[Answered] = field(default_factory=list)
    contrasts: list[Contrast] = field(default_factory=list)
    help_notes: list[str] = field(default_factory=list)
    weighed: dict[str, int] = field(default_factory=dict)  # How many subjects each of its own CMS weights rests on.
    remarks: list[tuple[str, str, str]] = field(default_factory=list)  # Subject, `flag` or `note`, and text.

    @cached_property
    def plans(self) -> list[Plan]:
        """The fullest first: a protocol may leave its rest out where there are no sensors."""
        ordered = sorted(self.readings, key=lambda r: (-len(r.manifest.plan.blocks), r.manifest.position, r.arrival))
        return [reading.manifest.plan for reading in ordered]

    @property
    def plan(self) -> Plan:
        return self.plans[0]

    @cached_property
    def blocks(self) -> list[Block]:
        """The rests and scored games that anybody had. Designs that are analysed together may differ in them."""
        found: dict[str, Block] = {}
        for block in (block for plan in self.plans for block in plan.blocks if is_segment(block)):
            found.setdefault(block.name, block)
        return list(found.values())

    @property
    def scored(self) -> list[Block]:
        return [block for block in self.blocks if block.kind == "game"]

    @property
    def simulated(self) -> bool:
        return self.readings[0].manifest.simulated

    @property
    def helps(self) -> bool:
        return helps(self.plan)

    @cached_property
    def paced(self) -> bool:
        return any(course.pace for reading in self.readings for course in reading.courses)

    @property
    def decides(self) -> bool:
        """Whether steps of help were shown, or at least advised."""
        advises = any(plan.assist != "off" and plan.policy.name != "staircase" for plan in self.plans)
        return self.plan.shows_help if self.helps else advises

    @property
    def forms(self) -> dict[str, Questionnaire]:
        return {name: form for reading in self.readings for name, form in reading.forms.items()}

    @cached_property
    def measures(self) -> list[str]:
        """Those that anybody has a value of. A control game that some orders put last is no unaided game."""
        names = dict.fromkeys(name for reading in self.readings for name in reading.measured)
        end_alike = len({game.name for plan in self.plans for game in plan.games[-1:]}) == 1
        return [name for name in names if end_alike or not describe_measure(name).unaided]

    @property
    def mode(self) -> str:
        if not self.helps:
            return "no help"
        return _MODES.get(self.plan.assist, f"{self.plan.assist} help") if self.plan.shows_help else "adaptive pace"

    @property
    def rank(self) -> tuple[int, bool, object]:
        """The treatment before its controls."""
        place = HELPING.index(self.plan.assist) if self.helps else len(HELPING)
        return place, self.plan.trigger.name == "performance", natural(self.name)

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
        stems: dict[str, list[Block]] = {}
        for block in self.blocks:
            stems.setdefault(stem(block.name), []).append(block)
        found: dict[str, list[Block]] = {}
        for block in self.blocks:
            kin = stems[shared := stem(block.name)]
            alike = len({(content(other), other.help) for other in kin}) == 1
            repeats = len(kin) > 1 and alike and all(other.name != shared for other in kin)
            found.setdefault(shared if repeats and not self.each_game else block.name, []).append(block)
        return found

    @cached_property
    def segment_of(self) -> dict[str, str]:
        return {block.name: name for name, blocks in self.segments.items() for block in blocks}

    def level(self, segment: str) -> str:
        """Its label: easy, difficult, rest, mixed, or a level file's own."""
        return str(self.segments[segment][0].label) if segment in self.segments else "other"

    def values(self, measure: str) -> Values:
        """Every subject is there, even with nothing, so that the statistics can name whom they leave out."""
        average, found = describe_measure(measure).averaged, Values()
        for reading in self.readings:
            own: dict[str, list[float]] = {}
            for segment, _, value in reading.measured.get(measure, ()):
                own.setdefault(self.segment_of.get(segment, segment), []).append(value)
            lacking = {self.segment_of[name] for name in reading.unfinished} if len(self.readings) > 1 else set()
            found[reading.subject] = {name: average(values) for name, values in own.items() if name not in lacking}
        return found


def helps(plan: Plan) -> bool:
    return plan.assist in HELPING and any(block.help for block in plan.games)


def content(block: Block) -> Hashable:
    """What a block asks of the player. The times of level changes are left out, since they have jitter."""
    levels = tuple(phase.level.model_dump_json(exclude={"format"}) for phase in block.phases)
    rules = tuple((phase.rules.name, repr(sorted(phase.rules.settings.items()))) for phase in block.phases)
    return block.kind, block.ticks, levels, rules
