"""Who took part, who was left out and why, and the flow of participants through each arm."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from holdshort.analysis.cohorts.recordings import Each
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.result_types import Comparison, Flow, LeftOut, TookPart
from holdshort.study.census import Census
from holdshort.study.names import natural

_Arm = tuple[str, bool, str | None]  # Protocol, simulated, and the arm's name.


def took_part(cohorts: Sequence[Cohort]) -> list[TookPart]:
    return [
        {
            "group": group.name,
            "protocol": cohort.protocol,
            "condition": group.plan.condition,
            "simulated": group.simulated,
            "subjects": [reading.subject for reading in readings],
            "finished": sum(reading.complete for reading in readings),
            "designs": list(dict.fromkeys(reading.facts["design"] for reading in readings)),
        }
        for cohort in cohorts
        if cohort.turn == 1
        for group, readings in cohort.counted.items()
    ]


def left_out(each: Each[Reading], cohorts: Sequence[Cohort], comparisons: Sequence[Comparison]) -> list[LeftOut]:
    conditions = {
        (cohort.protocol, reading.subject): reading.facts["condition"]
        for cohort in reversed(cohorts)
        for readings in cohort.counted.values()
        for reading in readings
    }
    rows = [(row["subject"], row["condition"], row["game"], "excluded", row["reason"]) for row in each.excluded]
    rows += [(Path(row["recording"]).name, None, None, "damaged", row["reason"]) for row in each.skipped]
    rows += [
        (row["subject"], conditions[comparison["protocol"], row["subject"]], None, "incomplete", row["reason"])
        for comparison in comparisons
        for row in comparison["left_out"]
    ]
    rows += [
        (reading.subject, reading.facts["condition"], None, "repeated", "a further recording, which is reported apart")
        for cohort in cohorts
        for reading in (cohort.readings if cohort.turn > 1 else ())
    ]
    return [
        {"subject": subject, "condition": condition, "game": game, "how": how, "reason": reason}
        for subject, condition, game, how, reason in sorted(dict.fromkeys(rows), key=lambda row: natural(row[0]))
    ]


def flow(cohorts: Sequence[Cohort], census: Census) -> list[Flow]:
    """It counts people, over all the designs of a protocol. Whoever has a recording that counts is not excluded."""
    counts: dict[_Arm, Counter[str]] = {}
    family = {name: cohort.protocol for cohort in cohorts for name in cohort.protocols}
    seen: set[tuple[str, bool, str]] = set()
    for cohort in (cohort for cohort in cohorts if cohort.turn == 1):
        for group, readings in cohort.counted.items():
            own = counts.setdefault((cohort.protocol, cohort.simulated, group.name), Counter())
            own.update("analysed" if reading.complete else "dropped_out" for reading in readings)
            seen |= {(cohort.protocol, cohort.simulated, reading.subject) for reading in readings}

    def count(what: str, protocol: str, simulated: bool, condition: str | None) -> None:
        protocol = family.get(protocol, protocol)
        arms = [arm for arm in counts if arm[:2] == (protocol, simulated)]
        arm = arms[0] if condition is None and len(arms) == 1 else (protocol, simulated, condition)
        counts.setdefault(arm, Counter())[what] += 1

    for gone in census.withdrawn:
        seen.add((family.get(gone.protocol, gone.protocol), gone.simulated, gone.subject))
        count(gone.counted_as, gone.protocol, gone.simulated, gone.condition)
    for member in sorted(census.members.values(), key=lambda member: member.standing != "excluded"):
        who = family.get(member.protocol, member.protocol), member.simulated, member.subject
        if member.standing in ("excluded", "declined", "pilot") and who not in seen:
            seen.add(who)
            count(member.standing, member.protocol, member.simulated, member.condition)
    return [
        {
            "protocol": protocol,
            "group": arm,
            "simulated": simulated,
            "pilots": own["pilot"],
            "began": own.total() - own["pilot"],
            "declined": own["declined"],
            "withdrawn": own["withdrawn"],
            "excluded": own["excluded"],
            "dropped_out": own["dropped_out"],
            "analysed": own["analysed"],
        }
        for (protocol, simulated, arm), own in sorted(counts.items(), key=lambda item: (item[0][1], item[0][0]))
    ]
