"""Seeking in one recording, for the page."""

import threading
from functools import lru_cache
from pathlib import Path
from typing import TypedDict

from adaptation.policy import CONTROLLED, STEP_NAMES
from adaptation.ticks import TICK_HZ
from game.recording.manifest import EVENTS
from game.recording.recording import Played, Recording
from game.replay import Playhead
from holdshort.web.jobs import Started
from holdshort.web.scene import Scene, scene_of
from holdshort.web.study import Study

_turn = threading.Lock()  # A playhead stands at one place at a time.


class PlayedBlock(TypedDict):
    name: str
    label: str | None
    span_s: tuple[float, float]
    levels: list[tuple[float, str | None]]


class Helped(TypedDict):
    step: int
    name: str
    span_s: tuple[float, float]


class Timeline(TypedDict):
    """Times are in seconds of the session."""

    subject: str
    simulated: bool
    seconds: float
    blocks: list[PlayedBlock]
    beliefs: list[tuple[float, float]]
    threshold: float | None
    help: list[Helped]
    paces: list[tuple[float, float]]
    scheduled: bool  # Whether help came by a schedule, and so not by the belief.
    controlled: bool  # Whether the subject had the last word on it.


def timeline(study: Study, recording: str) -> Timeline:
    with _turn:
        opened, playhead = _open(study, recording)
    return {
        "subject": opened.manifest.subject,
        "simulated": opened.manifest.simulated,
        "seconds": playhead.length / TICK_HZ,
        "blocks": [
            {"name": played.block.name, "label": played.block.label, "span_s": played.span_s, "levels": _levels(played)}
            for played in opened.attempts
            if played.block.kind not in ("countdown", "end")
        ],
        "beliefs": [(round(tick / TICK_HZ, 2), round(belief, 3)) for tick, belief in playhead.beliefs],
        "threshold": opened.thresholds[0] if opened.thresholds else None,
        "help": [span for played in opened.attempts for span in _help(played)],
        "paces": [(event["tick"] / TICK_HZ, event["pace"]) for event in opened.events("pace")],
        "scheduled": opened.manifest.plan.assist not in ("adaptive", *CONTROLLED),
        "controlled": opened.manifest.plan.assist in CONTROLLED,
    }


def frame(study: Study, recording: str, at_s: float) -> Scene:
    with _turn:
        playhead = _open(study, recording)[1]
        return scene_of(playhead.seek(round(min(max(at_s * TICK_HZ, 0), playhead.length))))


def explain(study: Study, recording: str) -> Started:
    inputs = study.name_of(study.recording(recording))
    return study.jobs.start("explain", "explain", {"inputs": inputs}, {"recording": recording}, ["predictions"])


def _open(study: Study, name: str) -> tuple[Recording, Playhead]:
    folder = study.recording(name)
    return _opened(folder, (folder / EVENTS).stat().st_size)


@lru_cache(maxsize=2)
def _opened(folder: Path, _size: int) -> tuple[Recording, Playhead]:
    recording = Recording(folder)
    return recording, Playhead(recording)


def _levels(played: Played) -> list[tuple[float, str | None]]:
    """When each level of a block began."""
    block = played.block
    if block.label != "mixed":
        return [(played.span_s[0], block.label)]
    changes = [(event["tick"] / TICK_HZ, event["label"]) for event in played.of("level")]
    return [(played.span_s[0], block.phases[0].level.stroke_label), *changes]


def _help(played: Played) -> list[Helped]:
    changes = played.of("help")
    ends = [*(event["tick"] for event in changes[1:]), played.end_tick]
    return [
        {"step": event["step"], "name": STEP_NAMES[event["step"]], "span_s": (event["tick"] / TICK_HZ, end / TICK_HZ)}
        for event, end in zip(changes, ends, strict=False)
        if event["step"]
    ]
