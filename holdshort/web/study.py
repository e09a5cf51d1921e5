"""The study's folder as the console sees it. Every path that the page names passes through here."""

import itertools
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pydantic import Field, ValidationError

import holdshort
from game.recording.lock import is_being_written
from game.recording.manifest import read_manifest
from game.recording.recording import is_recording
from holdshort.commands.roster import Roster
from holdshort.study.decisions import kind_in
from holdshort.study.folder import SCRATCH, protocols_in, recordings_in
from holdshort.web.jobs import Jobs
from holdshort.web.watch import Watch
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema
from holdshort_base.storage import write_text

RECORDINGS, REHEARSAL, MODELS, RESULTS = "recordings", "rehearsal", "models", "results"


class Choices(Schema):
    """What the command line is given as flags each time, and the console remembers."""

    protocol: str | None = None
    blind: bool = False
    display: int = Field(default=1, ge=1)
    windowed: bool = False
    bvp: str | None = None
    eda: str | None = None
    eda_unit: str | None = None
    network: bool = False
    markers: bool = False

    @property
    def sensed(self) -> bool:
        return bool(self.bvp or self.eda)

    @property
    def equipment(self) -> dict[str, object]:
        """The arguments that `play` and `doctor` share."""
        return self.model_dump(exclude={"protocol", "blind", "markers"})


class Study:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.jobs = Jobs(self.folder)
        self.watch = Watch(self.folder, lambda: [live] if (live := self.running()) else self._unrehearsed())
        self.turn = threading.RLock()  # Of requests that read and then write.
        self.edits: list[dict[Path, tuple[bytes | None, bytes]]] = []  # Each file before and after, for undoing.
        self._reading = threading.Lock()

    def inside(self, name: str) -> Path:
        try:
            if (path := (self.folder / name).resolve()).is_relative_to(self.folder):
                return path
        except (ValueError, RuntimeError):  # A character that no path can hold, or a loop of links.
            pass
        raise InputError(f"{name[:200]}: this is outside the study's folder, and the console stays inside it.")

    def name_of(self, path: str | Path) -> str:
        return Path(path).relative_to(self.folder).as_posix()

    def unused(self, stem: str, suffix: str = "") -> str:
        """A numbered name that nothing has yet, so that no earlier work is replaced."""
        names = (f"{stem}-{number}{suffix}" for number in itertools.count(1))
        return next(name for name in names if not self.inside(name).exists())

    def stamp(self, *patterns: str) -> int:
        """It changes when one of these files does, unless that holds decisions. An editor's own files come and go."""
        stamp = 0
        for path in (path for pattern in patterns for path in self.folder.glob(pattern)):
            with suppress(OSError):
                stamp += 0 if path.name.startswith(".") or kind_in(path) else path.stat().st_mtime_ns
        return stamp

    def protocols(self) -> dict[str, Path]:
        return {path.stem: path for path in protocols_in(self.folder)}

    def protocol(self, name: str) -> Path:
        if name not in (found := self.protocols()):
            raise InputError(f"There is no protocol {name[:200]!r} in {self.folder}. Choose one in Set up.")
        return self.inside(self.name_of(found[name]))

    def recording(self, name: str) -> Path:
        if not is_recording(path := self.inside(name)):
            raise InputError(f"{path}: there is no recording here.")
        return path

    def roster(self) -> Roster:
        """With each recording named from the study's folder."""
        if not self.folder.exists():
            return {"ok": True, "sessions": [], "warnings": []}
        with self._reading:  # What one request has read, the next finds remembered.
            found = holdshort.roster(self.folder, blind=self.choices.blind, jobs=1)
        for row in found["sessions"]:
            row["recording"] = self.name_of(row["recording"])
        return found

    def running(self) -> Path | None:
        """The recording that a game is writing, whoever started that game."""
        return next(filter(is_being_written, self._unrehearsed()), None)

    def last_protocol(self) -> str | None:
        with suppress(InputError, OSError, ValueError):
            return read_manifest(max(self._unrehearsed(), key=lambda path: path.stat().st_mtime)).plan.protocol
        return None

    def require_screen(self) -> None:
        if self.jobs.running("play") or self.running():
            raise InputError("A session is running. Wait for its end, or end it in Live.")
        if self.jobs.running("trial"):
            raise InputError("The protocol is being tried. End that first, with Ctrl+Q in its window.")
        if self.jobs.running("doctor"):
            raise InputError("The equipment is being checked. Wait until that has finished.")

    @property
    def choices(self) -> Choices:
        try:
            return Choices.model_validate_json(self.inside(f"{SCRATCH}/console.json").read_bytes())
        except (FileNotFoundError, ValidationError):
            return Choices()

    def choose(self, changes: dict[str, object]) -> Choices:
        with self.turn:
            choices = Choices.model_validate(self.choices.model_dump() | changes)
            write_text(self.inside(f"{SCRATCH}/console.json"), choices.model_dump_json(indent=1))
        return choices

    def _unrehearsed(self) -> Iterator[Path]:
        apart = self.folder / REHEARSAL
        return (path for path in recordings_in(self.folder) if not path.is_relative_to(apart))
