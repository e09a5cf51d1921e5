"""What the results need of one recording, beyond its rows."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import NamedTuple, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from adaptation.ticks import TICK_HZ
from classifiers.evaluation.scoring import Scored, score_table
from classifiers.models.model import Model
from game.recording.recording import Played, Recording
from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.explaining import Onset, help_onsets
from holdshort.analysis.measures import CALLED, SCORE, score_column
from holdshort.analysis.measures.stretches import help_spans, level_spans, pace_spans, played_ticks
from holdshort.analysis.rivals import task_rivals
from holdshort.analysis.rows.pages import form_measures
from holdshort.analysis.rows.recording import RecordingRows, predicted_strokes, rows_of
from holdshort.analysis.rows.row import numbers_in
from holdshort.study.member import Included, excluded_blocks
from holdshort.study.names import natural, stem
from holdshort_base.errors import InputError
from levels.about import games_asked_about, segment_asked_about
from levels.events import Run
from levels.plan import Block

Value = TypeVar("Value")
Span = tuple[float, float, int]
_MODELS = WeakValueDictionary[object, Model]()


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


class Measured(NamedTuple):
    segment: str  # The game or rest; for a questionnaire, what its answers are grouped by.
    covers: frozenset[str]  # The blocks that it speaks of. A questionnaire may cover several games, or none.
    value: float


@dataclass(frozen=True)
class Reading(RecordingRows):
    model: Model | None  # The one that ran live.
    thresholds: tuple[float, float] | None  # The beliefs at which help began and ended, where they are known.
    scored: Scored | None  # Live, or by the model that was given for re-scoring.
    courses: list[Course]
    onsets: list[Onset]
    runs: list[Run]
    rated: list[tuple[str, Measured]]  # Each score and rating of each questionnaire, after its column.
    excluded: list[str]  # The names of the blocks that the study leaves out.

    def __post_init__(self) -> None:
        """Every recording has its own copy of the study's model, which would take most of a report's memory."""
        if self.model:
            key = self.facts["model"], self.model.provenance.model_dump_json()
            object.__setattr__(self, "model", _MODELS.setdefault(key, self.model))

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)  # As it comes from a worker process.
        self.__post_init__()

    @property
    def predicted(self) -> bool:
        return self.scored is not None and bool(self.scored.rows.any())

    @property
    def arrival(self) -> tuple[float, object]:
        """To sort by the order in which the subjects came. Simulated sessions all have one time."""
        return self.runs[0]["unix_s"] if self.runs else 0.0, natural(self.folder.name)

    @property
    def complete(self) -> bool:
        """Whether it counts in comparisons. A drop-out's finished games do not."""
        return self.facts["status"] == "complete"

    @cached_property
    def finished(self) -> set[str]:
        """The scored games that were played to their end."""
        return {row["segment"] for row in self.games if row["completed"]}

    @cached_property
    def unfinished(self) -> list[str]:
        """The scored games that are neither finished nor excluded."""
        done = self.finished | set(self.excluded)
        return [block.name for block in self.manifest.plan.games if not block.practice and block.name not in done]

    @property
    def order(self) -> str:
        return " ".join(self.games_in_order)

    @property
    def games_in_order(self) -> list[str]:
        """The scored games as they were to be played, without the numbers of their repeats."""
        names = [block.name for block in self.manifest.plan.games if not block.practice]
        stems = [stem(name) for name in names]
        return [own if stems.count(own) > 1 else name for name, own in zip(names, stems, strict=True)]

    @cached_property
    def measured(self) -> dict[str, list[Measured]]:
        """By measure: each value of a finished game or rest, and of a questionnaire."""
        found: dict[str, list[Measured]] = {}
        for name, own in (*self._of_segments(), *self.rated, *self._called()):
            found.setdefault(name, []).append(own)
        return found

    def value(self, measure: str, blocks: Collection[str], or_covering: bool = False) -> float | None:
        """Averaged over these blocks. With `or_covering`, a questionnaire about more than them, or none, will do."""
        measured, names = self.measured.get(measure, []), frozenset(blocks)
        values = [own.value for own in measured if own.covers and own.covers <= names]
        if or_covering and not values:
            values = [own.value for own in measured if not own.covers or own.covers > names]
        return describe_measure(measure).averaged(values) if values else None

    def means_by_level(self, feature: str, games: Collection[str]) -> dict[str, float]:
        """Of a stroke feature, by the label of the level, over those of these games that were finished."""
        values, labels = self.strokes.feature(feature), self.strokes.label
        rows = np.isin(self.strokes.block, [name for name in games if name in self.finished]) & ~np.isnan(values)
        return {label: fmean(values[rows & (labels == label)].tolist()) for label in set(labels[rows].tolist())}

    def _called(self) -> Iterator[tuple[str, Measured]]:
        games = [game.name for game in self.manifest.plan.games if game.factors and game.name in self.finished]
        if not (games and self.scored):
            return
        beliefs = {name: own[self.scored.rows] for name, own in task_rivals(self.strokes).items()}
        for name, own in ({"detector": self.scored.p_state} | beliefs).items():
            for game in games if name in CALLED else ():
                if (rows := self.strokes.block[self.scored.rows] == game).any():
                    yield CALLED[name], Measured(game, frozenset([game]), 100 * float((own[rows] > 0.5).mean()))

    def _of_segments(self) -> Iterator[tuple[str, Measured]]:
        scores = tuple(score_column(name, "") for name in self.forms)  # These are read from their own tables.
        for row in (*(game for game in self.games if game["completed"]), *self.physiology):
            covers = frozenset([row["segment"]])
            for name, value in numbers_in(row).items():
                if not (name.startswith(scores) and SCORE.fullmatch(name)):
                    yield name, Measured(row["segment"], covers, value)


