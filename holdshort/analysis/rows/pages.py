"""What the subject answered and was shown between games, as rows."""

from collections.abc import Iterator
from typing import Any

from adaptation.ticks import TICK_HZ
from game.recording.recording import Played, Recording
from levels.rules import Event


def page_tables(recording: Recording) -> dict[str, list[dict[str, Any]]]:
    forms = [(played, event) for played in recording.blocks for event in played.of("questionnaire")]
    return {
        "questionnaires": [
            _form(played, event) | {"raw": event["raw"], "weighted": event["weighted"]} for played, event in forms
        ],
        "ratings": [
            _form(played, event) | {"scale": scale, "rating": rating, "weight": (event["weights"] or {}).get(scale)}
            for played, event in forms
            for scale, rating in event["ratings"].items()
        ],
        "answers": [
            _form(played, event) | {"question": event["question"], "kind": event["kind"]} | row
            for played in recording.blocks
            for event in played.of("answer")
            for row in _answers(event)
        ],
        "media": list(_media(recording)),
    }


def _form(played: Played, event: Event) -> dict[str, Any]:
    name = played.block.name
    return {"segment": event["about"] or name, "block": name, "questionnaire": event["name"]}


def _answers(event: Event) -> Iterator[dict[str, Any]]:
    """One for each choice that was ticked; a skipped question has one, which is empty."""
    value = event["value"]
    for one in (value or [None]) if isinstance(value, list) else [value]:
        yield {"answer": one, "number": one if event["kind"] == "number" else None}


def _media(recording: Recording) -> Iterator[dict[str, Any]]:
    shown = {event["name"]: event for event in recording.events("shown")}  # Written after the block's end.
    for played in recording.blocks:
        ends = [event["tick"] for event in played.events if event["type"] == "paused"]
        for event in played.of("onset"):
            end = next((tick for tick in ends if tick > event["tick"]), played.end_tick)
            yield {
                "block": played.block.name,
                **{name: event[name] for name in ("kind", "file", "sha256")},
                "start_s": (event["tick"] + 1) / TICK_HZ,
                "end_s": max(end, event["tick"] + 1) / TICK_HZ,
                "position_s": event["from_s"],
                **{name: shown.get(event["name"], {}).get(name) for name in ("late_ms", "skipped")},
                "problem": shown.get(event["name"], {}).get("problem") or None,
            }
