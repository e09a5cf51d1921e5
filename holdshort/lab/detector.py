"""The detector behind any pointer task. It runs the loop that the game runs."""

import copy
import math
import uuid
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from adaptation.chance import Chance
from adaptation.loop import AdaptiveLoop, Parts
from adaptation.metrics import Point
from adaptation.policy import POLICIES
from adaptation.situation import HelpSettings, Situation
from adaptation.ticks import ticks
from adaptation.triggers import TRIGGERS
from classifiers.models.personal import LEAST_BASELINE_STROKES
from classifiers.models.table import PRACTICE, UNLABELLED
from classifiers.models.tracking import Tracker
from holdshort.files.arguments import PathLike
from holdshort.files.tables.writer import write_table
from holdshort.lab.sessions import open_model
from holdshort_base.errors import InputError
from holdshort_base.parts import trust
from holdshort_base.parts.kind import Made, PartKind
from holdshort_base.parts.part import Part
from holdshort_base.schema import describe

Named = str | Mapping[str, object]  # A part's name, or a dict of its name and its settings.
_STEP_BACK_S, _LONGEST_S = 0.05, 3600.0  # As in a point table.
_UNWATCHED_S = 5.0  # Of a gap in which `advance` was not called, no more counts as a silence: it may be a rest.
_FARTHEST = 1e13  # Room for Unix time, and none for a feature to overflow.
_USUAL_S = 30.0
_MANY_OVERLAPS = 3
_RESTARTS = (
    "Strokes keep beginning before the last one ended, so they have no delay and cannot be scored. Does your clock "
    "restart in each trial? Give times on one clock that runs on, such as PsychoPy's core.getTime()."
)
_UNSCORED = (
    "Strokes are not scored, as the model needs a feature that their points do not give.",
    f"Strokes are not scored: `personal` first needs a block of practice, of {LEAST_BASELINE_STROKES + 1} or more.",
)
_COLUMNS = ("subject", "block", "label", "stroke", "t", "x", "y", "success", "assisted", "after_pause")


class Status(NamedTuple):
    """How things stand now."""

    belief: float  # The trigger's, that help is due.
    step: int  # Of help, from 0 to 3.
    pace: float  # The rate at which the policy would have work arrive, as a multiple of the usual one.


class Reading(NamedTuple):
    """What a stroke showed."""

    p_stroke: float  # That this stroke is unfamiliar.
    p_state: float  # That the person is in the unfamiliar state, by this block's strokes.
    belief: float  # This and the next two are the `Status` after the stroke.
    step: int
    pace: float
    features: Mapping[str, float]  # What was measured of it, by name.


class _Kept(NamedTuple):
    block: str
    label: str
    number: int
    points: list[Point]
    success: bool | None
    assisted: bool
    resumed: bool  # Whether a pause came before it.


