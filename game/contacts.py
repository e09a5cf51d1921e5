"""Deciding which contact with the screen is a stroke, before anything is measured. One stroke counts at a time."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from adaptation.metrics import Point
from adaptation.ticks import ticks
from game.inputs import Device, Pointer, device_of
from levels.airfield.airfield import Airfield, Verdict
from levels.events import Event
from levels.plan import ContactSettings
from levels.traffic import Airplane, Position, distance

_STALLED_S = 1.5  # A stroke that stands still this long yields to a new one: its lift may have been lost.
_BRUSH_S, _TAP_S = 0.5, 2.0  # A contact that goes nowhere is a palm after this long: on nothing, and on an airplane.
_BOUNCE_PX, _FASTEST_PX_S = 80.0, 3000.0  # How far from where it was lost a finger may come back.
_FINGERS_S = 30.0  # With no finger's stroke for this long, the mouse may play: the panel may have failed.


@dataclass
class Hands:
    """What the subject has played with, over the whole session."""

    strokes: Counter[Device] = field(default_factory=Counter)
    last_finger_s: float = -1e9

    def use_fingers(self, t_s: float) -> bool:
        return self.strokes["finger"] > self.strokes["mouse"] and t_s - self.last_finger_s < _FINGERS_S


@dataclass
class Contact:
    numbers: list[int]  # Its own, then those under which it came back after a bounce.
    points: list[Point]
    airplane: Airplane | None  # What it landed on.
    anchor: Point  # Where and when it last got anywhere.
    travelled: bool
    help_step: int
    stray: str | None = None  # Its kind, once it can no longer be a stroke.
    beside: bool = False  # Whether it has lain there through another's stroke.

    @property
    def at(self) -> Position:
        return self.points[-1][1:]

    @property
    def device(self) -> Device:
        return device_of(self.numbers[0])

    def has_rested(self) -> bool:
        """Before its last sample. On an airplane that may be thought, unless another stroke was made meanwhile."""
        if self.airplane:
            return self.beside and self.age_s(self.points[-1][0]) > _TAP_S
        return self.age_s(self.points[-2][0]) > _STALLED_S

    def age_s(self, t_s: float) -> float:
        return t_s - self.points[0][0]


@dataclass
class _Lifted:
    contact: Contact
    tick: int
    verdict: Verdict | None  # None once it has been settled.
    label: str


class Contacts:
    """`on_stroke` is given each stroke, its verdict and its level's label. Any other contact is logged by its kind."""

    def __init__(
        self,
        settings: ContactSettings,
        airfield: Airfield,
        hands: Hands,
        log: list[Event],
        on_stroke: Callable[[Contact, Verdict, str], None],
    ) -> None:
        self._settings, self._airfield, self._hands, self._log = settings, airfield, hands, log
        self._on_stroke, self._still_px_squared = on_stroke, settings.still_px * settings.still_px
        self.steering: Contact | None = None
        self.lifted: _Lifted | None = None  # The last to lift, for as long as it may come back.
        self._others: dict[int, Contact] = {}

    @property
    def busy(self) -> bool:
        """Whether a stroke is under way."""
        steering = self.steering
        return bool(self._airfield.held or (steering and steering.travelled and not steering.stray))

    def claims(self, sample: Pointer) -> bool:
        """Whether a new contact presses nothing, wherever it lands: it is a stroke's bounce, or another's mouse."""
        _, number, t, x, y = sample
        new = Contact([number], [(t, x, y)], None, (t, x, y), False, 0)
        return self._is_anothers_mouse(new) or self._came_back(new) is not None

    def down(self, sample: Pointer, on_button: bool) -> bool:
        """Returns whether it pressed the button that it is on."""
        _, number, t, x, y = sample
        airplane, steering = self._airfield.airplane_at((x, y)), self.steering
        new = Contact([number], [(t, x, y)], airplane, (t, x, y), not self._settings.still_px, self._airfield.help_step)
        if number in self._others:
            self._count(self._others.pop(number))
        if self._is_anothers_mouse(new):
            new.stray = "mouse"
        elif self._bounces(new):
            return False
        elif not steering or number == steering.numbers[-1] or (airplane and self._yields(steering, new, _TAP_S)):
            self.settle()
            self._displace(number)
            if on_button and not airplane:
                return True
            self._steer(new)
            return False
        elif on_button and not (airplane or steering.travelled):
            return True
        if self._settings.strays:
            self._others[number] = new
        return False

    def move(self, sample: Pointer) -> None:
        """A sample of a contact that is down, which may be its lift."""
        action, number, t, x, y = sample
        steering = self.steering
        contact = steering if steering and steering.numbers[-1] == number else self._others.get(number)
        if contact is None:
            return
        contact.points.append((t, x, y))
        _, anchor_x, anchor_y = contact.anchor
        if (x - anchor_x) * (x - anchor_x) + (y - anchor_y) * (y - anchor_y) >= self._still_px_squared:
            if not contact.travelled and contact.has_rested():
                contact.stray = contact.stray or "palm"  # It slides as it is taken away.
            contact.anchor, contact.travelled = (t, x, y), True
            if contact is not steering and self._takes_over(contact):
                self.settle()
                self._displace(number)
                self._steer(self._others.pop(number))
        if contact is not self.steering:
            if action == "up":
                self._count(self._others.pop(number))
        elif action == "up":
            self._lift(contact)
        elif not contact.stray:
            self._airfield.drag((x, y))

    def forget_tap(self, sample: Pointer) -> bool:
        """Whether this sample ends a short touch that went nowhere. If so it leaves no trace, being another's."""
        action, number, t, x, y = sample
        contact = self.steering
        if action != "up" or not contact or contact.numbers != [number] or contact.travelled:
            return False
        if contact.age_s(t) > _BRUSH_S or distance(contact.anchor[1:], (x, y)) >= self._settings.still_px:
            return False
        self.steering = self._airfield.held = None
        return True

    def step(self) -> None:
        if self.lifted and self._airfield.tick - self.lifted.tick > ticks(self._settings.bounce_s):
            self.settle()

    def settle(self) -> None:
        """The last lift stands."""
        lifted, self.lifted = self.lifted, None
        if lifted and lifted.verdict:
            self._airfield.held = None
            self._finish(lifted.contact, lifted.verdict, lifted.label)

    def interrupt(self, cause: str) -> bool:
        """Let go of what is down. Returns whether that cut a stroke short."""
        self.settle()
        # A window that loses the focus still gets its touches.
        spared = "finger" if cause == "blur" and self._settings.fingers_first else None
        for number in [number for number, other in self._others.items() if other.device != spared]:
            self._count(self._others.pop(number))
        if not (steering := self.steering) or steering.device == spared:
            return False
        self.steering = self._airfield.held = None
        if self._kind(steering):
            self._count(steering)
            return False
        self._log.append({"type": "stroke_cancelled", "cause": cause})
        return True

    def _is_anothers_mouse(self, new: Contact) -> bool:
        if not (self._settings.fingers_first and new.device == "mouse"):
            return False
        steering, strokes = self.steering, self._hands.strokes
        beside = steering and steering.device == "finger" and strokes["finger"] >= strokes["mouse"]
        return bool(beside) or self._hands.use_fingers(new.anchor[0])

    def _came_back(self, new: Contact) -> _Lifted | None:
        """The last contact, if this is the same one, back after the panel lost it."""
        if not (lifted := self.lifted) or self.steering or lifted.contact.device != new.device:
            return None
        gap_s = new.anchor[0] - lifted.contact.points[-1][0]
        near = distance(lifted.contact.at, new.at) <= _BOUNCE_PX + _FASTEST_PX_S * gap_s
        return lifted if near and 0 <= gap_s <= self._settings.bounce_s else None

    def _bounces(self, new: Contact) -> bool:
        """Whether it is a bounce. If so it is taken care of."""
        if not (lifted := self._came_back(new)):
            return False
        contact, self.lifted = lifted.contact, None
        if lifted.verdict:
            self._count(new, "bounce")
            contact.numbers += new.numbers
            self.steering = contact
            self.move(Pointer("move", new.numbers[0], *new.anchor))
        else:  # Its airplane is already assigned, so the rest of it counts for nothing.
            new.stray, self._others[new.numbers[0]] = "bounce", new
        return True

    def _yields(self, steering: Contact, other: Contact, still_s: float) -> bool:
        """To a contact that has an airplane. A palm, or a lift that never came, must not lock the player out."""
        t_s = other.points[-1][0]
        if self._airfield.held is None or steering.stray:
            return True
        if steering.device == "mouse" and other.device == "finger" and self._settings.fingers_first:
            return self._hands.strokes["finger"] >= self._hands.strokes["mouse"]
        return t_s - steering.anchor[0] > _STALLED_S if steering.travelled else steering.age_s(t_s) >= still_s

    def _takes_over(self, contact: Contact) -> bool:
        """Of contacts that lie still, the first to get anywhere is the stroke."""
        steering = self.steering
        if contact.stray or (steering and contact.device == "mouse" and self._is_anothers_mouse(contact)):
            return False
        if contact.airplane in self._airfield.waiting:
            return not steering or self._yields(steering, contact, 0.0)
        if contact.beside or not steering:
            return not contact.beside
        return not steering.travelled and (not steering.airplane or steering.age_s(contact.anchor[0]) > _TAP_S)

    def _displace(self, number: int) -> None:
        steering, self.steering = self.steering, None
        if steering is None:
            return
        self._airfield.held = None
        if steering.travelled and (steering.airplane or not self._settings.strays):
            self._log.append({"type": "stroke_cancelled", "cause": "replaced"})
        elif steering.numbers[-1] == number:
            self._count(steering)
        else:
            steering.stray = steering.stray or ("palm" if steering.travelled else None)
            self._others[steering.numbers[-1]] = steering

    def _steer(self, contact: Contact) -> None:
        self.steering, contact.help_step = contact, self._airfield.help_step
        self._airfield.hold(contact.airplane if contact.airplane in self._airfield.waiting else None)

    def _lift(self, contact: Contact) -> None:
        """A stroke is judged by the screen as it is now. But one that failed may yet prove to be a bounce."""
        airfield, self.steering = self._airfield, None
        label, stray = airfield.level.stroke_label, self._kind(contact)
        verdict = Verdict("no_airplane") if stray else airfield.lift(contact.at)
        if verdict.outcome == "assigned" or not self._settings.bounce_s:
            airfield.held = None
            self._finish(contact, verdict, label)
            self.lifted = _Lifted(contact, airfield.tick, None, label) if self._settings.bounce_s else None
        else:
            self.lifted = _Lifted(contact, airfield.tick, verdict, label)

    def _finish(self, contact: Contact, verdict: Verdict, label: str) -> None:
        if verdict.outcome != "assigned" and self._kind(contact):
            self._count(contact)
            return
        for other in self._others.values():
            other.beside = True
        self._hands.strokes[contact.device] += 1
        if contact.device == "finger":
            self._hands.last_finger_s = contact.points[-1][0]
        self._on_stroke(contact, verdict, label)

    def _kind(self, contact: Contact) -> str | None:
        """What the contact that steers is, if it is no stroke. A tap on an airplane is one."""
        if contact.stray or contact.travelled:
            return contact.stray
        seconds = contact.age_s(contact.points[-1][0])
        if contact.airplane and (seconds <= _TAP_S or self._airfield.airport_at(contact.at) is not None):
            return "palm" if contact.beside else None
        return "brush" if seconds <= _BRUSH_S else "palm"

    def _count(self, contact: Contact, kind: str | None = None) -> None:
        (down_s, x, y), up_s = contact.points[0], contact.points[-1][0]
        kind = kind or contact.stray or ("brush" if up_s - down_s <= _BRUSH_S else "palm")
        number = contact.numbers[0]
        self._log.append(
            {"type": "contact", "kind": kind, "contact": number, "t_down": down_s, "t_up": up_s, "x": x, "y": y}
        )
