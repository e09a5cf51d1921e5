"""`holdshort calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.figures import percent, show_accuracy
from holdshort.cli.options import (
    AsJson,
    Decimal,
    Encoding,
    Inputs,
    Jobs,
    Positive,
    Sheet,
    flag,
    option,
)
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:
    from holdshort.commands.calibrate import Calibration

_CLASSIFIERS = "lda, qda, dlda, dqda, nb, kd, tree, svm, logistic, knn, pnn, forest, mlp, all, or a Python file"


def calibrate(
    inputs: Inputs,
    out: Annotated[Path | None, option("FILE", "Where to save the model. Without it, only validate.")] = None,
    classifier: Annotated[
        list[str] | None, option("NAME", f"{_CLASSIFIERS}. Of several, the best is kept. Default: lda to logistic.")
    ] = None,
    preset: Annotated[str, option("NAME", "robust, or published for the study's method.")] = "robust",
    positive: Positive = None,
    features: Annotated[list[str] | None, option("A,B,...", "The features to use, in place of the usual ones.")] = None,
    metric: Annotated[list[str] | None, option("FILE.py", "Also measure the strokes with a lab's own metric.")] = None,
    physiology: Annotated[bool, flag("--physiology/--no-physiology", "Use sensor signals where there are any.")] = True,
    detector: Annotated[
        str | None,
        option("NAME", "The state: filter, each stroke alone, or the flip counts 2a or 2b. Default: the preset's."),
    ] = None,
    false_alarms: Annotated[float, option("RATE", "False starts of help allowed in a minute of easy play.")] = 0.2,
    false_help: Annotated[float, option("SHARE", "The share of easy time that may be helped.")] = 0.1,
    include_assisted: Annotated[bool, flag("--include-assisted", "Also learn from strokes made with help.")] = False,
    tune: Annotated[bool, flag("--tune", "Search each classifier's settings, inside the folds.")] = False,
    select: Annotated[str | None, option("NAME", "Select features: wilks, forward, backward, fisher or pca.")] = None,
    test: Annotated[
        list[str] | None, option("FOLDER", "Score this new cohort with each classifier, side by side.")
    ] = None,
    plots: Annotated[Path | None, option("FOLDER", "Draw the features' distributions and a decision tree.")] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Fit a model, and validate it on subjects that it has not seen."""
    result = holdshort.calibrate(
        inputs, out, classifier=classifier, preset=preset, positive=positive, features=features, physiology=physiology,
        false_help=false_help, test=test or None, plots=plots,
        detector=detector, false_alarms=false_alarms, include_assisted=include_assisted, tune=tune, select=select,
        options=TableOptions(encoding, decimal, sheet), jobs=jobs, metric=metric,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "Calibration") -> None:
    print(f"{result['strokes']} strokes of {result['subjects']} subjects. {result['note']}")
    print(f"Features: {', '.join(result['features'])}")
    print_table(
        f"Classifiers on held-out {result['held_out']}: % of strokes right",
        ["Classifier", "Easy", "Difficult", "Balanced", "Log loss"],
        (
            [
                row["classifier"],
                *map(percent, (row["easy"], row["difficult"], row["balanced"])),
                f"{row['log_loss']:.3f}",
            ]
            for row in result["comparison"]
        ),
    )
    if result["preset"] == "published":
        _show_published(result)
    if len(result["features"]) > 3:
        ranked = ([row["name"], row["correlation"], row["welch_t"], row["fisher"]] for row in result["ranking"])
        print_table(
            "Features, by how they separate the levels", ["Feature", "Correlation", "Welch T", "Fisher"], ranked
        )
    inside = (
        ", the choice being made inside each fold"
        if result["preset"] == "robust" and len(result["comparison"]) > 1
        else ""
    )
    show_accuracy(f"Kept {result['classifier']}. On held-out {result['held_out']}{inside}", result)
    if fused := result["physiology"]:
        print_table(
            f"Physiology {'helped' if fused['helped'] else 'did not clearly help'}: balanced accuracy, %",
            ["", "Without", "With", "Gain"],
            (
                [key, percent(row["without"]), percent(row["with"]), percent(row["gain"], row["gain_ci"])]
                for key, row in (("each stroke", fused["stroke"]), ("running state", fused["state"]))
            ),
        )
    if result["tested"]:
        print_table(
            "Each classifier on the new cohort, %",
            ["Classifier", "Easy", "Difficult", "Balanced", "Running state"],
            (
                [
                    own["classifier"],
                    *(percent(own["stroke"][key]) for key in ("easy", "difficult", "balanced")),
                    percent(own["state"]["balanced"], own["state"]["balanced_ci"]),
                ]
                for own in result["tested"]
            ),
        )
    thresholds = result["thresholds"]
    print(f"\n{result['verdict']}")
    print(f"By strokes alone, help starts at a belief of {thresholds['on']:g}, and ends under {thresholds['off']:g}.")
    print(f"Saved the model as {result['model']}." if result["model"] else "Nothing was saved: add --out FILE.")


def _show_published(result: "Calibration") -> None:
    print_table(
        "As the study reports them, in %. These folds put one person on both sides",
        [
            "Classifier",
            "Resubstitution error",
            "10-fold",
            "Without duration",
            "Easy right/wrong",
            "Difficult right/wrong",
        ],
        (
            [
                row["classifier"],
                percent(row["resubstitution_error"]),
                percent(row["ten_fold_accuracy"]),
                percent(row["ten_fold_without_duration"]),
                "{}/{}".format(*row["confusion"][0]),
                "{1}/{0}".format(*row["confusion"][1]),
            ]
            for row in result["comparison"]
        ),
    )
    found = result["reconfiguration"]
    counts = {
        "1: errors in five": found["errors_first_five"],
        "2a: flips": found["flips"],
        "2b: flips in five": found["flips_first_five"],
    }
    print_table(
        f"Re-configuration of {result['classifier']}: games with a count of 0, 1, 2, ...",
        ["Count", "Easy", "Difficult"],
        (
            [name, *(" ".join(map(str, level["frequencies"])) for level in (table["easy"], table["difficult"]))]
            for name, table in counts.items()
        ),
    )
