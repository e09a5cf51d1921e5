"""How far each subject of a study has got. A recording is read once, and remembered until it changes."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from game.recording.lock import is_being_written
from game.recording.recording import Recording, is_recording
from holdshort.parallel import run_all
from holdshort.study.flags import flags_of
from holdshort.version import __version__
from holdshort_base.errors import InputError, in_words
from holdshort_base.schema import Schema
from holdshort_base.storage import write_bytes

SCRATCH = ".holdshort"  # What Holdshort keeps for itself in a study. Deleting it loses no data.
_DEEPEST = 4


class Session(Schema):
    """What a recording says of itself."""

    status: Literal["running", "complete", "unfinished", "declined", "damaged"]
    subject: str | None = None
    protocol: str | None = None
    condition: str | None = None
    order: int | None = None
    simulated: bool = False
    started_unix_s: float | None = None
    block: str | None = None  # Where it stands.
    blocks_done: int = 0
    blocks: int = 0
    games: tuple[str, ...] = ()
    note: str = ""
    flags: tuple[str, ...] = ()


_Memory = dict[str, tuple[str, Session]]  # By folder: the stamp of its files, and what they said.
_MEMORY = TypeAdapter(_Memory)


def recordings_under(folder: Path, depth: int = _DEEPEST) -> Iterator[Path]:
    """Cheap enough to ask every second: it enters no recording, hidden folder or link."""
    if is_recording(folder):
        yield folder
    elif depth:
        with suppress(OSError), os.scandir(folder) as entries:
            names = [entry.name for entry in entries if entry.is_dir(follow_symlinks=False)]
            for name in sorted(name for name in names if not name.startswith(".")):
                yield from recordings_under(folder / name, depth - 1)


def sessions_under(folder: Path, jobs: int) -> dict[Path, Session]:
    file, stamps = folder / SCRATCH / "roster.json", {path: _stamp(path) for path in recordings_under(folder)}
    names = {path: path.relative_to(folder).as_posix() for path in stamps}
    try:
        before = _MEMORY.validate_json(file.read_bytes())
    except (OSError, ValidationError):
        before = {}
    found = {path: seen[1] for path, name in names.items() if (seen := before.get(name)) and seen[0] == stamps[path]}
    unread = [path for path in stamps if path not in found]
    found |= zip(unread, run_all(_read, [(path,) for path in unread], "Reading recordings", jobs), strict=True)
    # A game can die, and a file that could not be read can come back, without any change to the stamp.
    after = {names[p]: (stamps[p], found[p]) for p in stamps if found[p].status not in ("running", "damaged")}
    if after != before and not is_recording(folder):
        with suppress(InputError, ValueError):  # In a read-only folder it is merely slower.
            write_bytes(file, _MEMORY.dump_json(after))
    return {path: found[path] for path in stamps}


def _stamp(folder: Path) -> str:
    parts = [__version__]
    with suppress(OSError), os.scandir(folder) as entries:
        parts += sorted(f"{e.name} {e.stat().st_size} {e.stat().st_mtime_ns}" for e in entries if e.name[0] != ".")
    return ",".join(parts)


def _read(folder: Path) -> Session:
    running, known = is_being_written(folder), dict[str, Any]()
    try:
        recording = Recording(folder)
        manifest, plan = recording.manifest, recording.manifest.plan
        known |= {"subject": manifest.subject, "simulated": manifest.simulated, "note": manifest.note}
        known |= {"protocol": plan.protocol, "condition": plan.condition, "order": manifest.position + 1}
        runs, index = recording.events("run"), recording.attempts[-1].index if recording.attempts else 0
        counted = [block.kind not in ("countdown", "end") for block in plan.blocks]
        ending = "complete" if recording.complete else "declined" if recording.declined else "unfinished"
        return Session(
            status="running" if running else ending,  # type: ignore[arg-type]
            started_unix_s=runs[0]["unix_s"] if runs else None,
            block=plan.blocks[index].name,
            blocks_done=sum(counted[:index]),
            blocks=sum(counted),
            games=tuple(block.name for block in plan.games),
            flags=tuple(map(str, flags_of(recording))),
            **known,
        )
    except (InputError, OSError) as error:
        return Session(status="damaged", flags=(in_words(error),), **known)
