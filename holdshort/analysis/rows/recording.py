"""One recording as rows. The export, the report and the regression all take their numbers from these."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypedDict, cast

from adaptation.metrics import SHAPE_FEATURES
from adaptation.physiology.live import FEATURES
from adaptation.ticks import TICK_HZ
from classifiers.models.model import CORE_FEATURES, Model, Origin
from classifiers.models.table import StrokeTable
from game.inputs import device_of
from game.recording.manifest import Manifest
from game.recording.recording import Played, Recording
from holdshort.analysis.cohorts.attached import attachments
from holdshort.analysis.cohorts.recorded_strokes import stroke_events, strokes_of
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, Each, Found, read_each
from holdshort.analysis.dictionary import lab_metrics
from holdshort.analysis.measures.stretches import help_spans, pace_spans
from holdshort.analysis.rows.games import game_row
from holdshort.analysis.rows.pages import page_tables
from holdshort.analysis.rows.physiology import physiology_rows, session_signals
from holdshort.analysis.rows.quality import Quality, all_flags, quality_of
from holdshort.analysis.rows.row import AnswerRow, GameRow, Keys, PhysiologyRow, Row
from holdshort.analysis.rows.side_tasks import side_task_tables
from holdshort.study.flags import Flag
from holdshort.study.member import Included, Member, excluded_blocks
from holdshort_base.errors import InputError
from levels.events import PredictionRecord, StrokeRecord
from levels.questionnaire import Questionnaire

STROKE_FEATURES = (*CORE_FEATURES, *SHAPE_FEATURES, *(name for group in FEATURES.values() for name in group))
SYNTHETIC_NOTE = "{} are synthetic or played from a file, not measured on the players."


class _Settings(TypedDict):
    folder: str | None
    assist: str
    yoked_to: str | None
    seed: int | None
    position: int | None
    language: str
    holdshort_version: str | None
    synthetic_signals: bool
    allocation: str | None
    trigger: str | None
    policy: str | None
    model: str | None
    excluded_games: str | None


class Facts(Keys, _Settings, Quality):
    """A recording's row of `recordings.csv`."""

    flags: list[str]


class SensorInUse(NamedTuple):
    rate_hz: float  # 0 where the samples come at uneven times.
    unit: str
    simulated: bool
    alignment: str | None  # How an attached file was aligned; None for a live sensor.


@dataclass(frozen=True)
class RecordingRows:
    folder: Path
    manifest: Manifest
    member: Member
    tables: dict[str, list[Row]]
    strokes: StrokeTable
    sensors: dict[str, SensorInUse]  # By signal.
    warnings: list[str]
    flags: list[Flag]

    @property
    def facts(self) -> Facts:
        return cast(Facts, self.tables["recordings"][0])

    @property
    def games(self) -> list[GameRow]:
        return cast(list[GameRow], self.tables["games"])

    @property
    def physiology(self) -> list[PhysiologyRow]:
        return cast(list[PhysiologyRow], self.tables["physiology"])

    @property
    def answers(self) -> list[AnswerRow]:
        return cast(list[AnswerRow], self.tables["answers"])

    @property
    def subject(self) -> str:
        return self.manifest.subject

    @property
    def forms(self) -> dict[str, Questionnaire]:
        """Those that have scales, and so scores."""
        forms = (block.questionnaire for block in self.manifest.plan.blocks)
        return {form.name: form for form in forms if form and form.scales}


def rows_of(recording: Included, wider: bool = False, model: Model | None = None) -> RecordingRows:
    """`wider` adds the wider physiological measures. With a `model`, the strokes get the features that it needs."""
    manifest, name = recording.manifest, recording.folder.name
    strokes = strokes_of(recording, model.features, metrics=model.metrics) if model else strokes_of(recording)
    signals = session_signals(recording)
    sensors = {str(name): SensorInUse(s.rate_hz, s.unit, s.simulated, None) for name, s in manifest.sensors.items()}
    for signal, item in attachments(recording).items():
        sensors[signal] = SensorInUse(item.rate_hz, item.unit, item.simulated, item.alignment)
    synthetic = any(sensor.simulated for sensor in sensors.values())
    physiology = physiology_rows(recording, signals, wider)
    answers = [(played, event) for played in recording.blocks for event in played.of("questionnaire")]
    games = [played for played in recording.blocks if played.block.kind == "game"]
    scored = [played for played in games if not played.block.practice]
    flags = all_flags(recording, quality := quality_of(recording, signals, physiology))
    tables: dict[str, list[Row]] = {
        "recordings": [{**_settings(recording, synthetic), **quality, "flags": [flag.code for flag in flags]}],
        "games": [game_row(recording, played, place, answers) for place, played in enumerate(scored, 1)],
        "practice": [game_row(recording, played, None, answers) for played in games if played.block.practice],
        **page_tables(recording),
        "physiology": physiology,
        "help": [row for played in games for row in _help(played)],
        "pace": [row for played in games for row in _pace(played)],
        **side_task_tables(games),
        "rule_notes": [row for played in games for row in _rule_notes(played)],
        **_strokes(recording, strokes),
    }
    plan = manifest.plan
    keys = {"subject": manifest.subject, "session": manifest.id, "protocol": plan.protocol, "condition": plan.condition}
    status = "complete" if _finished_its_games(recording) else "dropped_out"
    standing = {"design": recording.member.design, "visit": recording.member.visit, "status": status}
    if recording.member.anonymous:  # Each of these leads back to a recording, or to the order in which people came.
        tables["recordings"] = [
            {**tables["recordings"][0], **dict.fromkeys(("folder", "seed", "position", "started_utc"))}
        ]
    for table, rows in tables.items():
        simulated = manifest.simulated or (synthetic and table == "physiology")
        rows[:] = [{**keys, **row, **standing, "simulated": simulated} for row in rows]
    warnings = []
    if not recording.complete:
        warnings.append(f"{name} is unfinished. A game that was not played to its end has no measures.")
    if synthetic and not manifest.simulated:
        warnings.append(f"{name}: its sensor signals are synthetic, and did not come from the player.")
    return RecordingRows(recording.folder, manifest, recording.member, tables, strokes, sensors, warnings, flags)


