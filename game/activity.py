"""What every block has in common, and what blocks hand on to later ones."""

from dataclasses import dataclass, field

from adaptation.physiology.live import LivePhysiology
from classifiers.models.tracking import Tracker
from game.contacts import Hands
from game.inputs import Key, Pointer
from game.view import View
from holdshort_base.errors import InputError
from holdshort_base.parts.faults import PartError
from levels.events import Event, Tally
from levels.language import PALETTES, Translated, fill, translate
from levels.plan import Block, Plan


@dataclass
class Context:
    plan: Plan
    tracker: Tracker | None  # The model, and what it has learnt of this subject.
    physiology: LivePhysiology | None
    palette: str
    log: list[Event] = field(default_factory=list)  # This tick's events.
    memory: dict[str, object] = field(default_factory=dict)  # What triggers and policies keep from game to game.
    hands: Hands = field(default_factory=Hands)
    tick: int = 0  # The session's.
    request: str | None = None  # `pause` or `quit`, asked for on the screen.

    def text(self, key: str, **values: object) -> str:
        return fill(self.plan.text.get(key, key), **values)

    def say(self, text: Translated) -> str:
        """A probe's text, in the subject's language."""
        try:
            return self.text(translate(text, self.plan.language, "A probe"))
        except InputError as error:
            raise PartError(str(error)) from None

    def colour_name(self, colour: int) -> str:
        return self.text(PALETTES[self.palette][colour])


class Activity:
    """One block being played."""

    def __init__(self, context: Context, block: Block, seed: str) -> None:
        self.context, self.block = context, block
        self.tick = 0
        self.done = False
        self.failure: str | None = None  # What went wrong in a part. The session then ends the block.

    def on_shown(self) -> None:
        """It is on the screen from the end of this tick, for the first time or after a pause."""

    def on_pointer(self, sample: Pointer) -> None:
        """Take a pointer sample that arrived before this tick."""

    def on_key(self, key: Key) -> None:
        """Take what was typed before this tick."""

    def takes_key(self, text: str) -> bool:
        """Whether this key answers something in a game. No other key is recorded there."""
        return False

    def interrupt(self, cause: str) -> None:
        """Let go of any finger that is down: its lift will not be seen."""

    def step(self) -> None:
        self.tick += 1
        if self.tick == self.block.ticks:
            self.done = True

    def finish(self, completed: bool) -> Tally:
        """End the block, and return what its `block_end` record adds."""
        return {}

    def state(self) -> object:
        """Exact values that stand for the block's state, for its checksum."""
        return self.tick

    def view(self) -> View:
        raise NotImplementedError
