"""`holdshort classify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.figures import percent
from holdshort.cli.options import AsJson, Decimal, EdaUnit, Encoding, Jobs, Sheet, option
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:
    from holdshort.commands.classify import Classification

_INPUTS = "Recordings, folders of them, or a table of subject, label and a file for each signal (bvp, eda, ...)."


def classify(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help=_INPUTS)],
    baseline: Annotated[str | None, option("LABEL", "Measure against the first minute of this label.")] = None,
    classifier: Annotated[
        list[str] | None, option("NAME", "As in calibrate, or cnn. Several are shown side by side. Default: logistic.")
    ] = None,
    labels: Annotated[list[str] | None, option("A,B,...", "The labels to tell apart. Default: all.")] = None,
    window: Annotated[float, option("S", "The length of a window.")] = 30.0,
    step: Annotated[float | None, option("S", "From one window to the next. Default: a third of one.")] = None,
    skip: Annotated[float, option("S", "Leave out this much at the start of each stretch.")] = 0.0,
    plots: Annotated[Path | None, option("DIR", "Draw the distributions, a decision tree and Grad-CAM here.")] = None,
    seed: Annotated[int, option("N", "Decides the random split and the network's start.")] = 1,
    eda_unit: EdaUnit = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Tell labelled states apart by their physiological signals, in people held out of the fit."""
    result = holdshort.classify(
        inputs, baseline=baseline, classifier=classifier, labels=labels, window=window, step=step, skip=skip,
        plots=plots, seed=seed, eda_unit=eda_unit, options=TableOptions(encoding, decimal, sheet), jobs=jobs,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "Classification") -> None:
    against = f", against the first minute of {result['baseline']}" if result["baseline"] else ""
    print(f"{result['windows']} windows of {result['window_s']:g} s from {result['subjects']} subjects{against}.")
    print(result["note"])
    if features := result["features"]:
        print(f"Features, and the share of windows with each: {', '.join(f'{n} {s:.0%}' for n, s in features.items())}")
    rows = [
        [
            own["classifier"],
            percent(own["balanced"], own["balanced_ci"]),
            percent(own["accuracy"]),
            percent(own["random_split"]["balanced"]),
        ]
        for own in result["comparison"]
    ]
    rows.append([f"always {result['majority_label']}", percent(result["chance"]), percent(result["majority"]), "-"])
    header = ["Classifier", "Balanced", "Accuracy", "Balanced, as a random split would claim"]
    print_table("On unseen people: % of windows right, with 95% intervals", header, rows)
    for own in result["comparison"]:
        counts = ([label, *row] for label, row in zip(result["labels"], own["confusion"], strict=True))
        verdict = f"{own['classifier']} is {'' if own['better_than_chance'] else 'not clearly '}better than chance"
        print_table(f"{verdict}. Its guesses", ["True label", *result["labels"]], counts)
    if maps := result["grad_cam"]:
        peaks = ([label, own["peak_s"], own["channel"]] for label, own in maps.items())
        print_table("Where the network's mean Grad-CAM peaks", ["Label", "Second of the window", "Channel"], peaks)
    if result["plots"]:
        print(f"\nSaved {', '.join(result['plots'])}.")
