"""A sitting's stretches cut into windows: the features of each, and its raw channels for the network."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from adaptation.physiology.analysed import Signals, analyse
from adaptation.physiology.conductance import tonic
from adaptation.physiology.segments import segment_rows
from adaptation.physiology.trace import GAP_S, SLOW_GAP_S, moving_mean, resample, usable
from adaptation.physiology.window import GRID_HZ, measure
from holdshort.analysis.states.labelled import Sitting, Stretch, between
from holdshort_base.arrays import Floats
from holdshort_base.phrases import joined

BASELINE_S = 60.0
SHORTEST_S = 8.0
_LEAST_COVERED = 0.9
_MOST_UNEVEN = 0.4
# The network's channels, and their samples a second.
CHANNELS_HZ = {
    "pulse wave": 32,
    "heart rate": 4,
    "change of heart rate": 4,
    "phasic conductance": 4,
    "conductance level": 4,
    "temperature": 4,
    "breathing": 4,
    "EEG": 128,
}
_LEVELS = ("heart rate", "conductance level", "temperature")  # The baseline is taken from these, and divides waves.
_WAVES = {"bvp": "pulse wave", "resp": "breathing", "eeg": "EEG"}


@dataclass(frozen=True)
class Cutting:
    window_s: float
    step_s: float
    skip_s: float
    baseline: str | None
    raw: bool


@dataclass(frozen=True)
class Window:
    subject: str
    label: str
    features: dict[str, float]
    """Those of the signals that could be measured."""
    channels: dict[str, Floats] = field(default_factory=dict)


def windows_of(sitting: Sitting, cutting: Cutting) -> list[Window] | None:
    """None if the sitting lacks the baseline. No window shares a sample with it: being zero would give it away."""
    rests = sitting.order([cutting.baseline]) or [own for own in sitting.stretches if own.label == cutting.baseline]
    rest = next(iter(rests), None)
    usual = None if rest is None else _baseline(rest, cutting)
    if cutting.baseline is not None and not (usual and (usual.features or usual.channels)):
        return None
    found = []
    for stretch in sitting.stretches:
        first_s = stretch.start_s + max(cutting.skip_s, BASELINE_S if stretch is rest else 0.0)
        count = math.floor((stretch.end_s - first_s - cutting.window_s) / cutting.step_s + 1e-6) + 1
        series = _series(stretch, first_s, stretch.end_s) if cutting.raw and count > 0 else {}
        for start_s in first_s + cutting.step_s * np.arange(count):
            features = _features(stretch.signals, start_s, start_s + cutting.window_s)
            channels = {}
            for name, values in series.items():
                first, length = (round(CHANNELS_HZ[name] * at_s) for at_s in (start_s - first_s, cutting.window_s))
                own = values[min(first, len(values) - length) :][:length]
                if np.isfinite(own).mean() >= _LEAST_COVERED:
                    channels[name] = own
            window = Window(sitting.subject, stretch.label, features, channels)
            found.append(window if usual is None else _relative(window, usual))
    return found


def shared_by_labels(windows: list[Window], warnings: list[str]) -> list[Window]:
    """Without what a label lacks altogether, since a classifier would tell that label by the gap."""
    sizes = Counter(window.label for window in windows if window.features or window.channels)
    held = Counter((name, window.label) for window in windows for name in (*window.features, *window.channels))
    shares = {name: [held[name, label] / size for label, size in sizes.items()] for name, _ in held}
    if gone := [name for name, own in shares.items() if not min(own)]:
        warnings.append(f"Not used, since they were not measured under every label: {joined(gone, 8)}.")
    if uneven := [name for name, own in shares.items() if min(own) and max(own) - min(own) > _MOST_UNEVEN]:
        warnings.append(f"These are missing far more often under one label, which gives it away: {joined(uneven, 8)}.")
    return [
        replace(
            window,
            features={name: own for name, own in window.features.items() if name not in gone},
            channels={name: own for name, own in window.channels.items() if name not in gone},
        )
        for window in windows
    ]


def _baseline(rest: Stretch, cutting: Cutting) -> Window:
    """As live, each feature's median over windows that overlap by half."""
    end_s = min(rest.start_s + BASELINE_S, rest.end_s)
    length_s = min(cutting.window_s, end_s - rest.start_s)
    count = 1 + math.ceil(2 * (end_s - rest.start_s - length_s) / cutting.window_s - 1e-6)
    starts_s = np.linspace(rest.start_s, end_s - length_s, count)
    each = [_features(rest.signals, start_s, start_s + length_s) for start_s in starts_s]
    names = dict.fromkeys(name for own in each for name in own)
    features = {name: float(np.median([own[name] for own in each if name in own])) for name in names}
    series = _series(rest, rest.start_s, end_s) if cutting.raw else {}
    known = {name: values[np.isfinite(values)] for name, values in series.items()}
    channels = {name: values for name, values in known.items() if len(values) >= SHORTEST_S * CHANNELS_HZ[name]}
    return Window("", rest.label, features, channels)


