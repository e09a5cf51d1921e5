"""What a validation means: the rivals beside the model, what could flatter it, and all that in plain words."""

from collections.abc import Mapping

import numpy as np

from classifiers.evaluation.accuracy import CHANCE, Truth, accuracy, by_subject
from classifiers.evaluation.folds import LEAST_SUBJECTS
from classifiers.models.validation import Rival, Validation
from classifiers.training import confounds
from classifiers.training.cohort import Request
from classifiers.training.tuning import Tuning
from holdshort_base.arrays import Floats

FEW_SUBJECTS = 10
_PROMISING = 0.6
RIVALS = {
    "performance": "Performance (mistakes, backlog and time)",
    "backlog": "Three airplanes are waiting",
    "time": "Time in the session alone",
    "published": "The published classifier, under the same filter",
}


def rivals(truth: Truth, beliefs: Mapping[str, Floats], subjects: bool = False) -> dict[str, Rival]:
    """Each rival's running state on the same strokes. One that lacks a belief for any of them is left out."""
    known = {name: own for name, own in beliefs.items() if np.isfinite(own).all()}
    if truth.y.all() or not truth.y.any():
        return {}
    known["time"] = confounds.time_alone(truth).astype(float)
    found = {
        name: Rival(name=RIVALS[name], state=accuracy(truth, known[name] > 0.5)) for name in RIVALS if name in known
    }
    for name, rival in found.items() if subjects else ():
        rival["by_subject"] = by_subject(truth, known[name], known[name])
    return found


def _share(rival: Rival) -> float:
    return rival["state"]["balanced"] or 0.0


def is_confounded(found: Mapping[str, Rival]) -> bool:
    return "time" in found and _share(found["time"]) >= confounds.CONFOUNDED


def confound_warning(found: Mapping[str, Rival]) -> str:
    share = _share(found["time"])
    return (
        f"The labels are confounded with position in the session: time alone gets {share:.0%} right, so practice or "
        "fatigue can pass for difficulty. Vary the order, as workload and workload-reversed do together."
    )


def of_time(validation: Validation, truth: Truth, values: Floats) -> Validation:
    """Where all play in one order, a model beats chance only if the features also step where the labels do."""
    confounded = is_confounded(validation["rivals"])
    tested = validation["better_than_chance"] and (confounded or confounds.in_fixed_order(truth))
    trend = bool(tested and not confounds.jumps(truth, values, degree=2 if confounded else 1))
    better = False if trend else validation["better_than_chance"]
    return {"confounded": confounded, "only_a_trend": trend, "better_than_chance": better}


def _why_not(validation: Validation) -> str:
    stroke, state = (validation[key]["balanced"] or 0.0 for key in ("stroke", "state"))
    if _too_few_to_tell(validation):
        return (
            f"{validation['subjects']} subjects are too few to tell whether this model beats chance, though it had "
            f"{stroke:.1%} of their strokes right."
        )
    if (validation["stroke"]["balanced_ci"][0] or 0.0) > CHANCE >= (validation["state"]["balanced_ci"][0] or 0.0):
        return (
            f"This model is no better than chance where it matters. It had {stroke:.1%} of single strokes right, but "
            f"the running state, which starts help, only {state:.1%} of the time."
        )
    return f"This model is no better than chance: {stroke:.1%} of held-out strokes right cannot be told from 50%."


def _too_few_to_tell(validation: Validation) -> bool:
    promising = all((validation[key]["balanced"] or 0.0) >= _PROMISING for key in ("stroke", "state"))
    return promising and validation["subjects"] < FEW_SUBJECTS and not validation["only_a_trend"]


def warnings(validation: Validation, tuning: Tuning, request: Request) -> list[str]:
    notes, subjects = [], validation["subjects"]
    if validation["only_a_trend"]:
        notes.append(
            "This model is no better than chance once time is allowed for: the strokes change steadily through the "
            "session, and do not step where the labels do. Do not let it decide on help."
        )
    elif not validation["better_than_chance"]:
        notes.append(f"{_why_not(validation)} Do not let it decide on help.")
    if validation["confounded"]:
        notes.append(confound_warning(validation["rivals"]))
    if subjects < LEAST_SUBJECTS:
        notes.append(
            f"Too few subjects ({subjects}) to hold any out. The figures come from other strokes of the same people, "
            f"and say nothing about new ones. Calibrate on at least {FEW_SUBJECTS}."
        )
    elif subjects < FEW_SUBJECTS:
        notes.append(f"Too few subjects ({subjects}) for a dependable model. Calibrate on at least {FEW_SUBJECTS}.")
    if not tuning.share_met:
        notes.append(f"Even at its strictest, this model helps for more than {request.false_help:.0%} of easy time.")
    elif (helped := validation["easy_time_helped"] or 0.0) > request.false_help:
        notes.append(
            f"On held-out subjects it helped for {helped:.1%} of easy time, against {request.false_help:.0%} allowed."
        )
    if not tuning.rate_shown:
        notes.append(
            f"The easy play at hand cannot show that false alarms stay under {request.false_alarms_per_min:g} a minute."
        )
    if validation["physiology"] and not validation["physiology"]["helped"]:
        effect = "so it counts in p_stroke alone, and does not drive help" if request.preset == "robust" else "here"
        notes.append(f"Physiology did not clearly help the running state on held-out subjects, {effect}.")
    return notes


def in_words(validation: Validation, origin: str) -> str:
    who = {"simulated": "simulated players", "mixed": "people and simulated players"}.get(origin, "subjects")
    if validation["only_a_trend"]:
        return (
            f"Do not use this model: the strokes of these {who} change steadily through the session, and not where "
            "the labels do. So its accuracy may be practice or fatigue alone. Vary the order of the games."
        )
    if not validation["better_than_chance"] and _too_few_to_tell(validation):
        return f"Do not use this model yet: {validation['subjects']} {who} are too few to tell how good it is."
    if not validation["better_than_chance"]:
        return f"Do not use this model: on {who} whom it had not seen, it could not be told from guessing."
    state = validation["state"]
    low, high = (end if end is not None else state["balanced"] or 0.0 for end in state["balanced_ci"])
    seen = f"{who} whom it had not seen" if validation["held_out"] == "subjects" else f"other strokes of the same {who}"
    sentences = [f"On {seen}, the model had the state right {state['balanced']:.0%} of the time. Chance is 50%."]
    if (detected := validation["detected"]) == 0:
        sentences.insert(0, "Do not use this model: it would never have started help.")
    elif detected is not None:
        sentences.append(
            f"It would have helped in {detected:.0%} of the difficult stretches, and for "
            f"{validation['easy_time_helped'] or 0:.0%} of easy time."
        )
    if found := validation["rivals"]:
        best = max(found.values(), key=_share)
        share = _share(best)
        standing = "did worse" if share < low else "did better" if share > high else "did about as well"
        sentences.append(f"Its best rival, “{best['name']}”, {standing}, at {share:.0%}.")
    if validation["confounded"]:
        sentences.append("Everybody played in the same order, so some of this may be practice or fatigue.")
    if validation["subjects"] < FEW_SUBJECTS:
        sentences.append(f"With only {validation['subjects']} subjects, this is uncertain.")
    return " ".join(sentences)
