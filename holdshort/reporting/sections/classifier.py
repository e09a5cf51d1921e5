"""The section on how well the detector told the levels apart."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from adaptation.physiology.live import signal_of
from classifiers.models.model import Model
from classifiers.models.validation import (
    CountsOfLevel,
    CountTable,
    Evaluation,
    Judgement,
    Reconfiguration,
    SubjectAccuracy,
)
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.result_types import JudgedModel
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.drawing import BLUE, GREY, INK, RED, panels, svg_of
from holdshort.reporting.page import Part, Picture, Section, Text, cautions, folded, stacked
from holdshort.reporting.sections.accuracy import accuracy_table, detection_table
from holdshort.reporting.wording import fixed, percent, short
from holdshort.study.names import natural
from holdshort_base.phrases import counted, joined

_LEVELS: tuple[tuple[Literal["easy", "difficult"], str], ...] = (("easy", BLUE), ("difficult", RED))
_PARTS: tuple[Literal["easy", "difficult", "balanced"], ...] = ("easy", "difficult", "balanced")
_MOST_NAMED = 40


def classifier_sections(study: StudyResults) -> list[Section]:
    parts: list[Part] = []
    readings = [reading for group in study.groups for reading in group.readings]
    if without := [reading.subject for reading in readings if not reading.predicted]:
        who = f" for {joined(without, 12)}" if len(without) < len(readings) else ""
        remedy = "" if study.models.given else " To score the strokes now, add --model FILE."
        parts.append(Text(f"There are no predictions{who}.{remedy}", caution=bool(who)))
    judged = {_name(group, own): (group, own) for group in study.groups for own in group.results["classifier"]}
    if not judged:
        return [Section("Classifier", parts or [Text("It could not be judged: see the warnings.")])]
    sets: dict[str, Judgement] = {}
    for name, (group, result) in judged.items():
        which = ", all games" if "unassisted" in result else ", under help" * group.plan.shows_help
        sets[name + which] = result
        sets |= {f"{name}, games without help": result["unassisted"]} if "unassisted" in result else {}
    parts += map(
        Text, dict.fromkeys(_about(group, study.models.by_name[r["model"]], r) for group, r in judged.values())
    )
    if any(group.plan.shows_help for group, _ in judged.values()):
        text = (
            "Judge the detector against its rivals where no help was shown. Help mends the failures and the backlog "
            "that they go by, so figures under help flatter the detector."
        )
        parts.append(Text(text, caution=True))
    notes = [f"{name}: " * (len(judged) > 1) + text for name, (_, r) in judged.items() for text in r["cautions"]]
    note = (
        "Chance is 50% balanced accuracy. Rivals are judged on the same strokes as the running belief. Intervals are "
        "over subjects; with fewer than three they are over decisions, and say nothing of other people."
    )
    parts += cautions("Cautions", notes)
    parts += [
        *accuracy_table("Accuracy in %, with 95% confidence intervals.", sets, note, "Group"),
        detection_table(sets),
    ]
    for name, (group, result) in judged.items():
        pictures = _pictures(result, group.stamp(bodily=True))
        for picture in pictures if len(judged) > 1 else ():
            picture.caption = f"{name}. {picture.caption}"
        parts += pictures if len(judged) == 1 else folded(f"Figures: {name}", pictures)
    results = {name: result for name, (_, result) in judged.items()}
    parts += folded("Each subject's accuracy", _subject_table(results)) + folded("Fitted distributions", _fits(results))
    return [Section("Classifier", parts)]


def _name(group: Group, result: JudgedModel) -> str:
    return group.label + f", {result['model']}" * (len(group.results["classifier"]) > 1)


def _about(group: Group, model: Model, result: JudgedModel) -> str:
    source = "made during play" if result["source"] == "live" else "made afterwards, by re-scoring the strokes"
    text = (
        f"The predictions of {result['model']} ({model.preset} preset, {model.classifier}) were {source}. "
        "The truth is the level being played, which stands in for unfamiliarity."
    )
    if any(reading.sensors for reading in group.readings) and not any(map(signal_of, model.features)):
        text += " This model uses no sensor, so these figures leave out the signals that were recorded."
    labels = {phase.level.stroke_label for block in group.scored for phase in block.phases}
    if not labels <= {"easy", "difficult"} or result["positive"] != "difficult":
        text += f" Below, difficult means the label {result['positive']!r}, and easy every other."
    return text


def _pictures(result: JudgedModel, stamp: str) -> list[Picture]:
    subjects = [_subjects(_by_subject(result), stamp)] if len(result["by_subject"]) > 1 else []
    return [_decisions(result, stamp), *subjects, _flips(result["reconfiguration"], stamp)]


def _by_subject(result: JudgedModel) -> list[SubjectAccuracy]:
    return sorted(result["by_subject"], key=lambda row: natural(row["subject"]))


def _decisions(result: Evaluation, stamp: str) -> Picture:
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
    x, y, n = np.array([(row["predicted"], row["observed"], row["strokes"]) for row in result["reliability"]]).T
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


def _subjects(rows: Sequence[SubjectAccuracy], stamp: str) -> Picture:
    figure, (axes,) = panels(1, 2.6, most_across=1)
    strokes, beliefs = 100 * np.array([(r["stroke"]["balanced"], r["state"]["balanced"]) for r in rows], dtype=float).T
    axes.plot(strokes, "o", color=INK, mfc=INK, ms=4.5, label="Each stroke")
    axes.plot(beliefs, "s", color=BLUE, mfc="none", ms=4.5, label="Running belief")
    axes.axhline(50, ls="--", color=GREY, lw=0.8, label="Chance")
    if len(rows) <= _MOST_NAMED:
        names = [short(row["subject"]) for row in rows]
        axes.set_xticks(range(len(rows)), names, rotation=45, ha="right", rotation_mode="anchor")
    else:
        axes.set(xticks=[], xlabel="Subjects, in the order of the table")
    axes.set(ylabel="Balanced accuracy (%)", ylim=(0, 104), xlim=(-0.6, len(rows) - 0.4))
    axes.legend(loc="lower right", ncols=3)
    return Picture("accuracy by subject", "Balanced accuracy by subject.", svg_of(figure, stamp))


def _subject_table(results: Mapping[str, JudgedModel]) -> list[Part]:
    rows = {
        name: [
            [row["subject"], row["strokes"], *(percent(v[p]) for v in (row["stroke"], row["state"]) for p in _PARTS)]
            for row in _by_subject(result)
        ]
        for name, result in results.items()
    }
    header = ["Subject", "Strokes", *(f"{view}: {part}" for view in ("Stroke", "Belief") for part in _PARTS)]
    return stacked("Accuracy by subject, in %.", header, rows) if sum(map(len, rows.values())) > 1 else []


def _counts(result: Reconfiguration) -> dict[str, CountTable]:
    return {
        "Errors in the first five": result["errors_first_five"],
        "Flips in the whole game": result["flips"],
        "Flips in the first five": result["flips_first_five"],
    }


def _flips(result: Reconfiguration, stamp: str) -> Picture:
    figure, found = panels(3, 2.3)
    for axes, (title, own) in zip(found, _counts(result).items(), strict=True):
        _histogram(axes, own, title)
    figure.legend(*found[1].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    games = joined(counted(result["games"][level], f"{level} game") for level, _ in _LEVELS)
    caption = f"Re-configuration: how often single-stroke predictions erred or flipped, in {games}."
    return Picture("flips", " ".join([caption, *result["warnings"]]), svg_of(figure, stamp))


def _fits(results: Mapping[str, JudgedModel]) -> list[Part]:
    rows = {
        name: [
            [
                title if level == "easy" else "",
                level,
                own[level]["games"],
                fixed(own[level]["mean"]),
                _best_fit(own[level]),
            ]
            for title, own in _counts(result["reconfiguration"]).items()
            for level, _ in _LEVELS
        ]
        for name, result in results.items()
    }
    return stacked(
        "The counts, and the law that fits each best by BIC.",
        ["Count", "Level", "Games", "Mean", "Best fit"],
        rows,
        "These are continuous laws fitted to counts, so they describe and do not test.",
        words=(0, 1, 4),
    )


def _best_fit(item: CountsOfLevel) -> str | None:
    if not (best := item["best"]):
        return None
    values = ", ".join(f"{name} {fixed(value)}" for name, value in (item["fits"][best]["parameters"] or {}).items())
    return f"{'generalised extreme value' if best == 'gev' else best.replace('_', ' ')} ({values})"


def _histogram(axes: Axes, counts: CountTable, title: str) -> None:
    for side, (level, colour) in zip((-0.2, 0.2), _LEVELS, strict=True):
        games = np.array(counts[level]["frequencies"])
        shares, fill = 100 * games / max(games.sum(), 1), "#cfe5f3" if level == "easy" else colour
        axes.bar(np.arange(len(games)) + side, shares, 0.4, fc=fill, ec=colour, lw=0.6, label=level.capitalize())
    axes.set(xlabel=title, ylabel="Games (%)")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
