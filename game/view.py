"""What is on the screen. The window draws this, and it is all that a simulated player sees."""

from typing import Literal, NamedTuple

from levels.level import HEIGHT, WIDTH, Level
from levels.rules import Signs
from levels.traffic import Position

CORNER_CENTRES = ((84.0, 84.0), (WIDTH - 84.0, 84.0), (WIDTH - 84.0, HEIGHT - 84.0), (84.0, HEIGHT - 84.0))


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> "Box":
        return cls(x - width / 2, y - height / 2, width, height)

    @property
    def centre(self) -> Position:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height


PAUSE_BUTTON = Box.around(WIDTH - 250, 60, 96, 96)


class Label(NamedTuple):
    text: str
    box: Box
    style: Literal["title", "body", "note", "number", "left", "right"] = "body"


class Button(NamedTuple):
    id: str
    box: Box
    text: str = ""
    style: Literal["primary", "plain", "step", "figure"] = "plain"  # A `figure` frames a picture.
    selected: bool = False
    enabled: bool = True
    detail: str = ""


class Figure(NamedTuple):
    """A part of a page's picture."""

    kind: Literal["airplane", "assigned", "airport", "light", "arrow", "route", "cue", "right", "wrong", "fixation"]
    at: Position
    colour: int | None = None
    word: int | None = None
    to: Position = (0.0, 0.0)


class Page(NamedTuple):
    name: str
    palette: str
    labels: tuple[Label, ...] = ()
    buttons: tuple[Button, ...] = ()
    figures: tuple[Figure, ...] = ()


class AirplaneView(NamedTuple):
    number: int
    at: Position
    velocity: Position
    colour: int | None
    assigned: bool
    held: bool
    cued: bool


class Feedback(NamedTuple):
    outcome: str  # A stroke's outcome, or `taken_over`.
    at: Position
    age_s: float


class Field(NamedTuple):
    palette: str
    level: Level
    airports: tuple[Position, ...]
    signs: Signs
    airplanes: tuple[AirplaneView, ...]
    route: tuple[Position, Position] | None
    trail: tuple[Position, ...]  # Empty unless the protocol shows it, as are the score and the belief.
    feedback: tuple[Feedback, ...]
    time_left: float  # As a share of the game.
    score: int | None
    belief: float | None


View = Page | Field
