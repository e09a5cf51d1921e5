"""The pictures and videos that sessions were shown, kept once beside their recordings.

A session reads only this copy, so an edit or a pulled memory stick disturbs neither it, its resuming nor its replay.
"""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from game.media.decoding import prove
from holdshort_base.errors import InputError
from holdshort_base.storage import replacing
from levels.media import Media, open_video, sha256_of
from levels.plan import Block

STORE = "media"


def keep(blocks: Iterable[Block], recordings: Path) -> None:
    """Before a session: see that each file of these blocks is in the store, whole, and can be shown."""
    for media in dict.fromkeys(block.media for block in blocks if block.media):
        kept, found = kept_path(media, recordings), find(media, recordings)
        if found is None:
            raise InputError(
                f"{kept}: this copy of {media.name} is missing or has changed. "
                f"Put the very file that the session began with into {kept.parent}."
            )
        if found != kept:
            prove(media, found)
            _copy(found, kept)
        elif media.seconds:
            open_video(kept).close()  # The extra that plays it may be missing here.


def find(media: Media, recordings: Path) -> Path | None:
    """The file with this content: in the store, or else under its name in the study folder."""
    folders = (recordings / STORE, recordings.absolute().parent, recordings.absolute().parent / STORE)
    name = Path(media.name).name  # A recording is data: it leads to no other folder.
    for path in (kept_path(media, recordings), media.source, *(folder / name for folder in folders)):
        try:
            if path and path.is_file() and sha256_of(path) == media.sha256:
                return path
        except (OSError, ValueError):
            continue
    return None


def kept_path(media: Media, recordings: Path) -> Path:
    return recordings / STORE / f"{media.sha256[:12]}-{re.sub(r'[^A-Za-z0-9.]+', '-', media.name)[-60:]}"


def _copy(source: Path, target: Path) -> None:
    try:
        with source.open("rb") as original, replacing(target) as copy:
            shutil.copyfileobj(original, copy)
    except OSError as error:
        raise InputError(
            f"{target.parent}: cannot keep a copy of {source.name} here ({error.strerror}). "
            "Make room, or choose another folder with --out."
        ) from None
