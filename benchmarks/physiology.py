"""Beat detection beside NeuroKit2 and HeartPy: accuracy on real recordings, under added noise, and speed.

Needs the `bench` extra, and the public recordings in ../shared/data.
"""

import timeit
import warnings
from collections.abc import Callable
from functools import partial

import heartpy
import neurokit2
import numpy as np

from adaptation.physiology.analysed import analyse
from adaptation.physiology.synthetic import SyntheticBody
from adaptation.physiology.trace import usable
from adaptation.physiology.variability import spread
from benchmarks.physiology_data import (
    Recording,
    Result,
    camera_recordings,
    clean_recording,
    ours,
    recording_with_artefacts,
    summary,
    unchecked,
    with_noise,
)
from holdshort.cli.output import print_table
from holdshort.files.signals.read import Signal
from holdshort_base.arrays import Floats

NOISE_DB = (40, 20, 10, 5, 0)
FAILED = (np.inf, np.inf, np.inf)


def for_peers(pulse: Signal) -> tuple[Floats, int]:
    """They need even samples the right way up. Camera recordings get both, at 100 Hz."""
    if pulse.rate_hz > 50:
        return pulse.values, round(pulse.rate_hz)
    return -np.interp(np.arange(0, pulse.t_s[-1], 0.01), *usable(pulse.t_s, pulse.values)), 100


def by_neurokit(pulse: Signal, correct: bool = False) -> Result:
    values, rate_hz = for_peers(pulse)
    _, found = neurokit2.ppg_peaks(neurokit2.ppg_clean(values, rate_hz), rate_hz, correct_artifacts=correct)
    return summary(unchecked(np.asarray(found["PPG_Peaks"]) / rate_hz))


def by_heartpy(pulse: Signal) -> Result:
    values, rate_hz = for_peers(pulse)
    # Without the band-pass that its manual advises, it refuses most camera recordings.
    values = heartpy.filter_signal(values, [0.7, 3.5], rate_hz, order=3, filtertype="bandpass")
    try:
        found = heartpy.process(values, rate_hz)[1]
    except heartpy.exceptions.BadSignalWarning:
        return FAILED
    return found["bpm"], found["rmssd"], 100 * found["pnn50"]


METHODS: dict[str, Callable[[Signal], Result]] = {
    "Holdshort": ours,
    "Holdshort, published": partial(ours, method="published"),
    "NeuroKit2": by_neurokit,
    "NeuroKit2, corrected": partial(by_neurokit, correct=True),
    "HeartPy": by_heartpy,
}


def accuracy(title: str, recordings: list[Recording]) -> None:
    rows = []
    for name, method in (METHODS | {"Holdshort, STFT": partial(ours, pnn50="pnn50_stft_pct")}).items():
        errors = np.nan_to_num([np.subtract(method(pulse), truth) for pulse, truth in recordings], nan=np.inf)
        errors = np.abs(errors)
        rows.append([name, *(f"{e:.2f}" for e in np.median(errors, axis=0)), int((errors > 1e9).any(axis=1).sum())])
    print_table(title, ["Absolute error", "HR bpm", "RMSSD ms", "pNN50 points", "No result"], rows)


def noise(title: str, pulse: Signal, truth: Result) -> None:
    methods = dict(METHODS)
    for window in ("hamming", "rectangular", "chebyshev"):
        methods[f"STFT, {window}"] = partial(ours, pnn50="pnn50_stft_pct", stft_window=window)
    errors: dict[str, list[str]] = {name: [] for name in methods}
    for level_db in NOISE_DB:
        draws = with_noise(pulse, level_db)
        for name, method in methods.items():
            found = [method(draw)[2] for draw in draws]
            errors[name].append(f"{np.median(np.abs(np.subtract(found, truth[2]))):.1f}")
    header = ["Median error, points", *(f"{level_db} dB" for level_db in NOISE_DB)]
    print_table(f"pNN50 under white noise: {title}", header, ([name, *row] for name, row in errors.items()))


def speed() -> None:
    def holdshort(t_s: Floats, values: Floats) -> None:
        beats = analyse({"bvp": (t_s, values)}).pulse.beats
        summary(beats)
        spread(beats)

    def peer(t_s: Floats, values: Floats) -> None:
        neurokit2.hrv_time(neurokit2.ppg_findpeaks(neurokit2.ppg_clean(values, 300), 300), 300)

    rows = []
    for minutes in (8, 80):
        pulse = SyntheticBody(1, bvp_hz=300).advance(60 * minutes, 0.3)["bvp"]
        took_ms = [1000 * min(timeit.repeat(partial(run, *pulse), number=1, repeat=9)) for run in (holdshort, peer)]
        rows.append([f"{minutes} min", *took_ms, took_ms[0] / took_ms[1]])
    header = ["Length", "Holdshort ms", "NeuroKit2 ms", "Ratio"]
    print_table("Beats and time-domain HRV of a synthetic pulse at 300 Hz", header, rows)


def main() -> None:
    warnings.simplefilter("ignore")  # The peers' own.
    accuracy("Eleven camera recordings against a chest strap (medians)", camera_recordings())
    fingers = {"2048 Hz, with artefacts": recording_with_artefacts(), "100 Hz, clean": clean_recording()}
    for name, recording in fingers.items():
        accuracy(f"Finger sensor against ECG: {name}", [recording])
    for name, recording in fingers.items():
        noise(name, *recording)
    speed()


if __name__ == "__main__":
    main()
