"""The printed tables that several commands share."""

from collections.abc import Sequence
from statistics import fmean
from typing import TYPE_CHECKING

from holdshort.cli.output import print_table

if TYPE_CHECKING:
    from classifiers.models.validation import Judgement
    from holdshort.analysis.cohorts.summary import GameSummary, RecordingSummary

_GAME_COLUMNS = {
    "strokes": "Strokes",
    "assigned": "Assigned",
    "taken_over": "Taken over",
    "mean_energy": "Energy (10^8)",
    "mean_delay_s": "Delay s",
    "mean_duration_s": "Duration s",
    "helped_s": "Helped s",
}


def percent(share: float | None, ends: Sequence[float | None] = ()) -> str:
    if share is None:
        return "-"
    known = [f"{100 * end:.0f}" for end in ends if end is not None]
    return f"{100 * share:.1f}" + (f" ({' to '.join(known)})" if len(known) == 2 else "")


def show_accuracy(title: str, result: "Judgement") -> None:
    views = {
        "each stroke": result["stroke"],
        "running state": result["state"],
        "after five predictions": result["after_five"],
        "end of game": result["game"],
    }
    print_table(
        f"{title}: % right, with 95% intervals (chance is 50)",
        ["", "Easy", "Difficult", "Balanced"],
        (
            [
                name,
                percent(view["easy"], view["easy_ci"]),
                percent(view["difficult"], view["difficult_ci"]),
                percent(view["balanced"], view["balanced_ci"]),
            ]
            for name, view in views.items()
        ),
    )
    if result["rivals"]:
        rows = [("This model", result["state"]), *((row["name"], row["state"]) for row in result["rivals"].values())]
        print_table(
            "Beside its rivals: balanced accuracy of the running state, %",
            ["", "Balanced"],
            ([name, percent(state["balanced"], state["balanced_ci"])] for name, state in rows),
        )
    print(
        f"\nAUC {_figure(result['auc'], '.2f')}; Brier {_figure(result['brier'], '.2f')}; "
        f"false alarms a minute {_figure(result['false_alarms_per_min'], '.2f')}\n"
        f"Changes detected {_figure(result['changes_detected'], '.0%')}; "
        f"seconds to detection {_figure(result['detection_s'], '.1f')}; "
        f"to release {_figure(result['release_s'], '.1f')}\n"
        f"Easy time helped {_figure(result['easy_time_helped'], '.0%')}; "
        f"stretches with a reversal {_figure(result['reversals'], '.0%')}"
    )


def _figure(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def show_games(title: str, recordings: Sequence["RecordingSummary"]) -> None:
    """Each game's measures, as means over the recordings."""
    by_block: dict[str, list[GameSummary]] = {}
    for game in (game for recording in recordings for game in recording["games"]):
        by_block.setdefault(game["block"] + ("" if game["completed"] else " (unfinished)"), []).append(game)

    def mean(games: list["GameSummary"], key: str) -> float | None:
        values = [value for game in games if isinstance(value := game.get(key), int | float)]
        return round(fmean(values) / (1e8 if key == "mean_energy" else 1), 2) if values else None

    rows = [[name, games[0]["label"], *(mean(games, key) for key in _GAME_COLUMNS)] for name, games in by_block.items()]
    if rows:
        print_table(title, ["Game", "Level", *_GAME_COLUMNS.values()], rows)
