"""One game as a row of measures."""

import json
from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from adaptation.ticks import TICK_HZ
from game.recording.recording import Played, Recording
from holdshort.analysis.cohorts.summary import game_summary
from holdshort.analysis.dictionary import LAB_METRIC, LAB_OUTCOME, lab_metrics
from holdshort.analysis.rows.physiology import paused_s
from holdshort.analysis.rows.quality import contact_counts
from holdshort.analysis.rows.stretches import difficult_labels, stretch_measures
from holdshort_base.parts.part import Part
from levels.rules import Event

FAILURES = ("no_airplane", "no_airport", "forbidden_colour", "wrong_airport")
HELPING = ("adaptive", "always", "yoked")


def score_column(questionnaire: str, score: str) -> str:
    return f"{questionnaire.replace('-', '_')}_{score}"


def game_row(
    recording: Recording, played: Played, place: int | None, answers: Sequence[tuple[Played, Event]]
) -> dict[str, Any]:
    block, assist = played.block, recording.manifest.plan.assist
    measures = game_summary(played)
    row = {
        "segment": measures.pop("block"),
        "label": measures.pop("label"),
        **({} if place is None else {"place": place}),
        "assist": assist,
        "help_allowed": block.help and assist in HELPING,
        "completed": measures.pop("completed"),
        "attempt": played.attempt,
        "start_s": played.span_s[0],
        "length_s": block.ticks / TICK_HZ,
        "paused_s": paused_s(played),
        "rules": ", ".join(dict.fromkeys(_rules(phase.rules) for phase in block.phases)),
    }
    outcomes = Counter(event["outcome"] for event in played.of("stroke"))
    measures |= {
        "arrivals": len(played.of("arrival")),
        "failed_strokes": outcomes.total() - outcomes["assigned"],
        **{name: outcomes[name] for name in FAILURES},
        "lured": sum(event["lured"] for event in played.of("stroke")),
        **stretch_measures(played, difficult_labels(recording.manifest.plan)),
        **contact_counts([played]),
        **_lab_measures(played, outcomes),
    }
    scores: dict[str, list[float]] = {}
    for _, event in answers:
        if event["about"] == block.name:
            own = {"weighted": event["weighted"], "raw": event["raw"]}
            for key, value in (own | {f"rating_{k}": v for k, v in event["ratings"].items()}).items():
                if value is not None:
                    scores.setdefault(score_column(event["name"], key), []).append(value)
    # The counts of a game that was cut short would pass for poor play.
    measures = measures if played.completed else dict.fromkeys(measures)
    return row | measures | {name: fmean(values) for name, values in scores.items()}


def _rules(part: Part) -> str:
    return f"{part.name} {json.dumps(part.settings, ensure_ascii=False)}" if part.settings else part.name


def _lab_measures(played: Played, outcomes: Counter[str]) -> dict[str, Any]:
    features = [event["features"] for event in played.of("stroke")]
    names = lab_metrics(name for row in features for name in row)
    means = {LAB_METRIC + name: fmean(row[name] for row in features if name in row) for name in names}
    return means | {LAB_OUTCOME + name: n for name, n in outcomes.items() if name not in ("assigned", *FAILURES)}
