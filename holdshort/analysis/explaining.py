"""Why a prediction came out as it did, and why help began."""

from collections.abc import Iterator, Sequence
from typing import Any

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
from levels.plan import Plan
from levels.rules import Event

_SILENT_S, _LATELY = 5.0, 3
_REASONS = {
    "pause": "a long pause while airplanes waited",
    "performance": "failed strokes, or a growing backlog",
    "part": "the lab's own trigger or policy",
}
_NO_STROKE: dict[str, Any] = {"stroke": None, "base": None, "log_odds": None, "shares": {}, "by_sensor": {}}


def explanations(model: Model, table: StrokeTable, wanted: Bools) -> Iterator[dict[str, Any]]:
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


def help_onsets(recording: Recording) -> list[dict[str, Any]]:
    """Each step up of adaptive help, with its cause and the explanation of the last stroke before it.

    The cause is `pause` where a silence carried the belief over the threshold, `performance` where failures or the
    backlog did, `stroke` where the way that strokes were drawn did, and `part` where a lab's own code decided.
    """
    model, plan = recording.model, recording.manifest.plan
    if model is None or plan.assist != "adaptive":
        return []
    onsets = []
    for played in recording.blocks:
        step, last, strokes = 0, None, list[tuple[int, Event]]()
        for tick, event in played.timeline():
            last = event if event["type"] == "prediction" else last
            strokes += [(tick, event)] * (event["type"] == "stroke")
            if event["type"] == "help":
                if event["step"] > step:
                    drawn = bool(last and last["p_state"] >= model.thresholds.on)
                    when = {"block": played.block.name, "at_s": tick / TICK_HZ, "session_s": event["tick"] / TICK_HZ}
                    what = {
                        "step": event["step"],
                        "belief": event["belief"],
                        "cause": _cause(plan, tick, strokes, drawn),
                    }
                    onsets.append(_NO_STROKE | when | what | {"stroke": last and last["stroke"]})
                step = event["step"]
    table = strokes_of(recording, as_live=True)
    keys = {(onset["block"], onset["stroke"]) for onset in onsets}
    wanted = np.array([key in keys for key in zip(table.block.tolist(), table.places.tolist(), strict=True)])
    found = {(row["block"], row["stroke"]): row for row in explanations(model, table, wanted)} if len(table) else {}
    subject = {"subject": recording.manifest.subject}
    rows = [subject | onset | found.get((onset["block"], onset["stroke"]), {}) for onset in onsets]
    return [row | {"why": _why(row)} for row in rows]


def _cause(plan: Plan, tick: int, strokes: Sequence[tuple[int, Event]], drawn: bool) -> str:
    """`drawn` is whether the strokes alone had reached the model's threshold."""
    if plan.trigger.origin or plan.policy.origin:
        return "part"
    silent = tick - (strokes[-1][0] if strokes else 0) > _SILENT_S * TICK_HZ
    if plan.trigger.name == "strokes":
        return "stroke" if drawn or not (silent or plan.trigger.settings.get("heed_help") is False) else "pause"
    failed = any(event["outcome"] != "assigned" for _, event in strokes[-_LATELY:])
    return "pause" if silent else "performance" if failed or plan.trigger.name == "performance" else "stroke"


def _why(onset: dict[str, Any]) -> str:
    if onset["cause"] != "stroke":
        return _REASONS[onset["cause"]]
    if not onset["shares"]:
        return "the way that the last strokes were drawn"
    return f"strokes up to {onset['stroke']}, in which {max(onset['shares'], key=onset['shares'].get)} weighed most"
