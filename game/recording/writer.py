"""Writing a recording. In a live game a thread does it, so that a slow disk never holds up a frame."""

import json
import shutil
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack
from io import FileIO
from pathlib import Path
from typing import BinaryIO, Self, cast

import numpy as np

from adaptation.ticks import TICK_HZ
from classifiers.models.model import Model
from game.inputs import Control, Input, Key, Pointer, Samples
from game.recording.lock import lock
from game.recording.manifest import DESIGN, EVENTS, MANIFEST, MODEL, Manifest, new_folder, samples_path
from holdshort_base.errors import InputError
from holdshort_base.storage import sync_to_disk, write_text
from levels.events import Event

_FLUSH_S, _SYNC_S = 0.1, 0.5
_BATCH = 5000
_EVENT_BYTES_PER_S = 8000
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def needed_bytes(manifest: Manifest) -> int:
    """A generous estimate: twice the timed blocks, and ten minutes for the pages."""
    seconds = 2 * sum(block.ticks for block in manifest.plan.blocks) / TICK_HZ + 600
    return int(seconds * (_EVENT_BYTES_PER_S + sum(16 * sensor.rate_hz for sensor in manifest.sensors.values())))


def require_space(folder: Path, manifest: Manifest) -> None:
    free, needed = shutil.disk_usage(folder).free, needed_bytes(manifest)
    if free < needed:
        raise InputError(
            f"{folder}: the disk has {free / 1e6:.0f} MB free, and this session may need {needed / 1e6:.0f} MB. "
            "Make room, or choose another disk with --out."
        )


def create_folder(parent: Path, manifest: Manifest, model: Model | None, design: str | None = None) -> Path:
    try:
        parent.mkdir(parents=True, exist_ok=True)
        require_space(parent, manifest)
        folder = new_folder(
            parent, manifest.subject, manifest.plan.protocol, manifest.site.number if manifest.site else 0
        )
        for path in (folder / EVENTS, *(samples_path(folder, signal) for signal in manifest.sensors)):
            path.touch()
    except OSError as error:
        raise InputError(
            f"{parent}: cannot record here ({error.strerror}). Choose another folder with --out."
        ) from None
    if model:
        write_text(folder / MODEL, model.to_json())
    if design:
        write_text(folder / DESIGN, design)
    write_text(folder / MANIFEST, manifest.model_dump_json(indent=1) + "\n")  # Last: it makes the folder a recording.
    return folder


class Recorder:
    """Appends to a recording. After a failed write, `error` is set and nothing more is written."""

    def __init__(self, folder: Path, signals: Sequence[str], *, live: bool, held: BinaryIO | None = None) -> None:
        self.folder = folder
        self.error: OSError | None = None
        self._open = ExitStack()
        self._open.enter_context(held or lock(folder))
        self._events = self._open.enter_context(FileIO(folder / EVENTS, "a"))
        self._samples = {name: self._open.enter_context(FileIO(samples_path(folder, name), "a")) for name in signals}
        self._pending: deque[tuple[int, Sequence[Input], Sequence[Event]]] = deque()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True) if live else None
        if self._thread:
            self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        if self._thread:
            self._thread.join()
        self._flush(sync=self._thread is not None)
        self._open.close()

    def write(self, tick: int, inputs: Sequence[Input], events: Sequence[Event]) -> None:
        if inputs or events:
            self._pending.append((tick, inputs, events))
            if not self._thread and len(self._pending) >= _BATCH:
                self._flush(sync=False)

    def note(self, tick: int, kind: str, **content: object) -> None:
        """Record something about the machine, which replay does not recompute."""
        self.write(tick, (), [cast(Event, {"tick": tick, "type": kind, **content})])

    def raise_if_failed(self) -> None:
        if self.error:
            raise InputError(
                f"{self.folder}: the recording could not be written ({self.error.strerror}), so the session was "
                "stopped. What came before is safe. Make room, then go on with `holdshort play --resume`."
            )

    def _run(self) -> None:
        synced = time.monotonic()
        while not self._closing.wait(_FLUSH_S):
            sync = time.monotonic() - synced >= _SYNC_S
            synced = time.monotonic() if sync else synced
            self._flush(sync)

    def _flush(self, sync: bool) -> None:
        lines: list[str] = []
        samples: dict[str, list[bytes]] = {name: [] for name in self._samples}
        for _ in range(len(self._pending)):
            tick, inputs, events = self._pending.popleft()
            for item in inputs:
                if isinstance(item, Pointer):
                    action, contact, t, x, y = item
                    fields = f'"action":"{action}","contact":{contact},"t":{t},"x":{x},"y":{y}'
                    lines.append(f'{{"tick":{tick},"type":"pointer",{fields}}}')
                elif isinstance(item, Control):
                    by = {"by": item.by} if item.by else {}
                    lines.append(_encode({"tick": tick, "type": "control", "command": item.command, **by}))
                elif isinstance(item, Key):
                    when = {} if item.t is None else {"t": item.t}
                    lines.append(_encode({"tick": tick, "type": "key", "text": item.text, **when}))
                elif isinstance(item, Samples):
                    samples[item.signal].append(np.column_stack([item.t_s, item.values]).astype("<f8").tobytes())
                    lines.append(
                        _encode({"tick": tick, "type": "samples", "signal": item.signal, "count": len(item.t_s)})
                    )
            lines.extend(map(_encode, events))
        if self.error:
            return
        try:
            # Samples first, so that the log never points at samples that are not there.
            for name, chunks in samples.items():
                _append(self._samples[name], b"".join(chunks), sync)
            _append(self._events, "".join(f"{line}\n" for line in lines).encode(), sync)
        except OSError as error:
            self.error = error


def _append(file: FileIO, data: bytes, sync: bool) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[file.write(rest) :]
    if sync:
        sync_to_disk(file.fileno())
