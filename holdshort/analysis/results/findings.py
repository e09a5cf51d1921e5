"""The comparisons of a study, and what speaks against trusting them. Every value comes from the table of subjects."""

from collections.abc import Collection, Iterator, Sequence
from statistics import fmean

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import CALLED, MEASURES
from holdshort.analysis.results.factors import crossing_of, factorial_of, factorial_verdict
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.plan import Contrasts, contrasts_among, departures, plan_of
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.questions import Question, has_control, questions_of
from holdshort.analysis.results.result_types import ALPHA, Comparison, Factorial, Lacking, YokedTest
from holdshort.analysis.results.subjects import Subjects, column_of
from holdshort.analysis.statistics.answer import Answer, answer, verdict
from holdshort_base.errors import InputError
from holdshort_base.phrases import counted, joined

NO_VALUE = "has no value to compare"
_FEW, _MOST_ORDERS = 5, 6
_BESIDE_FACTORS = (*CALLED.values(), "workload_in_play")  # Unless the plan names secondary outcomes.


def check_measure(cohorts: Sequence[Cohort], measure: str | None) -> None:
    known = dict.fromkeys(name for cohort in cohorts for group in cohort.groups for name in group.measures)
    if measure and measure not in known:
        titled = [name for name in known if describe_measure(name).title]
        hint = f"Give --measure one of {', '.join(titled)}." if titled else "No scored game was finished."
        raise InputError(f"These recordings have no measure {measure!r}. {hint}")


def comparisons_of(
    cohorts: Sequence[Cohort], table: Subjects, measure: str | None = None, segments: Sequence[str] = ()
) -> list[tuple[Question, Comparison]]:
    """The first is the main one: people's before simulated players', then the planned, then the largest."""
    asked = [
        (question, at == 0)
        for cohort in cohorts
        if cohort.turn == 1
        for at, question in enumerate(questions_of(cohort, measure, segments))
    ]
    asked.sort(key=lambda own: _weight(*own))
    return [(question, _comparison(question, table, leads)) for question, leads in asked]


def key_measures(groups: Sequence[Group]) -> list[str]:
    """Those that are shown beside every comparison, with the amount of help last."""
    known = dict.fromkeys(name for group in groups for name in group.measures)
    paced = any(group.paced for group in groups)
    measures = map(describe_measure, dict.fromkeys([*(name for name in MEASURES if name in known), *known]))
    kept = [measure for measure in measures if measure.key and (paced or measure.topic != "pace")]
    return [measure.name for measure in sorted(kept, key=lambda measure: measure.role == "dose")]


def _weight(question: Question, leads: bool) -> tuple[bool, bool, bool, int]:
    """Groups that nobody allocated say less than a control within subjects."""
    first, planned = question.groups[0], leads and plan_of(question.cohort) is not None
    weak = question.design == "between" and not first.plan.condition and has_control(first) and not planned
    complete = sum(reading.complete for group in question.groups for reading in question.cohort.counted[group])
    # An amendment that brings a plan does not put its few subjects before the many of the design before.
    return first.simulated, weak, not (planned or (leads and question.cohort.number > 0)), -complete


def _comparison(question: Question, table: Subjects, leads: bool) -> Comparison:
    """Only the question that `leads` its cohort is held to the plan."""
    cohort, groups, measure = question.cohort, question.groups, describe_measure(question.measure)
    source, plan = question.source or question.measure, plan_of(cohort)
    contrasts = contrasts_among(plan, question.sides or [group.name for group in groups])
    result = _answered(question, table, source, contrasts)
    plan = plan if leads or contrasts else None
    beside = [name for name in (plan.secondary if plan else ()) if name != question.measure]
    secondary = {name: _answered(question, table, name, contrasts) for name in beside}
    departed = list(departures(cohort, plan, question.measure, result, secondary, bool(contrasts))) if plan else []
    further = [name for name in key_measures(groups) if name != question.measure and question.design == "between"]
    said = verdict(result, measure.title or question.measure, planned=bool(contrasts))
    if not result["groups"] and any(r.complete for group in groups for r in cohort.counted[group]):
        said = f"There is no result: nobody has {question.measure} in each of the games that are to be compared."
    if factorial := None if contrasts else _factorial(question, list(secondary) or _BESIDE_FACTORS):
        said = factorial_verdict(factorial, question.measure)
        effects = factorial["measures"][question.measure]["effects"]
        result["effect"] = any(pair["p"] is not None and pair["p"] < ALPHA for pair in effects)
    return {
        "design": question.design,
        "title": question.title,
        "of": groups[0].title if len(groups) == 1 else cohort.title,
        "protocol": cohort.protocol,
        "simulated": cohort.simulated,
        "measure": question.measure,
        "definition": measure.meaning,
        "games": list(dict.fromkeys(question.games)),
        **result,
        "verdict": said,
        "left_out": _left_out(question, result),
        "cautions": [
            *(f"Departure from the plan: {text}" for text in departed),
            *question.cautions,
            *_cautions(question, result),
        ],
        "further": {name: _answered(question, table, name) for name in further},
        "designs": list(dict.fromkeys(r.facts["design"] for group in groups for r in group.readings)),
        "columns": [column_of(source, side) for side in question.sides] or [source],
        "plan": None
        if plan is None
        else {
            "outcome": plan.outcome,
            "contrasts": [list(pair) for pair in plan.contrasts],
            "subjects": plan.subjects,
            "secondary": list(plan.secondary),
            "departures": departed,
        },
        "planned": bool(contrasts),
        "secondary": {name: own for name, own in secondary.items() if own["groups"]},
        "yoked": list(_yoked(question, table)) if question.design == "between" else [],
        "factorial": factorial,
        "orders": _by_order(question, table, source, contrasts),
    }


