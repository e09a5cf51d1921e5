"""The model, the trigger and the policy."""

from collections.abc import Iterator, Sequence

from adaptation.physiology.live import signal_of
from adaptation.policy import POLICIES, STEP_NAMES, Staircase
from classifiers.models.model import Model, seconds
from holdshort.analysis.results.detection import Models
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.methods.arms import by_arm
from holdshort.reporting.sections.models import FITTED_ON
from holdshort_base.parts.part import Part
from holdshort_base.phrases import counted, joined
from levels.plan import Plan

_STEPS = (
    "marking the airplanes that could be assigned (cue)",
    "also showing a route and holding the shuffle during a stroke (guide)",
    "also assigning an airplane after {:g} s without an assignment (take over)",
)
_TRIGGERS = {
    "strokes": "the classifier's belief alone, blind to the task",
    "performance": "failed strokes, the backlog and the time without a success, and not by the classifier",
    "both": "the classifier together with failed strokes, the backlog and the time without a success",
}
_BELIEFS = {
    "filter": "The belief came from a two-state filter over each game's strokes",
    "stroke": "The belief was each stroke's own probability",
    "2a": "The belief came from the flips among a game's predictions",
    "2b": "The belief came from the flips among a game's first five predictions",
}


def named(kind: str, part: Part) -> str:
    """With what it takes to tell a lab's part from its other versions."""
    details = [f"{key} = {value}" for key, value in part.settings.items()]
    if part.origin:
        details.insert(0, f"{part.origin}, SHA-256 {(part.sha256 or 'unknown')[:12]}")
    text = f"the {'lab’s own ' * bool(part.origin)}{kind} {part.name}"
    return f"{text} ({'; '.join(details)})" if details else text


def _model(model: Model) -> str:
    source = model.provenance
    if model.preset == "personal":
        return f"its departure from the subject's own practice in {joined(model.features)}, with no calibration"
    relative = any(any(scorer.transform.relative) for scorer in model.scorers)
    window = f" (physiology over the last {seconds(source.sensor_windows_s)})" if source.sensor_windows_s else ""
    return (
        f"a classifier ({model.classifier}, {model.preset} preset) of {joined(model.features)}{window}, "
        f"{'with stroke features relative to the practice where there was one, ' if relative else ''}fitted "
        f"on {counted(source.strokes, 'stroke')} of {source.subjects} {FITTED_ON[source.data]}"
    )


def adaptation(study: StudyResults, cohorts: Sequence[Cohort]) -> list[str]:
    return by_arm(cohorts, lambda group: _sentences(group, study.models))


def _sentences(group: Group, models: Models) -> Iterator[str]:
    used = [models.live_name[r.manifest.id] for r in group.readings if r.model]
    plan, settings = group.plan, group.plan.help
    for name in dict.fromkeys(used):
        model, count = models.by_name[name], used.count(name)
        whose = "" if count == len(group.readings) else f" for {counted(count, 'subject')}"
        yield f"During play{whose}, each stroke after a game's first was scored by {_model(model)}."
        rule, pause = model.state, ""
        if rule.pause_log_odds_per_s and plan.trigger.name == "strokes":
            pause = ", and rose in a long pause while airplanes waited"
        yield f"{_BELIEFS[rule.kind]}{pause}."
        if rule.carry:
            yield f"A stroke's own probability also took in {rule.carry:.0%} of the evidence of the stroke before."
        if model.following:
            yield "The subject's baseline followed slow changes of their pace."
        if rule.sensors != "full" and any(map(signal_of, model.features)):
            counts = "once in each window" if rule.sensors == "once" else "in each stroke's probability alone"
            yield f"Physiology counted {counts}."
    if group.helps and plan.assist in ("adaptive", "offered"):
        yield from _deciders(plan, group.readings[0].thresholds)
    if models.given:
        yield f"For the classifier results, the strokes were re-scored afterwards by {_model(models.given)}."
    if not group.helps:
        yield "No help was given."
        return
    games = joined(sorted(group.segment_of.get(block.name, block.name) for block in plan.games if block.help))
    if not plan.shows_help:
        yield f"The pace could change in {games}. No help was given."
        return
    if plan.assist == "always":
        yield f"Help stayed at the step {STEP_NAMES[settings.always_step]} throughout."
    elif plan.assist == "yoked" and settings.yoking == "unrelated":
        yield "Help was a partner's, shifted round each game by a random time, whatever the player did."
    elif plan.assist == "yoked":
        yield "Help followed the schedule of a partner's recording, whatever the player did."
    elif plan.assist == "requested":
        yield "Help came when the subject asked for it by a button, and stayed until they dismissed it."
    elif plan.assist == "offered":
        yield f"That help was only offered, and not again for {settings.offer_again_s:g} s after a refusal."
    if settings.reliability < 1:
        yield f"Each piece of advice that could be wrong was right with a probability of {settings.reliability:g}."
    top = settings.always_step if plan.assist in ("always", "requested") else settings.highest_step
    top = len(_STEPS) if plan.assist == "adaptive" and plan.policy.origin else top
    yield f"Help could come in {games}, and meant {'; '.join(_STEPS[:top]).format(settings.take_over_s)}."


def _deciders(plan: Plan, thresholds: tuple[float, float] | None) -> Iterator[str]:
    trigger, policy = plan.trigger, plan.policy
    evidence = "" if trigger.origin or trigger.name not in _TRIGGERS else f", which goes by {_TRIGGERS[trigger.name]}"
    yield f"When to act was judged by {named('trigger', trigger)}{evidence}."
    yield f"What to do was decided by {named('policy', policy)}."
    if policy == Part(name="adaptive"):
        on, off = (f"{value:g}" for value in thresholds) if thresholds else ("its threshold", "the lower one")
        yield (
            f"Help began when the trigger's belief reached {on}, stepped up after "
            f"{max(plan.help.step_up_s, plan.help.dwell_s):g} s if it was still that high, and was withdrawn "
            f"{'a step at a time' if plan.help.release == 'stepwise' else 'at once'} below {off}, with at least "
            f"{plan.help.dwell_s:g} s between changes."
        )
    if not policy.origin and isinstance(rule := POLICIES.make(policy), Staircase):
        yield (
            f"Every {rule.every_s:g} s the rate of arrivals was multiplied by {rule.up:g} if at most "
            f"{rule.most_waiting} airplanes waited and the belief was under its threshold, and otherwise by "
            f"{rule.down:g} unless the backlog was shrinking, within {rule.slowest:g} to {rule.fastest:g} times the "
            "level's rate."
        )
