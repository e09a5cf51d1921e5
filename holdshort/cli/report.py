"""`holdshort report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.options import (
    AsJson,
    Jobs,
    Positive,
    Recordings,
    Wider,
    flag,
    option,
)
from holdshort.cli.output import emit

if TYPE_CHECKING:  # A command is imported only when it runs.
    from holdshort.commands.report import ReportResult


def report(
    inputs: Recordings,
    out: Annotated[Path, option("FILE.html", "The page. Its figures go in a folder beside it.")] = Path("report.html"),
    model: Annotated[Path | None, option("FILE", "Re-score with this model. Default: the live predictions.")] = None,
    wider: Wider = False,
    cms_weights: Annotated[str, option("SOURCE", "published, or cohort for this cohort's own.")] = "published",
    segments: Annotated[str | None, option("A,B,C", "The segments to compare, in order. Default: all.")] = None,
    measure: Annotated[str | None, option("COLUMN", "Of the main comparison. Default: by the design.")] = None,
    each_game: Annotated[bool, flag("--each-game", "Keep a game's repeats apart, instead of averaging them.")] = False,
    positive: Positive = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Write one web page of figures, statistics and methods."""
    result = holdshort.report(
        inputs, out, model=model, wider=wider, cms_weights=cms_weights, segments=segments,
        measure=measure, each_game=each_game, positive=positive, jobs=jobs,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "ReportResult") -> None:
    print(result["note"])
    for group in result["groups"]:
        print(f"  {group['title']}")
    for found in result["summary"]["comparisons"]:
        print(f"{found['of']}. {found['title']}, on {found['measure']}:\n  {found['verdict']}")
    print(f"Wrote {result['report']}. Open it in a browser.")
    if figures := result["figures"]:
        print(f"Its {len(figures)} figures are also in {Path(figures[0]).parent}, as SVG.")
