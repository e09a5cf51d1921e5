"""The tables of a model's figures, on a cohort or from its own calibration. An older model's file lacks some."""

from collections.abc import Mapping
from typing import Any

from holdshort.reporting.page import Table
from holdshort.reporting.wording import fixed, percent

VIEWS = {
    "stroke": "Each stroke",
    "state": "Running belief",
    "after_five": "After five predictions",
    "game": "End of game",
}
PARTS = ("easy", "difficult", "balanced")
_FIGURES = {  # The title, and the decimals of what is no share.
    "auc": ("AUC of single strokes", 3),
    "brier": ("Brier score of single strokes", 3),
    "detected": ("Difficult stretches detected (%)", None),
    "changes_detected": ("Changes in mid-game detected (%)", None),
    "detection_s": ("Median time to detection (s)", 1),
    "release_s": ("Median time to release (s)", 1),
    "easy_time_helped": ("Easy time with help due (%)", None),
    "reversals": ("Difficult stretches with a reversal (%)", None),
    "false_alarms_per_min": ("False alarms a minute", 2),
}


def accuracy_rows(result: Mapping[str, Any]) -> list[list[object]]:
    return [[title, result[view]["count"], *_shares(result[view])] for view, title in VIEWS.items()]


def rival_tables(result: Mapping[str, Any]) -> list[Table]:
    if not (rivals := result.get("rivals")):
        return []
    rows = [["This model", *_shares(result["state"])], *([r["name"], *_shares(r["state"])] for r in rivals.values())]
    note = "Each is judged on the same strokes."
    if result.get("confounded"):
        note += " Position in the session explains the levels, so the model may have learnt practice or fatigue."
    caption = "The running belief beside its rivals: accuracy in %, with 95% confidence intervals."
    return [Table(caption, ["Detector", "Easy", "Difficult", "Balanced"], rows, note)]


def detection_table(sets: Mapping[str, Mapping[str, Any]]) -> Table:
    rows = [
        [title, *(percent(r.get(key)) if places is None else fixed(r.get(key), places) for r in sets.values())]
        for key, (title, places) in _FIGURES.items()
        if any(key in result for result in sets.values())
    ]
    note = (
        "Help is due from when the classifier's belief reaches its threshold at a stroke until it falls under the "
        "lower one; a reversal is its falling and rising again. Help that a pause or another trigger set off is not "
        "counted here. Time is the sum of the scored strokes' delays and durations. A miss counts as an endless wait."
    )
    return Table("Discrimination and detection.", ["", *sets], rows, note)


def _shares(view: Mapping[str, Any]) -> list[str | None]:
    return [percent(view[part], view[f"{part}_ci"]) for part in PARTS]
