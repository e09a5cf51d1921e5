"""What a validation means: the rivals beside the model, what could flatter it, and all that in plain words."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from classifiers.evaluation.accuracy import Truth, accuracy, by_subject
from classifiers.evaluation.folds import LEAST_SUBJECTS
from classifiers.training import confounds
from classifiers.training.cohort import Request
from holdshort_base.arrays import Floats

FEW_SUBJECTS = 10
RIVALS = {
    "performance": "Performance (mistakes, backlog and time)",
    "backlog": "Three airplanes are waiting",
    "time": "Time in the session alone",
    "published": "The published classifier, under the same filter",
}


def rivals(truth: Truth, beliefs: Mapping[str, Floats], subjects: bool = False) -> dict[str, dict[str, Any]]:
    """Each rival's running state on the same strokes. One that lacks a belief for any of them is left out."""
    known = {name: own for name, own in beliefs.items() if np.isfinite(own).all()}
    if truth.y.all() or not truth.y.any():
        return {}
    known["time"] = confounds.time_alone(truth).astype(float)
    return {
        name: {"name": title, "state": accuracy(truth, known[name] > 0.5)}
        | ({"by_subject": by_subject(truth, known[name], known[name])} if subjects else {})
        for name, title in RIVALS.items()
        if name in known
    }


def is_confounded(found: Mapping[str, Mapping[str, Any]]) -> bool:
    return "time" in found and bool(found["time"]["state"]["balanced"] >= confounds.CONFOUNDED)


def confound_warning(found: Mapping[str, Mapping[str, Any]]) -> str:
    share = found["time"]["state"]["balanced"]
    return (
        f"The labels are confounded with position in the session: time alone gets {share:.0%} right, so practice or "
        "fatigue can pass for difficulty. Vary the order, as workload and workload-reversed do together."
    )


def of_time(validation: Mapping[str, Any], truth: Truth, values: Floats) -> dict[str, Any]:
    """Where all play in one order, a model beats chance only if the features also step where the labels do."""
    confounded = is_confounded(validation["rivals"])
    tested = validation["better_than_chance"] and (confounded or confounds.in_fixed_order(truth))
    trend = bool(tested and not confounds.jumps(truth, values, degree=2 if confounded else 1))
    return {"confounded": confounded, "only_a_trend": trend} | ({"better_than_chance": False} if trend else {})


def warnings(validation: Mapping[str, Any], rate_shown: bool, request: Request) -> list[str]:
    notes, subjects = [], validation["subjects"]
    if validation["only_a_trend"]:
        notes.append(
            "This model is no better than chance once time is allowed for: the strokes change steadily through the "
            "session, and do not step where the labels do. Do not let it decide on help."
        )
    elif not validation["better_than_chance"]:
        notes.append(
            f"This model is no better than chance: {validation['stroke']['balanced']:.1%} balanced accuracy on "
            "held-out strokes cannot be told from 50%. Do not let it decide on help."
        )
    if validation["confounded"]:
        notes.append(confound_warning(validation["rivals"]))
    if subjects < LEAST_SUBJECTS:
        notes.append(
            f"Too few subjects ({subjects}) to hold any out. The figures come from other strokes of the same people, "
            f"and say nothing about new ones. Calibrate on at least {FEW_SUBJECTS}."
        )
    elif subjects < FEW_SUBJECTS:
        notes.append(f"Too few subjects ({subjects}) for a dependable model. Calibrate on at least {FEW_SUBJECTS}.")
    if not rate_shown:
        notes.append(
            f"The easy play at hand cannot show that false alarms stay under {request.false_alarms_per_min:g} a minute."
        )
    if validation["physiology"] and not validation["physiology"]["helped"]:
        effect = "so it counts in p_stroke alone, and does not drive help" if request.preset == "robust" else "here"
        notes.append(f"Physiology did not clearly help the running state on held-out subjects, {effect}.")
    return notes


def in_words(validation: Mapping[str, Any], origin: str) -> str:
    who = {"simulated": "simulated players", "mixed": "people and simulated players"}.get(origin, "subjects")
    if not validation["better_than_chance"]:
        return f"Do not use this model: on {who} whom it had not seen, it could not be told from guessing."
    state = validation["state"]
    low, high = (end if end is not None else state["balanced"] for end in state["balanced_ci"])
    seen = f"{who} whom it had not seen" if validation["held_out"] == "subjects" else f"other strokes of the same {who}"
    sentences = [f"On {seen}, the model had the state right {state['balanced']:.0%} of the time. Chance is 50%."]
    if found := validation["rivals"]:
        best = max(found.values(), key=lambda rival: rival["state"]["balanced"])
        share = best["state"]["balanced"]
        standing = "did worse" if share < low else "did better" if share > high else "did about as well"
        sentences.append(f"Its best rival, “{best['name']}”, {standing}, at {share:.0%}.")
    if validation["confounded"]:
        sentences.append("Everybody played in the same order, so some of this may be practice or fatigue.")
    if validation["subjects"] < FEW_SUBJECTS:
        sentences.append(f"With only {validation['subjects']} subjects, this is uncertain.")
    return " ".join(sentences)
