"""What went wrong, or nearly, while a recording was made."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from adaptation.physiology.analysed import Signals
from adaptation.physiology.trace import GAP_S, SLOW_GAP_S
from adaptation.ticks import TICK_HZ
from game.inputs import device_of
from game.recording.log import DROPPED_MS
from game.recording.recording import Played, Recording
from holdshort.analysis.rows.physiology import is_segment, playing_span_s
from holdshort.study.flags import Flag, failed_questions, flags_of

GAPS_S = {"bvp": GAP_S, "eda": SLOW_GAP_S}
CONTACTS = ("brush", "palm", "bounce", "mouse")
MOST_DROPPED, MOST_REJECTED = 0.01, 0.2
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def quality_of(recording: Recording, signals: Signals, physiology: Sequence[dict[str, Any]]) -> dict[str, Any]:
    runs, checks = recording.events("run"), recording.events("colour_check")
    sounds = [bool(run["sound"]) for run in runs if "sound" in run]
    consents, answers = recording.events("consent"), recording.events("comprehension")
    repeated = [played.block for played in recording.attempts if played.superseded]
    statuses = [event["status"] for event in recording.events("sensor")]
    beats = [row for row in physiology if row["intervals"] is not None]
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
        "intervals": sum(row["intervals"] for row in beats) if beats else None,
        "intervals_rejected": sum(row["intervals_rejected"] for row in beats) if beats else None,
        "comprehension_failed": None if failed is None else len(failed),
        "device": "both" if len(devices) > 1 else next(iter(devices), None),
        **contact_counts(games),
    }


def contact_counts(games: Sequence[Played]) -> dict[str, int]:
    kinds = Counter(event["kind"] for played in games for event in played.of("contact"))
    return {"stray_contacts": kinds.total(), **{f"stray_{kind}": kinds[kind] for kind in CONTACTS}}


def all_flags(recording: Recording, quality: dict[str, Any]) -> list[Flag]:
    """The cheap flags, and those that need the frame times and the signals."""
    limits = (
        ("frames", "frames_dropped", MOST_DROPPED, "of the frames were dropped"),
        ("intervals", "intervals_rejected", MOST_REJECTED, "of the intervals between beats were rejected"),
    )
    return flags_of(recording) + [
        Flag(part, f"Over {most:.0%} {text}")
        for whole, part, most, text in limits
        if quality[whole] and quality[part] > most * quality[whole]
    ]


def _utc(unix_s: float) -> str | None:
    try:
        return (_EPOCH + timedelta(seconds=unix_s)).strftime("%Y-%m-%dT%H:%M:%SZ")
    except OverflowError:
        return None


def _frames(recording: Recording) -> dict[str, Any]:
    """Of the games that count. A record holds the second before its tick, so its middle decides."""
    games = [range(p.start_tick, p.end_tick) for p in recording.blocks if p.block.kind == "game"]
    intervals_ms = [
        interval_ms
        for record in recording.records({"frames"})
        if any(record["tick"] - TICK_HZ // 2 in game for game in games)
        for interval_ms in record["interval_ms"]
    ]
    return {
        "frames": len(intervals_ms) or None,
        "frames_dropped": sum(value > DROPPED_MS for value in intervals_ms) if intervals_ms else None,
        "longest_frame_ms": float(max(intervals_ms)) if intervals_ms else None,
    }


def _gaps(recording: Recording, signals: Signals) -> dict[str, Any]:
    """Stretches without samples in the finished rests and scored games, their two ends included."""
    spans = [playing_span_s(p) for p in recording.blocks if is_segment(p.block) and p.completed]
    found: dict[str, Any] = {}
    for signal, longest_s in GAPS_S.items():
        found[f"{signal}_gaps"] = found[f"{signal}_missing_s"] = None
        if signal in signals and spans:
            t_s = signals[signal][0]
            steps_s = np.concatenate([np.diff(np.r_[a, t_s[(t_s > a) & (t_s < b)], b]) for a, b in spans])
            found[f"{signal}_gaps"] = int((steps_s > longest_s).sum())
            found[f"{signal}_missing_s"] = float(steps_s[steps_s > longest_s].sum())
    return found
