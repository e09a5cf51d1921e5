"""The timeline of belief and help: one lane a subject."""

import math
from collections.abc import Sequence

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from adaptation.policy import STEP_NAMES
from classifiers.models.model import Model
from holdshort.analysis.measures.stretches import difficult_labels
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.reading import Course, Reading
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.drawing import GREEN, GREY, INK, panels, svg_of
from holdshort.reporting.page import Part, Picture, Section, folded, stacked
from holdshort.reporting.wording import fixed, short
from holdshort_base.phrases import joined

LANES = 24  # In one figure, which then fills a page.
LANE_S = 700.0  # A longer session goes on in another figure, or for one subject in the lane below.
_SHADE, _ADVICE = "#fbe3d2", "#b5b5b5"
_STEPS = {1: "#8ecae6", 2: "#2b8cc4", 3: "#08386b"}
_LOW, _RISE, _BAR = 0.26, 0.62, 0.19  # Of a lane's height: where a belief of 0 lies, its range, and help.
Lane = tuple[str, list[Course], float | None]  # With the threshold.
Point = tuple[float, float]


def timeline_sections(study: StudyResults) -> list[Section]:
    parts: list[Part] = []
    for group in study.groups:
        pictures = _pictures(group, study.models.given, f"{group.label}. " * (len(study.groups) > 1))
        parts += pictures if len(study.groups) == 1 else folded(f"Timelines: {group.label}", pictures)
    title = "Belief, help and pace" if any(group.paced for group in study.groups) else "Belief and help"
    return [Section(title, [*parts, *_changes(study)])] if parts else []


def _changes(study: StudyResults) -> list[Part]:
    return stacked(
        "How soon live help, or advice where none was shown, followed an unannounced change of level.",
        ["Change", "Changes", "Already so", "Followed", "Median wait (s)"],
        {
            group.label: [
                [row["change"], row["changes"], row["already"], row["followed"], fixed(row["median_s"], 1)]
                for row in group.results.get("changes", ())
            ]
            for group in study.groups
        },
        "The median is over the changes where it was not already so, pooled over subjects. One that "
        "was never followed counts as an endless wait.",
    )


def _pictures(group: Group, given: Model | None, whose: str) -> list[Part]:
    readings = [r for r in group.readings if any(course.belief or course.help or course.pace for course in r.courses)]
    stretches = [_stretches(reading) for reading in readings]
    pages: list[list[Lane]] = []
    if len(readings) == 1:
        pages.append([("", courses, _threshold(readings[0], given)) for courses in stretches[0]])
    for at in range(max(map(len, stretches)) if len(readings) > 1 else 0):
        pages.append(
            [
                (r.subject, own[at], _threshold(r, given))
                for r, own in zip(readings, stretches, strict=True)
                if at < len(own)
            ]
        )
    belief = (
        "by the re-scoring model; help and advice are those of the live session"
        if given
        else "and is the classifier's, from the strokes alone"
    )
    caption = (
        "Belief and help through the scored games, in the order played and without pauses. The belief runs "
        f"from 0 to 1, {belief}."
    )
    triggers = {r.manifest.plan.trigger.name for r in readings if r.manifest.plan.assist in ("adaptive", "shadow")}
    caption += f" The game went by the trigger {joined(sorted(triggers))}." * bool(triggers - {"strokes"})
    paces = [pace for reading in readings for course in reading.courses for _, _, pace in course.pace]
    fastest = math.ceil(max(paces, default=0))
    caption += f" On the same height, the pace of traffic runs from 0 to {fastest} times the level's." * bool(paces)
    parts: list[Part] = []
    for number, lanes in enumerate(pages, 1):
        part = f" Part {number} of {len(pages)} of the session." if len(pages) > 1 else ""
        for first in range(0, len(lanes), LANES):
            svg = _draw(lanes[first : first + LANES], difficult_labels(group.plan), fastest, group.stamp(bodily=True))
            parts.append(Picture("timeline", whose + caption + part, svg))
    return parts


def _threshold(reading: Reading, given: Model | None) -> float | None:
    if given:
        return given.thresholds.on
    return reading.thresholds[0] if reading.thresholds and reading.manifest.plan.trigger.name == "strokes" else None


def _stretches(reading: Reading) -> list[list[Course]]:
    found: list[list[Course]] = [[]]
    for course in reading.courses:
        if found[-1] and sum(other.played_s for other in found[-1]) + course.played_s > LANE_S:
            found.append([])
        found[-1].append(course)
    return found


def _box(left: float, right: float, low: float, high: float) -> list[Point]:
    return [(left, low), (right, low), (right, high), (left, high)]


