"""A recording's physiology, by rest and game."""

import math

from adaptation.physiology.analysed import Signals
from adaptation.physiology.segments import segment_rows, withhold_all
from adaptation.physiology.trace import usable
from adaptation.ticks import TICK_HZ
from game.recording.recording import Played, Recording
from holdshort.analysis.cohorts.attached import attachments, signals_of
from holdshort.analysis.rows.row import Row
from levels.plan import Block

_MARGIN_S = 60.0
_NOTICED_S = 5.0  # It takes about this long to notice that samples cannot be timed.
MOST_PAUSED = 0.1  # Of a segment's length. Beyond it, the signals say too much about the pause.


def session_signals(recording: Recording) -> Signals:
    """Without samples that are not numbers, or whose time is far outside the session."""
    end_s = recording.attempts[-1].span_s[1] if recording.attempts else 0.0
    signals = {}
    for name, samples in signals_of(recording).items():
        t_s, values = usable(*samples)
        inside = (t_s > -_MARGIN_S) & (t_s < end_s + _MARGIN_S)
        signals[name] = t_s[inside], values[inside]
    return signals


def is_segment(block: Block) -> bool:
    return block.kind in ("game", "rest") and not block.practice


def playing_span_s(played: Played) -> tuple[float, float]:
    """Without the pause that a resumed block begins with."""
    start = played.start_tick
    for tick, event in played.timeline():
        if tick > 0:
            break
        if event["type"] == "unpaused":
            start = event["tick"] + 1
    return start / TICK_HZ, played.span_s[1]


def paused_s(played: Played) -> float | None:
    """The time that a finished, timed block stood still after play had begun."""
    start_s, end_s = playing_span_s(played)
    return (round((end_s - start_s) * TICK_HZ) - played.block.ticks) / TICK_HZ if played.completed else None


def _timing_error_s(recording: Recording, start_s: float, end_s: float) -> float:
    """As an attached file's stamps gave it. A live pulse that could not be timed in the stretch has no bound."""
    if attached := attachments(recording).get("bvp"):
        return attached.timing_error_s
    news = [event for event in recording.events("sensor") if event["signal"] == "bvp"]
    changes = [(e["tick"] / TICK_HZ, e["status"]) for e in news if e["status"] in ("untimed", "timed")]
    changes = sorted(changes + [(run["tick"] / TICK_HZ, "resumed") for run in recording.events("run")])
    earlier = [status for at_s, status in changes if at_s <= start_s][-1:]
    within = [status for at_s, status in changes if start_s < at_s < end_s + _NOTICED_S]
    return math.inf if "untimed" in earlier + within else 0.0


def physiology_rows(recording: Recording, signals: Signals, wider: bool) -> list[Row]:
    """One row for each finished rest and scored game, with CMS by the published weights."""
    finished = [played for played in recording.blocks if is_segment(played.block) and played.completed]
    if not signals or not finished:
        return []
    spans = [(played.block.name, *playing_span_s(played)) for played in finished]
    rows = segment_rows(
        signals, spans, wider=wider, timing_errors_s=[_timing_error_s(recording, *s[1:]) for s in spans]
    )
    lacking = {block.name for block in recording.manifest.plan.blocks if is_segment(block)}
    for played, row in zip(finished, rows, strict=True):
        pause_s = paused_s(played) or 0.0
        if pause_s > MOST_PAUSED * played.block.ticks / TICK_HZ:
            withhold_all(row, f"it was paused for {pause_s:.0f} s")
            continue
        lacking.discard(played.block.name)
        if pause_s:
            row["flags"].append(f"it includes a pause of {pause_s:.1f} s")
    for row in rows if lacking else ():  # Scaled over fewer segments, it could not be set beside the others'.
        row["cms"], row["reasons"]["cms"] = None, f"CMS needs every segment, and {min(lacking)} is missing"
    return [
        {"segment": row["name"], "label": played.block.label, **{key: row.get(key) for key in row if key != "name"}}
        for played, row in zip(finished, rows, strict=True)
    ]
