"""A protocol resolved for one subject. It names no other file, so a recording that holds it is complete."""

from typing import Literal, Self

from pydantic import Field, model_validator

from adaptation.formats import Schema
from adaptation.policy import HelpSettings, Mode
from adaptation.ticks import TICK_HZ
from levels.level import MAX_BLOCK_S, Level
from levels.protocol import Display
from levels.questionnaire import Questionnaire

MAX_BLOCKS = 2000
BlockKind = Literal[
    "game", "rest", "countdown", "consent", "colour-check", "instructions", "briefing", "questionnaire", "break",
    "message", "end",
]  # fmt: skip


class Phase(Schema):
    tick: int = Field(ge=0)
    level: Level


class Block(Schema):
    kind: BlockKind
    name: str
    ticks: int = Field(default=0, ge=0, le=MAX_BLOCK_S * TICK_HZ)  # 0 where the subject sets the pace.
    phases: tuple[Phase, ...] = ()
    practice: bool = False
    help: bool = False
    yoke: tuple[tuple[int, Literal[0, 1, 2, 3]], ...] = ()  # (tick, step), from the recording this one is yoked to.
    questionnaire: Questionnaire | None = None
    about: str | None = None
    title: str = ""
    text: str = ""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needs = {"game": self.phases and self.ticks, "rest": self.ticks, "countdown": self.ticks}
        if not (needs | {"questionnaire": self.questionnaire}).get(self.kind, True):
            raise ValueError(f"the block {self.name!r} is incomplete")
        return self

    @property
    def label(self) -> str | None:
        """practice, rest, the level's label, or `mixed` for a game whose level changes; None for a screen."""
        if self.kind != "game":
            return "rest" if self.kind == "rest" else None
        labels = {phase.level.stroke_label for phase in self.phases}
        return "practice" if self.practice else labels.pop() if len(labels) == 1 else "mixed"


class Plan(Schema):
    protocol: str
    assist: Mode
    language: str
    font: str | None = None
    sensor_window_s: float = Field(ge=10, le=300)
    display: Display
    help: HelpSettings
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
