"""The public recordings in ../shared/data with their true values, for the benchmarks and the tests."""

from pathlib import Path

import numpy as np
from scipy import signal as scipy_signal

from adaptation.physiology.intervals import Beats, Verdict, mean_hr_bpm, pnn50_pct, rmssd_ms
from adaptation.physiology.segments import segment_rows
from benchmarks.support import DATA
from holdshort.files.signals.read import Signal, read_signals
from holdshort.files.tables.reader import read_table
from holdshort_base.arrays import Floats

NOISE_DRAWS = 10
Result = tuple[float, float, float]  # HR in bpm, RMSSD in ms, pNN50 in points.
Recording = tuple[Signal, Result]


def summary(beats: Beats) -> Result:
    return mean_hr_bpm(beats), rmssd_ms(beats), pnn50_pct(beats)


def unchecked(t_s: Floats) -> Beats:
    return Beats(t_s, np.zeros(len(t_s) - 1, int), np.ones(len(t_s)))


def ours(pulse: Signal, pnn50: str = "pnn50_pct", **options: str) -> Result:
    """What `holdshort physio` gives. No result counts as an infinite error."""
    signals, whole = {"bvp": (pulse.t_s, pulse.values)}, [("all", 0, pulse.end_s)]
    (row,) = segment_rows(signals, whole, timing_errors_s=[pulse.timing_error_s], **options)
    return tuple(np.inf if row[key] is None else row[key] for key in ("mean_hr_bpm", "rmssd_ms", pnn50))


def with_noise(pulse: Signal, level_db: float) -> list[Signal]:
    """Copies with white noise, `level_db` below the signal's variance."""
    size = pulse.values.std() * 10 ** (-level_db / 20)
    draws = np.random.RandomState(0).standard_normal((NOISE_DRAWS, len(pulse.values)))
    return [Signal(pulse.t_s, pulse.values + size * draw, pulse.rate_hz, "") for draw in draws]


def camera_recordings(data: Path = DATA) -> list[Recording]:
    found = []
    for folder in sorted((data / "ppg-welltory").glob("subject_*")):
        beats = unchecked(np.cumsum([0, *np.loadtxt(folder / "RR.txt")]) / 1000)
        found.append((read_signals(folder / "PPG.csv", bvp="R").signals["bvp"], summary(beats)))
    return found


def recording_with_artefacts(data: Path = DATA) -> Recording:
    folder = data / "ppg-2048hz"
    r_peaks_s = read_table(folder / "ecg_rpeaks_derived.csv").numbers("sample") / 2048
    pulse = read_signals(folder / "medical.txt.bz2", bvp="3", rate=2048).signals["bvp"]
    return pulse, summary(unchecked(r_peaks_s))


def clean_recording(data: Path = DATA) -> Recording:
    path = data / "neurokit" / "bio_resting_5min_100hz.csv"
    truth = summary(_r_peaks(read_table(path).numbers("ecg"), 100))
    return read_signals(path, rate=100).signals["bvp"], truth


def _r_peaks(ecg: Floats, rate_hz: int) -> Beats:
    """From the ECG alone, at 1 ms. Muscle noise displaces a few peaks; their shape gives them away."""
    band = scipy_signal.butter(2, (8, 35), "bandpass", fs=1000, output="sos")
    wave = scipy_signal.sosfiltfilt(band, scipy_signal.resample(ecg, len(ecg) * 1000 // rate_hz))
    peaks, _ = scipy_signal.find_peaks(wave[100:-100], distance=400, height=0.4 * np.percentile(wave, 99.5))
    shapes = wave[peaks[:, None] + np.arange(200)]
    sound = np.corrcoef(np.median(shapes, axis=0), shapes)[0, 1:] > 0.85
    verdicts = np.where(sound[1:] & sound[:-1], Verdict.ACCEPTED, Verdict.MISSHAPEN)
    return Beats((peaks + 100) / 1000, verdicts, np.ones(len(peaks)))
