"""The effect of help, against the same subjects' unassisted games and against yoked partners."""

from collections.abc import Collection, Mapping, Sequence
from statistics import fmean
from typing import Any

from holdshort.analysis.dictionary import SCORE
from holdshort.analysis.results.findings import DOSE
from holdshort.analysis.results.groups import Group, Values
from holdshort.analysis.results.questions import like_games, unbalanced, unfinished
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.settings import content
from holdshort.reporting.drawing import Panel, by_segment
from holdshort.reporting.measures import Measure, compare, mean_cells, measure_parts, pair_cells, spread
from holdshort.reporting.page import Part, Picture, Section, Table, Text, cautions
from holdshort.reporting.wording import divisor, heading
from holdshort_base.phrases import counted, joined

_PLAY = ("assigned", "failed_strokes", "mean_delay_s")
_BODY = ("mean_hr_bpm", "mean_scl_us", "cms")
# The recordings and the games that stand on one side of a comparison.
Side = tuple[Sequence[Reading], Collection[str]]


def help_section(group: Group, groups: Sequence[Group]) -> Section:
    parts = _within(group) + (_yoked(group, groups) if group.plan.assist == "yoked" else [])
    sessions = {reading.manifest.id for reading in group.readings}
    for other in groups:
        if any(reading.manifest.yoked_to in sessions for reading in other.readings):
            parts.append(Text(f"The comparison with yoked partners is under “{other.title}”."))
    if not parts:
        text = (
            "Help has no control here, so its effect cannot be estimated. That needs the same games "
            "without help, as in the protocol adaptive, or yoked partners among the inputs."
        )
        controlled = any(comparison["design"] == "between" for comparison in group.compared)
        parts.append(Text("The summary compares this group with the others.") if controlled else Text(text, True))
        rows = group.rows("games")
        amounts = [Measure(name, group.values(rows, name), drawn=False) for name in DOSE]
        parts += measure_parts(group, "Help given", amounts, [s for s in group.segments if group.label(s) != "rest"])
    return Section("Effect of help", parts)


def _within(group: Group) -> list[Part]:
    parts: list[Part] = []
    for blocks in like_games(group):
        helped, plain = ([block.name for block in blocks if block.help == wanted] for wanted in (True, False))
        if helped and plain:
            units = {r.subject: (([r], helped), ([r], plain)) for r in group.readings}
            what = f"with help ({joined(helped)}) against the same subjects without ({joined(plain)})"
            parts += _contrast(group, "within", str(blocks[0].label), ("Help", "No help"), units, what)
    if parts and (first := unbalanced(group)):
        text = f"Every subject here began {first} help, so order and learning are not balanced against it."
        parts.insert(0, Text(text, caution=True))
    return parts


def _yoked(group: Group, groups: Sequence[Group]) -> list[Part]:
    """The partner is the unit: several subjects who were yoked to one partner are averaged."""
    followers: dict[str | None, list[Reading]] = {}
    for reading in group.readings:
        followers.setdefault(reading.manifest.yoked_to, []).append(reading)
    parts: list[Part] = []
    for other in groups:
        pairs = [(r, followers.pop(r.manifest.id)) for r in other.readings if r.manifest.id in followers]
        if not pairs:
            continue
        if other.simulated != group.simulated:
            parts.append(Text("One side of these pairs is simulated, and the other is people.", caution=True))
        theirs = {block.name: content(block) for block in other.plan.games if block.help}
        for blocks in like_games(group):
            if names := [b.name for b in blocks if b.help and theirs.get(b.name) == content(b)]:
                units = {partner.subject: (([partner], names), (own, names)) for partner, own in pairs}
                sides = other.plan.assist.capitalize() if other.plan.assist != "yoked" else "Partner", "Yoked"
                what = f"({joined(names)}): partners against the subjects yoked to them"
                stamp = group.stamp(True) or other.stamp(True)
                parts += _contrast(group, "yoked", str(blocks[0].label), sides, units, what, stamp)
        if shared := [partner.subject for partner, own in pairs if len(own) > 1]:
            parts.append(Text(f"The subjects yoked to {joined(shared)} are averaged, as one pair each."))
    if lone := [reading.subject for own in followers.values() for reading in own]:
        text = f"The yoked comparison leaves out {joined(lone)}, whose partners are not among the inputs."
        group.warnings.append(text)
        parts.append(Text(text, caution=True))
    return parts


