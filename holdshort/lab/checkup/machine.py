"""Checks of the screen, touch, sound and disk."""

import shutil
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from game.inputs import MOUSE, Pointer
from game.recording.log import DROPPED_MS
from game.ui.sound import Tone
from game.ui.trial import run_trial
from game.ui.window import WindowSettings, open_window, start_video
from holdshort.lab.checkup.finding import Finding
from holdshort_base.errors import InputError
from holdshort_base.storage import require_writable
from levels.resolve import resolve

_LEAST_TOUCH_HZ, _STILL_S = 50, 0.1
_LEAST_MB, _AMPLE_MB = 200, 2000  # An hour with a 2048 Hz sensor takes about 150 MB.
_UNASKED = Finding("touch", "skipped", "no drawing was asked for", "Run it again without --draw 0.")
_NO_TOUCH = (
    "If you did draw there, the touches went to another display: with several, Windows may send them to the primary "
    "one. Open Tablet PC Settings in the Control Panel, choose Setup, and touch the subject's screen when it asks; "
    "or run `multidigimon -touch` as an administrator. On Linux, use `xinput map-to-output`. Check the screen's USB "
    "cable too."
)


def check_screen(settings: WindowSettings, drawing_s: float) -> list[Finding]:
    try:
        desktops = start_video()
        with open_window(settings, "Holdshort doctor") as facts:
            trial = run_trial(resolve("demo"), drawing_s)
    except InputError as error:
        return [Finding("display", "problem", "no window could be opened", str(error))]
    listed = ", ".join(f"{number}: {w}x{h}" for number, (w, h) in enumerate(desktops, 1))
    display = Finding("display", "ok", f"{listed}; tried {settings.display}", "", {**facts, "displays": desktops})
    if facts["driver"] == "dummy":
        display = display._replace(status="problem", remedy="SDL_VIDEODRIVER is dummy, so nothing is shown. Unset it.")
    elif facts["desktop"][0] < 1280:
        display = display._replace(status="warning", remedy="Targets will be small. Use 1280x800 or more.")
    return [
        display,
        judge_frames(trial.frames_s),
        judge_touch(trial.strokes) if trial.strokes or drawing_s > 0 else _UNASKED,
    ]


def judge_frames(frames_s: Sequence[float]) -> Finding:
    intervals_ms = 1000 * np.diff(frames_s[1:])  # The first frame makes the pictures.
    remedy = "Close other programs, plug in the power, and turn off power saving."
    if not len(intervals_ms):
        return Finding("frames", "problem", "hardly a frame was shown", remedy)
    median_ms, worst_ms = float(np.median(intervals_ms)), float(intervals_ms.max())
    dropped = float(np.mean(intervals_ms > DROPPED_MS))
    detail = f"median interval {median_ms:.1f} ms, longest {worst_ms:.1f} ms, {dropped:.1%} dropped"
    figures = {"median_ms": median_ms, "longest_ms": worst_ms, "dropped": dropped}
    if dropped > 0.02:
        return Finding("frames", "problem" if dropped > 0.25 else "warning", detail, remedy, figures)
    return Finding("frames", "ok", detail, "", figures)


def judge_touch(strokes: Sequence[Sequence[Pointer]]) -> Finding:
    if not strokes:
        return Finding("touch", "warning", "no touch arrived on the subject's screen", _NO_TOUCH)
    gaps_s = np.concatenate([np.diff([s.t for s in stroke if s.action == "move"]) for stroke in strokes])
    gaps_s = gaps_s[gaps_s < _STILL_S]  # A resting finger sends nothing.
    if len(gaps_s) < 10 or not gaps_s.sum():
        remedy = "Draw for longer. If this stays, the panel sends only down and up: install its maker's touch driver."
        return Finding("touch", "problem", "touches arrive, but hardly any movement", remedy)
    rate_hz, by_mouse = (len(gaps_s) / float(gaps_s.sum()), all(stroke[0].contact == MOUSE for stroke in strokes))
    detail, figures = (
        f"{rate_hz:.0f} samples a second, from {'a mouse' if by_mouse else 'a finger'}",
        {"rate_hz": rate_hz},
    )
    if rate_hz < _LEAST_TOUCH_HZ:
        remedy = "Energy will come out low. Use a panel of 60 Hz or more, and the same one for every subject."
        return Finding("touch", "warning", detail, remedy, figures)
    return Finding("touch", "ok", detail, "", figures)


def check_sound() -> Finding:
    tone = Tone()
    if tone.problem:
        remedy = "The warning tone is part of the method. Connect speakers, and make them the default output."
        return Finding("sound", "problem", tone.problem, remedy)
    tone.play()
    time.sleep(0.4)
    return Finding("sound", "ok", f"played the warning tone ({tone.device}); if you did not hear it, raise the volume")


def check_disk(out: Path) -> Finding:
    place = next(path for path in (out.absolute(), *out.absolute().parents) if path.exists())
    try:
        require_writable(place)
        free_mb = shutil.disk_usage(place).free / 1e6
    except OSError as error:
        return Finding(
            "disk", "problem", f"{place} cannot be written ({error.strerror})", "Choose another folder with --out."
        )
    found = Finding("disk", "ok", f"{free_mb:,.0f} MB free in {place}", "", {"free_mb": free_mb})
    if free_mb < _AMPLE_MB:
        remedy = "Make room, or choose another disk with --out."
        return found._replace(status="problem" if free_mb < _LEAST_MB else "warning", remedy=remedy)
    return found
