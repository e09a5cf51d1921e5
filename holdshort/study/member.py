"""A recording as its study counts it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from game.recording.recording import Played, Recording
from levels.about import games_asked_about
from levels.events import Event

Standing = Literal["counted", "excluded", "pilot", "declined", "withdrawn"]


@dataclass(frozen=True)
class Member:
    subject: str  # As in the manifest, unless two people were given one ID or the export is anonymous.
    session: str
    protocol: str
    condition: str | None
    simulated: bool
    standing: Standing = "counted"
    yoked_to: str | None = None
    visit: int = 1
    design: str = ""  # Those of one design are analysed together.
    arm: str = ""  # Tells apart, within a design, the arms that were made with --assist or --trigger.
    anonymous: bool = False


class Included(Recording):
    """A recording under its member's name, in which the excluded games, and the answers about them, do not count."""

    def __init__(self, folder: Path, excluded: Collection[str] = (), member: Member | None = None) -> None:
        super().__init__(folder)
        own, self._excluded = self.manifest, excluded
        self.member = member or Member(
            own.subject, own.id, own.plan.protocol, own.plan.condition, own.simulated, yoked_to=own.yoked_to
        )
        names = {"subject": self.member.subject, "id": self.member.session, "yoked_to": self.member.yoked_to}
        plan = own.plan.model_copy(update={"protocol": self.member.protocol})
        self.manifest = own.model_copy(update=names | {"plan": plan})

    @property
    def blocks(self) -> list[Played]:
        return [played for played in super().blocks if played.block.name not in self._gone]

    @cached_property
    def _gone(self) -> set[str]:
        plan, games = self.manifest.plan, set(self._excluded)
        asked = (
            block for block in plan.blocks if games and (about := games_asked_about(plan, block)) and games >= {*about}
        )
        return games | {block.name for block in asked}

    def _parse(self, line: bytes, number: int) -> Event:
        record = super()._parse(line, number)
        if self.member.anonymous:  # What somebody typed, and messages, which may name a folder or a computer.
            if record["type"] == "answer" and record["kind"] == "text":
                record["value"] = None
            elif record["type"] == "part_failed":
                record["message"] = ""
            elif record["type"] == "sensor":
                record["detail"] = ""
            elif record["type"] == "shown" and record["problem"]:
                record["problem"] = "It was not shown as planned."
        return record


def excluded_blocks(recording: Recording) -> list[Played]:
    """Every attempt at the blocks that are left out."""
    reached = {played.index for played in recording.attempts if not played.superseded}
    gone = reached - {played.index for played in recording.blocks}
    return [played for played in recording.attempts if played.index in gone]
