"""Signals whose true beats are known."""

import numpy as np

from adaptation.physiology.segments import segment_rows
from adaptation.physiology.synthetic import pulse_shape


def beat_times(bpm=72, seconds=60, swing=0.04, breath_hz=0.25, jitter=0.0):
    """Intervals that swing with breathing by the share `swing`, and vary at random by `jitter`."""
    random, times_s = np.random.RandomState(0), [-0.6]
    while times_s[-1] < seconds:
        share = swing * np.sin(2 * np.pi * breath_hz * times_s[-1]) + jitter * random.standard_normal()
        times_s.append(times_s[-1] + 60 / bpm * (1 + share))
    return np.array(times_s)


def pulse(beats_s, t_s, echo=0.35):
    squeeze = min(1.0, (np.diff(beats_s).mean() / 0.8) ** 0.6)  # A fast heart has shorter beats.
    wave = 0.003 * np.random.RandomState(1).standard_normal(len(t_s))
    for at_s in beats_s:
        near = slice(*np.searchsorted(t_s, (at_s, at_s + 2)))
        wave[near] += pulse_shape((t_s[near] - at_s) / squeeze, echo)
    return wave


def clock(seconds=60, rate_hz=64):
    return np.arange(round(seconds * rate_hz)) / rate_hz


def rmssd_ms(beats_s):
    return 1000 * np.sqrt(np.mean(np.diff(beats_s, 2) ** 2))


def row(t_s, seconds=None, *, options=None, **signals):
    """The measures of the signals as one segment."""
    span = ("all", 0, t_s[-1] if seconds is None else seconds)
    return segment_rows({name: (t_s, values) for name, values in signals.items()}, [span], **options or {})[0]
