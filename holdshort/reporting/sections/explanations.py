"""The section on why help came, and on how soon it followed an unannounced change of level."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

import numpy as np

from adaptation.policy import STEP_NAMES
from holdshort.analysis.results.groups import Group
from holdshort.analysis.rows.recording import Row
from holdshort.analysis.rows.stretches import difficult_labels
from holdshort.reporting.drawing import GREY, INK, panels, svg_of
from holdshort.reporting.page import Part, Picture, Section, Table, Text
from holdshort.reporting.wording import fixed, short
from holdshort_base.phrases import counted, joined

_OPEN_ROWS = 12
_CAUSES = {
    "stroke": "on the evidence of strokes",
    "pause": "because of a long pause",
    "performance": "because of failures or the backlog",
    "part": "by a part of the lab's own",
}


def explanation_sections(group: Group) -> list[Section]:
    if not group.plan.shows_help or group.plan.assist != "adaptive":
        return []
    onsets = group.results["onsets"] = [onset for reading in group.readings for onset in reading.onsets]
    if any(reading.model and reading.model.parts for reading in group.readings):
        text = "The classifier is the lab's own, and a report runs none of its code. Use `holdshort explain`."
        return [Section("Why help came", [Text(text)])]
    if not onsets:
        return [Section("Why help came", [Text("Help never came.")])]
    causes = Counter(onset["cause"] for onset in onsets)
    by_stroke = [onset for onset in onsets if onset["cause"] == "stroke"]
    text = (
        f"Help began or stepped up {counted(len(onsets), 'time')}: "
        f"{joined(f'{count} {_CAUSES[cause]}' for cause, count in causes.most_common())}. The shares below are Shapley "
        "values of the last stroke before it, in the model that ran live. The belief also carries earlier "
        "strokes, so the last one may itself speak against help."
    )
    parts: list[Part] = [Text(text)]
    if explained := [onset for onset in by_stroke if onset["shares"]]:
        parts.append(_picture(explained, group.stamp(bodily=True)))
    table = _table(onsets, alone=len(group.readings) == 1)
    parts.append(table if len(onsets) <= _OPEN_ROWS else Section("Each time", [table], folded=True))
    return [Section("Why help came", parts)]


def _picture(onsets: Sequence[Row], stamp: str) -> Picture:
    names = list(dict.fromkeys(name for onset in onsets for name in onset["shares"]))
    figure, (axes,) = panels(1, 0.9 + 0.35 * len(names), most_across=1)
    axes.axvline(0, color=GREY, lw=0.6)
    for at, name in enumerate(names):
        shares = np.array([onset["shares"][name] for onset in onsets if name in onset["shares"]])
        axes.plot(shares, at + np.linspace(-0.2, 0.2, len(shares) + 2)[1:-1], "o", color=GREY, ms=2.5, mew=0)
        axes.plot([shares.mean()] * 2, [at - 0.32, at + 0.32], color=INK, lw=1.5)
    axes.set_yticks(range(len(names)), [short(name) for name in names])
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel="Share of the stroke's log-odds (above 0 speaks for help)")
    caption = "Each feature's Shapley share where strokes brought help on or up. Dots are strokes, and bars means."
    return Picture("explanations", caption, svg_of(figure, stamp))


def _table(onsets: Sequence[Row], alone: bool) -> Table:
    features = list(dict.fromkeys(name for onset in onsets for name in onset["shares"]))
    sensors = list(dict.fromkeys(name for onset in onsets for name in onset["by_sensor"]))
    sensors = sensors if len(sensors) > 1 else []
    rows = [
        [
            onset["subject"], onset["block"], STEP_NAMES[onset["step"]], onset["cause"],
            fixed(onset["at_s"], 1), fixed(onset["belief"]), onset["stroke"], fixed(onset["base"]),
            *(fixed(onset["shares"].get(name)) for name in features), fixed(onset["log_odds"]),
            *(fixed(onset["by_sensor"].get(name)) for name in sensors),
        ][alone:]
        for onset in onsets
    ]  # fmt: skip
    header = ["Subject", "Game", "Step", "Cause", "Time (s)", "Belief", "Stroke", "Base", *features, "Log-odds"]
    header += [f"All {name}" for name in sensors]
    note = "The base and the features' shares add up to the stroke's log-odds. Time is on the game's own clock."
    return Table("Each time that help began or stepped up.", header[alone:], rows, note, words=range(4 - alone))


def change_parts(group: Group) -> list[Part]:
    """A wait counts only if help was in the other state at the change: else there is nothing to notice."""
    waits: dict[str, list[float]] = {}
    already: dict[str, int] = {}
    for reading in group.readings if group.decides else ():
        if reading.model is None or reading.manifest.plan.assist not in ("adaptive", "shadow"):
            continue
        for course in (course for course in reading.courses if course.finished):
            spans = course.help or course.advice
            for start_s, end_s, label in course.phases[1:]:
                wanted = label in difficult_labels(reading.manifest.plan)
                edges = sorted({start_s, *(t for span in spans for t in span[:2] if start_s < t < end_s)})
                right = [t for t in edges if any(a <= t < b for a, b, _ in spans) == wanted]
                key = f"To {label}: help {'begins' if wanted else 'ends'}"
                waits.setdefault(key, [])
                if right[:1] == [start_s]:
                    already[key] = already.get(key, 0) + 1
                else:
                    waits[key].append(right[0] - start_s if right else np.inf)
    if not waits:
        return []
    rows: list[Row] = [
        {
            "change": key,
            "changes": len(own) + already.get(key, 0),
            "already": already.get(key, 0),
            "followed": int(np.isfinite(own).sum()),
            "median_s": median(own) if own and np.isfinite(median(own)) else None,
        }
        for key, own in waits.items()
    ]
    group.results["changes"] = rows
    return [
        Table(
            "How soon live help, or advice where none was shown, followed an unannounced change of level.",
            ["Change", "Changes", "Already so", "Followed", "Median wait (s)"],
            [[*list(row.values())[:4], fixed(row["median_s"], 1)] for row in rows],
            "The median is over the changes where it was not already so, pooled over subjects. One that "
            "was never followed counts as an endless wait.",
        )
    ]
