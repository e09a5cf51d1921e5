"""The streams that Holdshort sends."""

from collections.abc import Mapping
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pylsl import StreamOutlet

MARKER_STREAM = "Holdshort"
_SIGNALS = {"bvp": ("PPG", "BVP", "a.u."), "eda": ("EDA", "EDA", "microsiemens")}  # type, label, unit


def marker_outlet(lsl: ModuleType) -> "StreamOutlet":
    """Its source ID never changes, so that a recorder picks it up again after a resume."""
    return lsl.StreamOutlet(lsl.StreamInfo(MARKER_STREAM, "Markers", 1, 0, "string", "holdshort-markers"))


def code_outlet(lsl: ModuleType, codes: Mapping[str, int]) -> "StreamOutlet":
    """The markers as numbers. Its description holds the table of codes, which a recorder saves with them."""
    info = lsl.StreamInfo(f"{MARKER_STREAM}-codes", "Markers", 1, 0, "int32", "holdshort-codes")
    table = info.desc().append_child("codes")
    for name, code in codes.items():
        table.append_child("code").append_child_value("number", str(code)).append_child_value("event", name)
    return lsl.StreamOutlet(info)


def signal_outlet(lsl: ModuleType, name: str, signal: str, rate_hz: float, origin: str) -> "StreamOutlet":
    kind, label, unit = _SIGNALS[signal]
    info = lsl.StreamInfo(name, kind, 1, rate_hz, "double64", name)
    info.set_channel_labels([label])
    info.set_channel_units([unit])
    info.desc().append_child_value("holdshort_origin", origin)
    return lsl.StreamOutlet(info)


def belief_outlets(lsl: ModuleType, name: str) -> tuple["StreamOutlet", "StreamOutlet"]:
    """What `detect` sends: the numbers, and the events as JSON."""
    labels = ["p_stroke", "p_state", "belief", "step", "pace", "strokes"]
    info = lsl.StreamInfo(f"{name}-belief", "Belief", len(labels), 0, "double64", f"{name}-belief")
    info.set_channel_labels(labels)
    events = lsl.StreamInfo(f"{name}-events", "Markers", 1, 0, "string", f"{name}-events")
    return lsl.StreamOutlet(info), lsl.StreamOutlet(events)