def read_for_export(recording: Included, wider: bool) -> Reading:
    """The tables come from the log, so a recording that has lost its model is still read, as if it never had one."""
    try:
        return _reading(recording, None, wider, recording.model)
    except InputError:
        return _reading(recording, None, wider, None)


def read_for_report(recording: Included, given: Model | None, wider: bool) -> Reading:
    """With a `given` model the strokes are re-scored. Their rows, which would take most of the memory, are dropped."""
    reading = _reading(recording, given, wider, recording.model)
    tables = {name: rows for name, rows in reading.tables.items() if name not in ("strokes", "stroke_shapes")}
    runs_code = recording.model and recording.model.parts  # A report runs none of a lab's.
    return replace(reading, tables=tables, onsets=[] if runs_code else help_onsets(recording))


def _reading(recording: Included, given: Model | None, wider: bool, model: Model | None) -> Reading:
    recorded = rows_of(recording, wider, given)
    scored = score_table(given, recorded.strokes) if given else _live(recording, model) if model else None
    beliefs: dict[tuple[int, int], float] = {}
    if scored:
        strokes = [item for item, kept in zip(predicted_strokes(recording), scored.rows, strict=True) if kept]
        keys = [(played.index, event["stroke"]) for played, event, _ in strokes]
        beliefs = dict(zip(keys, scored.p_state.tolist(), strict=True))
    games = [p for p in recording.blocks if p.block.kind == "game" and not p.block.practice]
    # Another trigger's belief is not the classifier's, and would not belong on one line with it.
    live = given is None and recording.manifest.plan.trigger.name == "strokes"
    return Reading(
        **vars(recorded),
        model=model,
        thresholds=recording.thresholds if model else None,
        scored=scored,
        courses=[_course(played, beliefs, live) for played in games],
        onsets=[],
        runs=recording.events("run"),
        rated=list(_rated(recording)),
        excluded=[played.block.name for played in excluded_blocks(recording)],
    )


def _rated(recording: Recording) -> Iterator[tuple[str, Measured]]:
    plan = recording.manifest.plan
    for played in recording.blocks:
        for event in played.of("questionnaire"):
            about = segment_asked_about(plan, played.block), frozenset(games_asked_about(plan, played.block))
            yield from ((name, Measured(*about, value)) for name, value in form_measures(played, event).items())


def _live(recording: Recording, model: Model) -> Scored:
    made = [prediction for _, _, prediction in predicted_strokes(recording)]
    known = [prediction for prediction in made if prediction]
    names = [scorer.name for scorer in model.scorers]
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