def _mean(side: Side, measure: str) -> float | None:
    readings, names = side
    table = "physiology" if measure in _BODY else "games"
    means = []
    for reading in readings:
        rows = [row for row in reading.tables[table] if row["segment"] in names]
        if values := [row[measure] for row in rows if row.get(measure) is not None]:
            means.append(fmean(values))
    return fmean(means) if means else None


def _finished(side: Side) -> bool:
    readings, names = side
    return not any(unfinished(reading, names) for reading in readings)


def _contrast(
    group: Group,
    control: str,
    label: str,
    sides: tuple[str, str],
    units: Mapping[str, tuple[Side, Side]],
    what: str,
    stamp: str = "",
) -> list[Part]:
    # With a game missing, the two sides would differ in their place in the order as well as in help.
    whole = {name: pair for name, pair in units.items() if all(map(_finished, pair))}
    notes = [f"{name} is left out: a game is unfinished." for name in units if name not in whole]
    columns = dict.fromkeys(name for row in group.rows("games") for name in row)
    scores = [name for name in columns if (match := SCORE.fullmatch(name)) and not match[3]]
    results: dict[str, dict[str, Any]] = {}
    drawn = []
    for measure in (*_PLAY, *scores, *(_BODY if control == "within" else ()), *DOSE):
        values: Values = {
            name: {title: v for title, side in zip(sides, pair, strict=True) if (v := _mean(side, measure)) is not None}
            for name, pair in whole.items()
        }
        if any(len(own) == 2 for own in values.values()):
            results[measure] = result = compare(values, sides)
            if lacking := [item["subject"] for item in result["left_out"]]:
                notes.append(f"{heading(measure)} leaves out {joined(lacking)}, for lack of a value.")
            if measure in ("assigned", "failed_strokes", *scores[:1]):
                rows = [[values[who][side] / divisor(measure) for side in sides] for who in result["subjects"]]
                drawn.append(Panel(heading(measure), sides, rows))
    group.warnings += [f"Effect of help: {note}" for note in notes]
    if not results:
        return cautions("Left out", notes)
    entry = {"control": control, "label": label, "sides": list(sides), "measures": results}
    group.results.setdefault("help", []).append(entry)
    title, unit = f"{label.capitalize()} games {what}", "subject" if control == "within" else "pair"
    table = []
    for measure, result in results.items():
        means, places = mean_cells(measure, result)
        difference, *test = pair_cells(measure, result["pairs"][0], places)
        test = [None] * len(test) if measure in DOSE else test
        table.append(
            [heading(measure), *means, difference]
            if len(whole) == 1
            else [heading(measure), result["n"], *means, difference, *test]
        )
    note = f"Means a game, and {sides[0]} less {sides[1]}. Own assignments leave out those taken over."
    header = ["Measure", *sides, "Difference"]
    if len(whole) > 1:
        header = ["Measure", "n", *sides, "Difference [95% CI]", "t", "df", "dz", "p"]
        note += (
            " SDs are in brackets. The paired t tests are two-sided, and not adjusted for the number of "
            "measures. The amount of help is not tested."
        )
    parts: list[Part] = [Table(f"{title}.", header, table, note), *cautions("Left out", notes)]
    if label != "easy":
        caption = f"{title}, in {counted(len(whole), unit)}.{spread(unit, len(whole))}"
        svg = by_segment(drawn, dict.fromkeys(sides, label), stamp or group.stamp())
        parts.insert(0, Picture(f"help {control}", caption, svg))
    return parts
