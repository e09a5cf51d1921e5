"""Beat detection beside NeuroKit2 and HeartPy: accuracy on real recordings, under added noise, and speed.

Needs the `bench` extra, and the public recordings in ../shared/data.
"""

import timeit
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import heartpy
import neurokit2
import numpy as np

from adaptation.physiology.beats import PULSE_HZ, find_beats
from adaptation.physiology.intervals import Beats, beats_at, mean_hr_bpm, pnn50_pct, rmssd_ms
from adaptation.physiology.segments import segment_rows
from adaptation.physiology.synthetic import SyntheticBody
from adaptation.physiology.trace import resample
from adaptation.physiology.variability import spread
from classifiers.arrays import Floats
from holdshort.cli.output import print_table
from holdshort.signals.read import Signal, read_signals
from holdshort.tables.reader import read_table

DATA = Path(__file__).parents[2] / "shared" / "data"
NOISE_DB = (40, 20, 10, 5, 0)
NOISE_DRAWS = 10
Result = tuple[float, float, float]  # HR in bpm, RMSSD in ms, pNN50 in points.
FAILED = (np.inf, np.inf, np.inf)


def summary(beats: Beats) -> Result:
    return mean_hr_bpm(beats), rmssd_ms(beats), pnn50_pct(beats)


def unchecked(t_s: Floats) -> Beats:
    return Beats(t_s, np.zeros(len(t_s) - 1, int), np.ones(len(t_s)))


def ours(pulse: Signal, pnn50: str = "pnn50_pct", **options: str) -> Result:
    (row,) = segment_rows({"bvp": (pulse.t_s, pulse.values)}, [("all", 0, pulse.end_s)], **options)
    return tuple(np.inf if row[key] is None else row[key] for key in ("mean_hr_bpm", "rmssd_ms", pnn50))


def for_peers(pulse: Signal) -> tuple[Floats, int]:
    """They need even samples the right way up. Camera recordings get both, at 100 Hz."""
    if pulse.rate_hz > 50:
        return pulse.values, round(pulse.rate_hz)
    return -np.interp(np.arange(0, pulse.t_s[-1], 0.01), pulse.t_s, pulse.values), 100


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


def camera_recordings() -> list[tuple[Signal, Result]]:
    found = []
    for folder in sorted((DATA / "ppg-welltory").glob("subject_*")):
        beats = unchecked(np.cumsum([0, *np.loadtxt(folder / "RR.txt")]) / 1000)
        found.append((read_signals(folder / "PPG.csv", bvp="R").signals["bvp"], summary(beats)))
    return found


def finger_recordings() -> dict[str, tuple[Signal, Result]]:
    folder, resting = DATA / "ppg-2048hz", DATA / "neurokit" / "bio_resting_5min_100hz.csv"
    r_peaks_s = read_table(folder / "ecg_rpeaks_derived.csv").numbers("sample") / 2048
    fast = read_signals(folder / "medical.txt.bz2", bvp="3", rate=2048).signals["bvp"]
    ecg = neurokit2.signal_resample(read_table(resting).numbers("ecg"), 300_000, method="FFT")
    found = neurokit2.ecg_peaks(neurokit2.ecg_clean(ecg, 1000), 1000)[1]["ECG_R_Peaks"]
    # Muscle noise hides a few R peaks in this ECG, so its impossible intervals are left out.
    clean = read_signals(resting, rate=100).signals["bvp"], summary(beats_at(np.asarray(found) / 1000))
    return {"2048 Hz, with artefacts": (fast, summary(unchecked(r_peaks_s))), "100 Hz, clean": clean}


def accuracy(title: str, recordings: list[tuple[Signal, Result]]) -> None:
    rows = []
    for name, method in METHODS.items():
        errors = np.nan_to_num([np.subtract(method(pulse), truth) for pulse, truth in recordings], nan=np.inf)
        errors = np.abs(errors)
        rows.append([name, *(f"{e:.2f}" for e in np.median(errors, axis=0)), int((errors[:, 1] > 1e9).sum())])
    print_table(title, ["Absolute error", "HR bpm", "RMSSD ms", "pNN50 points", "No result"], rows)


def noise(title: str, pulse: Signal, truth: Result) -> None:
    methods = dict(METHODS)
    for window in ("hamming", "rectangular", "chebyshev"):
        methods[f"STFT, {window}"] = partial(ours, pnn50="pnn50_stft_pct", stft_window=window)
    random = np.random.RandomState(0)
    errors: dict[str, list[str]] = {name: [] for name in methods}
    for level_db in NOISE_DB:
        size = pulse.values.std() * 10 ** (-level_db / 20)
        draws = pulse.values + size * random.standard_normal((NOISE_DRAWS, len(pulse.values)))
        for name, method in methods.items():
            found = [method(Signal(pulse.t_s, values, pulse.rate_hz, ""))[2] for values in draws]
            errors[name].append(f"{np.median(np.abs(np.subtract(found, truth[2]))):.1f}")
    header = ["Median error, points", *(f"{level_db} dB" for level_db in NOISE_DB)]
    print_table(f"pNN50 under white noise: {title}", header, ([name, *row] for name, row in errors.items()))


def speed() -> None:
    def holdshort(t_s: Floats, values: Floats) -> None:
        beats = find_beats(resample(t_s, values, PULSE_HZ))
        summary(beats)
        spread(beats)

    def peer(t_s: Floats, values: Floats) -> None:
        neurokit2.hrv_time(neurokit2.ppg_findpeaks(neurokit2.ppg_clean(values, 300), 300), 300)

    rows = []
    for minutes in (8, 80):
        pulse = SyntheticBody(1, bvp_hz=300).advance(60 * minutes, 0.3)["bvp"]
        took_ms = [
            1000 * min(timeit.repeat(partial(run, *pulse), number=1, repeat=9)) for run in (holdshort, peer)
        ]
        rows.append([f"{minutes} min", *took_ms, took_ms[0] / took_ms[1]])
    header = ["Length", "Holdshort ms", "NeuroKit2 ms", "Ratio"]
    print_table("Beats and time-domain HRV of a synthetic pulse at 300 Hz", header, rows)


def main() -> None:
    warnings.simplefilter("ignore")  # The peers' own.
    accuracy("Eleven camera recordings against a chest strap (medians)", camera_recordings())
    fingers = finger_recordings()
    for name, recording in fingers.items():
        accuracy(f"Finger sensor against ECG: {name}", [recording])
    for name, recording in fingers.items():
        noise(name, *recording)
    speed()


if __name__ == "__main__":
    main()
