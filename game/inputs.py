"""Everything that can reach the engine. A window, a simulated player and a recording all supply these."""

from typing import Literal, NamedTuple

from holdshort_base.arrays import Floats

Action = Literal["down", "move", "up"]
Command = Literal["pause", "blur", "quit", "resume", "continue"]
Device = Literal["finger", "mouse"]
MOUSE = 0  # Its contact number. Fingers count on from 1.


class Pointer(NamedTuple):
    action: Action
    contact: int  # Tells fingers apart while they are down.
    t: float  # Seconds since the session began.
    x: float  # Logical pixels.
    y: float


class Control(NamedTuple):
    """`blur`: the window lost the pointer. `resume`: a new run takes over after a crash or a quit."""

    command: Command
    by: str = ""  # `experimenter`, if it did not come from the subject's window.


class Key(NamedTuple):
    """What was typed on a real keyboard: text, or a control character such as a backspace."""

    text: str
    t: float | None = None  # Seconds since the session began, where it answers a probe.


class Failure(NamedTuple):
    """A part failed here when this was recorded. Replay is told, so that it does not depend on the same fault."""

    message: str


class Samples(NamedTuple):
    """Sensor samples, at the tick when they arrived, which can be long after they were taken."""

    signal: str
    t_s: Floats
    values: Floats


Input = Pointer | Control | Key | Samples | Failure


def device_of(contact: int) -> Device:
    return "mouse" if contact == MOUSE else "finger"


def pointer(action: Action, contact: int, t: float, x: float, y: float) -> Pointer:
    """A pointer sample, rounded far below any panel's precision to keep recordings small."""
    return Pointer(action, contact, round(t, 5), round(x, 2), round(y, 2))
