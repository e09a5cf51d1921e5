"""The effect of help, against the same subjects' unassisted games and against yoked partners."""

from collections.abc import Collection, Mapping, Sequence
from statistics import fmean
from typing import Literal

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.findings import key_measures
from holdshort.analysis.results.groups import Contrast, Group, Values, content
from holdshort.analysis.results.questions import like_games
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.segments import add_measures, compare
from holdshort.analysis.statistics.repeated import MAX_SEGMENTS
from holdshort_base.phrases import joined

# The recordings and the games that stand on one side of a comparison.
Side = tuple[Sequence[Reading], Collection[str]]


def add_help_effect(group: Group, groups: Sequence[Group], outcome: str) -> None:
    """`groups` are the arms of its cohort. Where help has no paired control, its amount is given."""
    measures = list(dict.fromkeys([*(name for name in [outcome] if name in group.measures), *key_measures([group])]))
    _within(group, measures)
    if group.plan.assist == "yoked":
        _yoked(group, groups, measures)
    if group.contrasts:
        return
    amounts = {name: group.values(name) for name in measures if describe_measure(name).role == "dose"}
    games = [name for name in group.segments if group.level(name) != "rest"]
    if len(groups) == 1:
        add_measures(group, "dose", "Help given", amounts, games)
    else:  # The page has several arms' amounts beside their main comparison, so these are for programs alone.
        group.results["statistics"] |= {name: compare(own, games[:MAX_SEGMENTS]) for name, own in amounts.items()}


def _within(group: Group, measures: Sequence[str]) -> None:
    for blocks in like_games(group):
        helped, plain = ([block.name for block in blocks if block.help == wanted] for wanted in (True, False))
        if helped and plain:
            units = {r.subject: (([r], helped), ([r], plain)) for r in group.readings}
            what = f"with help ({joined(helped)}) against the same subjects without ({joined(plain)})"
            _contrast(group, "within", str(blocks[0].label), ["Help", "No help"], units, what, measures)


def _yoked(group: Group, groups: Sequence[Group], measures: Sequence[str]) -> None:
    """The partner is the unit: several subjects who were yoked to one partner are averaged."""
    followers: dict[str | None, list[Reading]] = {}
    for reading in group.readings:
        followers.setdefault(reading.manifest.yoked_to, []).append(reading)
    for other in groups:
        pairs = [(r, followers.pop(r.manifest.id)) for r in other.readings if r.manifest.id in followers]
        if not pairs:
            continue
        theirs = {block.name: content(block) for block in other.plan.games if block.help}
        for blocks in like_games(group):
            if names := [b.name for b in blocks if b.help and theirs.get(b.name) == content(b)]:
                units = {partner.subject: (([partner], names), (own, names)) for partner, own in pairs}
                sides = [other.plan.assist.capitalize() if other.plan.assist != "yoked" else "Partner", "Yoked"]
                what = f"({joined(names)}): partners against the subjects yoked to them"
                _contrast(group, "yoked", str(blocks[0].label), sides, units, what, measures)
        if shared := [partner.subject for partner, own in pairs if len(own) > 1]:
            group.help_notes.append(f"The subjects yoked to {joined(shared)} are averaged, as one pair each.")
    if lone := [reading.subject for own in followers.values() for reading in own]:
        text = f"The yoked comparison leaves out {joined(lone)}, whose partners are missing or had another design."
        group.warnings.append(text)
        group.help_notes.append(text)


def _mean(side: Side, measure: str) -> float | None:
    readings, names = side
    means = [value for reading in readings if (value := reading.value(measure, names)) is not None]
    return fmean(means) if means else None


def _finished(side: Side) -> bool:
    return all(reading.complete for reading in side[0])


def _contrast(
    group: Group,
    control: Literal["within", "yoked"],
    label: str,
    sides: list[str],
    units: Mapping[str, tuple[Side, Side]],
    what: str,
    measures: Sequence[str],
) -> None:
    # With a game missing, the two sides would differ in their place in the order as well as in help.
    whole = {name: pair for name, pair in units.items() if all(map(_finished, pair))}
    notes = [f"{name} is left out: a game is unfinished." for name in units if name not in whole]
    contrast = Contrast(
        f"{label.capitalize()} games {what}",
        {"control": control, "label": label, "sides": sides, "measures": {}},
        {},
    )
    for measure in measures:
        values: Values = {
            name: {title: v for title, side in zip(sides, pair, strict=True) if (v := _mean(side, measure)) is not None}
            for name, pair in whole.items()
        }
        if any(len(own) == 2 for own in values.values()):
            contrast.values[measure] = values
            contrast.result["measures"][measure] = result = compare(values, sides)
            if lacking := [item["subject"] for item in result["left_out"]]:
                notes.append(f"{describe_measure(measure).heading} leaves out {joined(lacking)}, for lack of a value.")
    group.warnings += [f"Effect of help: {note}" for note in notes]
    group.help_notes += notes
    if contrast.values:
        group.contrasts.append(contrast)
        group.results["help"].append(contrast.result)
