"""What a study found: who took part, the main comparison of each design, and what speaks against trusting it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from holdshort.analysis.cohorts.recordings import Each
from holdshort.analysis.dictionary import SCORE, describe_column
from holdshort.analysis.results import questions
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.help_timing import overlap, timing
from holdshort.analysis.results.questions import Question, measures_of, unfinished
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.statistics.answer import answer, verdict
from holdshort.analysis.statistics.mixed import MAX_GROUPS
from holdshort.study.names import natural
from holdshort_base.errors import InputError
from holdshort_base.phrases import counted, joined

_FURTHER = ("difficult_per_min", "difficult_failed_pct", "assigned", "failed_strokes", "mean_delay_s")
_BODY = ("mean_hr_bpm", "mean_scl_us")
DOSE = ("helped_s", "taken_over")  # How much help there was, which is no outcome.
_COUNTS = ("difficult_per_min", "assigned", "strokes", "failed_strokes", "sum_energy")
_FEW = 5


def findings(
    each: Each[Reading], groups: Sequence[Group], measure: str | None = None, segments: Sequence[str] = ()
) -> dict[str, Any]:
    """The first of the `comparisons` is the main one: people's before simulated players', then the largest."""
    _check_measure(each.results, measure)
    asked = sorted(_questions(groups, measure, segments), key=_weight)
    comparisons = [_comparison(question) for question in asked]
    overlaps = [overlap(group, each.results) for group in groups if group.plan.assist == "yoked" and group.helps]
    for group in groups:
        if group.decides:
            group.results["timing"] = timing(group)
    return {
        "took_part": [
            {
                "group": group.name,
                "protocol": group.plan.protocol,
                "condition": group.plan.condition,
                "simulated": group.simulated,
                "subjects": [reading.subject for reading in group.readings],
                "finished": sum(reading.facts["complete"] for reading in group.readings),
            }
            for group in groups
            if group.turn == 1
        ],
        "left_out": _left_out(each, groups, comparisons),
        "comparisons": comparisons,
        "overlap": overlaps,
        "warnings": [
            *(f"{own['of']}: " * (len(comparisons) > 1) + text for own in comparisons for text in own["cautions"]),
            *(text for item in overlaps for text in _overlap_cautions(item)),
        ],
    }


def _check_measure(readings: Sequence[Reading], measure: str | None) -> None:
    known = dict.fromkeys(name for reading in readings for name in measures_of(reading)) if measure else {}
    if measure and measure not in known:
        titled = [name for name in known if describe_column(name).title]
        hint = f"Give --measure one of {', '.join(titled)}." if titled else "No scored game was finished."
        raise InputError(f"These recordings have no measure {measure!r}. {hint}")


def _questions(groups: Sequence[Group], measure: str | None, segments: Sequence[str]) -> Iterator[Question]:
    families: dict[tuple[str, bool], list[Group]] = {}
    for group in (group for group in groups if group.turn == 1 and group.scored):
        families.setdefault((group.plan.protocol, group.simulated), []).append(group)
    for family in families.values():
        kinds = {(group.plan.condition, group.kind.help, group.settings.trigger) for group in family}
        across = [questions.between(sorted(family, key=lambda g: g.rank), measure)] if len(kinds) > 1 else []
        across = across if len(family) <= MAX_GROUPS else []
        yield from across
        for group in family:
            own = list(questions.within(group, measure))
            yield from own or ([] if across else [questions.without_control(group, measure, group.order(segments))])


def _weight(question: Question) -> tuple[bool, bool, int]:
    """Groups that nobody allocated say less than a control within subjects."""
    first = question.groups[0]
    weak = question.design == "between" and not first.plan.condition and any(questions.within(first, None))
    return first.simulated, weak, -sum(len(group.readings) for group in question.groups)


def _comparison(question: Question) -> dict[str, Any]:
    groups, column = question.groups, describe_column(question.measure)
    result = _answered(question)
    counts = {subject for group in result["groups"] for subject in group["values"]}
    left_out = [
        {"subject": reading.subject, "reason": _why(reading, group, question)}
        for group in groups
        for reading in group.readings
        if reading.subject not in counts
    ]
    found = {
        "design": question.design,
        "title": question.title,
        "of": groups[0].title if len(groups) == 1 else f"Protocol {groups[0].plan.protocol}",
        "protocol": groups[0].plan.protocol,
        "simulated": groups[0].simulated,
        "measure": question.measure,
        "definition": column.description,
        "games": list(dict.fromkeys(question.games)),
        **result,
        "verdict": verdict(result, column.title or question.measure),
        "left_out": left_out,
        "cautions": [*question.cautions, *_cautions(question, result)],
        "further": dict(_further(question)) if question.design == "between" else {},
    }
    for group in groups:
        group.compared.append(found)
    return found


def _answered(question: Question) -> dict[str, Any]:
    arms = question.arms.values()
    whole = {who for own in arms for who in own if all(other.get(who) is not None for other in arms)}
    known = {
        name: {who: value for who, value in own.items() if value is not None and (who in whole or not question.paired)}
        for name, own in question.arms.items()
    }
    return answer(known, question.paired)


def _further(question: Question) -> Iterator[tuple[str, dict[str, Any]]]:
    known = dict.fromkeys(name for group in question.groups for r in group.readings for name in measures_of(r))
    scores = [name for name in known if (match := SCORE.fullmatch(name)) and not match[3]]
    paces = ["late_pace"] if any(group.paced for group in question.groups) else []
    for name in (*_FURTHER, *paces, *scores, *_BODY, *DOSE):
        if name in known and name != question.measure:
            yield name, _answered(questions.between(question.groups, name))


def _why(reading: Reading, group: Group, question: Question) -> str:
    names = {block.name for name in question.games for block in group.segments.get(name, ())}
    if reading.facts["consent"] is False:
        return "declined consent"
    if lacking := unfinished(reading, names):
        return f"did not finish {joined(lacking, 3)}"
    return "has no value to compare"


def _cautions(question: Question, result: Mapping[str, Any]) -> Iterator[str]:
    readings = [reading for group in question.groups for reading in group.readings]
    if result["test"]["p"] is not None and (least := min(group["n"] for group in result["groups"])) < _FEW:
        yield f"With only {counted(least, 'subject')}{'' if result['paired'] else ' in a group'}, the test is weak."
    if empty := [name for name in question.arms if all(name != group["name"] for group in result["groups"])]:
        yield from [f"Nobody has a value for {joined(empty)}."] if result["groups"] else []
    if len(devices := {reading.facts["device"] for reading in readings} - {None}) > 1 or "both" in devices:
        yield "Some strokes were made by finger and some by mouse, and they are pooled."
    if by_hand := [reading.subject for reading in readings if reading.facts["allocation"] == "override"]:
        yield f"The condition of {joined(by_hand, 5)} was chosen by hand, and not by the schedule."
    if question.measure in _COUNTS and any(group.paced for group in question.groups):
        yield "The pace of traffic varied, and itself moves this measure. Choose another with --measure."


def _overlap_cautions(found: Mapping[str, Any]) -> Iterator[str]:
    own, partner, chance = (found[f"{name}_pct"]["mean"] for name in ("own", "partner", "chance"))
    if own is not None and own > (chance + (100 if partner is None else max(partner, chance))) / 2 - 1e-6:
        yield (
            f"{own:.0f}% of yoked help fell in the subjects' own difficult stretches, so it is hardly help at the "
            "wrong moments. The shipped protocol “between” avoids this."
        )


def _left_out(
    each: Each[Reading], groups: Sequence[Group], comparisons: Sequence[Mapping[str, Any]]
) -> list[dict[str, Any]]:
    """`how` is excluded, damaged, incomplete or repeated. A damaged recording is named by its folder."""
    conditions = {(r.manifest.plan.protocol, r.subject): r.manifest.plan.condition for r in each.results}
    rows = [(row["subject"], row["condition"], row["game"], "excluded", row["reason"]) for row in each.excluded]
    rows += [(Path(row["recording"]).name, None, None, "damaged", row["reason"]) for row in each.skipped]
    rows += [
        (row["subject"], conditions[comparison["protocol"], row["subject"]], None, "incomplete", row["reason"])
        for comparison in comparisons
        for row in comparison["left_out"]
    ]
    rows += [
        (reading.subject, group.plan.condition, None, "repeated", "a further recording, which is reported apart")
        for group in groups
        for reading in (group.readings if group.turn > 1 else ())
    ]
    keys = "subject", "condition", "game", "how", "reason"
    return [dict(zip(keys, row, strict=True)) for row in sorted(dict.fromkeys(rows), key=lambda row: natural(row[0]))]
