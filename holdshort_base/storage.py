"""Reading and writing the small versioned files: models, manifests and settings."""

import codecs
import errno
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from holdshort_base.errors import FileHeld, InputError, is_held

MAX_BYTES = 50_000_000
PATIENCE_S = 2.0
Done = TypeVar("Done")


def read_text(path: Path, what: str, limit_bytes: int = MAX_BYTES) -> str:
    """A file's text, in UTF-8 or whatever its byte-order mark declares."""
    if not path.is_file():
        problem = "this is not a file" if path.exists() else "there is no such file"
        raise InputError(f"{path}: {problem}. Give the path of a {what} file.")
    if path.stat().st_size > limit_bytes:
        raise InputError(f"{path}: a {what} file may hold at most {limit_bytes / 1e6:g} MB. Is this the right file?")
    data = patiently(path.read_bytes, path)
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    else:
        encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this {what} file is not UTF-8 text. Save it as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{path}: this {what} file is not UTF-8 text. Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_json(path: Path, what: str, format_name: str, version: int, remedy: str) -> dict[str, Any]:
    """A JSON object that declares itself to be this format, at this version or an earlier one."""
    text = read_text(path, what)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: the {what} is damaged or is not JSON ({error}). {remedy}") from None
    if not isinstance(content, dict) or content.get("format") != format_name:
        raise InputError(f"{path}: this is not a Holdshort {what}. {remedy}")
    refuse_newer(path, content.get("version"), version)
    return content


def refuse_newer(path: Path, found: object, known: int) -> None:
    if isinstance(found, int) and found > known:
        raise InputError(
            f"{path}: this file has format version {found}, from a newer Holdshort; "
            f"this one reads up to version {known}. Upgrade Holdshort."
        )


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    try:
        with replacing(path) as file:
            file.write(data)
    except OSError as error:
        remedy = "Make room on the disk." if error.errno == errno.ENOSPC else "Choose another place."
        raise InputError(f"{path} cannot be written ({error.strerror}). {remedy}") from None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a whole file or nothing: a failure leaves an earlier file as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = _draft_in(path.parent)
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            sync_to_disk(file.fileno())
        patiently(partial(_replace, draft, path), path)
    finally:
        discard(draft)


def _replace(draft: Path, path: Path) -> None:
    try:
        draft.replace(path)
    except PermissionError as error:
        # The folder took the draft, so the file itself is in the way. A Windows share tells any system so.
        if path.is_file():
            raise OSError(errno.EBUSY, error.strerror) from error
        raise


def discard(draft: Path) -> None:
    """Delete a file that is of no further use. If it cannot go, that is no reason to fail."""
    with suppress(OSError, FileHeld):
        patiently(draft.unlink, draft)


def patiently(attempt: Callable[[], Done], path: Path) -> Done:
    """Try again for as long as another program may have the file open for a moment.

    Windows cannot replace, move or delete a file while anything reads it: the console, a virus scanner, a sync
    service. Nor can it read one that is just being replaced.
    """
    deadline_s = time.monotonic() + PATIENCE_S
    while True:
        try:
            return attempt()
        except OSError as error:
            if not is_held(error):
                raise
            if time.monotonic() > deadline_s:
                raise FileHeld(path) from None
        time.sleep(0.005)


def require_writable(folder: Path) -> None:
    """Raises OSError. `tempfile` cannot be asked: on Windows it takes a refusal for a clash of names, and hangs."""
    draft = _draft_in(folder)
    draft.touch(exist_ok=False)
    discard(draft)


def sync_to_disk(descriptor: int) -> None:
    """Return once a file's data would outlast a power cut. On macOS, fsync leaves it in the drive's own cache."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):  # Network drives lack it, and each kind says so with an error of its own.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _draft_in(folder: Path) -> Path:
    return folder / f".{os.urandom(16).hex()}.tmp"
