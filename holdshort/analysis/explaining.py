"""Why a prediction came out as it did, and why help began."""

from collections.abc import Iterator, Sequence
from typing import NotRequired, TypedDict

import numpy as np

from adaptation.physiology.live import signal_of
from adaptation.ticks import TICK_HZ
from classifiers.evaluation.scoring import filtered, weigh
from classifiers.evaluation.shapley import shapley
from classifiers.models.model import Model
from classifiers.models.table import StrokeTable
from game.recording.recording import Recording
from holdshort.analysis.cohorts.recorded_strokes import strokes_of
from holdshort_base.arrays import Bools
from levels.events import StrokeRecord
from levels.plan import Plan

_SILENT_S, _LATELY = 5.0, 3
_REASONS = {
    "pause": "a long pause while airplanes waited",
    "performance": "failed strokes, or a growing backlog",
    "part": "the lab's own trigger or policy",
}


class Split(TypedDict):
    """A stroke's log-odds, as `base` and a share for each feature. It is empty where no stroke was scored."""

    subject: str
    block: str
    stroke: int | None  # Its place in the block, from 1.
    base: float | None
    log_odds: float | None
    shares: dict[str, float]
    by_sensor: dict[str, float]


class Explanation(Split):
    label: str
    scorer: str
    p_stroke: float
    p_state: float


class Onset(Split):
    """A step up of help. Where a stroke was scored before it, it has all the keys of that one's `Explanation`."""

    at_s: float  # Since the block began,
    session_s: float  # and since the session did.
    step: int
    belief: float | None
    cause: str
    why: NotRequired[str]


def explanations(model: Model, table: StrokeTable, wanted: Bools) -> Iterator[Explanation]:
    """For each wanted row that is scored: Shapley shares of its log-odds, in the scorer that it went to."""
    weighed = weigh(model, table)
    scored = filtered(model, table, weighed)
    totals = weighed.evidence.of_strokes(model.state.carry, table.blocks[scored.rows])
    for at, row in enumerate(np.flatnonzero(scored.rows)):
        if not wanted[row]:
            continue
        scorer, x = model.scorers[scored.scorer[at]], weighed.inputs[scored.scorer[at]][at]
        base, values = shapley(scorer.log_odds, x, np.array(scorer.background))
        shares = dict(zip(scorer.transform.features, values.tolist(), strict=True))
        by_sensor: dict[str, float] = {}
        for name, share in shares.items():
            sensor = signal_of(name) or "strokes"
            by_sensor[sensor] = by_sensor.get(sensor, 0.0) + share
        yield {
            "subject": str(table.subject[row]),
            "block": str(table.block[row]),
            "stroke": int(table.places[row]),
            "label": str(table.label[row]),
            "scorer": scorer.name,
            "p_stroke": float(scored.p_stroke[at]),
            "p_state": float(scored.p_state[at]),
            "log_odds": float(totals[at]),
            "base": float(base + totals[at] - weighed.evidence.own[at]),  # With what the stroke before carries over.
            "shares": shares,
            "by_sensor": by_sensor,
        }


def help_onsets(recording: Recording) -> list[Onset]:
    """Each step up of adaptive help, with its cause and the explanation of the last stroke before it.

    The cause is `pause` where a silence carried the belief over the threshold, `performance` where failures or the
    backlog did, `stroke` where the way that strokes were drawn did, and `part` where a lab's own code decided.
    """
    model, plan = recording.model, recording.manifest.plan
    if model is None or plan.assist != "adaptive":
        return []
    onsets: list[Onset] = []
    for played in recording.blocks:
        step, last, strokes = 0, None, list[tuple[int, StrokeRecord]]()
        for tick, event in played.timeline():
            last = event if event["type"] == "prediction" else last
            strokes += [(tick, event)] if event["type"] == "stroke" else []
            if event["type"] == "help":
                if event["step"] > step:
                    drawn = bool(last and last["p_state"] >= model.thresholds.on)
                    onsets.append(
                        Onset(
                            subject=recording.manifest.subject,
                            stroke=last["stroke"] if last else None,
                            base=None,
                            log_odds=None,
                            shares={},
                            by_sensor={},
                            block=played.block.name,
                            at_s=tick / TICK_HZ,
                            session_s=event["tick"] / TICK_HZ,
                            step=event["step"],
                            belief=event["belief"],
                            cause=_cause(plan, tick, strokes, drawn),
                        )
                    )
                step = event["step"]
    table = strokes_of(recording, as_live=True)
    keys = {(onset["block"], onset["stroke"]) for onset in onsets}
    wanted = np.array([key in keys for key in zip(table.block.tolist(), table.places.tolist(), strict=True)])
    found = {(row["block"], row["stroke"]): row for row in explanations(model, table, wanted)} if len(table) else {}
    for onset in onsets:
        if explained := found.get((onset["block"], onset["stroke"])):
            onset.update(explained)  # type: ignore[typeddict-item]
    return [onset | {"why": _why(onset)} for onset in onsets]


def _cause(plan: Plan, tick: int, strokes: Sequence[tuple[int, StrokeRecord]], drawn: bool) -> str:
    """`drawn` is whether the strokes alone had reached the model's threshold."""
    if plan.trigger.origin or plan.policy.origin:
        return "part"
    silent = tick - (strokes[-1][0] if strokes else 0) > _SILENT_S * TICK_HZ
    if plan.trigger.name == "strokes":
        return "stroke" if drawn or not (silent or plan.trigger.settings.get("heed_help") is False) else "pause"
    failed = any(event["outcome"] != "assigned" for _, event in strokes[-_LATELY:])
    return "pause" if silent else "performance" if failed or plan.trigger.name == "performance" else "stroke"


def _why(onset: Onset) -> str:
    if onset["cause"] != "stroke":
        return _REASONS[onset["cause"]]
    if not onset["shares"]:
        return "the way that the last strokes were drawn"
    heaviest = max(onset["shares"], key=onset["shares"].__getitem__)
    return f"strokes up to {onset['stroke']}, in which {heaviest} weighed most"
