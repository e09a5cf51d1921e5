"""The tables of a model's figures, on a cohort or from its own calibration. An older model's file lacks some."""

from collections.abc import Mapping

from classifiers.models.validation import Accuracy, Evaluation, Judgement
from holdshort.analysis.rows.row import number_in
from holdshort.reporting.page import Part, Table, stacked
from holdshort.reporting.wording import fixed, percent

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


def accuracy_table(caption: str, sets: Mapping[str, Judgement], note: str, of: str) -> list[Part]:
    """Each model's decisions, and under them its rivals'."""
    if any(result.get("confounded") for result in sets.values()):
        note += " Position in the session explains the levels, so the model may have learnt practice or fatigue."
    header = ["Decision", "Decisions", "Easy", "Difficult", "Balanced"]
    return stacked(caption, header, {name: _accuracy_rows(result) for name, result in sets.items()}, note, of=of)


def _accuracy_rows(result: Judgement) -> list[list[object]]:
    views = {
        "Each stroke": result["stroke"],
        "Running belief": result["state"],
        "After five predictions": result["after_five"],
        "End of game": result["game"],
        **{f"Rival: {rival['name']}": rival["state"] for rival in result.get("rivals", {}).values()},
    }
    return [[title, view["count"], *_shares(view)] for title, view in views.items()]


def detection_table(sets: Mapping[str, Evaluation]) -> Table:
    rows = [
        [title, *(_figure(number_in(result, key), places) for result in sets.values())]
        for key, (title, places) in _FIGURES.items()
        if any(key in result for result in sets.values())
    ]
    note = (
        "Help is due from when the classifier's belief reaches its threshold at a stroke until it falls under the "
        "lower one; a reversal is its falling and rising again. Help that a pause or another trigger set off is not "
        "counted here. Time is the sum of the scored strokes' delays and durations. A miss counts as an endless wait."
    )
    return Table("Discrimination and detection.", ["", *sets], rows, note)


def _figure(value: float | None, places: int | None) -> str | None:
    return percent(value) if places is None else fixed(value, places)


def _shares(view: Accuracy) -> list[str | None]:
    return [
        percent(view["easy"], view["easy_ci"]),
        percent(view["difficult"], view["difficult_ci"]),
        percent(view["balanced"], view["balanced_ci"]),
    ]
