"""One writer for each recording. The system drops the lock when its process dies, however that happens."""

import errno
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from holdshort_base.errors import InputError

_PATIENCE_S = 0.2
_looking = threading.Lock()  # Two threads that look at once would each take the other for a writer.


def lock(folder: Path) -> BinaryIO:
    """Held until the returned file is closed. It waits a moment, as whoever merely looks holds it for an instant."""
    deadline_s = time.monotonic() + _PATIENCE_S
    while not (held := _try_lock(folder)):
        if time.monotonic() > deadline_s:
            raise InputError(f"{folder}: another game is writing this recording. Close that game first.")
        time.sleep(0.01)
    return held


def _try_lock(folder: Path) -> BinaryIO | None:
    """On a file of its own, since a Windows lock also bars readers."""
    file = (folder / ".lock").open("ab")
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):  # Any other error is a network drive that has no locks.
            file.close()
            return None
    return file


def is_being_written(folder: Path) -> bool:
    with _looking, suppress(OSError):
        if (folder / ".lock").exists():
            if not (held := _try_lock(folder)):
                return True
            held.close()
    return False
