"""Replacing the files of an earlier run in a folder, and no others.

A hidden ledger holds the checksum of each file that was written. A file that is not in it, or that was
edited since, is somebody's work: it is never overwritten or deleted.
"""

import hashlib
import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from game.recording.recording import is_recording
from holdshort.study.folder import LEDGER
from holdshort_base.errors import InputError
from holdshort_base.storage import patiently, read_json, write_text

FORMAT, VERSION = "holdshort-files", 1
_REMEDY = "Move it away, or choose another place with --out."
Ledger = dict[str, list[str]]


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file, and a folder is needed. {_REMEDY}")
    earlier_files(folder)


def refuse_recording(folder: Path) -> None:
    if is_recording(folder):
        raise InputError(f"{folder}: this is a recording. Choose another folder with --out.")


@contextmanager
def replacing(folder: Path, written: list[str]) -> Iterator[Path]:
    """A draft folder. If all goes well its files take the earlier ones' place, and `written` names them."""
    check_folder(folder)
    work = folder / f".draft-{uuid.uuid4().hex[:8]}"
    try:
        (draft := work / "new").mkdir(parents=True)
        yield draft
        files = sorted(path for path in draft.rglob("*") if path.is_file())
        new = {path.relative_to(draft).as_posix(): [_checksum(path)] for path in files}
        _swap(folder, draft, work / "old", new)
        written += new
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: it cannot be written ({error.strerror}). "
            "Close it if another program has it open, and check the folder and the free disk space."
        ) from None
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _swap(folder: Path, draft: Path, aside: Path, new: Ledger) -> None:
    old = earlier_files(folder)
    same = {name.casefold(): folder / name for name in old}
    for name in new:
        path, twin = folder / name, same.get(name.casefold())
        if path.is_symlink() or (path.exists() and not (twin and path.samefile(twin))):
            raise InputError(f"{path}: Holdshort did not write this, and will not overwrite it. {_REMEDY}")
    # Both sets are listed until the end, so that a run which is killed leaves nothing unaccounted for.
    _write_ledger(folder, {name: old.get(name, []) + new.get(name, []) for name in old | new})
    moves = [(folder / name, aside / name) for name in old] + [(draft / name, folder / name) for name in new]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            patiently(partial(source.rename, target), source)
            done.append((source, target))
    except BaseException:  # Windows will not move a file that a spreadsheet has open.
        for source, target in reversed(done):
            patiently(partial(target.rename, source), target)
        raise
    _write_ledger(folder, new)
    for name in old:
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):  # It goes only if it is empty.
                (folder / parent).rmdir()


def earlier_files(folder: Path) -> Ledger:
    """The files of the run before that are still there."""
    if not (ledger := folder / LEDGER).exists():
        return {}
    remedy = "Choose another place with --out."
    files = read_json(ledger, "list of files", FORMAT, VERSION, remedy).get("files")
    if not isinstance(files, dict) or not all(
        isinstance(sums, list) and _inside(folder, name) for name, sums in files.items()
    ):
        raise InputError(f"{ledger}: the list of files is damaged. {remedy}")
    present = {name: sums for name, sums in files.items() if (folder / name).is_file()}
    for name, sums in present.items():
        if _checksum(folder / name) not in sums:
            raise InputError(f"{folder / name}: it was edited after Holdshort wrote it. {_REMEDY}")
    return present


def _inside(folder: Path, name: str) -> bool:
    plain = name.isprintable() and not Path(name).anchor and ".." not in Path(name).parts
    return plain and folder.resolve() in (folder / name).resolve().parents


def _write_ledger(folder: Path, files: Ledger) -> None:
    write_text(folder / LEDGER, json.dumps({"format": FORMAT, "version": VERSION, "files": files}, indent=1))


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
