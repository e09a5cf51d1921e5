"""The engine: a whole protocol as a fixed-step function of its plan, seed, model and inputs."""

import struct
import zlib
from collections.abc import Callable, Sequence
from pkgutil import resolve_name
from typing import cast

from adaptation.physiology.live import LivePhysiology
from adaptation.ticks import TICK_HZ
from classifiers.models.model import Model
from classifiers.models.tracking import Tracker
from game.activity import Activity, Context
from game.inputs import Control, Failure, Input, Key, Pointer, Samples
from game.playing import Game
from game.screens.notices import Pause
from game.view import Page, View
from holdshort_base.parts.code import class_of
from holdshort_base.parts.faults import PartError
from holdshort_base.parts.part import Part
from levels.blocks import BLOCK_KINDS
from levels.events import BlockEnd, Event
from levels.plan import Block, Plan

CHECK_TICKS = 30

# Imported now, so that no block waits for its module in mid-session.
ACTIVITIES: dict[str, Callable[[Context, Block, str], Activity]] = {
    name: resolve_name(f"game.{kind.activity}") for name, kind in BLOCK_KINDS.items() if kind.activity
}
_INITIALS = {"down": b"d", "move": b"m", "up": b"u"}
_pack_pointer = struct.Struct("<cqddd").pack


def parts_of(plan: Plan, model: Model | None) -> list[tuple[str, Part]]:
    """A lab's own parts that a session runs, each with its kind."""
    return [(kind, part) for kind, part in (*plan.parts, *(model.parts if model else ())) if part.origin]


def require_parts(plan: Plan, model: Model | None) -> None:
    """Find all of a lab's code now, rather than in mid-session."""
    for kind, part in parts_of(plan, model):
        class_of(kind, part)
    if model:
        model.prepare()


class _Unplayable(Activity):
    """A game whose part failed as it was made."""

    def view(self) -> View:
        return Page("blank", self.context.palette)


