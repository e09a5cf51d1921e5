"""Pausing, continuing and ending a running session."""

from pathlib import Path
from typing import Literal, TypedDict

from game.recording.lock import is_being_written
from game.recording.manifest import read_manifest
from holdshort.files.arguments import PathLike, choice
from holdshort.lab.remote import COMMANDS, request
from holdshort.study.folder import recordings_in
from holdshort_base.errors import InputError


class Controlled(TypedDict):
    recording: str
    subject: str
    action: str
    tick: int


def control(action: str, folder: PathLike = "recordings") -> Controlled:
    """Pause, continue or end a running session. The game records this as an input.

    Args:
        action: `pause`, `continue` or `end`.
        folder: The session's recording, or a folder that holds it.

    Returns:
        recording, subject: The session that was running.
        action: What was done.
        tick: When the game took it, in sixtieths of a second from the session's start.
    """
    action = choice(action, Literal["pause", "continue", "end"], "The action")
    held = {path: read_manifest(path) for path in recordings_in(Path(folder)) if is_being_written(path)}
    running = [path for path, manifest in held.items() if not manifest.simulated]
    if not running:
        raise InputError(f"{folder}: no session is running here. Give the folder that `play` records in.")
    if len(running) > 1:
        raise InputError(f"Several sessions are running: {', '.join(map(str, running))}. Name one.")
    tick = request(running[0], COMMANDS[action])
    return {"recording": str(running[0]), "subject": held[running[0]].subject, "action": action, "tick": tick}