def _finished_its_games(recording: Recording) -> bool:
    done = {played.block.name for played in recording.blocks if played.completed}
    done |= {played.block.name for played in excluded_blocks(recording)}
    scored = [game.name for game in recording.manifest.plan.games if not game.practice]
    return done.issuperset(scored) if scored else recording.complete


def read_cohort(found: Found, jobs: int, wider: bool) -> Each[RecordingRows]:
    each = read_each(found, rows_of, "Reading recordings", jobs, wider)
    each.warnings += [warning for recorded in each.results for warning in recorded.warnings]
    return each


def origin_of(recordings: Sequence[RecordingRows]) -> tuple[Origin, str]:
    """Whether people or simulated players made these recordings, and the sentence that says so."""
    simulated = {recorded.manifest.simulated for recorded in recordings}
    origin: Origin = "mixed" if len(simulated) > 1 else "simulated" if True in simulated else "human"
    synthetic = {sensor.simulated for recorded in recordings for sensor in recorded.sensors.values()}
    signals = SYNTHETIC_NOTE.format("Some sensor signals" if False in synthetic else "The sensor signals")
    return origin, ORIGIN_NOTES[origin] + (f" {signals}" if True in synthetic else "")


def predicted_strokes(recording: Recording) -> list[tuple[Played, StrokeRecord, PredictionRecord | None]]:
    """Each stroke that counts, with the prediction that was made of it live."""
    made = {(played.index, event["stroke"]): event for played in recording.blocks for event in played.of("prediction")}
    return [(played, event, made.get((played.index, event["stroke"]))) for played, event in stroke_events(recording)]


def _model_id(recording: Recording) -> str | None:
    with suppress(InputError):  # The rows come from the log, and need no model.
        return recording.model.fingerprint if recording.model else None
    return None


def _settings(recording: Included, synthetic: bool) -> _Settings:
    manifest, decides = recording.manifest, recording.manifest.plan.assist != "off"
    excluded = [played.block.name for played in excluded_blocks(recording) if played.block.kind == "game"]
    return {
        "folder": recording.folder.name,
        "assist": manifest.plan.assist,
        "yoked_to": manifest.yoked_to,
        "seed": manifest.seed,
        "position": manifest.position,
        "language": manifest.plan.language,
        "holdshort_version": manifest.versions.get("holdshort"),
        "synthetic_signals": synthetic,
        "allocation": manifest.allocation,
        "trigger": manifest.plan.trigger.name if decides else None,
        "policy": manifest.plan.policy.name if decides else None,
        "model": _model_id(recording),
        "excluded_games": ", ".join(dict.fromkeys(excluded)) or None,
    }


def _pace(played: Played) -> Iterator[Row]:
    for start, end, pace in pace_spans(played) if played.of("pace") else ():
        yield {"segment": played.block.name, "pace": pace, "from_s": start / TICK_HZ, "until_s": end / TICK_HZ}


def _rule_notes(played: Played) -> Iterator[Row]:
    for number, event in enumerate(played.of("note"), 1):
        about = {
            "block": played.block.name,
            "note": number,
            "name": event["name"],
            "t_s": (event["tick"] + 1) / TICK_HZ,
        }
        values = event.get("values")
        for key, value in values.items() if isinstance(values, dict) and values else [(None, None)]:
            plain = json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
            yield about | {"key": key, "value": plain}


def _paces_at_lifts(recording: Recording) -> Iterator[float]:
    for played in recording.blocks:
        pace = 1.0
        for event in played.events:
            if event["type"] == "pace":
                pace = float(event["pace"])
            elif event["type"] == "stroke":
                yield pace


def _help(played: Played) -> Iterator[Row]:
    for kind in ("help", "advice"):
        for start, end, step in help_spans(played, kind):
            times = {"from_s": start / TICK_HZ, "until_s": end / TICK_HZ}
            yield {"segment": played.block.name, "shown": kind == "help", "step": step, **times}


def _strokes(recording: Recording, table: StrokeTable) -> dict[str, list[Row]]:
    """`strokes` has all that `calibrate` takes from a recording. The shapes also keep a table of their own."""
    features, paces = (*STROKE_FEATURES, *lab_metrics(table.features)), list(_paces_at_lifts(recording))
    columns = {name: table.feature(name).tolist() for name in features}
    waiting, levels = table.about("waiting"), table.about("level")
    strokes, shapes = list[Row](), list[Row]()
    for at, (played, event, prediction) in enumerate(predicted_strokes(recording)):
        keys = {"block": played.block.name, "label": event["label"], "stroke": event["stroke"]}
        strokes.append(
            keys
            | {"t_down_s": event["t_down"], "t_up_s": event["t_up"]}
            | {name: columns[name][at] for name in features}
            | {"sensor_window_s": float(table.sensor_window_s[at])}
            | {name: event[name] for name in ("outcome", "lured", "help")}
            | {"assisted": bool(table.assisted[at])}
            | {name: prediction and prediction[name] for name in ("p_stroke", "p_state")}
            | {"device": device_of(event["contact"]), "pace": paces[at], "waiting": int(waiting[at])}
            | {"level_settings": str(levels[at])}
        )
        shapes.append(keys | {name: columns[name][at] for name in SHAPE_FEATURES})
    return {"strokes": strokes, "stroke_shapes": shapes}