def _relative(window: Window, usual: Window) -> Window:
    features = {name: value - usual.features[name] for name, value in window.features.items() if name in usual.features}
    channels = {}
    for name, values in window.channels.items():
        if name in usual.channels:
            at_rest = usual.channels[name]
            size = (np.median(np.abs(at_rest)) or 1.0) if name in _WAVES.values() else 1.0
            channels[name] = values - np.median(at_rest) if name in _LEVELS else values / size
    return Window(window.subject, window.label, features, channels)


def _features(signals: Signals, start_s: float, end_s: float) -> dict[str, float]:
    """The live features of the pulse and the skin, and the wider measures of any other signal."""
    found: dict[str, float] = {}
    for kind, samples in between(signals, start_s, end_s).items():
        t_s, values = usable(*samples)
        if len(t_s) < 2 or t_s[-1] - t_s[0] < SHORTEST_S - 1:
            continue
        t_s = t_s - start_s
        if kind in GRID_HZ:
            trace = resample(t_s, values, GRID_HZ[kind], GAP_S if kind == "bvp" else SLOW_GAP_S)
            found |= measure(kind, trace, 0.0, end_s - start_s).features
            continue
        (row,) = segment_rows({kind.replace("eeg", "eeg:band"): (t_s, values)}, [("", 0.0, end_s - start_s)])
        own = {name: value for name, value in row.items() if name.startswith(kind) and isinstance(value, float)}
        found |= {f"log_{name}": math.log(own[name]) for name in own if own[name] > 0} if kind == "eeg" else own
    return found


def _series(stretch: Stretch, start_s: float, end_s: float) -> dict[str, Floats]:
    """Each channel on its own even grid, with NaN where it has no samples. Only this span's samples are filtered."""
    signals = {kind: usable(t_s - start_s, v) for kind, (t_s, v) in between(stretch.signals, start_s, end_s).items()}
    found: dict[str, Floats] = {}

    def put(name: str, t_s: Floats, values: Floats, gap_s: float = SLOW_GAP_S) -> Floats:
        """Returns the channel with its gaps bridged, for filtering."""
        rate_hz = CHANNELS_HZ[name]
        grid_s = np.arange(math.ceil((end_s - start_s) * rate_hz) + 1) / rate_hz
        trace = resample(t_s, values, rate_hz, gap_s)
        bridged = np.interp(grid_s, trace.t_s, trace.values)
        inside = (grid_s > t_s[0] - gap_s) & (grid_s < t_s[-1] + gap_s)
        found[name] = np.where(inside & (np.interp(grid_s, trace.t_s, trace.present) > 0.5), bridged, np.nan)
        return bridged

    for kind, (t_s, values) in signals.items():
        if len(t_s) < 2 or not np.ptp(values):
            continue
        if name := _WAVES.get(kind):
            drift = moving_mean(put(name, t_s, values), (20 if kind == "resp" else 2) * CHANNELS_HZ[name] + 1)
            found[name] -= drift
        if kind == "temp":
            put("temperature", t_s, values)
        elif kind == "eda":
            tonic_us = tonic(put("phasic conductance", t_s, values), CHANNELS_HZ["phasic conductance"])
            found["phasic conductance"] -= tonic_us
            found["conductance level"] = np.log(np.maximum(tonic_us, 0.01)) + 0 * found["phasic conductance"]
        elif kind == "bvp" and (pulse := analyse({kind: (t_s, values)}).pulse) and pulse.beats.accepted.sum() > 1:
            beats = pulse.beats
            bpm = put("heart rate", beats.t_s[1:][beats.accepted], 60 / beats.accepted_s, gap_s=10.0)
            found["change of heart rate"] = np.gradient(bpm) * CHANNELS_HZ["heart rate"] + 0 * found["heart rate"]
    return found
