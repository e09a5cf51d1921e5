"""How the measures were taken, and how they were compared."""

from collections.abc import Iterator, Sequence

from adaptation.metrics import RESAMPLE_HZ
from adaptation.physiology.intervals import LONGEST_S, SHORTEST_S
from adaptation.physiology.study import SCL_TRIM_S
from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.findings import NO_VALUE
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.result_types import ALPHA, Comparison
from holdshort.analysis.results.study import StudyResults
from holdshort.analysis.rows.physiology import MOST_PAUSED
from holdshort.reporting.methods.adaptation import named
from holdshort.reporting.methods.arms import by_arm
from holdshort.version import __version__
from holdshort_base.phrases import counted, joined

_SIGNALS = {"bvp": "Blood volume pulse", "eda": "Skin conductance"}


def measures(study: StudyResults, cohorts: Sequence[Cohort]) -> list[str]:
    compared = [own for cohort, own in study.compared if cohort in cohorts]
    outcomes = {
        own["measure"]: "main outcome" if at == 0 else "outcome" for at, own in reversed([*enumerate(compared)])
    }
    outcomes |= {name: "secondary outcome" for own in compared for name in own["secondary"] if name not in outcomes}
    defined = [
        _defined(name, role) for name, role in sorted(outcomes.items(), key=lambda item: item[1] != "main outcome")
    ]
    if "cms" in outcomes and study.choices.own_weights:
        defined.append("As an outcome, CMS keeps the published weights, whichever the tests by segment use.")
    readings = [reading for cohort in cohorts for reading in cohort.readings]
    return [*filter(None, [" ".join(defined)]), *by_arm(cohorts, _of_group, _signals(readings))]


def _defined(name: str, role: str) -> str:
    measure = describe_measure(name)
    title = f" ({measure.title})" if measure.title else ""
    return f"The {role} was {name}{title}: {measure.explained}"


def _of_group(group: Group) -> Iterator[str]:
    yield (
        f"A stroke's energy is the sum of squared speeds along its path resampled to {RESAMPLE_HZ} Hz, its "
        "delay the time since the lift before, and its duration the time from touch to lift."
    )
    for part in group.plan.metrics:
        yield f"Strokes were also measured by {named('metric', part)}."
    if "cms" in group.results["statistics"]:
        used = group.results["cms"]
        weights = joined(f"{describe_measure(name).title} {weight:.2f}" for name, weight in used["weights"].items())
        source = "the published weights" if used["source"] == "published" else "this cohort's consistency rates"
        yield (
            f"The Combined Metric Score (CMS) scales four measures to 0–1 over all {len(group.segment_of)} "
            f"of a subject's rests and games, reverses heart rate and SCL, weights them by {source} "
            f"({weights}), and divides their sum by 4."
        )


def _signals(readings: Sequence[Reading]) -> Iterator[str]:
    for signal, title in _SIGNALS.items():
        if not (sensors := [reading.sensors[signal] for reading in readings if signal in reading.sensors]):
            continue
        rates = joined(f"{sensor.rate_hz:.4g} Hz" if sensor.rate_hz else "uneven times" for sensor in sensors)
        whose = "" if len(sensors) == len(readings) else f" for {counted(len(sensors), 'subject')}"
        yield f"{title} was sampled at {rates}{whose}."
        if count := sum(sensor.simulated for sensor in sensors):
            yield f"It was synthetic or played from a file in {counted(count, 'recording')}."
        if attached := [sensor.alignment for sensor in sensors if sensor.alignment is not None]:
            yield f"Another program took it in {counted(len(attached), 'recording')}."
            yield f"The two were aligned {joined(attached)}."
        yield (
            "Beats were found by Elgendi's two moving means after a 0.5–8 Hz band-pass. Intervals outside "
            f"{SHORTEST_S:g}–{LONGEST_S:g} s, at odds with their neighbours, or next to a misshapen beat "
            "were rejected, and no difference was taken across one."
            if signal == "bvp"
            else f"SCL is its mean after a 1 Hz low-pass, without {SCL_TRIM_S:g} s at each end of a segment."
        )
    if any(reading.sensors and reading.facts["pauses"] for reading in readings):
        yield f"A segment that was paused for over {MOST_PAUSED:.0%} of its length has no physiology."


