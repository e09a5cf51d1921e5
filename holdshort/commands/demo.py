"""The whole loop with simulated players and no display."""

from pathlib import Path
from statistics import fmean
from typing import Literal, TypedDict

from classifiers.models.validation import Accuracy
from holdshort.analysis.cohorts.recordings import SIMULATED_NOTE
from holdshort.commands.calibrate import calibrate
from holdshort.commands.replay import replay
from holdshort.commands.report import report
from holdshort.commands.simulate import simulate
from holdshort.files.arguments import PathLike

_FIRST_COHORT, _SECOND_COHORT = 12, 5


class FirstCohort(TypedDict):
    subjects: int
    strokes: int
    classifier: str
    stroke: Accuracy
    state: Accuracy


class Demo(TypedDict):
    ok: bool
    simulated: bool
    note: str
    model: str
    report: str
    calibration: FirstCohort
    adaptive: dict[str, float]
    verified: int
    warnings: list[str]


def demo(out: PathLike = "holdshort-demo", *, seed: int = 1) -> Demo:
    """Simulate a cohort, calibrate on it, help a second cohort, verify its recordings, and write a report.

    Args:
        out: The folder for all that it makes.
        seed: Chooses the simulated players.

    Returns:
        A dict.

        - `model` and `report`: the files that it wrote.
        - `calibration`: `subjects`, `strokes`, `classifier`, `stroke` and `state`, as `calibrate` gives them.
        - `adaptive`: the second cohort's number of `subjects`, and its means for a game: the airplanes
          `assigned_with_help` and `assigned_without_help`, and the seconds `helped_s_difficult` and `helped_s_easy`.
        - `verified`: how many of its recordings replay exactly. `ok` is true if all do.
        - `simulated`, which is true, a `note` that says so, and the calibration's `warnings`.
    """
    folder = Path(out)
    model, page = folder / "model.json", folder / "report.html"
    first = simulate("workload", subjects=_FIRST_COHORT, seed=seed, assist="off", out=folder / "calibration")
    fitted = calibrate([row["recording"] for row in first["recordings"]], model)
    second = simulate("adaptive", subjects=_SECOND_COHORT, seed=seed + 1, model=model, out=folder / "adaptive")
    recordings = [row["recording"] for row in second["recordings"]]
    verified, reported = replay(recordings, verify=True), report(recordings, page)
    games = [game for row in second["recordings"] for game in row["games"]]

    def mean(prefix: str, key: Literal["assigned", "helped_s"]) -> float:
        return fmean(game[key] for game in games if game["block"].startswith(prefix))

    return {
        "ok": verified["ok"] and reported["ok"],
        "simulated": True,
        "note": SIMULATED_NOTE,
        "model": str(model),
        "report": str(page),
        "calibration": FirstCohort(
            subjects=fitted["subjects"],
            strokes=fitted["strokes"],
            classifier=fitted["classifier"],
            stroke=fitted["stroke"],
            state=fitted["state"],
        ),
        "adaptive": {
            "subjects": _SECOND_COHORT,
            "assigned_with_help": mean("D-help", "assigned"),
            "assigned_without_help": mean("D-control", "assigned"),
            "helped_s_difficult": mean("D-help", "helped_s"),
            "helped_s_easy": mean("E-help", "helped_s"),
        },
        "verified": sum(row["verified"] for row in verified["verification"]),
        "warnings": fitted["warnings"],
    }
