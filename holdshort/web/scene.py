"""One moment of a session, as the pages draw it."""

from collections.abc import Sequence
from itertools import groupby
from typing import TypedDict

import numpy as np

from adaptation.physiology.live import LivePhysiology
from adaptation.policy import STEP_NAMES
from adaptation.ticks import TICK_HZ
from game.playing import Game
from game.session import Session
from game.ui import theme
from game.view import CORNER_CENTRES, Box, Field, Page
from levels.language import PALETTES
from levels.traffic import Position

_TRACE_S = {"bvp": 8.0, "eda": 60.0}
_TRACE_POINTS = 400


class Airfield(TypedDict):
    """Places are in the game's logical pixels."""

    radius: float
    size: float
    airports: list[tuple[Position, theme.Colour, str]]  # Place, ink and word.
    lights: list[tuple[Position, theme.Colour]]
    airplanes: list[tuple[Position, theme.Colour, bool, Position]]  # Place, ink, whether it is cued, and velocity.
    route: tuple[Position, Position] | None
    path: Sequence[Position]  # Of the stroke that is being drawn.
    panels: list[tuple[Box, str, bool]]  # Of the probes and the buttons for help: place, words, and whether it is lit.


class Scene(TypedDict):
    tick: int
    block: str
    label: str | None
    place: int  # Of this block among `places`, from 1.
    places: int
    block_s: float
    left_s: float | None
    field: Airfield | None
    page: list[str] | None
    assigned: int | None
    help: str
    belief: float | None
    threshold: float | None


class SensorTrace(TypedDict):
    signal: str
    quality: float | None
    reason: str | None
    seconds: float
    trace: list[list[float]]  # Seconds from now, and the value.
    simulated: bool
    lost: bool


def scene_of(session: Session) -> Scene:
    block, view, activity = session.block, session.view(), session.activity
    counted = [other.kind not in ("countdown", "end") for other in session.plan.blocks]
    return {
        "tick": session.tick,
        "block": block.name,
        "label": block.label,
        "place": min(sum(counted), 1 + sum(counted[: session.index])),
        "places": sum(counted),
        "block_s": block.ticks / TICK_HZ,
        "left_s": (block.ticks - activity.tick) / TICK_HZ if block.ticks else None,
        "field": _field(session, view) if isinstance(view, Field) else None,
        "page": _words(view) if isinstance(view, Page) else None,
        "assigned": activity.airfield.assigned if isinstance(activity, Game) else None,
        "help": STEP_NAMES[activity.airfield.help_step if isinstance(activity, Game) else 0],
        "belief": session.belief,
        "threshold": activity.loop.now.on if isinstance(activity, Game) and session.belief is not None else None,
    }


def trace_of(physiology: LivePhysiology, signal: str, now_s: float, *, simulated: bool, lost: bool) -> SensorTrace:
    quality, reason = physiology.quality(signal, now_s)
    t_s, values = physiology.trace(signal, now_s, _TRACE_S[signal])
    trace = np.column_stack([t_s - now_s, values])[:: 1 + len(t_s) // _TRACE_POINTS]
    return {
        "signal": signal,
        "quality": quality,
        "reason": reason,
        "seconds": _TRACE_S[signal],
        "trace": trace[np.isfinite(trace).all(axis=1)].tolist(),
        "simulated": simulated,
        "lost": lost,
    }


def _words(page: Page) -> list[str]:
    """Its paragraphs. Long text comes as lines, which run on here."""
    runs = groupby(page.labels, key=lambda label: label.style if label.style == "line" else label)
    shown = [f"[{page.showing.media.name}]"] if page.showing else []
    return [" ".join(label.text for label in labels) for _, labels in runs] + shown


def _field(session: Session, view: Field) -> Airfield:
    text, signs, game = session.plan.text, view.signs, session.activity
    return {
        "radius": view.level.airplanes.radius_px,
        "size": view.level.airports.size_px,
        "airports": [
            (at, theme.ink(view.palette, ink), text["white" if word is None else PALETTES[view.palette][word]])
            for at, ink, word in zip(view.airports, signs.inks, signs.words, strict=True)
        ],
        "lights": [(CORNER_CENTRES[corner], theme.ink(view.palette, colour)) for corner, colour in signs.indicators],
        "airplanes": [
            (a.at, theme.ASSIGNED if a.assigned else theme.ink(view.palette, a.colour), a.cued, a.velocity)
            for a in view.airplanes
        ],
        "route": view.route,
        "path": game.path if isinstance(game, Game) else (),
        "panels": [
            (box, text, lit)
            for panel in view.panels or ()
            for box, text, lit in (
                *([(panel.box, "", False)] if panel.style == "card" else []),
                *((label.box, label.text, False) for label in panel.labels),
                *((button.box, button.text, button.selected) for button in panel.buttons),
            )
        ],
    }
