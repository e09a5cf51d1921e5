"""A trial of the subject's screen: frames are timed while the experimenter draws on it."""

import math
import time
from dataclasses import dataclass, field

import pygame

from adaptation.ticks import TICK_HZ
from game.inputs import Pointer
from game.ui.live import POLL_S
from game.ui.painting.painter import Painter
from game.ui.touch import Touch
from game.ui.window import present, window_surface
from game.view import Box, Figure, Label, Page
from levels.plan import Plan

_LEAST_S, _ENOUGH_DRAWN_S = 3.0, 3.0


@dataclass
class Trial:
    frames_s: list[float] = field(default_factory=list)  # When each frame was shown.
    strokes: list[list[Pointer]] = field(default_factory=list)

    @property
    def drawn_s(self) -> float:
        return sum(stroke[-1].t - stroke[0].t for stroke in self.strokes)


def run_trial(plan: Plan, drawing_s: float) -> Trial:
    """Paced as the game is. It waits up to `drawing_s` for the drawing."""
    trial, touch, painter = Trial(), Touch(), Painter(window_surface(), plan)
    start_s, due_s, now_s = time.perf_counter(), 0.0, 0.0
    by_contact: dict[int, list[Pointer]] = {}
    while now_s < _LEAST_S or (now_s < drawing_s and trial.drawn_s < _ENOUGH_DRAWN_S):
        events, now_s = pygame.event.get(), time.perf_counter() - start_s
        for event in events:
            if event.type == pygame.QUIT or (event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE):
                drawing_s = 0
            elif sample := touch.translate(event, now_s, window_surface().get_size()):
                if sample.action == "down":
                    by_contact[sample.contact] = []
                    trial.strokes.append(by_contact[sample.contact])
                by_contact[sample.contact].append(sample)
        if now_s < due_s:
            time.sleep(POLL_S)
            continue
        due_s = (math.floor(now_s * TICK_HZ) + 1) / TICK_HZ
        trail = [[(sample.x, sample.y) for sample in stroke[-60:]] for stroke in trial.strokes[-1:]]
        present(painter.draw(_page(now_s, drawing_s > 0), trail))
        trial.frames_s.append(time.perf_counter() - start_s)
    return trial


def _page(now_s: float, drawing: bool) -> Page:
    task = (
        "Draw large circles with one finger, without lifting it. Escape skips this."
        if drawing
        else "Timing the frames."
    )
    labels = (Label("Screen check", Box(160, 96, 1600, 110), "title"), Label(task, Box(210, 210, 1500, 120)))
    airplanes = tuple(Figure("airplane", (60 + (90 * index + 60 * now_s) % 1800, 980.0)) for index in range(20))
    return Page("trial", "standard", labels, (), airplanes)
