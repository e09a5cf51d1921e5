"""Reading the records of `levels.events`: a damaged one is named before an analysis trips on it."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Literal, Protocol, cast, get_args, overload

from pydantic import TypeAdapter, ValidationError

from adaptation.ticks import TICK_HZ
from levels import events
from levels.events import Event

# The records that are also markers, over LSL and in XDF.
MARKED = frozenset({
    "block_start", "block_end", "level", "stroke", "prediction", "help", "pace", "assigned", "warning", "paused",
    "unpaused", "stopped", "onset", "probe", "response", "frozen", "unfrozen", "hint", "hint_end", "request",
})  # fmt: skip
_TYPES: dict[str, type] = {name: kind for kind in get_args(Event) for name in get_args(kind.__annotations__["type"])}


def session_s(event: Event) -> float:
    """Its time as a marker: a stroke or another contact at its lift, and all else at the end of its tick."""
    if event["type"] == "stroke" or (event["type"] == "contact" and "t_up" in event):
        return float(event["t_up"])
    return (event["tick"] + 1) / TICK_HZ


def problem_with(record: Event) -> str | None:
    if record["type"] not in _TYPES:
        return f"there is no record of type {record['type'][:40]!r}"
    try:
        _check_of(record["type"])(record, strict=True)
    except ValidationError as error:
        return f"the {record['type']} record has no valid {error.errors()[0]['loc'][0]!r}"
    return None


@cache
def _check_of(name: str) -> Callable[..., object]:
    return TypeAdapter(_TYPES[name]).validator.validate_python


class ByType(Protocol):
    """Gives the records of one type. This list only tells the type checker which class that is."""

    @overload
    def __call__(self, kind: Literal["pointer"]) -> list[events.PointerRecord]: ...
    @overload
    def __call__(self, kind: Literal["control"]) -> list[events.ControlRecord]: ...
    @overload
    def __call__(self, kind: Literal["samples"]) -> list[events.SamplesRecord]: ...
    @overload
    def __call__(self, kind: Literal["block_end"]) -> list[events.BlockEnd]: ...
    @overload
    def __call__(self, kind: Literal["part_failed"]) -> list[events.PartFailed]: ...
    @overload
    def __call__(self, kind: Literal["stroke"]) -> list[events.StrokeRecord]: ...
    @overload
    def __call__(self, kind: Literal["stroke_cancelled"]) -> list[events.StrokeCancelled]: ...
    @overload
    def __call__(self, kind: Literal["contact"]) -> list[events.ContactRecord]: ...
    @overload
    def __call__(self, kind: Literal["prediction"]) -> list[events.PredictionRecord]: ...
    @overload
    def __call__(self, kind: Literal["help", "advice"]) -> list[events.HelpRecord]: ...
    @overload
    def __call__(self, kind: Literal["pace"]) -> list[events.PaceRecord]: ...
    @overload
    def __call__(self, kind: Literal["level"]) -> list[events.LevelRecord]: ...
    @overload
    def __call__(self, kind: Literal["arrival"]) -> list[events.Arrival]: ...
    @overload
    def __call__(self, kind: Literal["assigned"]) -> list[events.Assigned]: ...
    @overload
    def __call__(self, kind: Literal["note"]) -> list[events.RuleNote]: ...
    @overload
    def __call__(self, kind: Literal["hint"]) -> list[events.Hint]: ...
    @overload
    def __call__(self, kind: Literal["hint_end"]) -> list[events.HintEnd]: ...
    @overload
    def __call__(self, kind: Literal["request"]) -> list[events.RequestRecord]: ...
    @overload
    def __call__(self, kind: Literal["probe"]) -> list[events.ProbeRecord]: ...
    @overload
    def __call__(self, kind: Literal["response"]) -> list[events.ResponseRecord]: ...
    @overload
    def __call__(self, kind: Literal["consent"]) -> list[events.ConsentRecord]: ...
    @overload
    def __call__(self, kind: Literal["colour_check"]) -> list[events.ColourCheckRecord]: ...
    @overload
    def __call__(self, kind: Literal["comprehension"]) -> list[events.Comprehension]: ...
    @overload
    def __call__(self, kind: Literal["questionnaire"]) -> list[events.QuestionnaireRecord]: ...
    @overload
    def __call__(self, kind: Literal["answer"]) -> list[events.AnswerRecord]: ...
    @overload
    def __call__(self, kind: Literal["onset"]) -> list[events.Onset]: ...
    @overload
    def __call__(self, kind: Literal["run"]) -> list[events.Run]: ...
    @overload
    def __call__(self, kind: Literal["frames"]) -> list[events.Frames]: ...
    @overload
    def __call__(self, kind: Literal["sensor"]) -> list[events.SensorRecord]: ...
    @overload
    def __call__(self, kind: Literal["shown"]) -> list[events.Shown]: ...
    @overload
    def __call__(self, kind: str) -> list[Event]: ...


def by_type(records: Callable[[str], Iterable[Event]]) -> ByType:
    """`records` is given a type, and need only yield all that may be of it."""
    return cast(ByType, lambda kind: [record for record in records(kind) if record["type"] == kind])
