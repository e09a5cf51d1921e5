"""What the report needs of one recording, beyond the rows that the export also gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from adaptation.ticks import TICK_HZ
from classifiers.evaluation.scoring import Scored, score_table
from classifiers.models.model import Model
from game.recording.recording import Played, Recording
from holdshort.analysis.cohorts.summary import help_spans, played_ticks
from holdshort.analysis.explaining import help_onsets
from holdshort.analysis.rows.recording import RecordingRows, Row, predicted_strokes, rows_of
from holdshort.analysis.rows.stretches import level_spans, pace_spans
from holdshort.study.exclusions import excluded_blocks
from holdshort_base.errors import InputError
from levels.plan import Block

Value = TypeVar("Value")
Span = tuple[float, float, int]


@dataclass(frozen=True)
class Course:
    """One scored game, in seconds of its own clock."""

    block: Block
    finished: bool
    played_s: float
    belief: list[tuple[float, float]]
    help: list[Span]
    advice: list[Span]
    phases: list[tuple[float, float, str]]  # The start, end and label of each level that was reached.
    pace: list[tuple[float, float, float]]  # Empty if it never changed.


@dataclass(frozen=True)
class Reading(RecordingRows):
    model: Model | None  # The one that ran live.
    thresholds: tuple[float, float] | None  # The beliefs at which help began and ended, where they are known.
    scored: Scored | None  # Live, or by the model that was given for re-scoring.
    courses: list[Course]
    onsets: list[Row]
    runs: list[Row]
    excluded: list[str]  # The names of the blocks that the study leaves out.

    @property
    def predicted(self) -> bool:
        return self.scored is not None and bool(self.scored.rows.any())


def read_for_report(recording: Recording, model: Model | None, wider: bool) -> Reading:
    recorded = rows_of(recording, wider, model)
    scored = score_table(model, recorded.strokes) if model else _live(recording)
    beliefs: dict[tuple[int, int], float] = {}
    if scored:
        strokes = [item for item, kept in zip(predicted_strokes(recording), scored.rows, strict=True) if kept]
        keys = [(played.index, event["stroke"]) for played, event, _ in strokes]
        beliefs = dict(zip(keys, scored.p_state.tolist(), strict=True))
    games = [p for p in recording.blocks if p.block.kind == "game" and not p.block.practice]
    # Any other trigger's belief is not the classifier's, and would not belong on one line with it.
    live = model is None and recording.manifest.plan.trigger.name == "strokes"
    return Reading(
        **vars(recorded),
        model=recording.model,
        thresholds=recording.thresholds,
        scored=scored,
        courses=[_course(played, beliefs, live) for played in games],
        onsets=[] if recording.model and recording.model.parts else help_onsets(recording),  # They would run its code.
        runs=recording.events("run"),
        excluded=[played.block.name for played in excluded_blocks(recording)],
    )


def _live(recording: Recording) -> Scored | None:
    if recording.model is None:
        return None
    made = [prediction for _, _, prediction in predicted_strokes(recording)]
    known = [prediction for prediction in made if prediction]
    names = [scorer.name for scorer in recording.model.scorers]
    if any(prediction["scorer"] not in names for prediction in known):
        raise InputError(
            f"{recording.folder}: its predictions were not made by its model.json. Restore it from a copy."
        )
    return Scored(
        np.array([prediction is not None for prediction in made], dtype=bool),
        np.array([names.index(prediction["scorer"]) for prediction in known], dtype=int),
        *(np.array([prediction[key] for prediction in known], dtype=float) for key in ("p_stroke", "p_state")),
    )


def _course(played: Played, beliefs: dict[tuple[int, int], float], live: bool) -> Course:
    belief = []
    for tick, event in played.timeline():
        if event["type"] == "stroke" and (key := (played.index, event["stroke"])) in beliefs:
            belief.append((tick / TICK_HZ, beliefs[key]))
        elif live and event["type"] in ("help", "advice") and event["belief"]:
            belief.append((tick / TICK_HZ, event["belief"]))  # A long pause raises it between strokes.

    return Course(
        played.block,
        played.completed,
        played_ticks(played) / TICK_HZ,
        belief,
        _in_seconds(help_spans(played)),
        _in_seconds(help_spans(played, "advice")),
        _in_seconds(level_spans(played)),
        _in_seconds(pace_spans(played)) if played.of("pace") else [],
    )


def _in_seconds(spans: Iterable[tuple[int, int, Value]]) -> list[tuple[float, float, Value]]:
    return [(start / TICK_HZ, end / TICK_HZ, value) for start, end, value in spans]
