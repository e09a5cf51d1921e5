"""What is on the screen. The window draws this, and it is all that a simulated player sees."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from levels.level import HEIGHT, WIDTH, Level
from levels.media import Media
from levels.rules import Signs
from levels.traffic import Position

FEEDBACK_S = 2.0  # How long a stroke stays in the view: time to read why it failed.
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

    @property
    def mirrored(self) -> "Box":
        """Its place on a page that is read from the right."""
        return self._replace(x=WIDTH - self.x - self.width)

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height


PAUSE_BUTTON = Box.around(WIDTH - 250, 60, 96, 96)

LINE_SIZES = {"line": 34, "heading": 40}  # Of the labels that are one line each, already broken by the engine.
LabelStyle = Literal[
    "title", "question", "body", "caption", "note", "warning", "number", "left", "right", "masthead", "folio", "line",
    "heading", "anchor",
]  # fmt: skip


class Label(NamedTuple):
    text: str
    box: Box
    style: LabelStyle = "body"
    bold: tuple[tuple[int, int], ...] = ()  # In a line, where each run of bold letters starts and ends.
    from_right: bool = False  # Of a line: its paragraph is read from the right.


class Button(NamedTuple):
    id: str
    box: Box
    text: str = ""
    # A `figure` frames a picture. One `option` may be chosen, or any number of `tick`s.
    style: Literal["primary", "plain", "step", "figure", "option", "tick", "key"] = "plain"
    selected: bool = False
    enabled: bool = True
    detail: str = ""
    pointed: bool = False  # The arrow keys are on it.
    key: str = ""  # In a game, the key that presses it.


class Panel(NamedTuple):
    """What lies over the airfield: a `card` with a question, the `lamp`, or the `buttons` for help."""

    style: Literal["card", "lamp", "buttons"]
    name: str  # A card that has been answered has none.
    box: Box
    labels: tuple[Label, ...]
    buttons: tuple[Button, ...]


class Figure(NamedTuple):
    """A part of a page's picture."""

    kind: Literal[
        "airplane", "assigned", "airport", "light", "arrow", "route", "cue", "held", "right", "wrong", "fixation",
        "bullet", "rule",
    ]  # fmt: skip
    at: Position
    colour: int | None = None
    word: int | None = None
    to: Position = (0.0, 0.0)


class Entry(NamedTuple):
    """What has been typed."""

    text: str
    box: Box
    unit: str = ""
    limits: tuple[float, float] | None = None  # Of a number.
    full: bool = False


class Showing(NamedTuple):
    """A picture, or a moment of a video, to be fitted into a box."""

    block: str
    media: Media
    box: Box
    at_s: float = 0.0


class Page(NamedTuple):
    name: str
    palette: str
    labels: tuple[Label, ...] = ()
    buttons: tuple[Button, ...] = ()
    figures: tuple[Figure, ...] = ()
    entry: Entry | None = None
    showing: Showing | None = None
    panels: tuple[Panel, ...] = ()  # As pictures, in the briefing.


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


class Solution(NamedTuple):
    """What the rules allow, as a player who has understood them would work out."""

    difficulty: float
    airports: dict[int, list[int]]  # By airplane number.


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
    reasons: bool = False  # Whether it says why a stroke failed.
    solve: Callable[[], Solution] | None = None  # For simulated players. It is costly, so it waits to be asked.
    panels: tuple[Panel, ...] | None = None  # None in a game that never has any.


View = Page | Field
