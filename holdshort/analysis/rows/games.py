"""One game as a row of measures."""

import json
from collections.abc import Sequence
from statistics import fmean

from adaptation.policy import HELPING
from adaptation.ticks import TICK_HZ
from game.recording.recording import Played, Recording
from holdshort.analysis.dictionary import lab_metrics
from holdshort.analysis.measures import LAB_METRIC, LAB_OUTCOME
from holdshort.analysis.measures.games import FAILURES, GAME_MEASURES
from holdshort.analysis.measures.side_tasks import SIDE_MEASURES
from holdshort.analysis.measures.stretches import Game
from holdshort.analysis.rows.pages import form_measures
from holdshort.analysis.rows.physiology import paused_s
from holdshort.analysis.rows.row import Row
from holdshort_base.parts.part import Part
from levels.about import games_asked_about
from levels.events import QuestionnaireRecord


def game_row(
    recording: Recording, played: Played, place: int | None, answers: Sequence[tuple[Played, QuestionnaireRecord]]
) -> Row:
    block, assist, game = played.block, recording.manifest.plan.assist, Game(played, recording.manifest.plan)
    row = {
        "segment": block.name,
        "label": block.label,
        **({} if place is None else {"place": place}),
        **({"factors": ", ".join(f"{k} = {v}" for k, v in sorted(block.factors.items()))} if block.factors else {}),
        "assist": assist,
        "help_allowed": block.help and assist in HELPING,
        "completed": played.completed,
        "attempt": played.attempt,
        "start_s": played.span_s[0],
        "length_s": block.ticks / TICK_HZ,
        "paused_s": paused_s(played),
        "rules": ", ".join(dict.fromkeys(_rules(phase.rules) for phase in block.phases)),
    }
    measures = {measure.name: measure.compute(game) for measure in GAME_MEASURES if measure.compute}
    measures |= {own.name: value for own in SIDE_MEASURES if own.compute and (value := own.compute(game)) is not None}
    measures |= _lab_measures(game)
    scores: dict[str, list[float]] = {}
    for asked, event in answers:
        if games_asked_about(recording.manifest.plan, asked.block) == (block.name,):
            for name, value in form_measures(asked, event).items():
                scores.setdefault(name, []).append(value)
    # The counts of a game that was cut short would pass for poor play.
    measures = measures if played.completed else dict.fromkeys(measures)
    return row | measures | {name: fmean(values) for name, values in scores.items()}


def _rules(part: Part) -> str:
    return f"{part.name} {json.dumps(part.settings, ensure_ascii=False)}" if part.settings else part.name


def _lab_measures(game: Game) -> dict[str, float | None]:
    names = lab_metrics(name for event in game.played.of("stroke") for name in event["features"])
    refused = {LAB_OUTCOME + name: n for name, n in game.outcomes.items() if name not in ("assigned", *FAILURES)}
    return {LAB_METRIC + name: game.mean_feature(name) for name in names} | refused
