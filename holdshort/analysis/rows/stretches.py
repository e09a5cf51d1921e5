"""A game's stretches at one level and at one pace, on its own clock, and the measures of its difficult ones."""

from collections.abc import Iterable
from typing import Any

from adaptation.ticks import TICK_HZ
from game.recording.recording import Played
from holdshort.analysis.cohorts.summary import help_spans, played_ticks
from levels.plan import Plan


def difficult_labels(plan: Plan) -> set[str]:
    """Those of the levels that are neither easy nor practised, so that a lab's own rules count too."""
    practised = {phase.level.stroke_label for block in plan.games if block.practice for phase in block.phases}
    labels = {phase.level.stroke_label for block in plan.games for phase in block.phases}
    return labels & {"difficult"} or labels - practised - {"easy"}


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


def shared_time(some: Iterable[tuple[float, float, Any]], others: Iterable[tuple[float, float, Any]]) -> float:
    spans = list(others)
    return sum(max(0, min(end, until) - max(start, since)) for start, end, _ in some for since, until, _ in spans)


def stretch_measures(played: Played, difficult: set[str]) -> dict[str, Any]:
    hard = [span for span in level_spans(played) if span[2] in difficult]
    hard_s = sum(end - start for start, end, _ in hard) / TICK_HZ
    outcomes = [
        event["outcome"]
        for tick, event in played.timeline()
        if event["type"] == "stroke" and (event["label"] in difficult or _practised(played, tick, hard))
    ]
    paces, ticks = pace_spans(played), played.block.ticks
    return {
        "difficult_s": hard_s,
        "difficult_helped_s": shared_time(help_spans(played), hard) / TICK_HZ if hard else None,
        "difficult_per_min": 60 * outcomes.count("assigned") / hard_s if hard else None,
        "difficult_failed_pct": 100 - 100 * outcomes.count("assigned") / len(outcomes) if outcomes else None,
        "mean_pace": _mean_pace(paces, 0, ticks),
        "late_pace": _mean_pace(paces, ticks // 2, ticks),
    }


def _practised(played: Played, tick: int, spans: Iterable[tuple[int, int, str]]) -> bool:
    """A practice stroke has no level's label, so its time decides."""
    return played.block.practice and any(start <= tick < end for start, end, _ in spans)


def _mean_pace(paces: Iterable[tuple[int, int, float]], start: int, end: int) -> float:
    return sum(span[2] * shared_time([span], [(start, end, None)]) for span in paces) / (end - start)
