"""Probes, pieces of advice and requests for help, as rows."""

import json
from collections.abc import Iterator, Sequence

from adaptation.ticks import TICK_HZ
from game.recording.recording import Played
from holdshort.analysis.measures.stretches import help_spans, level_spans
from holdshort.analysis.rows.row import Row


def side_task_tables(games: Sequence[Played]) -> dict[str, list[Row]]:
    makers = {"probes": _probes, "advice": _advice, "requests": _requests}
    return {name: [row for played in games for row in make(played)] for name, make in makers.items()}


class _Moments:
    """Where in its game something happened."""

    def __init__(self, played: Played) -> None:
        self._name, self._levels, self._help = played.block.name, level_spans(played), help_spans(played)

    def at(self, tick: int, session_tick: int) -> dict[str, object]:
        return {
            "block": self._name,
            "label": next((label for start, _, label in reversed(self._levels) if start <= tick), None),
            "t_s": (session_tick + 1) / TICK_HZ,
            "game_s": tick / TICK_HZ,
            "help": next((step for start, end, step in self._help if start <= tick < end), 0),
        }


def _probes(played: Played) -> Iterator[Row]:
    if not played.block.probes:
        return
    moments, shown = _Moments(played), dict[int | None, dict[str, object]]()
    for tick, event in played.timeline():
        if event["type"] == "probe":
            shown[event["probe"]] = moments.at(tick, event["tick"])
        elif event["type"] == "response":
            yield {
                **(shown.get(event["probe"]) or moments.at(tick, event["tick"])),
                **{key: event[key] for key in ("probe", "kind", "name", "outcome", "response_s")},
                **{key: event[key] for key in ("answer", "right_answer", "correct")},
                "values": json.dumps(event["values"], ensure_ascii=False) if "values" in event else None,
            }


def _advice(played: Played) -> Iterator[Row]:
    if not (ends := {event["hint"]: event for event in played.of("hint_end")}) and not played.of("hint"):
        return
    moments = _Moments(played)
    for tick, event in played.timeline():
        if event["type"] == "hint":
            end = ends.get(event["hint"])
            yield {
                **moments.at(tick, event["tick"]),
                "help": event["step"],
                "advice": event["hint"],
                "end_s": (end["tick"] + 1) / TICK_HZ if end else None,
                **{key: event[key] for key in ("airplane", "airport", "correct", "could_err")},
                "followed": end["followed"] if end else None,
            }


def _requests(played: Played) -> Iterator[Row]:
    moments = _Moments(played) if played.of("request") else None
    for tick, event in played.timeline() if moments else ():
        if moments and event["type"] == "request":
            yield moments.at(tick, event["tick"]) | {"action": event["action"], "belief": event["belief"]}
