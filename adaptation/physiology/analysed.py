"""A whole recording's signals after the work that must precede cutting it into segments."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from adaptation.physiology.artefacts import without_glitches
from adaptation.physiology.beats import PULSE_HZ, find_beats
from adaptation.physiology.intervals import Beats, beats_from_intervals
from adaptation.physiology.quality import sound_conductance
from adaptation.physiology.study import CONDUCTANCE_HZ, conductance_level, peak_beats
from adaptation.physiology.trace import SLOW_GAP_S, Trace, resample
from holdshort_base.arrays import Bools, Floats

Method = Literal["robust", "published"]
Signals = Mapping[str, tuple[Floats, Floats]]
"""Times in seconds and values, under the names "bvp", "eda" (µS), "resp", "temp" and "eeg:CHANNEL".

Where there is no pulse wave, "ibi" gives a device's intervals in seconds, at the beats that end them.
"""


@dataclass(frozen=True)
class Pulse:
    trace: Trace | None
    checked: Beats
    """By the default detector, which decides under either method whether there is a pulse at all."""
    beats: Beats


@dataclass(frozen=True)
class Skin:
    trace: Trace
    sound: Bools
    level_us: Floats
    counted: Bools
    """What goes into the mean level: the sound samples, or by the published method all of them."""


@dataclass(frozen=True)
class Analysed:
    signals: Signals
    pulse: Pulse | None
    skin: Skin | None


def analyse(signals: Signals, method: Method = "robust") -> Analysed:
    pulse = skin = None
    if "bvp" in signals:
        t_s, values = signals["bvp"]
        trace = without_glitches(resample(t_s, values, PULSE_HZ))
        beats = find_beats(trace)
        upright = -values if beats.inverted else values
        pulse = Pulse(trace, beats, peak_beats(t_s, upright) if method == "published" else beats)
    elif "ibi" in signals:
        beats = beats_from_intervals(*signals["ibi"])
        pulse = Pulse(None, beats, beats)
    if "eda" in signals:
        trace = resample(*signals["eda"], CONDUCTANCE_HZ, SLOW_GAP_S)
        sound = sound_conductance(trace)
        skin = Skin(trace, sound, conductance_level(trace), trace.present if method == "published" else sound)
    return Analysed(signals, pulse, skin)
