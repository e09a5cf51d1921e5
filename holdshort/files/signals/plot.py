"""A picture of a recording: the signals, the beats that were found, and the stretches that were rejected."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from adaptation.physiology.analysed import Analysed, Pulse, Skin
from adaptation.physiology.beats import BAND_PASS
from adaptation.physiology.intervals import Beats
from adaptation.physiology.segments import Segment
from adaptation.physiology.stft import fundamental, pulse_frequency_hz, spectrogram
from adaptation.physiology.trace import Trace, runs, smooth
from holdshort_base.arrays import Floats

SIGNAL, BEAT, REJECTED = "#0072b2", "#1a1a1a", "#d55e00"
DETAIL_S = 20.0
MOST_POINTS = 8000
MOST_LABELS = 30
LETTERS_ACROSS = 120


def draw(whole: Analysed, segments: Sequence[Segment], title: str) -> Figure:
    pulse = whole.pulse
    has_wave = pulse is not None and pulse.trace is not None and len(pulse.trace.values) > 1
    others = [name for name in whole.signals if name not in ("bvp", "eda", "ibi")][:4]
    count = 3 * has_wave + (pulse is not None) + (whole.skin is not None) + len(others)
    figure = Figure(figsize=(12, 0.8 + 2.1 * count), layout="constrained")
    figure.suptitle(title, parse_math=False)
    panels = list(figure.subplots(count, 1, squeeze=False)[:, 0])
    overview = panels[: count - has_wave]
    free = iter(overview)
    if pulse is not None:
        if has_wave and pulse.trace is not None:
            _wave(next(free), panels[-1], pulse, pulse.trace)
            _spectrogram(next(free), pulse.trace)
        _intervals(next(free), pulse.beats)
    if whole.skin is not None:
        _conductance(next(free), whole.skin)
    for name, axes in zip(others, free, strict=True):
        _line(axes, *whole.signals[name])
        axes.set_ylabel(name, parse_math=False)

    first_s = min(0.0, *(float(t_s[0]) for t_s, _ in whole.signals.values()))
    last_s = max(first_s + 1, *(float(t_s[-1]) for t_s, _ in whole.signals.values()))
    for axes in overview:
        axes.set_xlim(first_s, last_s)
        edges_s = [at_s for segment in segments for at_s in segment[1:]] if len(segments) > 1 else []
        axes.vlines(edges_s, 0, 1, transform=axes.get_xaxis_transform(), colors="0.4", linestyles=":", lw=0.8)
    if 1 < len(segments) <= MOST_LABELS:
        _name(overview[0], segments, last_s - first_s)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    for axes in (overview[-1], panels[-1]):
        axes.set_xlabel("Time (s)")
    entries = {name: mark for axes in panels for mark, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _name(axes: Axes, segments: Sequence[Segment], shown_s: float) -> None:
    """Names stand on end if any is wider than its segment."""
    letter_s = shown_s / LETTERS_ACROSS
    crowded = any(len(name[:30]) * letter_s > end_s - start_s for name, start_s, end_s in segments)
    for name, start_s, end_s in segments:
        axes.annotate(
            name[: 16 if crowded else 30],
            ((start_s + end_s) / 2, 1.03),
            xycoords=("data", "axes fraction"),
            ha="center",
            rotation=90 * crowded,
            parse_math=False,
        )


def _line(axes: Axes, t_s: Floats, values: Floats) -> None:
    """A long signal is drawn as the least and greatest of each stretch, which looks the same."""
    if len(values) > MOST_POINTS:
        starts = np.arange(0, len(values), 2 * len(values) // MOST_POINTS)
        extremes = np.stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)], axis=1)
        t_s, values = np.repeat(t_s[starts], 2), extremes.ravel()
    axes.plot(t_s, values, color=SIGNAL, lw=0.7)


def _shade(axes: Axes, starts_s: Floats, ends_s: Floats) -> None:
    if len(starts_s):
        bars = list(zip(starts_s, ends_s - starts_s, strict=True))
        across = axes.get_xaxis_transform()
        axes.broken_barh(bars, (0, 1), transform=across, color=REJECTED, alpha=0.2, lw=0, label="Rejected")


def _wave(overview: Axes, detail: Axes, pulse: Pulse, trace: Trace) -> None:
    beats, t_s = pulse.beats, trace.t_s
    wave = smooth(trace.values - trace.values.mean(), BAND_PASS) * (-1 if pulse.checked.inverted else 1)
    reach = 1.6 * float(np.percentile(np.abs(wave), 97)) or 1.0
    wave = np.where(trace.present, wave, np.nan)
    starts, ends = runs(~beats.accepted)
    starts_s, ends_s = (beats.t_s[starts], beats.t_s[ends]) if len(beats.t_s) else (t_s[:1], t_s[-1:])
    _line(overview, t_s, wave)
    _shade(overview, starts_s, ends_s)
    overview.set(ylim=(-reach, reach), ylabel=f"Pulse, filtered{', turned over' * pulse.checked.inverted}")

    # The close-up shows a rejection from the middle of the recording, since that is what needs checking.
    middle_s = float(starts_s[len(starts_s) // 2] if len(starts_s) else t_s.mean())
    first_s = max(min(middle_s - DETAIL_S / 2, t_s[-1] - DETAIL_S), t_s[0])
    span, near = trace.span(first_s, first_s + DETAIL_S), beats.between(first_s, first_s + DETAIL_S).t_s
    _line(detail, t_s[span], wave[span])
    detail.plot(near, np.interp(near, t_s, wave), "o", color=BEAT, ms=3.5, label="Beat, or accepted interval")
    _shade(detail, starts_s, ends_s)
    detail.set(xlim=(first_s, first_s + DETAIL_S), ylabel="Pulse, close up")


def _spectrogram(axes: Axes, trace: Trace) -> None:
    axes.set_ylabel("Frequency (Hz)")
    pulse_hz = pulse_frequency_hz(trace.values, trace.rate_hz)
    if not (pulse_hz > 0 and len(trace.values) > 12 * trace.rate_hz / pulse_hz):
        return
    found = spectrogram(fundamental(trace.values, trace.rate_hz, pulse_hz), trace.rate_hz, pulse_hz)
    t_s, power = trace.start_s + found.t_s, found.power / found.power.max(axis=1, keepdims=True)
    extent = (t_s[0], t_s[-1], found.f_hz[0], found.f_hz[-1])
    axes.imshow(power.T, aspect="auto", origin="lower", extent=extent, cmap="Blues", vmax=1.6)
    present = np.interp(t_s, trace.t_s, trace.present) > 0.5
    axes.plot(t_s, np.where(present, found.frame_hz, np.nan), color=BEAT, lw=0.7, label="Instantaneous frequency")


def _intervals(axes: Axes, beats: Beats) -> None:
    at_s, intervals_ms, accepted = beats.t_s[1:], 1000 * beats.intervals_s, beats.accepted
    many = len(at_s) > MOST_POINTS
    label = "Beat, or accepted interval"
    axes.plot(at_s[accepted], intervals_ms[accepted], "o", color=BEAT, ms=2, label=label, rasterized=many)
    shown = ~accepted & (intervals_ms < 2200)
    if shown.any():
        axes.plot(
            at_s[shown], intervals_ms[shown], "x", color=REJECTED, ms=4, label="Rejected interval", rasterized=many
        )
    axes.set_ylabel("Interval (ms)")


def _conductance(axes: Axes, skin: Skin) -> None:
    t_s = skin.trace.t_s
    _line(axes, t_s, np.where(skin.trace.present, skin.trace.values, np.nan))
    starts, ends = runs(~skin.counted)
    _shade(axes, t_s[starts], t_s[ends - 1])
    axes.set_ylabel("Conductance (µS)")
