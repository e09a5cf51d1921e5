"""Every record of a session's log. A record is a plain dict, as it is written, and its `type` tells which of these.

The annotations are also the check: `game.recording.records` holds each record that is read to them.
"""

from typing import Annotated, Literal, NotRequired

from pydantic import AfterValidator, Field
from typing_extensions import TypedDict

Number = Annotated[float, Field(gt=-1e100, lt=1e100)]
Probability = Annotated[float, Field(ge=0, le=1)]
Step = Annotated[int, Field(ge=0, le=3)]
# How a prompt ended. `unprompted` is a response to a lamp that had not lit.
Outcome = Literal["hit", "answered", "missed", "early", "cancelled", "unprompted"]
RequestAction = Literal["asked", "dismissed", "offered", "accepted", "refused", "withdrawn"]


class Timed(TypedDict):
    tick: NotRequired[int]  # The session adds it as the tick ends, so every record that is read has one.


# Inputs. `game.inputs` has them as the engine takes them.


class PointerRecord(Timed):
    type: Literal["pointer"]
    action: Literal["down", "move", "up"]
    contact: int
    t: Number
    x: Number
    y: Number


class ControlRecord(Timed):
    type: Literal["control"]
    command: str
    by: NotRequired[str]


class KeyRecord(Timed):
    type: Literal["key"]
    text: str
    t: NotRequired[Number]


class SamplesRecord(Timed):
    type: Literal["samples"]
    signal: str
    count: int


# The session.


class BlockStart(Timed):
    type: Literal["block_start"]
    index: int
    name: str
    kind: str
    attempt: int


class Tally(TypedDict, total=False):
    """What a game adds to its `block_end`."""

    strokes: int
    assigned: int
    taken_over: int


class BlockEnd(Timed, Tally):
    type: Literal["block_end"]
    name: str
    completed: bool
    failed: NotRequired[bool]


class Moment(Timed):
    """It says only that something happened. A `shuffle` also holds whatever its rules noted."""

    type: Literal["paused", "unpaused", "frozen", "unfrozen", "warning", "shuffle"]


class Stopped(Timed):
    type: Literal["stopped"]
    complete: bool


class Checksums(Timed):
    type: Literal["check"]
    state: int
    inputs: int


class Baseline(Timed):
    type: Literal["baseline"]
    start_s: Number
    end_s: Number


class PartFailed(Timed):
    type: Literal["part_failed"]
    message: str


# A game.


def _measured(features: dict[str, float]) -> dict[str, float]:
    if features.get("energy", -1) < 0 or features.get("duration", -1) < 0:
        raise ValueError
    return features


class StrokeRecord(Timed):
    type: Literal["stroke"]
    stroke: int
    label: str
    contact: int
    joined: NotRequired[list[int]]
    t_down: Number
    t_up: Number
    outcome: str
    airplane: int | None
    airport: int | None
    lured: bool
    help: Step
    features: Annotated[dict[str, Number], AfterValidator(_measured)]
    unavailable: NotRequired[dict[str, str]]


class StrokeCancelled(Timed):
    type: Literal["stroke_cancelled"]
    cause: str


class ContactRecord(Timed):
    type: Literal["contact"]
    kind: str
    contact: NotRequired[int]
    t_down: NotRequired[Number]
    t_up: NotRequired[Number]
    x: NotRequired[Number]
    y: NotRequired[Number]


class PredictionRecord(Timed):
    type: Literal["prediction"]
    stroke: int
    p_stroke: Probability
    p_state: Probability
    scorer: str


class HelpRecord(Timed):
    type: Literal["help", "advice"]  # Advice was decided on, and not shown.
    step: Step
    belief: Probability | None


class PaceRecord(Timed):
    type: Literal["pace"]
    pace: Number
    policy: Number


class LevelRecord(Timed):
    type: Literal["level"]
    label: str


class Arrival(Timed):
    type: Literal["arrival"]
    airplane: int
    colour: int | None
    side: str
    zone: int


class Assigned(Timed):
    type: Literal["assigned"]
    airplane: int
    airport: int
    by: str


class Gone(Timed):
    type: Literal["landed", "left"]
    airplane: int


class RuleNote(Timed):
    type: Literal["note"]
    name: str
    values: dict[str, object]


class Hint(Timed):
    """A piece of advice appears."""

    type: Literal["hint"]
    hint: int
    step: Step
    airplane: int
    airport: int | None
    correct: bool
    could_err: bool


class HintEnd(Timed):
    type: Literal["hint_end"]
    hint: int
    followed: bool | None  # None if it ended before any stroke reached an airport.


class RequestRecord(Timed):
    type: Literal["request"]
    action: RequestAction
    belief: Probability | None


class ProbeRecord(Timed):
    """A prompt appears."""

    type: Literal["probe"]
    probe: int
    kind: str
    name: str


class ResponseRecord(Timed):
    type: Literal["response"]
    probe: int | None
    kind: str
    name: str
    outcome: Outcome
    response_s: Number | None
    answer: str | None
    right_answer: str | None
    correct: bool | None
    values: NotRequired[dict[str, object]]


# Pages.


class Tap(Timed):
    type: Literal["tap"]
    page: str
    button: str


class ConsentRecord(Timed):
    type: Literal["consent"]
    given: bool


class ColourCheckRecord(Timed):
    type: Literal["colour_check"]
    palette: str
    mistakes: int


Comprehension = TypedDict(
    "Comprehension",
    {"tick": NotRequired[int], "type": Literal["comprehension"], "question": str, "try": int, "right": bool},
)


class FormRecord(TypedDict):
    name: str
    about: str | None


class Scores(TypedDict):
    ratings: dict[str, Number]
    weights: dict[str, Number] | None
    raw: Number
    weighted: Number | None


class QuestionnaireRecord(Timed, FormRecord, Scores):
    type: Literal["questionnaire"]


class AnswerRecord(Timed, FormRecord):
    type: Literal["answer"]
    question: str
    kind: str
    value: Number | str | list[str] | None


class Onset(Timed):
    type: Literal["onset"]
    name: str
    kind: str
    file: str
    sha256: str
    from_s: Number


# The machine. Replay does not recompute these.


class Run(Timed):
    type: Literal["run"]
    unix_s: Number
    player: NotRequired[str]
    high_priority: NotRequired[bool]
    sound: NotRequired[bool]
    sound_detail: NotRequired[str]
    display: NotRequired[dict[str, object] | None]
    versions: NotRequired[dict[str, str]]


class Frames(Timed):
    type: Literal["frames"]
    interval_ms: list[Number]
    work_ms: list[Number]


class SensorRecord(Timed):
    type: Literal["sensor"]
    signal: str
    status: str
    detail: NotRequired[str]


class Shown(Timed):
    type: Literal["shown"]
    name: str
    late_ms: Number | None
    frames: int
    skipped: int
    problem: str


Event = (
    PointerRecord | ControlRecord | KeyRecord | SamplesRecord
    | BlockStart | BlockEnd | Moment | Stopped | Checksums | Baseline | PartFailed
    | StrokeRecord | StrokeCancelled | ContactRecord | PredictionRecord | HelpRecord | PaceRecord | LevelRecord
    | Arrival | Assigned | Gone | RuleNote | Hint | HintEnd | RequestRecord | ProbeRecord | ResponseRecord
    | Tap | ConsentRecord | ColourCheckRecord | Comprehension | QuestionnaireRecord | AnswerRecord | Onset
    | Run | Frames | SensorRecord | Shown
)  # fmt: skip