class Detector:
    """Follows one subject. All times are seconds on one clock of yours, and positions are pixels.

    Args:
        model: A file from `calibrate`, "personal" or "bundled".
        subject: The ID that `save` writes. By default, a random one.
        trigger: What decides that help is due: "both" (the default), "strokes", "performance" or a lab's file. To
            give it settings, pass a dict of them with its `name`, as in a protocol.
        policy: What turns that belief into a step of help, named in the same way.
        help: The settings of a protocol's `[help]`, such as `dwell_s`.
        shown: Give False if your task does not act on `step`, so that no help is allowed for that was not given.

    Attributes:
        warnings: Why strokes could not be scored. Each is also given once through Python's `warnings`.

    Raises:
        InputError: If the model cannot be read, or a name or a setting is wrong.
    """

    def __init__(
        self,
        model: PathLike = "personal",
        *,
        subject: str | None = None,
        trigger: Named | None = None,
        policy: Named = "adaptive",
        help: Mapping[str, object] | None = None,
        shown: bool = True,
    ) -> None:
        trust.unasked.clear()
        self._tracker = Tracker(opened := open_model(model))
        opened.prepare()
        try:
            self._help = HelpSettings.model_validate(help or {})
        except ValidationError as error:
            raise InputError(f"help: {describe(error, tuple(HelpSettings.model_fields))}") from None
        self._parts = Parts(opened.metrics, _part(TRIGGERS, trigger or "both"), _part(POLICIES, policy))
        self._subject, self._shown = f"subject-{uuid.uuid4().hex[:6]}" if subject is None else str(subject), shown
        self.warnings: list[str] = []
        for warning in trust.unasked:
            self._warn(warning)
        self._kept: list[_Kept] = []
        self._overlaps = 0
        self._loop: AdaptiveLoop | None = None

    def begin_block(self, practice: bool = False, *, name: str | None = None, label: str = UNLABELLED) -> None:
        """End the block before, and begin one with no belief and no help.

        Args:
            practice: Whether its strokes show what is usual for the subject. They are then not scored.
            name: The block's name in the saved table. By default, its number.
            label: Its strokes' label there, such as "easy" or "difficult". The detector never looks at it.
        """
        self._tracker.complete_block()
        self._tracker.begin_block(practice)
        used = {kept.block for kept in self._kept}
        number = len(used) + 1
        names = (f"{number if name is None else name}{f'-{turn}' * (turn > 1)}" for turn in count(1))
        self._block = next(free for free in names if free not in used)
        memory = copy.deepcopy(self._loop.now.memory) if self._loop else {}
        now = Situation(Chance("detector", number), self._help, practice=practice, memory=memory)
        self._loop = AdaptiveLoop(self._parts, now, self._tracker, None, self._shown)
        self._label, self._strokes, self._waiting = PRACTICE if practice else label, 0, 1
        self._origin_s: float | None = None  # The time of the block's tick 0, once its clock runs.
        self._lift_s = -math.inf

    def add_stroke(
        self,
        points: Iterable[Sequence[float]],
        *,
        success: bool | None = None,
        waiting: int | None = None,
        label: str | None = None,
    ) -> Reading | None:
        """Score a stroke that has ended.

        Args:
            points: Its (t_s, x, y), in order.
            success: Whether it did what the task asks, if your task knows.
            waiting: How many items wait after it. By default as many as before, and at first one.
            label: Its label in the saved table, in place of the block's.

        Returns:
            A `Reading`; or None in practice, and for the first stroke of a block or after a pause.
        """
        loop, checked = self._running(), _checked(points)
        start_s, lift_s, helped = checked[0][0], max(checked)[0], loop.now.step > 0
        if start_s < self._lift_s - _STEP_BACK_S:  # It overlaps the last, so it has no delay.
            loop.interrupt()
            self._overlaps += 1
        resumed = self._strokes > 0 and self._lift_s == -math.inf
        if self._origin_s is None:
            self._pass_time(loop, start_s)
        self._pass_time(loop, lift_s, _UNWATCHED_S)
        self._count(waiting)
        loop.now.waiting, self._lift_s, self._strokes = self._waiting, lift_s, self._strokes + 1
        success = None if success is None else bool(success)
        own = self._label if label is None or loop.now.practice else label
        self._kept.append(_Kept(self._block, own, self._strokes, checked, success, helped, resumed))
        stroke, _ = loop.measure(checked, success, "" if success is None else "success" if success else "failed")
        loop.hear(stroke)
        loop.step(loop.now.tick, self._waiting, 0)
        found = stroke.prediction
        if lift_s - start_s > _USUAL_S:
            self._warn(f"A stroke lasted over {_USUAL_S:g} s. Are the times in milliseconds? Give them in seconds.")
        if 3 * self._overlaps > len(self._kept):
            if self._overlaps >= _MANY_OVERLAPS:
                self._warn(_RESTARTS)
        elif not (found or loop.now.practice) and "delay" in stroke.features:
            self._warn(_UNSCORED[self._tracker.model.preset == "personal"])
        return found and Reading(found.p_stroke, found.p_state, loop.now.belief, *loop.decision, stroke.features)

    def advance(self, t_s: float, *, waiting: int | None = None) -> Status:
        """Say what time it is, best in every frame. A long silence raises the belief.

        Args:
            t_s: The time now, on the clock of the strokes.
            waiting: How many items wait. With 0 a silence does not count, since there is nothing to do.

        Returns:
            The `status` at that time.
        """
        loop = self._running()
        if not math.isfinite(t_s):
            raise InputError(f"The time must be a number of seconds, and is {t_s!r}.")
        self._count(waiting)
        self._pass_time(loop, t_s)
        return self.status

    def pause(self) -> None:
        """The time until the next stroke or `advance` is not the subject's, so that stroke has no delay."""
        self._running().interrupt()
        self._origin_s, self._lift_s = None, -math.inf

    @property
    def status(self) -> Status:
        """The belief and the help, also where no stroke was scored."""
        return Status(self._running().now.belief, *self._running().decision)

    def save(self, path: PathLike) -> None:
        """Write every stroke so far to the CSV file `path`, as a point table for `calibrate` and `replay`."""
        rows = (
            (self._subject, kept.block, kept.label, kept.number, *point, kept.success, kept.assisted, kept.resumed)
            for kept in self._kept
            for point in kept.points
        )
        write_table(Path(path), _COLUMNS, rows)

    def _warn(self, message: str) -> None:
        """Not an error, which would end the subject's session."""
        if message not in self.warnings:
            self.warnings.append(message)
            warnings.warn(message, stacklevel=3)

    def _running(self) -> AdaptiveLoop:
        if self._loop is None:
            self.begin_block()
        assert self._loop is not None
        return self._loop

    def _count(self, waiting: int | None) -> None:
        if waiting is not None and not 0 <= waiting < 10**9:
            raise InputError(f"waiting counts the items that wait, from 0; {waiting!r} will not do.")
        self._waiting = self._waiting if waiting is None else int(waiting)

    def _pass_time(self, loop: AdaptiveLoop, t_s: float, counted_s: float = _LONGEST_S) -> None:
        if self._origin_s is None:
            self._origin_s = t_s - loop.now.time_s
        passed = max(0, ticks(t_s - self._origin_s) - loop.now.tick)
        loop.step(loop.now.tick + passed, self._waiting, min(passed, ticks(counted_s)))


def _part(kind: PartKind[Made], named: Named) -> Part:
    settings: dict[str, object] = {"name": named} if isinstance(named, str) else dict(named)
    return kind.find(str(settings.pop("name", "")), settings, None)


def _checked(points: Iterable[Sequence[float]]) -> list[Point]:
    try:
        checked = [(float(t), float(x), float(y)) for t, x, y in points]
    except (TypeError, ValueError):
        raise InputError("A stroke is a list of points, each of three numbers: seconds, x and y.") from None
    if not checked or not math.hypot(*chain.from_iterable(checked)) < _FARTHEST:
        raise InputError("A stroke needs at least one point, and its times and positions must be finite numbers.")
    if not -_STEP_BACK_S <= checked[-1][0] - checked[0][0] <= _LONGEST_S:
        raise InputError(
            f"This stroke lasts {checked[-1][0] - checked[0][0]:g} s. Give its points in order, in seconds."
        )
    return checked
