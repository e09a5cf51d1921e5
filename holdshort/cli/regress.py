"""`holdshort regress`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import (
    AsJson,
    Decimal,
    Encoding,
    Jobs,
    Predictions,
    Sheet,
    option,
)
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:  # A command is imported only when it runs.
    from holdshort.commands.regress import RegressResult


def regress(
    inputs: Annotated[
        list[Path],
        typer.Argument(metavar="INPUT...", help="Recordings, folders of them, or one table of ratings and features."),
    ],
    rating: Annotated[
        str | None, option("COLUMN", "Default: the questionnaire's score, or a table's column `rating`.")
    ] = None,
    features: Annotated[str | None, option("A,B,C", "The measures to predict from.")] = None,
    scale: Annotated[
        tuple[float, float] | None, option("LOW HIGH", "The ends of a table's ratings. Default: 0 1.")
    ] = None,
    predictions: Predictions = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Predict workload ratings for new people, beside a constant predictor."""
    result = holdshort.regress(
        inputs, rating=rating, features=features, scale=scale, predictions=predictions,
        options=TableOptions(encoding, decimal, sheet), jobs=jobs,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "RegressResult") -> None:
    def ranged(value: float | None, ends: list[float]) -> str | None:
        return None if value is None else "{:.3f} ({:.3f} to {:.3f})".format(value, *ends)

    low, high = result["range"]
    print(result["note"])
    print(f"{result['rows']} ratings of {result['rating']} by {result['subjects']} subjects.")
    print(f"Features: {', '.join(result['features'])}.")
    if result["relative"]:
        print(f"Less the subject's own practice or first rest: {', '.join(result['relative'])}.")
    print_table(
        f"Error on held-out subjects, with 95% intervals; ratings of {low:g} to {high:g} are scaled to 0 to 1",
        ["Model", "RMSE", "Gain over the constant"],
        (
            [name, ranged(model["rmse"], model["rmse_ci95"]), ranged(model.get("gain"), model.get("gain_ci95", []))]
            for name, model in {"constant": result["constant"], **result["models"]}.items()
        ),
    )
    if result["best"]:
        print(f"The best that beats the constant is {result['best']}.")
    if result["predictions"]:
        print(f"Wrote the predictions to {result['predictions']}.")
