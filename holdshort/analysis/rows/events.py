"""A recording as events with an onset and a duration, in session time."""

import json
from collections.abc import Iterator
from itertools import islice

from game.inputs import device_of
from game.recording.recording import Played, Recording
from game.recording.records import session_s
from holdshort.analysis.dictionary import lab_metrics
from holdshort.analysis.rows.row import Row, number_in
from holdshort.study.member import excluded_blocks

TRIAL_TYPES = {
    "block": "A game, a rest or a page.",
    "stroke": "From touch to lift.",
    "help": "A stretch at one step of help.",
    "advice": "A stretch at one step of help that the detector advised, and the subject did not see.",
    "pause": "The game stood still.",
    "level": "The rules changed in mid-game.",
    "arrival": "An airplane arrived.",
    "shuffle": "The airports' colours and words, and the indicators, were drawn again.",
    "warning": "The warning before a timed shuffle.",
    "taken_over": "The assistant assigned an airplane.",
    "pace": "The pace of traffic changed.",
    "contact": "A contact that was no stroke.",
    "picture": "A picture was on the screen.",
    "video": "A video was playing.",
    "answer": "An answer by choice, number or free text, at the time when its form was finished.",
    "note": "A lab's rules noted something.",
    "part_failed": "A lab's part failed, and the block ended.",
}
STROKE_COLUMNS = ("stroke", "outcome", "lured", "energy", "delay", "help", "p_stroke", "p_state", "device")
EVENT_COLUMNS = (
    "onset", "duration", "trial_type", "block", "label", "superseded", "step", *STROKE_COLUMNS, "pace", "name", "value",
    "excluded", "condition",
)  # fmt: skip

# The fields of a record that give the event's `name` and `value`.
_NAMED = {
    "contact": ("kind", ""),
    "answer": ("question", "value"),
    "note": ("name", "values"),
    "part_failed": ("", "message"),
}


def event_rows(recording: Recording) -> list[Row]:
    """Of an excluded block there is only the row that says when it ran."""
    excluded, condition = {played.index for played in excluded_blocks(recording)}, recording.manifest.plan.condition
    rows = [
        {"block": played.block.name, "label": played.block.label, "superseded": played.superseded}
        | {"excluded": played.index in excluded, "condition": condition}
        | row
        for played in recording.attempts
        for row in islice(_events(played), 1 if played.index in excluded else None)
    ]
    return sorted(rows, key=lambda row: number_in(row, "onset") or 0)


def _events(played: Played) -> Iterator[dict[str, object]]:
    def row(kind: str, start_s: float, end_s: float) -> dict[str, object]:
        return {"trial_type": kind, "onset": round(start_s, 6), "duration": round(max(0.0, end_s - start_s), 6)}

    def end_of(at: int, kind: str) -> float:
        return next((session_s(e) for e in played.events[at + 1 :] if e["type"] == kind), played.span_s[1])

    yield row("block", *played.span_s)
    predictions = {event["stroke"]: event for event in played.of("prediction")}
    for at, event in enumerate(played.events):
        kind, at_s = event["type"], session_s(event)
        if event["type"] == "stroke":
            known = {**predictions.get(event["stroke"], {}), **event["features"], **event}
            known["device"] = device_of(event["contact"])
            own = {name: known.get(name) for name in ("label", *STROKE_COLUMNS)}
            lab = {name: event["features"][name] for name in lab_metrics(event["features"])}
            yield row(kind, event["t_down"], at_s) | own | {k: v for k, v in lab.items() if k not in EVENT_COLUMNS}
        elif (event["type"] == "help" or event["type"] == "advice") and event["step"]:
            yield row(kind, at_s, end_of(at, kind)) | {"step": event["step"]}
        elif event["type"] == "paused":
            yield row("pause", at_s, end_of(at, "unpaused"))
        elif event["type"] == "level":
            yield row(kind, at_s, at_s) | {"label": event["label"]}
        elif kind in ("arrival", "shuffle", "warning"):
            yield row(kind, at_s, at_s)
        elif event["type"] == "assigned" and event["by"] == "assistant":
            yield row("taken_over", at_s, at_s)
        elif event["type"] == "pace":
            yield row(kind, at_s, at_s) | {"pace": event["pace"]}
        elif event["type"] == "onset":
            yield row(event["kind"], at_s, end_of(at, "paused")) | {"name": event["file"]}
        elif kind in _NAMED:
            name, value = (event.get(key) for key in _NAMED[kind])
            plain = json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
            yield row(kind, at_s, at_s) | {"name": name, "value": plain}