def statistics(study: StudyResults, cohorts: Sequence[Cohort]) -> list[str]:
    main = [
        f"In design {cohort.number}: " * (len(cohorts) > 1) + " ".join(_compared(found))
        for cohort in cohorts
        for found in [own for whose, own in study.compared if whose is cohort][:1]
        if found["groups"]
    ]
    return [*main, " ".join(_further(study, [group for cohort in cohorts for group in cohort.groups]))]


def _compared(found: Comparison) -> Iterator[str]:
    pairs, plan = "paired t tests" if found["paired"] else "Welch's t tests", found["plan"]
    arms, games = joined(own["name"] for own in found["groups"]), joined(found["games"])
    yield f"The main comparison was of {arms}, on each subject's {found['measure']}{f' in {games}' * (games != arms)}."
    if lacking := sum(row["reason"] == NO_VALUE for row in found["left_out"]):
        yield f"It leaves out {counted(lacking, 'subject')} who finished, for lack of a value."
    if found["planned"]:
        contrasts = joined(f"{pair['a']} with {pair['b']}" for pair in found["pairs"])
        holm = f", with Holm's correction over these {len(found['pairs'])} alone" * (len(found["pairs"]) > 1)
        yield f"As planned in the protocol, two-sided {pairs} compared {contrasts}{holm}, at α = {ALPHA}."
        if untested := [f"{pair['a']} with {pair['b']}" for pair in found["pairs"] if pair["p"] is None]:
            yield f"No test was possible of {joined(untested)}."
    elif found["factorial"]:
        effects = joined(f"“{effect}”" for effect in found["factorial"]["effects"][:2])
        yield (
            f"The main effects ({effects}) and their interaction were each tested by a two-sided paired t test, "
            f"which equals the F test of a 2 × 2 repeated-measures ANOVA, at α = {ALPHA} with no correction."
        )
    elif found["test"]["p"] is not None:
        follow = f", followed by two-sided {pairs} with Holm's correction" * (len(found["pairs"]) > 1)
        yield f"The test was a {'' if follow else 'two-sided '}{found['test']['name']}{follow}, at α = {ALPHA}."
    if found["secondary"]:
        yield "Each secondary outcome was compared alike, with no correction for the number of outcomes."
    for test in (test for test in found["yoked"] if test["test"]["p"] is not None):
        yield (
            f"Subjects in {test['yoked']} also had a paired t test against their partners in {test['partners']}, "
            f"in {test['groups'][0]['n']} pairs."
        )
    if plan is None:
        yield "The protocol held no analysis plan: its design chose the comparison."
    elif plan["departures"]:
        yield f"The analysis departs from the plan. {' '.join(plan['departures'])}"
    elif plan["subjects"]:
        yield f"The planned {plan['subjects']} subjects finished."


def _further(study: StudyResults, groups: Sequence[Group]) -> Iterator[str]:
    if any(len(group.segments) < len(group.segment_of) for group in groups):
        yield "Repeats of a block were averaged within each subject."
    if study.choices.segments:
        chosen = joined(name for group in groups for name in group.order(study.choices.segments))
        yield f"Of the segments, only {chosen} were compared."
    if any(r["f"] is not None for group in groups for own in group.by_segment for r in own.statistics.values()):
        yield (
            "Segments were compared by one-way repeated-measures ANOVA with the Greenhouse-Geisser "
            "correction, and by two-sided paired t tests, unadjusted and by Holm's method. A subject who "
            "lacked a segment was left out of that measure."
        )
    if any(r["n"] > 1 for group in groups for entry in group.results["help"] for r in entry["measures"].values()):
        yield "Help was compared with its control by two-sided paired t tests on the means of like games."
    if any(group.results["classifier"] for group in groups):
        yield "A prediction above 0.5 counts as difficult; balanced accuracy is the mean over the two levels."
    if any(own["rival_pct"]["n"] for own in study.summary["detection"]) and study.compared[0][0].groups[0] in groups:
        yield (
            "In the games that showed no help, the detector was set against a rival that goes by failed strokes, "
            "the backlog and the time without a success."
        )
    yield f"The analysis was made with Holdshort {__version__}."
