"""A game's stretches at one level, one pace and one step of help, on its own clock, and the game as measures see it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from adaptation.ticks import TICK_HZ
from game.recording.recording import Played
from levels.plan import Plan


def difficult_labels(plan: Plan) -> set[str]:
    """Those of the levels that are neither easy nor practised, so that a lab's own rules count too."""
    practised = {phase.level.stroke_label for block in plan.games if block.practice for phase in block.phases}
    labels = {phase.level.stroke_label for block in plan.games for phase in block.phases}
    return labels & {"difficult"} or labels - practised - {"easy"}


def played_ticks(played: Played) -> int:
    """How far the block's own clock ran."""
    return played.block.ticks if played.completed else max((tick for tick, _ in played.timeline()), default=0)


def help_spans(played: Played, kind: str = "help") -> list[tuple[int, int, int]]:
    """(first tick, end tick, step) of each stretch of help, or of unused `advice`."""
    ticks = [tick for tick, event in played.timeline() if event["type"] == kind]
    steps = [event["step"] for event in played.of("help" if kind == "help" else "advice")]
    ends = [*ticks[1:], played_ticks(played)]
    return [span for span in zip(ticks, ends, steps, strict=False) if span[2]]


def level_spans(played: Played) -> list[tuple[int, int, str]]:
    """(first tick, end tick, label) of each level that was reached."""
    end = played_ticks(played)
    starts = [(phase.tick, phase.level.stroke_label) for phase in played.block.phases if phase.tick < end]
    ends = [tick for tick, _ in starts[1:]] + [end]
    return [(tick, until, label) for (tick, label), until in zip(starts, ends, strict=False)]


def pace_spans(played: Played) -> list[tuple[int, int, float]]:
    """(first tick, end tick, pace). Each game starts at 1."""
    changes = {0: 1.0} | {tick: float(event["pace"]) for tick, event in played.timeline() if event["type"] == "pace"}
    ends = [*list(changes)[1:], played_ticks(played)]
    return [(tick, until, pace) for (tick, pace), until in zip(changes.items(), ends, strict=True) if until > tick]


def shared_time(some: Iterable[tuple[float, float, object]], others: Iterable[tuple[float, float, object]]) -> float:
    spans = list(others)
    return sum(max(0, min(end, until) - max(start, since)) for start, end, _ in some for since, until, _ in spans)


@dataclass(frozen=True)
class Game:
    """What a measure is computed from: the game's events, and what several measures need of them."""

    played: Played
    plan: Plan

    @cached_property
    def outcomes(self) -> Counter[str]:
        """How many strokes had each outcome."""
        return Counter(event["outcome"] for event in self.played.of("stroke"))

    @cached_property
    def contacts(self) -> Counter[str]:
        """How many contacts of each kind were no strokes."""
        return Counter(event["kind"] for event in self.played.of("contact"))

    @cached_property
    def help(self) -> list[tuple[int, int, int]]:
        return help_spans(self.played)

    @cached_property
    def difficult(self) -> list[tuple[int, int, str]]:
        labels = difficult_labels(self.plan)
        return [span for span in level_spans(self.played) if span[2] in labels]

    @property
    def difficult_s(self) -> float:
        return sum(end - start for start, end, _ in self.difficult) / TICK_HZ

    @cached_property
    def difficult_outcomes(self) -> Counter[str]:
        """A practice stroke has no level's label, so its time decides."""
        labels, practised = difficult_labels(self.plan), self.difficult if self.played.block.practice else []
        return Counter(
            event["outcome"]
            for tick, event in self.played.timeline()
            if event["type"] == "stroke"
            and (event["label"] in labels or any(start <= tick < end for start, end, _ in practised))
        )

    def assigned_by(self, who: str) -> int:
        return sum(event["by"] == who for event in self.played.of("assigned"))

    def feature(self, name: str) -> list[float]:
        """Of each stroke that has it."""
        return [event["features"][name] for event in self.played.of("stroke") if name in event["features"]]

    def mean_feature(self, name: str) -> float | None:
        return fmean(values) if (values := self.feature(name)) else None

    def mean_pace(self, from_tick: int) -> float:
        """From that tick to the game's planned end."""
        rest = [(from_tick, self.played.block.ticks, None)]
        paces = pace_spans(self.played)
        return sum(span[2] * shared_time([span], rest) for span in paces) / (self.played.block.ticks - from_tick)
