"""File names as they are spelt on disk. Windows and macOS open `Between` for `between`, and Linux does not."""

import unicodedata
from contextlib import suppress
from pathlib import Path


def as_spelt(path: Path, parts: int = 1) -> Path:
    """The path with its last `parts` names as the disk has them, in whatever letter case they were given."""
    if not (parts and path.name):
        return path
    folder, names = as_spelt(path.parent, parts - 1), []
    with suppress(OSError, ValueError):  # No such folder, or a name that no path can hold.
        names = sorted(file.name for file in folder.iterdir())
    alike = (name for name in names if _folded(name) == _folded(path.name))
    return folder / (path.name if path.name in names else next(alike, path.name))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
