"""The errors that bad input and failed checks raise, in every package."""

import errno
import os
import sys
from pathlib import Path

_SHARING_VIOLATION, _LOCK_VIOLATION = 32, 33  # Windows' own codes.


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the remedy."""


class CheckFailed(InputError):
    """The input was understood, but a check on it failed, so the work was not started."""


class FileHeld(InputError):
    """A file cannot be replaced or read, because another program has it open."""

    def __init__(self, path: object) -> None:
        super().__init__(path)  # The argument alone, so that the error can be pickled for another process.

    def __str__(self) -> str:
        return (
            f"{self.args[0]}: another program, such as Excel, has this file open. Close it there, and try again. "
            "If none has, check that the file is not read-only."
        )


def is_held(error: OSError) -> bool:
    """Whether it may come from another program's use of the file. Windows often says only that access is denied."""
    if error.errno == errno.EBUSY or getattr(error, "winerror", None) in (_SHARING_VIOLATION, _LOCK_VIOLATION):
        return True
    if sys.platform != "win32" or not isinstance(error, PermissionError):
        return False
    return any(
        isinstance(name, str | os.PathLike) and Path(name).is_file() for name in (error.filename, error.filename2)
    )


def in_words(error: InputError | OSError) -> str:
    """What every front end tells the user."""
    if isinstance(error, InputError):
        return str(error)
    if error.filename and is_held(error):
        return str(FileHeld(error.filename))
    place = f"{error.filename}: " if error.filename else ""
    return f"{place}{error.strerror or error}. Check the path, its permissions and the free disk space."