def _draw(lanes: Sequence[Lane], difficult: set[str], fastest: int, stamp: str) -> str:
    """`fastest` is the pace at the top of a lane, or 0 where it never changed."""
    alone = not lanes[0][0]
    figure, (axes,) = panels(1, 0.95 + len(lanes) * (1.3 if alone else 0.5 if len(lanes) <= 6 else 0.32), 1)
    boxes: dict[str, list[list[Point]]] = {colour: [] for colour in (_SHADE, _ADVICE, *_STEPS.values())}
    lines: dict[str, list[list[Point]]] = {"frame": [], "threshold": [], "belief": [], "pace": []}
    total_s = max(sum(course.played_s for course in courses) for _, courses, _ in lanes) or 1.0
    orders = {tuple(course.block.name for course in courses) for _, courses, _ in lanes}
    one_order = all(order == max(orders, key=len)[: len(order)] for order in orders)
    named = max(range(len(lanes)), key=lambda at: len(lanes[at][1])) if one_order else None
    for at, (_, courses, threshold) in enumerate(lanes):
        low, x = _LOW - at, 0.0
        for course in courses:
            end = x + course.played_s
            lines["frame"].append([*(box := _box(x, end, low, low + _RISE)), box[0]])
            for start_s, end_s, label in course.phases:
                if label in difficult:
                    boxes[_SHADE].append(_box(x + start_s, x + end_s, low, low + _RISE))
            for start_s, end_s, step in (*course.help, *course.advice):
                colour = _STEPS[step] if course.help else _ADVICE
                boxes[colour].append(_box(x + start_s, x + end_s, low - _BAR * (step + 1) / 4 - 0.02, low - 0.02))
            if threshold:
                lines["threshold"].append([(edge, low + _RISE * threshold) for edge in (x, end)])
            ends = [at_s for at_s, _ in course.belief[1:]] + [course.played_s]
            steps = zip(course.belief, ends, strict=False)
            if points := [(x + t, low + _RISE * p) for (at_s, p), until_s in steps for t in (at_s, until_s)]:
                lines["belief"].append(points)
            if fastest:
                paces = course.pace or [(0.0, course.played_s, 1.0)]
                lines["pace"].append([(x + t, low + _RISE * span[2] / fastest) for span in paces for t in span[:2]])
            if alone or at == named:
                name = short(course.block.name, max(4, int(120 * course.played_s / total_s)))
                axes.text(
                    (x + end) / 2, (low if alone else _LOW) + _RISE + 0.03, name, ha="center", va="bottom", size=7
                )
            x = end
    for colour, shapes in boxes.items():
        axes.add_collection(PolyCollection(shapes, facecolors=colour, linewidths=0))
    styles = {  # Colour, width and dashes.
        "frame": ("#c4c4c4", 0.4, "-"),
        "threshold": (GREY, 0.5, ":"),
        "belief": (INK, 0.5 if fastest else 0.8, "-"),
        "pace": (GREEN, 1.3, "-"),
    }
    for key, (colour, width, dashes) in styles.items():
        axes.add_collection(LineCollection(lines[key], color=colour, linewidth=width, linestyle=dashes))
    axes.set(xlim=(-0.003 * total_s, 1.003 * total_s), ylim=(1 - len(lanes), 1), xlabel="Time in play (s)")
    if alone:
        places = [_LOW - at + _RISE * p for at in range(len(lanes)) for p in (0, 0.5, 1)]
        axes.set_yticks(places, ["0", "0.5", "1"] * len(lanes))
        axes.set_ylabel("Belief")
        if fastest:
            right = axes.secondary_yaxis("right", ylabel="Pace")
            right.set_yticks(places, [f"{fastest * share:g}" for share in (0, 0.5, 1)] * len(lanes))
    else:
        axes.set_yticks([_LOW + _RISE / 2 - at for at in range(len(lanes))], [short(lane[0]) for lane in lanes])
        axes.tick_params(axis="y", length=0, labelsize=7)
    axes.spines["left"].set_visible(False)
    names = {_SHADE: "Difficult", _ADVICE: "Help advised, not shown"}
    names |= {colour: STEP_NAMES[step].capitalize() for step, colour in _STEPS.items()}
    strokes = [
        Line2D([], [], label=key.capitalize(), color=styles[key][0], lw=styles[key][1], ls=styles[key][2])
        for key in ("belief", "threshold", "pace")
        if lines[key]
    ]
    patches = [Patch(facecolor=colour, label=names[colour]) for colour, shapes in boxes.items() if shapes]
    figure.legend(handles=[*strokes, *patches], loc="outside lower center", ncols=7, fontsize=7, columnspacing=1.2)
    return svg_of(figure, stamp)
