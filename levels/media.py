"""Pictures and videos as a plan knows them: by name, hash and length. Replay needs nothing more."""

import hashlib
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from adaptation.ticks import ticks
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema
from levels.level import MAX_BLOCK_S

if TYPE_CHECKING:
    from av import VideoStream
    from av.container import InputContainer
    from PIL.Image import Image

MediaKind = Literal["picture", "video"]
_PICTURE_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP")
# Not playlists, nor lists of files: those would show what the hash does not cover.
_CONTAINERS = "mov,matroska,avi,asf,mpeg,mpegts,mpegvideo,ogg,flv,gif"
_MOST_PIXELS = 80_000_000
_LEAST_SHARE = 0.9  # of the length that a video declares, which its frames or its sound must reach


class Media(Schema):
    name: str = Field(description="The file's name, without its folders.")
    sha256: str = Field(pattern=r"^[0-9a-f]{64}$", description="The hash of its content.")
    seconds: float | None = Field(
        default=None, gt=0, le=MAX_BLOCK_S, description="A video's length. A picture has none."
    )
    source: Path | None = Field(default=None, exclude=True, description="Known to a fresh plan, and never stored.")


def media_block(kind: str, file: str, duration_s: float | None, folder: Path) -> dict[str, object]:
    """The fields of the block that shows `file`, which is looked for in `folder` and in its `media`."""
    relative = file.replace("\\", "/")  # A study written on Windows runs anywhere.
    places = [folder / relative, folder / "media" / relative]
    if folder.name == "protocols":
        places.append(folder.parent / "media" / relative)
    try:
        path = next(filter(Path.is_file, places), None)
    except (OSError, ValueError):  # Too long for a path, or holding a character that no path can.
        path = None
    if path is None:
        hint = "" if file.isprintable() else " Write the path with / for \\."
        raise InputError(f"there is no file {file[:200]!r}. Put it beside the protocol, or in `media` there.{hint}")
    status = path.stat()
    media = _describe(kind, path.resolve(), PureWindowsPath(file).name, (status.st_size, status.st_mtime_ns))
    if media.seconds and duration_s and duration_s > media.seconds:
        raise InputError(f"{path} lasts {media.seconds:g} s, which is less than duration_s.")
    seconds = duration_s or media.seconds
    return {"media": media, "ticks": max(1, ticks(seconds)) if seconds else 0}


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def open_picture(path: Path) -> "Image":
    """A Pillow image, of which only the head has been read."""
    from PIL import Image

    try:
        image = Image.open(path, formats=_PICTURE_FORMATS)
    except Image.DecompressionBombError:
        image = None
    except (OSError, ValueError):
        raise InputError(f"{path}: this is not a picture that can be shown. Save it as PNG or JPEG.") from None
    if image is None or image.width * image.height > _MOST_PIXELS:
        raise InputError(f"{path}: this picture is too large. Scale it down: the screen has 1920 × 1080 pixels.")
    return image


def open_video(path: Path) -> "InputContainer":
    """A PyAV container that has a video stream."""
    try:
        import av
    except ImportError:
        raise InputError(f'{path}: video needs an extra. Install it with: pip install "holdshort[video]"') from None
    try:
        container = av.open(f"file:{path}", options={"format_whitelist": _CONTAINERS}, metadata_errors="ignore")
    except (av.FFmpegError, OSError):
        raise InputError(f"{path}: this is not a video that can be played. Save it as MP4 (H.264).") from None
    if not moving_picture(container):
        container.close()
        raise InputError(f"{path}: this file has no moving picture. Save it as MP4 (H.264).")
    return container


def moving_picture(container: "InputContainer") -> list["VideoStream"]:
    """Its video streams, but for any that is only a cover."""
    return [stream for stream in container.streams.video if not stream.disposition & stream.disposition.attached_pic]


@lru_cache(maxsize=1024)
def _describe(kind: str, path: Path, name: str, _edition: tuple[int, int]) -> Media:
    """Remembered until the file changes, as a cohort's plans all name the same files."""
    try:
        sha256 = sha256_of(path)
    except OSError as error:
        raise InputError(f"{path}: this file cannot be read ({error.strerror}).") from None
    if kind == "picture":
        open_picture(path).close()
    return Media(name=name, sha256=sha256, seconds=_length_s(path) if kind == "video" else None, source=path)


def _length_s(path: Path) -> float:
    """To the end of the last frame or of the sound. The header is not believed: a file cut short keeps it."""
    with open_video(path) as container:
        from av import FFmpegError

        start_s, end_s, whole = (container.start_time or 0) / 1e6, 0.0, True
        try:
            for packet in container.demux(*moving_picture(container)[:1], *container.streams.audio[:1]):
                whole &= not packet.is_corrupt
                if (stamp := packet.dts if packet.pts is None else packet.pts) is not None:
                    end_s = max(end_s, float((stamp + (packet.duration or 0)) * packet.time_base))
        except FFmpegError:
            whole = False
        seconds = round(end_s - start_s, 3)
        if not whole or seconds <= 0 or end_s < _LEAST_SHARE * (container.duration or 0) / 1e6:
            raise InputError(f"{path}: this video is damaged or cut short. Copy or save it again.")
    if seconds > MAX_BLOCK_S:
        raise InputError(f"{path}: a video may last {MAX_BLOCK_S // 60} minutes at most.")
    return seconds
