"""The streams that Holdshort sends."""

from typing import Any

MARKER_STREAM = "Holdshort"
_SIGNALS = {"bvp": ("PPG", "BVP", "a.u."), "eda": ("EDA", "EDA", "microsiemens")}  # type, label, unit


def marker_outlet(lsl: Any) -> Any:
    """Its source ID never changes, so that a recorder picks it up again after a resume."""
    return lsl.StreamOutlet(lsl.StreamInfo(MARKER_STREAM, "Markers", 1, 0, "string", "holdshort-markers"))


def signal_outlet(lsl: Any, name: str, signal: str, rate_hz: float, origin: str) -> Any:
    kind, label, unit = _SIGNALS[signal]
    info = lsl.StreamInfo(name, kind, 1, rate_hz, "double64", name)
    info.set_channel_labels([label])
    info.set_channel_units([unit])
    info.desc().append_child_value("holdshort_origin", origin)
    return lsl.StreamOutlet(info)
