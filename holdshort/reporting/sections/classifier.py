"""The section on how well the detector told the levels apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from adaptation.physiology.live import signal_of
from classifiers.models.model import Model
from holdshort.analysis.results.detection import Models
from holdshort.analysis.results.groups import Group
from holdshort.reporting.drawing import BLUE, GREY, INK, RED, panels, svg_of
from holdshort.reporting.page import Part, Picture, Section, Table, Text, cautions
from holdshort.reporting.sections.accuracy import PARTS, VIEWS, accuracy_rows, detection_table, rival_tables
from holdshort.reporting.wording import fixed, percent, short
from holdshort.study.names import natural
from holdshort_base.phrases import counted, joined

_LEVELS = (("easy", BLUE), ("difficult", RED))
_MOST_NAMED = 40


def classifier_section(group: Group, models: Models) -> Section:
    results, parts = group.results["classifier"], list[Part]()
    if without := [reading.subject for reading in group.readings if not reading.predicted]:
        who = f" for {joined(without)}" if len(without) < len(group.readings) else ""
        remedy = "" if models.given else " To score the strokes now, add --model FILE."
        parts.append(Text(f"There are no predictions{who}.{remedy}", caution=bool(who)))
    for result in results:
        own = _judged(group, models.by_name[result["model"]], result)
        parts += own if len(results) == 1 else [Section(result["model"].capitalize(), own)]
    return Section("Classifier", parts or [Text("It could not be judged: see the warnings.")])


def _judged(group: Group, model: Model, result: dict[str, Any]) -> list[Part]:
    source = "made during play" if result["source"] == "live" else "made afterwards, by re-scoring the strokes"
    text = (
        f"{counted(result['strokes'], 'prediction')} of {result['model']} ({model.preset} preset, "
        f"{model.classifier}), {source}. The truth is the level being played, which stands in for unfamiliarity."
    )
    if any(reading.sensors for reading in group.readings) and not any(map(signal_of, model.features)):
        text += " This model uses no sensor, so these figures leave out the signals that were recorded."
    labels = {phase.level.stroke_label for block in group.scored for phase in block.phases}
    if not labels <= {"easy", "difficult"} or result["positive"] != "difficult":
        text += f" Below, difficult means the label {result['positive']!r}, and easy every other."
    sets = {"All games": result} | ({"Games without help": result["unassisted"]} if "unassisted" in result else {})
    stamp = group.stamp(bodily=True)
    parts: list[Part] = [Text(text), *cautions("Cautions", result["cautions"]), _accuracy(sets)]
    parts += [*rival_tables(result), detection_table(sets), _decisions(result, stamp)]
    if len(result["by_subject"]) > 1:
        parts += _subjects(sorted(result["by_subject"], key=lambda row: natural(row["subject"])), stamp)
    return parts + _flips(result["reconfiguration"], stamp)


def _accuracy(sets: dict[str, dict[str, Any]]) -> Table:
    rows = [
        [f"{row[0]}{', without help' if at else ''}", *row[1:]]
        for at, result in enumerate(sets.values())
        for row in accuracy_rows(result)
    ]
    note = (
        "Chance is 50% balanced accuracy. Intervals are over subjects; with fewer than three they are over "
        "decisions, and say nothing of other people. None is given where all were right, or all wrong."
    )
    header = ["Decision", "Decisions", "Easy", "Difficult", "Balanced"]
    return Table("Accuracy in %, with 95% confidence intervals.", header, rows, note)


def _decisions(result: dict[str, Any], stamp: str) -> Picture:
    figure, (left, right) = panels(2, 2.8)
    counts = np.array(result["confusion"])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    left.pcolormesh([-0.5, 0.5, 1.5], [-0.5, 0.5, 1.5], shares, cmap="Blues", vmin=0, vmax=1, ec="white")
    for (row, column), share in np.ndenumerate(shares):
        text = f"{counts[row, column]:,}" + (f"\n({share:.1%})" if counts[row].any() else "")
        left.text(column, row, text, ha="center", va="center", color="white" if share > 0.55 else INK)
    left.set_xticks([0, 1], ["Easy", "Difficult"])
    left.set_yticks([0, 1], ["Easy", "Difficult"])
    left.set(xlabel="Predicted", ylabel="Level played", ylim=(1.5, -0.5), box_aspect=1)
    left.spines[:].set_visible(False)
    left.tick_params(length=0)
    x, y, n = (np.array([row[key] for row in result["reliability"]]) for key in ("predicted", "observed", "strokes"))
    right.plot([0, 1], [0, 1], "--", color=GREY, lw=0.8)
    right.plot(x, y, color=BLUE, lw=0.8)
    right.scatter(x, y, 70 * n / n.max() + 3, color=BLUE, clip_on=False, zorder=3)
    right.set(xlabel="Predicted probability of difficult", ylabel="Observed share difficult", box_aspect=1)
    right.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    caption = (
        "Single strokes. (a) Confusion: counts, and shares of each level. (b) Calibration in tenths of "
        "predicted probability, with both levels weighted equally; larger marks hold more strokes."
    )
    return Picture("confusion and calibration", caption, svg_of(figure, stamp))


def _subjects(rows: Sequence[dict[str, Any]], stamp: str) -> list[Part]:
    figure, (axes,) = panels(1, 2.6, most_across=1)
    for view, marker, colour, fill in (("stroke", "o", INK, INK), ("state", "s", BLUE, "none")):
        values = 100 * np.array([row[view]["balanced"] for row in rows], dtype=float)
        axes.plot(values, marker, color=colour, mfc=fill, ms=4.5, label=VIEWS[view])
    axes.axhline(50, ls="--", color=GREY, lw=0.8, label="Chance")
    if len(rows) <= _MOST_NAMED:
        names = [short(row["subject"]) for row in rows]
        axes.set_xticks(range(len(rows)), names, rotation=45, ha="right", rotation_mode="anchor")
    else:
        axes.set(xticks=[], xlabel="Subjects, in the order of the table")
    axes.set(ylabel="Balanced accuracy (%)", ylim=(0, 104), xlim=(-0.6, len(rows) - 0.4))
    axes.legend(loc="lower right", ncols=3)
    table = Table(
        "Accuracy by subject, in %.",
        ["Subject", "Strokes", *(f"{view}: {part}" for view in ("Stroke", "Belief") for part in PARTS)],
        [
            [row["subject"], row["strokes"], *(percent(row[v][p]) for v in ("stroke", "state") for p in PARTS)]
            for row in rows
        ],
    )
    picture = Picture("accuracy by subject", "Balanced accuracy by subject.", svg_of(figure, stamp))
    return [picture, Section("Each subject's accuracy", [table], folded=True)]


def _flips(result: dict[str, Any], stamp: str) -> list[Part]:
    counts = {
        "errors_first_five": "Errors in the first five",
        "flips": "Flips in the whole game",
        "flips_first_five": "Flips in the first five",
    }
    figure, found = panels(3, 2.3)
    for axes, (key, title) in zip(found, counts.items(), strict=True):
        _histogram(axes, result[key], title)
    figure.legend(*found[1].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    games = joined(counted(result["games"][level], f"{level} game") for level, _ in _LEVELS)
    caption = f"Re-configuration: how often single-stroke predictions erred or flipped, in {games}."
    rows = [
        [
            title if level == "easy" else "", level, result[key][level]["games"],
            fixed(result[key][level]["mean"]), _best_fit(result[key][level]),
        ]
        for key, title in counts.items()
        for level, _ in _LEVELS
    ]  # fmt: skip
    table = Table(
        "The counts, and the law that fits each best by BIC.",
        ["Count", "Level", "Games", "Mean", "Best fit"],
        rows,
        "These are continuous laws fitted to counts, so they describe and do not test.",
        words=(0, 1, 4),
    )
    picture = Picture("flips", " ".join([caption, *result["warnings"]]), svg_of(figure, stamp))
    return [picture, Section("Fitted distributions", [table], folded=True)]


def _best_fit(item: dict[str, Any]) -> str | None:
    if not (best := item["best"]):
        return None
    values = ", ".join(f"{name} {fixed(value)}" for name, value in item["fits"][best]["parameters"].items())
    return f"{'generalised extreme value' if best == 'gev' else best.replace('_', ' ')} ({values})"


def _histogram(axes: Axes, counts: dict[str, Any], title: str) -> None:
    for side, (level, colour) in zip((-0.2, 0.2), _LEVELS, strict=True):
        games = np.array(counts[level]["frequencies"])
        shares, fill = 100 * games / max(games.sum(), 1), "#cfe5f3" if level == "easy" else colour
        axes.bar(np.arange(len(games)) + side, shares, 0.4, fc=fill, ec=colour, lw=0.6, label=level.capitalize())
    axes.set(xlabel=title, ylabel="Games (%)")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