def _factorial(question: Question, beside: Sequence[str]) -> Factorial | None:
    """If the games that are compared cross two factors, and at least two subjects have the measure in each."""
    if question.design != "segments":
        return None
    group = question.groups[0]
    if not (crossing := crossing_of(block for block in group.scored if group.segment_of[block.name] in question.sides)):
        return None
    found = factorial_of(group, crossing, [question.measure, *beside])
    return found if question.measure in found["measures"] and found["measures"][question.measure]["n"] > 1 else None


def _answered(
    question: Question, table: Subjects, measure: str, contrasts: Contrasts | None = None, among: Collection[str] = ()
) -> Answer:
    """With `among`, of those subjects alone."""
    if question.sides:
        arms = {side: table.values(question.groups[0], column_of(measure, side)) for side in question.sides}
    else:
        arms = {group.name: table.values(group, measure) for group in question.groups}
    arms = {name: own for name, own in arms.items() if own}  # A side that nobody has must not cost the others theirs.
    paired = bool(question.sides) or question.cohort.crossed

    def counts(subject: str) -> bool:
        return (not among or subject in among) and (not paired or all(subject in own for own in arms.values()))

    kept = {name: {who: value for who, value in own.items() if counts(who)} for name, own in arms.items()}
    return answer(kept, paired, contrasts or ())


def _yoked(question: Question, table: Subjects) -> Iterator[YokedTest]:
    """The partner is the unit: several subjects who were yoked to one partner are averaged."""
    for yoked in (group for group in question.groups if group.plan.assist == "yoked"):
        values, followers = table.values(yoked, question.measure), dict[object, list[float]]()
        for row in (row for row in table.rows[yoked] if row["subject"] in values):
            followers.setdefault(row["partner"], []).append(values[str(row["subject"])])
        sessions = {reading.manifest.yoked_to for reading in yoked.readings}
        for other in (group for group in question.groups if group is not yoked):
            led = {str(row["subject"]) for row in table.rows[other] if row["session"] in sessions}
            theirs = {
                who: v for who, v in table.values(other, question.measure).items() if who in led & followers.keys()
            }
            if theirs:
                arms = {other.name: theirs, yoked.name: {who: fmean(followers[who]) for who in theirs}}
                yield {**answer(arms, paired=True), "partners": other.name, "yoked": yoked.name}


def _by_order(question: Question, table: Subjects, measure: str, contrasts: Contrasts) -> dict[str, Answer]:
    orders: dict[str, set[str]] = {}
    for row in (row for group in question.groups for row in table.rows[group] if row["status"] == "complete"):
        orders.setdefault(str(row["order"]), set()).add(str(row["subject"]))
    if not 1 < len(orders) <= _MOST_ORDERS or (len(orders) > 2 and all(len(own) == 1 for own in orders.values())):
        return {}
    return {order: _answered(question, table, measure, contrasts, orders[order]) for order in sorted(orders)}


def _left_out(question: Question, result: Answer) -> list[Lacking]:
    counts = {subject for group in result["groups"] for subject in group["values"]}
    return [
        {
            "subject": reading.subject,
            "reason": f"did not finish {joined(reading.unfinished, 3)}" if reading.unfinished else NO_VALUE,
        }
        for group in question.groups
        for reading in question.cohort.counted[group]
        if reading.subject not in counts
    ]


def _cautions(question: Question, result: Answer) -> Iterator[str]:
    readings = [reading for group in question.groups for reading in group.readings]
    if result["test"]["p"] is not None and (least := min(group["n"] for group in result["groups"])) < _FEW:
        yield f"With only {counted(least, 'subject')}{'' if result['paired'] else ' in a group'}, the test is weak."
    arms, known = question.sides or [group.name for group in question.groups], [g["name"] for g in result["groups"]]
    if known and (empty := [name for name in arms if name not in known]):
        yield f"Nobody has a value for {joined(empty)}."
    if len(devices := {reading.facts["device"] for reading in readings} - {None}) > 1 or "both" in devices:
        yield "Some strokes were made by finger and some by mouse, and they are pooled."
    if again := [reading.subject for reading in readings if reading.facts["visit"] > 1 and not question.cohort.crossed]:
        yield f"For {joined(again, 5)} a later visit counts, in which they already knew the game."
    if by_hand := [reading.subject for reading in readings if reading.facts["allocation"] == "override"]:
        yield f"The condition of {joined(by_hand, 5)} was chosen by hand, and not by the schedule."
    if describe_measure(question.measure).follows_pace and any(group.paced for group in question.groups):
        yield "The pace of traffic varied, and itself moves this measure. Choose another with --measure."
