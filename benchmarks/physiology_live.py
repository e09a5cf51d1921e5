"""The live features: whether they tell rest from load in unseen people, and what they cost in a frame.

Needs the `bench` extra, and the public recordings in ../shared/data.
"""

import copy
import time
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from adaptation.physiology.live import FEATURES, SIGNALS, LivePhysiology
from adaptation.physiology.synthetic import SyntheticBody
from benchmarks.physiology_data import DATA
from holdshort.cli.output import print_table
from holdshort.files.tables.reader import read_table
from holdshort_base.arrays import Floats

BASELINE_S, WINDOW_S, HOP_S = 60, 30, 10
LOAD_STARTS_S = 1000  # The two tasks are separate files. They are played one after the other, rest first.
Window = tuple[str, int, dict[str, float]]  # Person, 1 under load, features.


def _samples(path: Path) -> tuple[Floats, Floats]:
    values, unix_s = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    return unix_s - unix_s[0], values


def cogwear_windows(folder: Path) -> list[Window]:
    """Every window that shares no sample with the baseline, which is the first minute of rest."""
    index = read_table(folder / "index.csv")
    people = dict(zip(index.text("folder").tolist(), index.text("person").tolist(), strict=True))
    windows = []
    for rest, person in people.items():
        load = rest.replace("baseline", "cognitive_load")
        if load == rest or load not in people:
            continue
        live = LivePhysiology(WINDOW_S)
        live.set_baseline(0, BASELINE_S)
        for label, task, start_s in ((0, rest, 0), (1, load, LOAD_STARTS_S)):
            signals = {n: _samples(folder / task / f"empatica_{n}.csv.gz") for n in SIGNALS}
            for now_s in range(HOP_S, len(signals["bvp"][0]) // 64, HOP_S):
                for name, (t_s, values) in signals.items():
                    new = slice(*np.searchsorted(t_s, [now_s - HOP_S, now_s]))
                    live.add(name, start_s + t_s[new], values[new])
                if now_s >= WINDOW_S + (0 if label else BASELINE_S):
                    windows.append((person, label, live.read(start_s + now_s).values))
    return windows


def unseen_accuracy(windows: list[Window], names: tuple[str, ...]) -> tuple[float, float, float]:
    """Balanced accuracy in %, leaving one person out at a time; and its 95% interval, by resampling people.

    A missing feature counts as unchanged from rest. The model is linear, so that it can't score by noticing
    that rest windows lie nearer to the baseline.
    """
    people, labels, features = zip(*windows, strict=True)
    table = [[values.get(name, 0.0) for name in names] for values in features]
    model = make_pipeline(StandardScaler(), LogisticRegression(class_weight="balanced"))
    guesses = cross_val_predict(model, np.array(table), np.array(labels), groups=people, cv=LeaveOneGroupOut())
    person = np.unique(people, return_inverse=True)[1]
    right, total = np.zeros((2, person.max() + 1, 2))
    np.add.at(right, (person, labels), guesses == labels)
    np.add.at(total, (person, labels), 1)
    draws = np.random.RandomState(0).randint(len(total), size=(2000, len(total)))
    low, high = np.percentile((right[draws].sum(axis=1) / total[draws].sum(axis=1)).mean(axis=1), [2.5, 97.5])
    return 100 * float(balanced_accuracy_score(labels, guesses)), 100 * float(low), 100 * float(high)


def cost() -> None:
    import neurokit2  # Here, since the tests use this module without it.

    def peer(values):
        neurokit2.hrv_time(neurokit2.ppg_findpeaks(neurokit2.ppg_clean(values, 64), 64), 64)

    body, live = SyntheticBody(1, bvp_hz=2048, eda_hz=256), LivePhysiology()
    took_s: dict[str, list[float]] = {}

    def timed(name, call, *args):
        start_s = time.perf_counter()
        call(*args)
        took_s.setdefault(name, []).append(time.perf_counter() - start_s)

    for tenth in range(1, 6001):
        for name, samples in body.advance(tenth / 10, 0.3).items():
            timed(f"add 0.1 s of {name}", live.add, name, *samples)
        if tenth == 1200:
            timed("set_baseline, 120 s", live.set_baseline, 0, 120)
        if tenth > 1200 and tenth % 10 == 0:
            timed("read", live.read, tenth / 10)
            timed("NeuroKit2 on the same pulse window", peer, live.trace("bvp", tenth / 10, WINDOW_S)[1])
            timed("deepcopy", copy.deepcopy, live)
    rows = ([name, *(1000 * np.percentile(times_s, [50, 99])).tolist()] for name, times_s in took_s.items())
    print_table("Cost, with synthetic signals at 2048 and 256 Hz", ["Call", "Median ms", "99th percentile ms"], rows)


def main() -> None:
    windows = cogwear_windows(DATA / "cogwear")
    sets = {"all five": FEATURES["bvp"] + FEATURES["eda"], **FEATURES, "heart rate alone": ("hr_bpm",)}
    rows = [
        [name, *unseen_accuracy(windows, names), 100 * float(np.mean([set(names) <= set(w[2]) for w in windows]))]
        for name, names in sets.items()
    ]
    title = f"CogWear, rest against load: {len({window[0] for window in windows})} people, {len(windows)} windows"
    print_table(title, ["Features", "Balanced accuracy %", "95% from", "to", "Available in % of windows"], rows)
    cost()


if __name__ == "__main__":
    main()
