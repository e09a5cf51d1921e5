"""Sorting recordings into groups, so that nothing unlike is pooled."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.settings import Kind, Settings, kind_of, settings_of
from holdshort.study.names import natural
from holdshort_base.phrases import joined


def form_groups(readings: Sequence[Reading], each_game: bool, warnings: list[str]) -> list[Group]:
    """A subject counts once in a group: with their first finished recording, or else the fullest."""
    groups: dict[tuple[Kind, Settings, int], Group] = {}
    turns: Counter[tuple[Kind, Settings, str]] = Counter()
    settings = _settings(readings)
    for reading in sorted(readings, key=precedence):
        design = kind_of(reading), settings[reading.manifest.id]
        turns[*design, reading.subject] += 1
        turn = turns[*design, reading.subject]
        groups.setdefault((*design, turn), Group([], *design, turn, each_game)).readings.append(reading)
    if twice := [subject for (*_, subject), count in turns.items() if count > 1]:
        warnings.append(
            f"There is more than one recording of the same games for {joined(twice)}. The first finished one "
            "counts with the cohort, and the others are reported apart."
        )
    for group in groups.values():
        group.readings.sort(key=lambda reading: natural(reading.subject))
    for name in dict.fromkeys(_family(group) for group in groups.values()):
        warnings += _name_variants([group for group in groups.values() if _family(group) == name])
    return sorted(groups.values(), key=_place)


def _settings(readings: Sequence[Reading]) -> dict[str, Settings]:
    """Yoked subjects go by their partners' too. One whose partner is absent goes with the most of the others."""
    own = {reading.manifest.id: settings_of(reading) for reading in readings}
    yoked = [reading for reading in readings if reading.manifest.plan.assist == "yoked"]
    partners = {r.manifest.id: own[r.manifest.yoked_to] for r in yoked if r.manifest.yoked_to in own}
    found, usual = dict(own), dict[Kind, Counter[Settings]]()
    for reading in (reading for reading in yoked if reading.manifest.id in partners):
        usual.setdefault(kind_of(reading), Counter())[partners[reading.manifest.id]] += 1
    for reading in yoked:
        kin = usual.get(kind_of(reading), Counter())
        partner = partners.get(reading.manifest.id) or max(kin, key=kin.__getitem__, default=None)
        found[reading.manifest.id] = own[reading.manifest.id]._replace(partners=partner)
    return found


def _family(group: Group) -> tuple[str, str, bool]:
    """Groups that would bear one name, but for their variants."""
    return group.plan.protocol, group.plan.condition or group.mode, group.simulated


def _name_variants(groups: Sequence[Group]) -> list[str]:
    designs = list(dict.fromkeys((group.kind.help, group.settings) for group in groups))
    if len(designs) == 1:
        return []
    differing = [name for name in Settings._fields if len({getattr(own, name) for _, own in designs}) > 1]
    for group in groups:
        group.variant = f" (settings {designs.index((group.kind.help, group.settings)) + 1})"
    if len(differing) == 1 and (aspect := differing[0]) in ("model", "trigger", "policy"):
        names = [group.readings[0].facts[aspect] for group in groups]
        for group, name in zip(groups, names, strict=True) if len(set(names)) == len(designs) else ():
            group.variant = f" ({aspect} {name})"
    codes = [own.code for _, own in designs]
    files = sorted({file for code in codes for file, _ in code.difference(frozenset.intersection(*codes))})
    differing = [f"code ({', '.join(files)})" if name == "code" else name for name in differing]
    plan = groups[0].plan
    what = f"The protocol {plan.protocol}" + (f", in the condition {plan.condition}," if plan.condition else "")
    return [
        f"{what} was played with {len(designs)} different settings, which are reported apart. "
        f"They differ in their {joined(differing or ['mode'])}."
    ]


def _place(group: Group) -> tuple[Any, ...]:
    return group.turn, group.simulated, group.plan.protocol, group.rank if group.plan.condition else (), group.kind


def precedence(reading: Reading) -> tuple[bool, int, str]:
    finished = sum(row["completed"] for row in reading.tables["games"])
    complete = reading.facts["complete"]
    return not complete, 0 if complete else -finished, reading.facts["started_utc"] or ""
