"""A BIDS data set: for each recording its events, its games, and each sensor's samples, under `beh`."""

import csv
import gzip
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from adaptation.physiology.trace import interpolate
from game.recording.recording import Recording
from holdshort.analysis.dictionary import describe_column, lab_metrics
from holdshort.analysis.rows.events import EVENT_COLUMNS, TRIAL_TYPES, event_rows
from holdshort.analysis.rows.physiology import session_signals
from holdshort.analysis.rows.quality import GAPS_S
from holdshort.analysis.rows.recording import RecordingRows, origin_of
from holdshort.analysis.rows.tables import tidy, write_readme
from holdshort.exporting.labels import Name
from holdshort.files.tables.cells import guard
from holdshort.study.names import natural
from holdshort.version import __version__
from holdshort_base.arrays import Floats
from holdshort_base.storage import write_bytes

BIDS_VERSION = "1.10.0"
_SIGNALS = {"bvp": ("cardiac", "Blood volume pulse"), "eda": ("skin_conductance", "Skin conductance")}
_EVENT_NOTES: dict[str, dict[str, object]] = {
    "onset": {"Description": "Session time, which leaves out the break before a resume.", "Units": "s"},
    "duration": {"Description": "The event's length; 0 for an instant.", "Units": "s"},
    "trial_type": {"Description": "The kind of event.", "Levels": TRIAL_TYPES},
    "superseded": {"Description": "The block began again after a resume. Leave these rows out of analyses."},
    "excluded": {"Description": "The study excludes this block. Its events are left out, but not its sensor samples."},
    "name": {"Description": "The kind of contact, the picture's or video's file, the question, or the note's name."},
    "value": {"Description": "The answer, what was noted, or how the part failed. Several values are given as JSON."},
}


def place(name: Name) -> str:
    return f"sub-{name.subject}/beh/{name.stem}"


def recording_files(recording: Recording, recorded: RecordingRows) -> dict[str, bytes]:
    """By the end of their names."""
    manifest = recorded.manifest
    about = {
        "TaskName": manifest.plan.protocol,
        "TaskDescription": f"Guiding airplanes to airports by touch. {origin_of([recorded])[1]}",
        "HoldshortSubject": manifest.subject,
        "HoldshortSession": manifest.id,
        "HoldshortAssist": manifest.plan.assist,
        "HoldshortCondition": manifest.plan.condition or "n/a",
        "HoldshortDesign": recorded.member.design,
        "HoldshortComplete": recording.complete,
        "Simulated": manifest.simulated,
    }
    shown = {"SoftwareName": "Holdshort", "SoftwareVersion": manifest.versions.get("holdshort", "n/a")}
    columns = (*EVENT_COLUMNS, *(name for name in lab_metrics(recorded.strokes.features) if name not in EVENT_COLUMNS))
    rows = ([row.get(column) for column in columns] for row in event_rows(recording))
    notes = {name: _EVENT_NOTES.get(name) or _described([name], "strokes")[name] for name in columns}
    files = {
        "_events.tsv": _tsv(columns, rows),
        "_events.json": _json(about | {"StimulusPresentation": shown} | notes),
    }
    if games := recorded.tables["games"]:
        table = tidy("games", games)
        files |= {
            "_beh.tsv": _tsv(table.columns, table.rows),
            "_beh.json": _json(about | _described(table.columns, "games")),
        }
    for signal, (t_s, samples) in session_signals(recording).items():
        if len(t_s) > 1:
            sensor, (column, title) = recorded.sensors[signal], _SIGNALS[signal]
            timing, values = _evenly(t_s, samples, sensor.rate_hz, GAPS_S[signal])
            text = "".join("n/a\n" if math.isnan(value) else f"{value!r}\n" for value in values.tolist())
            channel = {"Description": title + (", synthetic" if sensor.simulated else "")}
            channel["Units"] = "uS" if signal == "eda" else sensor.unit or "arbitrary"
            own = {"Columns": [column], column: channel, "Simulated": manifest.simulated or sensor.simulated}
            files[f"_recording-{signal}_physio.tsv.gz"] = gzip.compress(text.encode(), 6, mtime=0)
            files[f"_recording-{signal}_physio.json"] = _json(about | timing | own)
    return files


