"""A protocol resolved for one subject. It names no other file, so a recording that holds it is complete."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from adaptation.physiology.live import METHOD
from adaptation.policy import HELPING, Mode
from adaptation.situation import FASTEST_PACE, SLOWEST_PACE, HelpSettings
from adaptation.ticks import TICK_HZ
from holdshort_base.parts.part import Part
from holdshort_base.schema import Schema
from levels.analysis import Analysis
from levels.blocks import BLOCK_KINDS, PlayedKind
from levels.level import MAX_BLOCK_S, Level
from levels.media import Media
from levels.protocol import Display
from levels.question import Statement
from levels.questionnaire import Questionnaire

MAX_BLOCKS = 2000


class Phase(Schema):
    tick: int = Field(ge=0)
    level: Level
    rules: Part
    # What the protocol said, of which `tick` is this subject's draw. Formats 1 and 2 kept only the draw.
    at_s: float | None = None
    jitter_s: float | None = None


class Block(Schema):
    kind: PlayedKind
    name: str
    ticks: int = Field(default=0, ge=0, le=MAX_BLOCK_S * TICK_HZ)  # 0 where the subject sets the pace.
    phases: tuple[Phase, ...] = ()
    practice: bool = False
    help: bool = False
    yoke: tuple[tuple[int, Literal[0, 1, 2, 3]], ...] = ()  # (tick, step), from the recording this one is yoked to.
    yoke_pace: tuple[tuple[int, Annotated[float, Field(ge=SLOWEST_PACE, le=FASTEST_PACE)]], ...] = ()
    probes: tuple[Part, ...] = ()
    factors: dict[str, str] = Field(default_factory=dict)
    questionnaire: Questionnaire | None = None
    media: Media | None = None
    about: str | None = None
    title: str = ""
    text: str = ""
    statements: tuple[Statement, ...] = ()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        endless = self.kind == "video" and self.media and not self.media.seconds
        if endless or not all(getattr(self, field) for field in BLOCK_KINDS[self.kind].needs):
            raise ValueError(f"the block {self.name!r} is incomplete")
        return self

    @property
    def counted(self) -> bool:
        """Whether lists of blocks show it, and progress counts it."""
        return BLOCK_KINDS[self.kind].counted

    @property
    def label(self) -> str | None:
        """practice, rest, the level's label, or `mixed` for a game whose level changes; None for a screen."""
        if self.kind != "game":
            return "rest" if self.kind == "rest" else None
        labels = {phase.level.stroke_label for phase in self.phases}
        return "practice" if self.practice else labels.pop() if len(labels) == 1 else "mixed"


class ContactSettings(Schema):
    still_px: float = Field(default=40.0, ge=0)  # A contact that stays this near to where it landed has gone nowhere.
    bounce_s: float = Field(default=0.06, ge=0, le=1)  # A contact that is back within this was never lifted.
    strays: bool = True  # Whether contacts beside the stroke are followed and logged.
    fingers_first: bool = True  # Whether a finger outranks the mouse, and goes on when the focus is lost.


class PageSettings(Schema):
    """What a recording's pages showed, and did with a touch or a key. No protocol sets these.

    The defaults are today's; game/recording/upgrade.py has those of earlier formats.
    """

    paginated: bool = Field(
        default=True, description="Consent and messages are typeset in pages, rather than shrunk onto one."
    )
    drag_answers: bool = Field(default=True, description="A stroke from an airplane answers the briefing's questions.")
    practice_reasons: bool = Field(
        default=True, description="Practice says why a stroke failed, whatever `display.show_reasons` is."
    )
    by_script: bool = Field(
        default=True, description="Lines are measured and broken by the rules of their script, rather than as Latin."
    )
    any_digits: bool = Field(
        default=True, description="A number is typed in any script's digits, and a sign that is none is never dropped."
    )
    names_games: bool = Field(default=True, description="A questionnaire with no `about` says which games it is about.")
    from_right: bool = Field(
        default=False, description="The language is written from the right, so pages are mirrored."
    )


class PlaySettings(Schema):
    """What the engine did beside the game. The defaults are today's; game/recording/upgrade.py has the earlier ones."""

    logs_advice: bool = True  # Each piece of advice is recorded.
    held_pause: bool = True  # Only the experimenter can end the experimenter's pause.
    reading_s: float = Field(default=1.0, ge=0, le=60)  # Signs that have stood this long may be asked about.


class Plan(Schema):
    protocol: str
    condition: str | None = None
    assist: Mode
    metrics: tuple[Part, ...] = ()  # Beyond the built-in one.
    trigger: Part
    policy: Part  # Of the modes `adaptive` and `shadow`.
    language: str
    font: str | None = None
    sensor_window_s: float = Field(ge=10, le=300)
    physiology_method: int = METHOD
    contacts: ContactSettings = Field(default_factory=ContactSettings)
    pages: PageSettings = Field(default_factory=PageSettings)
    play: PlaySettings = Field(default_factory=PlaySettings)
    display: Display
    help: HelpSettings
    analysis: Analysis | None = None
    blocks: tuple[Block, ...] = Field(min_length=1, max_length=MAX_BLOCKS)
    text: dict[str, str]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        games = {block.name for block in self.games}
        if self.blocks[-1].kind != "end" or any(b.about not in (None, *games) for b in self.blocks if b.about):
            raise ValueError("the blocks are incomplete")
        return self

    @property
    def games(self) -> list[Block]:
        return [block for block in self.blocks if block.kind == "game"]

    @property
    def probes(self) -> list[Part]:
        return list(dict.fromkeys(part for block in self.games for part in block.probes))

    @property
    def shows_help(self) -> bool:
        """Whether the subject may meet a cue or a guide, and so must be told of them."""
        paced = self.policy.name == "staircase" and self.assist not in ("always", "requested")
        return self.assist in HELPING and not paced and any(block.help for block in self.games)

    @property
    def parts(self) -> list[tuple[str, Part]]:
        """Each part in use, with its kind."""
        rules = dict.fromkeys(phase.rules for block in self.games for phase in block.phases)
        deciding = [] if self.assist == "off" else [("trigger", self.trigger), ("policy", self.policy)]
        listed = {"rules": rules, "metric": self.metrics, "probe": self.probes}
        return [*((kind, part) for kind, parts in listed.items() for part in parts), *deciding]
