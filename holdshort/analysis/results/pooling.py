"""Who is analysed with whom. The study's census says which design each recording belongs to."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from holdshort.analysis.results.groups import Group, helps
from holdshort.analysis.results.reading import Reading
from holdshort.study.census import Census
from holdshort.study.designs.versions import Version
from holdshort.study.names import natural
from holdshort_base.phrases import counted, joined


@dataclass(eq=False)
class Cohort:
    """The arms of one design, which may be compared. People and simulated players never share a cohort."""

    version: Version
    protocols: list[str]  # Several, if they are one design in different orders.
    turn: int  # Above 1, these are further recordings of subjects who are in an earlier cohort, and are not compared.
    groups: list[Group] = field(default_factory=list)
    before: "Cohort | None" = None  # Of the protocol's first design, if this is a later one.
    number: int = 0  # Among the designs of its protocol, from 1; or 0 if there is only one.

    @property
    def protocol(self) -> str:
        return self.protocols[0]

    @property
    def simulated(self) -> bool:
        return self.groups[0].simulated

    @cached_property
    def readings(self) -> list[Reading]:
        """In the order in which the subjects came."""
        return sorted((reading for group in self.groups for reading in group.readings), key=lambda r: r.arrival)

    @property
    def title(self) -> str:
        names = f"Protocol{'s' * (len(self.protocols) > 1)} {joined(self.protocols)}"
        return f"{names}, design {self.number}" if self.number else names

    @cached_property
    def crossed(self) -> bool:
        """Whether most subjects played in every arm, each in a session of its own."""
        arms = Counter(reading.subject for reading in self.readings)
        return len(self.groups) > 1 and 2 * sum(count == len(self.groups) for count in arms.values()) > len(arms)

    @cached_property
    def counted(self) -> dict[Group, list[Reading]]:
        """Unless the arms are crossed, someone who played in several counts in one of them."""
        first: dict[str, Reading] = {}
        for reading in sorted(self.readings, key=preference):
            first.setdefault(reading.subject, reading)
        return {group: [r for r in group.readings if self.crossed or first[r.subject] is r] for group in self.groups}


def form_cohorts(readings: Sequence[Reading], census: Census, each_game: bool = False) -> list[Cohort]:
    """A subject counts once in an arm: with their first finished recording, or else the fullest."""
    protocols: dict[str, list[str]] = {}
    for reading in readings:
        protocols.setdefault(reading.member.design, []).append(reading.facts["protocol"])
    cohorts: dict[Hashable, Cohort] = {}
    groups: dict[Hashable, Group] = {}
    turns: Counter[Hashable] = Counter()
    first_designs: dict[Hashable, str] = {}
    for reading in sorted(readings, key=preference):
        version, plan, simulated = (
            census.versions[reading.member.design],
            reading.manifest.plan,
            reading.manifest.simulated,
        )
        names = sorted(set(protocols[version.label]), key=natural)
        # A second try is one under any design of the protocol, since the first has taught the subject the game.
        kind = (plan.assist, plan.trigger.name if plan.assist == "adaptive" else "") if helps(plan) else ()
        turns[who := (names[0], simulated, plan.condition or kind, reading.subject)] += 1
        if first_designs.setdefault((names[0], simulated, reading.subject), version.label) != version.label:
            turns[who] = max(turns[who], 2)
        cohort = cohorts.setdefault((version.label, simulated, turns[who]), Cohort(version, names, turns[who]))
        # Without conditions the design tells the arms apart, but `off` and `shadow` are the same to the subject.
        arm = cohort, plan.condition or (reading.member.arm if helps(plan) else None)
        if arm not in groups:
            cohort.groups.append(groups.setdefault(arm, Group([], each_game)))
        groups[arm].readings.append(reading)
    found = sorted(cohorts.values(), key=lambda own: (own.turn, own.simulated, own.protocol, own.version.number))
    for cohort in found:
        kin = [
            own.version.label for own in found if (own.protocol, own.simulated) == (cohort.protocol, cohort.simulated)
        ]
        bases = list(dict.fromkeys(kin))
        cohort.number = bases.index(cohort.version.label) + 1 if len(bases) > 1 else 0
        first = next(own for own in found if own.version.label == bases[0] and own.simulated == cohort.simulated)
        cohort.before = first if cohort.number > 1 else None
        _name_arms(cohort)
    _label(found)
    return found


def by_protocol(cohorts: Sequence[Cohort]) -> list[list[Cohort]]:
    """The cohorts of each study. Several protocols are several studies, and so are people and simulated players."""
    studies: dict[tuple[str, bool], list[Cohort]] = {}
    for cohort in cohorts:
        studies.setdefault((cohort.protocol, cohort.simulated), []).append(cohort)
    return list(studies.values())


def preference(reading: Reading) -> tuple[bool, int, object]:
    return not reading.complete, 0 if reading.complete else -len(reading.finished), reading.arrival


def _name_arms(cohort: Cohort) -> None:
    modes = Counter(group.mode for group in cohort.groups)
    triggers = Counter((group.mode, group.plan.trigger.name) for group in cohort.groups)
    for group in cohort.groups:
        group.readings.sort(key=lambda reading: natural(reading.subject))
        group.name = group.plan.condition or group.mode
        if not group.plan.condition and modes[group.mode] > 1:
            trigger = group.plan.trigger.name
            by_trigger = triggers[group.mode, trigger] == 1
            group.name += f" (trigger {trigger})" if by_trigger else f" ({group.readings[0].member.arm})"
    cohort.groups.sort(key=lambda group: group.rank)


def _label(cohorts: Sequence[Cohort]) -> None:
    """A label says only what sets a group apart from the others of the report."""
    several_protocols = len({cohort.protocol for cohort in cohorts}) > 1
    mixed = len({cohort.simulated for cohort in cohorts}) > 1
    for cohort in cohorts:
        for group in cohort.groups:
            words = [
                cohort.protocol if several_protocols else "",
                group.name if len(cohort.groups) > 1 or group.plan.condition or not several_protocols else "",
                f"design {cohort.number}" if cohort.number else "",
                "simulated" if mixed and cohort.simulated else "",
                f"recording {cohort.turn}" if cohort.turn > 1 else "",
            ]
            group.label = ", ".join(filter(None, words))
            who = counted(len(group.readings), "simulated player" if group.simulated else "subject")
            words = [cohort.title, f"condition {group.name}" if group.plan.condition else "", group.mode, who]
            group.title = ", ".join(filter(None, words)) + f" (their recording {cohort.turn})" * (cohort.turn > 1)
