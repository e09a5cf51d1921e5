"""What went wrong, or nearly, while a recording was made."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import TypedDict, cast

import numpy as np

from adaptation.physiology.analysed import Signals
from adaptation.physiology.trace import GAP_S, SLOW_GAP_S
from adaptation.ticks import TICK_HZ
from game.inputs import device_of
from game.recording.log import DROPPED_MS
from game.recording.recording import Played, Recording
from holdshort.analysis.measures.games import CONTACTS
from holdshort.analysis.rows.physiology import is_segment, playing_span_s
from holdshort.analysis.rows.row import Row, number_in
from holdshort.study.flags import Flag, failed_questions, flags_of

GAPS_S = {"bvp": GAP_S, "eda": SLOW_GAP_S}
MOST_DROPPED, MOST_REJECTED = 0.01, 0.2
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class _Frames(TypedDict):
    frames: int | None
    frames_dropped: int | None
    longest_frame_ms: float | None


class _Gaps(TypedDict):
    bvp_gaps: int | None
    bvp_missing_s: float | None
    eda_gaps: int | None
    eda_missing_s: float | None


class _Contacts(TypedDict):
    """Each of `CONTACTS` has a further key, such as `stray_palm`."""

    stray_contacts: int


class Quality(_Frames, _Gaps, _Contacts):
    """Columns of `recordings.csv`. None is what was not recorded."""

    started_utc: str | None
    session_s: float
    complete: bool
    consent: bool | None
    palette: str
    colour_mistakes: int | None
    comprehension_mistakes: int | None
    sound: bool | None
    resumes: int
    repeated: str | None
    pauses: int
    strokes_cancelled: int
    sensor_losses: int | None
    sensor_clock_faults: int | None
    intervals: int | None
    intervals_rejected: int | None
    comprehension_failed: int | None
    device: str | None


def quality_of(recording: Recording, signals: Signals, physiology: Sequence[Row]) -> Quality:
    runs, checks = recording.events("run"), recording.events("colour_check")
    sounds = [bool(run["sound"]) for run in runs if "sound" in run]
    consents, answers = recording.events("consent"), recording.events("comprehension")
    repeated = [played.block for played in recording.attempts if played.superseded]
    statuses = [event["status"] for event in recording.events("sensor")]
    games, failed = [played for played in recording.blocks if played.block.kind == "game"], failed_questions(recording)
    devices = {device_of(event["contact"]) for played in games for event in played.of("stroke")}
    return {
        "started_utc": _utc(runs[0]["unix_s"]) if runs else None,
        "session_s": recording.attempts[-1].end_tick / TICK_HZ if recording.attempts else 0.0,
        "complete": recording.complete,
        "consent": consents[-1]["given"] if consents else None,
        "palette": checks[-1]["palette"] if checks else recording.manifest.plan.display.palette,
        "colour_mistakes": checks[-1]["mistakes"] if checks else None,
        "comprehension_mistakes": sum(not answer["right"] for answer in answers) if answers else None,
        "sound": all(sounds) if sounds else None,
        "resumes": len(repeated),
        "repeated": ", ".join(dict.fromkeys(b.name for b in repeated if b.kind in ("game", "rest"))) or None,
        "pauses": max(0, len(recording.events("paused")) - len(repeated)),  # A resume begins with one.
        "strokes_cancelled": sum(e["cause"] != "block_end" for e in recording.events("stroke_cancelled")),
        **_frames(recording),
        "sensor_losses": sum(status in ("lost", "silent") for status in statuses) if signals else None,
        "sensor_clock_faults": statuses.count("clock") if signals else None,
        **_gaps(recording, signals),
        "intervals": _total(physiology, "intervals"),
        "intervals_rejected": _total(physiology, "intervals_rejected"),
        "comprehension_failed": None if failed is None else len(failed),
        "device": "both" if len(devices) > 1 else next(iter(devices), None),
        **_contacts(games),
    }


def _total(rows: Sequence[Row], column: str) -> int | None:
    counts = [count for row in rows if (count := number_in(row, column)) is not None]
    return round(sum(counts)) if counts else None


def _contacts(games: Sequence[Played]) -> _Contacts:
    kinds = Counter(event["kind"] for played in games for event in played.of("contact"))
    return cast(_Contacts, {"stray_contacts": kinds.total(), **{f"stray_{kind}": kinds[kind] for kind in CONTACTS}})


def all_flags(recording: Recording, quality: Quality) -> list[Flag]:
    """The cheap flags, and those that need the frame times and the signals."""
    limits = (
        ("frames", "frames_dropped", MOST_DROPPED, "of the frames were dropped"),
        ("intervals", "intervals_rejected", MOST_REJECTED, "of the intervals between beats were rejected"),
    )
    return flags_of(recording) + [
        Flag(part, f"Over {most:.0%} {text}")
        for whole, part, most, text in limits
        if (number_in(quality, part) or 0) > most * (number_in(quality, whole) or 0)
    ]


def _utc(unix_s: float) -> str | None:
    try:
        return (_EPOCH + timedelta(seconds=unix_s)).strftime("%Y-%m-%dT%H:%M:%SZ")
    except OverflowError:
        return None


def _frames(recording: Recording) -> _Frames:
    """Of the games that count. A record holds the second before its tick, so its middle decides."""
    games = [range(p.start_tick, p.end_tick) for p in recording.blocks if p.block.kind == "game"]
    intervals_ms = [
        interval_ms
        for record in recording.events("frames")
        if any(record["tick"] - TICK_HZ // 2 in game for game in games)
        for interval_ms in record["interval_ms"]
    ]
    return {
        "frames": len(intervals_ms) or None,
        "frames_dropped": sum(value > DROPPED_MS for value in intervals_ms) if intervals_ms else None,
        "longest_frame_ms": float(max(intervals_ms)) if intervals_ms else None,
    }


def _gaps(recording: Recording, signals: Signals) -> _Gaps:
    """Stretches without samples in the finished rests and scored games, their two ends included."""
    spans = [playing_span_s(p) for p in recording.blocks if is_segment(p.block) and p.completed]
    found: dict[str, float | None] = {}
    for signal, longest_s in GAPS_S.items():
        found[f"{signal}_gaps"] = found[f"{signal}_missing_s"] = None
        if signal in signals and spans:
            t_s = signals[signal][0]
            steps_s = np.concatenate([np.diff(np.r_[a, t_s[(t_s > a) & (t_s < b)], b]) for a, b in spans])
            found[f"{signal}_gaps"] = int((steps_s > longest_s).sum())
            found[f"{signal}_missing_s"] = float(steps_s[steps_s > longest_s].sum())
    return cast(_Gaps, found)
