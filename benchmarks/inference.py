"""Accuracy of inference: simulated cohorts against the study's figures."""

import tempfile
from itertools import product
from pathlib import Path
from statistics import fmean, stdev

import holdshort
from classifiers.evaluation.accuracy import balanced_mean
from classifiers.evaluation.scoring import score_table
from classifiers.training.calibration import calibrate
from classifiers.training.cohort import Request
from holdshort_base.parts.part import Part
from tests.making import made_up_strokes

SEEDS = (1, 2, 3, 4, 5)
# Cohort 2 of Parsinejad (2016): mean and SD over 12 people, for the games E1 and D.
HUMAN = {
    "strokes": ((20.08, 1.24), (15.92, 2.81)),
    "assigned": ((18.50, 0.90), (8.08, 3.03)),
    "mean_energy": ((0.37e8, 0.09e8), (0.73e8, 0.26e8)),
    "mean_delay_s": ((1.98, 0.24), (2.89, 0.60)),
    "mean_duration_s": ((0.84, 0.15), (0.64, 0.17)),
}


def likeness(recordings):
    """For each game and measure: the cohort's mean and SD, and the human ones."""
    for measure, both in HUMAN.items():
        for block, human in zip(("E1", "D"), both, strict=True):
            values = [g[measure] for row in recordings for g in row["games"] if g["block"] == block]
            yield block, measure, fmean(values), stdev(values), *human


def new_cohort(folder, seed):
    """Fit on 24 players of `workload`, and score 11 others on `validation`."""
    first = holdshort.simulate("workload", subjects=24, seed=seed, assist="off", out=folder / "first")
    holdshort.simulate("validation", subjects=11, seed=100 + seed, assist="off", out=folder / "second")
    published = holdshort.calibrate(folder / "first", folder / "kd.json", preset="published", classifier="kd")
    holdshort.calibrate(folder / "first", folder / "robust.json")
    models = [folder / "kd.json", folder / "robust.json", "personal"]
    kd, robust, personal = holdshort.replay(folder / "second", model=models)["models"]
    return first["recordings"], {
        "published kd, 10-fold (people: 83.9)": published["comparison"][0]["ten_fold_accuracy"],
        "published kd, new cohort: all (people: 65.7)": kd["stroke"]["accuracy"],
        "  easy (people: 95.9)": kd["stroke"]["easy"],
        "  difficult (people: 32.6)": kd["stroke"]["difficult"],
        "  balanced (people: 64.3)": kd["stroke"]["balanced"],
        "  flip rule (people: 78)": kd["reconfiguration"]["flip_rule"]["accuracy"],
        **{f"robust, balanced: {key}": robust[key]["balanced"] for key in ("stroke", "after_five", "state", "game")},
        **{f"personal, balanced: {key}": personal[key]["balanced"] for key in ("stroke", "state")},
        **{f"rival, state: {name}": rival["state"]["balanced"] for name, rival in robust["rivals"].items()},
    }


def sensors_on_surprise(folder, seed, protocol):
    """The state on `surprise` with sensors and without, by models of 12 players of `protocol`."""
    for name, played, own in (("first", protocol, seed), ("second", "surprise", 100 + seed)):
        holdshort.simulate(played, subjects=12, seed=own, assist="off", sensors=True, out=folder / name)
    models = [folder / "with.json", folder / "without.json"]
    found = holdshort.calibrate(folder / "first", models[0], classifier="svm")
    holdshort.calibrate(folder / "first", models[1], classifier="svm", physiology=False)
    states = [model["state"]["balanced"] for model in holdshort.replay(folder / "second", model=models)["models"]]
    return *states, found["physiology"]["helped"]


def coverage(effect, cohorts=100):
    """How often the 95% interval of 12 made-up people holds what their model scores on 300 others."""
    others, hits = made_up_strokes(300, effect=effect, seed=cohorts), 0
    for seed in range(cohorts):
        model = calibrate(made_up_strokes(12, effect=effect, seed=seed), Request(classifiers=(Part(name="qda"),)))
        scored, (low, high) = score_table(model, others), model.validation["stroke"]["balanced_ci"]
        y = others.label[scored.rows] == "difficult"
        hits += low <= balanced_mean(y, (scored.p_stroke > 0.5) == y) <= high
    return hits / cohorts


def main():
    cohorts, figures = [], []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as name:
            recordings, found = new_cohort(Path(name), seed)
            cohorts += recordings
            figures.append(found)
    print(f"SIMULATED players against people, mean ± SD ({len(cohorts)} players)")
    for block, measure, *numbers in likeness(cohorts):
        print("  {:3}{:17}{:9.3g} ± {:<9.2g} people {:9.3g} ± {:.2g}".format(block, measure, *numbers))
    print("SIMULATED players, % right: mean, then each seed")
    for name in figures[0]:
        values = [100 * found[name] for found in figures]
        print(f"  {name:46}{fmean(values):6.1f}   " + " ".join(f"{value:5.1f}" for value in values))
    print("SIMULATED players on `surprise`, the state: % with sensors, % without, and whether they drive it")
    for protocol, seed in product(("workload", "surprise"), SEEDS[:2]):
        with tempfile.TemporaryDirectory() as name:
            having, lacking, helped = sensors_on_surprise(Path(name), seed, protocol)
        print(f"  calibrated on {protocol}, seed {seed}: {100 * having:.1f} {100 * lacking:.1f} {helped}")
    for effect in (0.3, 0.6):
        print(
            f"MADE-UP cohorts with an effect of {effect}, whose 95% interval for a stroke holds: {coverage(effect):.0%}"
        )


if __name__ == "__main__":
    main()
