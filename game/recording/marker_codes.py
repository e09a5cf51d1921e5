"""A number for each marker, for recorders that take no text. A code, once released, keeps its meaning."""

from levels.events import Event

# fmt: off
CODES = {
    "block_start": 1, "block_end": 2, "paused": 3, "unpaused": 4, "stopped": 5, "onset": 6, "warning": 7, "pace": 8,
    "level easy": 10, "level difficult": 11, "level": 12,
    "stroke assigned": 20, "stroke": 21, "assigned assistant": 22,
    "help 0": 30, "help 1": 31, "help 2": 32, "help 3": 33, "request": 34,
    "probe detection": 40, "probe rating": 41, "probe awareness": 42, "probe": 43,
    "response hit": 50, "response answered": 50, "response missed": 51, "response": 52,
}
# fmt: on
_TELLING = {
    "level": "label",
    "stroke": "outcome",
    "assigned": "by",
    "help": "step",
    "probe": "kind",
    "response": "outcome",
}


def code_of(event: Event) -> int | None:
    """None for a marker that would only repeat another at the same moment, such as a stroke's prediction."""
    kind = event["type"]
    return CODES.get(f"{kind} {dict(event).get(_TELLING.get(kind, ''))}") or CODES.get(kind)