def write_shared(folder: Path, recordings: Sequence[RecordingRows], names: Sequence[Name]) -> None:
    origin, note = origin_of(recordings)
    synthetic = any(recorded.facts["synthetic_signals"] for recorded in recordings)
    marks = {"simulated": " (simulated players)", "mixed": " (in part simulated players)"}
    description = {
        "Name": "Holdshort recordings" + marks.get(origin, " (synthetic signals)" if synthetic else ""),
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "raw",
        "GeneratedBy": [{"Name": "Holdshort", "Version": __version__, "Description": note}],
    }
    people: dict[str, list[RecordingRows]] = {}
    for name, recorded in zip(names, recordings, strict=True):
        people.setdefault(f"sub-{name.subject}", []).append(recorded)
    rows = (
        [
            key,
            own[0].subject,
            any(s.manifest.simulated for s in own),
            _conditions(own),
            ", ".join(dict.fromkeys(s.member.design for s in own)),
        ]
        for key, own in sorted(people.items(), key=lambda item: natural(item[0]))
    )
    columns = "subject", "simulated", "condition", "design"
    write_bytes(folder / "dataset_description.json", _json(description))
    write_bytes(folder / "participants.tsv", _tsv(("participant_id", *columns), rows))
    write_bytes(folder / "participants.json", _json(_described(columns, "recordings")))
    lines = [
        "Each recording is one run. Its _events.tsv holds blocks, strokes, help and answers; its _beh.tsv one row a",
        "scored game; and each _physio.tsv.gz one sensor. Times are seconds from the start of the session.",
        "A label keeps only the letters and digits of an ID. participants.tsv has the ID itself.",
    ]
    write_readme(folder / "README", recordings, lines)


def _conditions(recordings: Sequence[RecordingRows]) -> str:
    return ", ".join(dict.fromkeys(filter(None, (recorded.manifest.plan.condition for recorded in recordings))))


def _evenly(t_s: Floats, values: Floats, rate_hz: float, gap_s: float) -> tuple[dict[str, object], Floats]:
    """BIDS has no time column, so uneven samples are interpolated: a gap must not shift the later ones."""
    steps_s = np.diff(t_s)
    usual_hz = 1 / float(np.median(steps_s[steps_s > 0])) if steps_s.any() else 1.0
    rate_hz = rate_hz if rate_hz > 0 else usual_hz
    even = bool(np.abs((t_s - t_s[0]) * rate_hz - np.arange(len(t_s))).max() < 0.01)
    if not even:
        trace = interpolate(t_s, values, rate_hz, max(gap_s, 1.5 / rate_hz))
        # The last sample before a gap is not part of the gap.
        sampled = np.isin(np.arange(len(trace.values)), np.floor((t_s - t_s[0]) * rate_hz + 0.01))
        values = np.where(trace.present | sampled, trace.values, np.nan)
    return {"SamplingFrequency": rate_hz, "StartTime": float(t_s[0]), "Interpolated": not even}, values


def _described(columns: Iterable[str], table: str) -> dict[str, object]:
    found = {name: describe_column(name, table) for name in columns}
    return {
        name: {"Description": column.description} | ({"Units": column.unit} if column.unit else {})
        for name, column in found.items()
    }


def _json(content: Mapping[str, object]) -> bytes:
    return (json.dumps(content, indent=2) + "\n").encode()


def _tsv(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return guard(re.sub(r"[\t\r\n]", " ", value)) or "n/a"
        return "n/a" if value is None else str(value).lower() if isinstance(value, bool) else value

    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([columns, *(map(cell, row) for row in rows)])
    return text.getvalue().encode(errors="backslashreplace")
