"""The section on why help came."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from adaptation.policy import STEP_NAMES
from holdshort.analysis.explaining import Onset
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.drawing import GREY, INK, panels, svg_of
from holdshort.reporting.page import Part, Picture, Section, Table, Text, folded
from holdshort.reporting.wording import fixed, short
from holdshort_base.phrases import counted, joined

_OPEN_ROWS = 12
_CAUSES = {
    "stroke": "on the evidence of strokes",
    "pause": "because of a long pause",
    "performance": "because of failures or the backlog",
    "part": "by a part of the lab's own",
}


def explanation_sections(study: StudyResults) -> list[Section]:
    if not (groups := [group for group in study.groups if "onsets" in group.results]):
        return []
    named = len(study.groups) > 1
    parts: list[Part] = [Text(f"{group.label}: " * named + _causes(group)) for group in groups]
    if onsets := [onset for group in groups for onset in group.results["onsets"]]:
        text = (
            "The shares below are Shapley values of the last stroke before each step, in the model that ran live. "
            "The belief also carries earlier strokes, so the last one may itself speak against help."
        )
        parts.append(Text(text))
        for group in groups:
            if explained := [own for own in group.results["onsets"] if own["cause"] == "stroke" and own["shares"]]:
                parts.append(_picture(explained, group.stamp(bodily=True), f"{group.label}. " * named))
        table = _table(onsets, alone=sum(len(group.readings) for group in study.groups) == 1)
        parts += [table] if len(onsets) <= _OPEN_ROWS else folded("Each time", [table])
    return [Section("Why help came", parts)]


def _causes(group: Group) -> str:
    if any(reading.model and reading.model.parts for reading in group.readings):
        return "The classifier is the lab's own, and a report runs none of its code. Use `holdshort explain`."
    if not (causes := Counter(onset["cause"] for onset in group.results["onsets"])):
        return "Help never came."
    reasons = joined(f"{count} {_CAUSES[cause]}" for cause, count in causes.most_common())
    return f"Help began or stepped up {counted(causes.total(), 'time')}: {reasons}."


def _picture(onsets: Sequence[Onset], stamp: str, whose: str) -> Picture:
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
    return Picture("explanations", whose + caption, svg_of(figure, stamp))


def _table(onsets: Sequence[Onset], alone: bool) -> Table:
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