class Session:
    """Call `step` sixty times for each second. Ticks go on through a pause, so they keep to the sensors' clock."""

    def __init__(
        self,
        plan: Plan,
        seed: int,
        model: Model | None,
        signals: Sequence[str] = (),
        physiology: LivePhysiology | None = None,
    ) -> None:
        self.plan, self._seed = plan, seed
        tracker = Tracker(model) if model and plan.assist != "off" else None
        physiology = physiology or (LivePhysiology(plan.sensor_window_s) if signals else None)
        self.context = Context(plan, tracker, physiology, plan.display.palette)
        self.tick = 0
        self.stopped = False
        self.pause: Pause | None = None
        self._inputs_crc = 0
        self._rested = False
        self._begin(0, attempt=1)
        self.activity.on_shown()

    @property
    def block(self) -> Block:
        return self.plan.blocks[self.index]

    @property
    def complete(self) -> bool:
        """Whether every block has been played."""
        return self.block.kind == "end"

    @property
    def belief(self) -> float | None:
        """The trigger's belief; None outside a game that has one."""
        return self.activity.loop.belief if isinstance(self.activity, Game) else None

    def view(self) -> View:
        return (self.pause or self.activity).view()

    def step(self, inputs: Sequence[Input] = ()) -> list[Event]:
        """Apply the inputs, let one tick pass, and return what happened."""
        # Samples go first, so that a stroke sees all that arrived in its tick, however they were interleaved.
        for item in sorted(inputs, key=lambda item: not isinstance(item, Samples)) if len(inputs) > 1 else inputs:
            try:
                self._apply(item)
            except PartError as error:
                self.activity.failure = self.activity.failure or str(error)
        activity = self.activity
        if self.pause:
            self.pause.step()
            if self.pause.done:
                self.pause = None
                self.context.log.append({"type": "unpaused"})
                activity.on_shown()
        elif not self.stopped:
            try:
                if not activity.failure:
                    activity.step()
            except PartError as error:
                activity.failure = str(error)
            if activity.failure:
                self._abandon(activity.failure)
            elif activity.done:
                self._advance()
        log, tick = self.context.log, self.tick
        if tick % CHECK_TICKS == 0 or self.stopped:
            log.append({"type": "check", "state": self.checksum(), "inputs": self._inputs_crc})
        self.tick = self.context.tick = tick + 1
        if not log:
            return []
        events = cast(list[Event], [{"tick": tick, **event} for event in log])
        log.clear()
        return events

    def receive(self, samples: Samples) -> None:
        """Take samples of the coming tick ahead of its `step`. As samples go first in a tick, that changes nothing."""
        self._apply(samples)

    def checksum(self) -> int:
        return zlib.crc32(repr((self.index, self.pause is not None, self.activity.state())).encode())

    def _apply(self, item: Input) -> None:
        if isinstance(item, Pointer):
            action, contact, t, x, y = item
            self._inputs_crc = zlib.crc32(_pack_pointer(_INITIALS[action], contact, t, x, y), self._inputs_crc)
            if not self.stopped:
                (self.pause or self.activity).on_pointer(item)
        elif isinstance(item, Key):
            self._note(f"{item.text}{'' if item.t is None else item.t}".encode(errors="replace"))
            if not self.stopped:
                (self.pause or self.activity).on_key(item)
        elif isinstance(item, Control):
            self._note(f"{item.command}{item.by}".encode())
            self._control(item.command, held=item.by == "experimenter" and self.plan.play.held_pause)
        elif isinstance(item, Failure):
            self.activity.failure = item.message if isinstance(self.activity, Game | _Unplayable) else None
        elif self.context.physiology:
            self._note(item.t_s.astype("<f8").tobytes() + item.values.astype("<f8").tobytes())
            self.context.physiology.add(item.signal, item.t_s, item.values)
        if request := self.context.request:
            self.context.request = None
            self._control(request)

    def _note(self, data: bytes) -> None:
        """With this checksum even an input that changed nothing cannot be edited unnoticed."""
        self._inputs_crc = zlib.crc32(data, self._inputs_crc)

    def _control(self, command: str, held: bool = False) -> None:
        """A pause that is `held` has no button to end it."""
        if command == "resume":
            self.stopped = False
            self._end(completed=False)
            self._begin(self.index, self._attempt + 1)
            self._pause("resumed")
        elif self.stopped:
            return
        elif command == "continue":
            if self.pause:
                self.pause.done = True
        elif command == "blur":
            (self.pause or self.activity).interrupt(command)
        elif command == "quit" or self.complete:
            self.activity.interrupt(command)
            self._stop()
        elif not self.pause:
            self.activity.interrupt(command)
            self._pause("held" if held else "paused")
        elif held:
            self.pause = Pause(self.context, self.block, "held")

    def _pause(self, reason: str) -> None:
        self.pause = Pause(self.context, self.block, reason)
        self.context.log.append({"type": "paused"})

    def _stop(self) -> None:
        self.stopped = True
        self.context.log.append({"type": "stopped", "complete": self.complete})

    def _advance(self) -> None:
        if self.complete:
            self._stop()
            return
        if self.block.kind == "rest" and not self._rested and self.context.physiology:
            self._rested = True
            end_s = (self.tick + 1) / TICK_HZ
            start_s = end_s - self.block.ticks / TICK_HZ
            self.context.physiology.set_baseline(start_s, end_s)
            self.context.log.append({"type": "baseline", "start_s": start_s, "end_s": end_s})
        self._end(completed=True)
        self._begin(self.index + 1, attempt=1)
        self.activity.on_shown()

    def _abandon(self, message: str) -> None:
        """The rest of the subject's hour is worth more than one game: go on, once somebody has said so."""
        self.context.log.append({"type": "part_failed", "message": message})
        self.context.log.append({"type": "block_end", "name": self.block.name, "completed": False, "failed": True})
        self._begin(self.index + 1, attempt=1)
        if not self.complete:
            self._pause("failed")

    def _begin(self, index: int, attempt: int) -> None:
        self.index, self._attempt = index, attempt
        block = self.block
        self.context.log.append(
            {"type": "block_start", "index": index, "name": block.name, "kind": block.kind, "attempt": attempt}
        )
        # A repeated attempt gets fresh traffic: the subject has seen the first.
        try:
            self.activity = ACTIVITIES[block.kind](self.context, block, f"{self._seed}/{index}/{attempt}")
        except PartError as error:
            self.activity = _Unplayable(self.context, block, "")
            self.activity.failure = str(error)

    def _end(self, completed: bool) -> None:
        record = BlockEnd(type="block_end", name=self.block.name, completed=completed)
        self.context.log.append(cast(BlockEnd, {**record, **self.activity.finish(completed)}))
