"""A recording's strokes, with the features that were measured live or would have been."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from adaptation.metrics import SHAPE_FEATURES, Features, Measures
from adaptation.physiology.live import LivePhysiology, signal_of
from adaptation.ticks import TICK_HZ
from classifiers.models.model import CORE_FEATURES
from classifiers.models.table import StrokeTable
from game.inputs import Samples, device_of
from game.recording.recording import Played, Recording
from holdshort.analysis.cohorts.attached import attached_samples
from holdshort_base.arrays import Floats
from holdshort_base.parts.part import Part
from levels.events import StrokeRecord

_BUILT_IN = (*CORE_FEATURES, *SHAPE_FEATURES)


def stroke_events(recording: Recording) -> list[tuple[Played, StrokeRecord]]:
    """The strokes that count, in the order of `strokes_of`'s rows."""
    return [(played, event) for played in recording.blocks for event in played.of("stroke")]


def strokes_of(
    recording: Recording, wanted: Sequence[str] = (), *, metrics: Sequence[Part] = (), as_live: bool = False
) -> StrokeTable:
    """`wanted` names features beyond the usual ones, which are worked out from the samples if need be.

    So are those of `metrics` that the session did not have. `as_live` gives only what the game itself measured,
    whatever has been attached since.
    """
    strokes, manifest = stroke_events(recording), recording.manifest
    features: list[Features] = [event["features"] for _, event in strokes]
    extra = [name for name in wanted if signal_of(name) in manifest.sensors and not any(name in f for f in features)]
    events = [event for _, event in strokes]
    if not as_live and (bodily := _remeasure(recording, events, wanted, needed=bool(extra))):
        own = [{name: value for name, value in row.items() if not signal_of(name)} for row in features]
        features = [row | more for row, more in zip(own, bodily, strict=True)]
    if lacking := [part for part in metrics if part not in manifest.plan.metrics]:
        features = [row | more for row, more in zip(features, _measure_again(recording, strokes, lacking), strict=True)]
    names = dict.fromkeys([*CORE_FEATURES, *(name for row in features for name in row)])
    sensed = set(filter(signal_of, names))
    return StrokeTable(
        subject=np.full(len(strokes), manifest.subject),
        session=np.full(len(strokes), manifest.id),
        block=np.array([played.block.name for played, _ in strokes], dtype=str),
        label=np.array([event["label"] for _, event in strokes], dtype=str),
        origin=np.full(len(strokes), "simulated" if manifest.simulated else "human"),
        assisted=np.array([event["help"] > 0 for _, event in strokes], dtype=bool),
        features={name: np.array([row.get(name, np.nan) for row in features], dtype=float) for name in names},
        sensor_window_s=np.where([sensed.isdisjoint(row) for row in features], np.nan, manifest.plan.sensor_window_s),
        context={
            "stroke": np.array([event["stroke"] for event in events], dtype=str),
            "outcome": np.array([event["outcome"] for event in events], dtype=str),
            "waiting": np.array([count for played in recording.blocks for count in _backlogs(played)], dtype=float),
            "help": np.array([event["help"] for event in events], dtype=float),
            "device": np.array([device_of(event["contact"]) for event in events], dtype=str),
            "level": np.array([played.block.phases[0].level.geometry for played, _ in strokes], dtype=str),
        },
    )


def _backlogs(played: Played) -> Iterator[int]:
    """The airplanes that wait once each stroke has been judged."""
    waiting = 0
    for event in played.events:
        waiting += {"arrival": 1, "assigned": -1, "left": -1}.get(event["type"], 0)
        if event["type"] == "stroke":
            yield waiting


def _measure_again(
    recording: Recording, strokes: Sequence[tuple[Played, StrokeRecord]], metrics: Sequence[Part]
) -> Iterator[Features]:
    """A lab's metrics of a game that was played without them, from its recorded touches."""
    samples = recording.events("pointer")
    ticks, measures = [sample["tick"] for sample in samples], Measures(metrics)
    for _, event in strokes:
        contacts, (down_s, up_s) = {event["contact"], *event.get("joined", ())}, (event["t_down"], event["t_up"])
        near = samples[bisect_left(ticks, (down_s - 1) * TICK_HZ) : bisect_right(ticks, event["tick"])]
        points = [(s["t"], s["x"], s["y"]) for s in near if s["contact"] in contacts and down_s <= s["t"] <= up_s]
        measures = measures if "delay" in event["features"] else Measures(metrics)
        yield {name: value for name, value in measures.of(points).items() if name not in _BUILT_IN} if points else {}


def _remeasure(
    recording: Recording, strokes: Sequence[StrokeRecord], wanted: Sequence[str], needed: bool
) -> list[Features]:
    """Physiology at each lift, from the live samples that had arrived by then and the attached ones before it."""
    attached = attached_samples(recording)
    if not (attached or needed):
        return []
    live: dict[str, tuple[Floats, Floats]] = {
        name: recording.samples(name) for name in recording.manifest.sensors if name not in attached
    }
    used = dict.fromkeys([*live, *attached], 0)
    arrivals: deque[tuple[int, Samples]] = deque()
    for record in recording.events("samples") if live else ():
        if (signal := record["signal"]) in live:
            chunk = slice(used[signal], used[signal] + record["count"])
            arrivals.append((record["tick"], Samples(signal, live[signal][0][chunk], live[signal][1][chunk])))
            used[signal] = chunk.stop
    physiology = LivePhysiology(recording.manifest.plan.sensor_window_s)

    def catch_up(tick: int, now_s: float) -> None:
        while arrivals and arrivals[0][0] <= tick:
            physiology.add(*arrivals.popleft()[1])
        for signal, (t_s, values) in attached.items():
            chunk = slice(used[signal], int(np.searchsorted(t_s, now_s, "right")))
            physiology.add(signal, t_s[chunk], values[chunk])
            used[signal] = max(chunk.start, chunk.stop)

    rest = next((played for played in recording.blocks if played.block.kind == "rest" and played.completed), None)
    readings = []
    for stroke in strokes:
        if rest and stroke["tick"] >= rest.end_tick:
            catch_up(rest.end_tick - 1, rest.span_s[1])
            physiology.set_baseline(*rest.baseline_span_s)
            rest = None
        catch_up(stroke["tick"], stroke["t_up"])
        readings.append(physiology.read(stroke["t_up"], wanted).values)
    return readings
