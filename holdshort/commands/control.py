"""Pausing, continuing and ending a running session."""

from pathlib import Path
from typing import Any, Literal

from game.recording.lock import is_being_written
from game.recording.manifest import read_manifest
from holdshort.files.arguments import PathLike, choice
from holdshort.lab.remote import COMMANDS, request
from holdshort.lab.subjects import recordings_under
from holdshort_base.errors import InputError


def control(action: str, folder: PathLike = "recordings") -> dict[str, Any]:
    """`pause`, `continue` or `end` the session that is being recorded in or under `folder`. It is a recorded input."""
    action = choice(action, Literal["pause", "continue", "end"], "The action")
    held = {path: read_manifest(path) for path in recordings_under(Path(folder)) if is_being_written(path)}
    running = [path for path, manifest in held.items() if not manifest.simulated]
    if not running:
        raise InputError(f"{folder}: no session is running here. Give the folder that `play` records in.")
    if len(running) > 1:
        raise InputError(f"Several sessions are running: {', '.join(map(str, running))}. Name one.")
    tick = request(running[0], COMMANDS[action])
    return {"recording": str(running[0]), "subject": held[running[0]].subject, "action": action, "tick": tick}
