"""From a picture or a video to pixels and sound. Pillow and PyAV let other threads run while they work."""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import nullcontext
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from holdshort_base.errors import InputError
from levels.media import Media, moving_picture, open_picture, open_video

if TYPE_CHECKING:
    from av import VideoFrame

Size = tuple[int, int]
_LATE_S = 0.1  # A frame this far behind is decoded, since later ones build on it, but not scaled.
_LONGEST_STILL_S = 0.5  # Even a machine that cannot keep up shows a frame now and then.
_CHUNK_S = 0.5
_GAP_S = 0.05  # A longer gap in the sound is filled with silence, so that it keeps to the picture.


class Frame(NamedTuple):
    t_s: float
    number: int
    pixels: NDArray[np.uint8]  # Rows of blue, green, red and opacity, as screens take them.


class Chunk(NamedTuple):
    t_s: float
    samples: NDArray[np.int16]  # A row for each moment, a column for each channel.


def frames(
    media: Media, path: Path, room: Size, start_s: float = 0.0, now_s: Callable[[], float] = lambda: 0.0
) -> Generator[Frame, None, None]:
    """Fitted into `room`, from `start_s` or earlier. An animated picture may go on for ever."""
    if media.seconds is None:
        yield from _picture_frames(path, room, start_s, now_s)
        return
    with open_video(path) as container:
        stream, origin_s = moving_picture(container)[0], (container.start_time or 0) / 1e6
        stream.thread_type = "AUTO"
        if start_s > 0:
            container.seek(int((origin_s + start_s) * 1e6))
        scaled_s = -1.0
        for number, frame in enumerate(container.decode(stream)):
            t_s = number / float(stream.guessed_rate or 25) if frame.time is None else frame.time - origin_s
            if number == 0 or t_s >= now_s() - _LATE_S or t_s - scaled_s >= _LONGEST_STILL_S:
                scaled_s = t_s
                yield Frame(t_s, number, _scaled(frame, float(stream.sample_aspect_ratio or 1), room))


def sound(path: Path, rate_hz: int, channels: int) -> Generator[Chunk, None, None]:
    """The first sound track, if there is one, in stereo on the first two channels."""
    with open_video(path) as container:
        from av import AudioResampler

        if not container.streams.audio:
            return
        used, origin_s = min(channels, 2), (container.start_time or 0) / 1e6
        resampler = AudioResampler("s16", "stereo" if used == 2 else "mono", rate_hz)
        waiting: list[NDArray[np.int16]] = []
        sent = held = 0

        def chunk() -> Chunk:
            return Chunk(sent / rate_hz, np.pad(np.concatenate(waiting), ((0, 0), (0, channels - used))))

        for frame in container.decode(container.streams.audio[0]):
            gap_s = 0.0 if frame.time is None else frame.time - origin_s - (sent + held) / rate_hz
            pieces = [np.zeros((int(min(gap_s, 600) * rate_hz), used), np.int16)] if gap_s > _GAP_S else []
            pieces += [piece.to_ndarray().reshape(-1, used).astype(np.int16) for piece in resampler.resample(frame)]
            waiting += pieces
            held += sum(map(len, pieces))
            if held >= _CHUNK_S * rate_hz:
                yield chunk()
                waiting, sent, held = [], sent + held, 0
        if held:
            yield chunk()


def prove(media: Media, path: Path) -> None:
    """Decode all of it, so that a flaw is met now and not before a subject."""
    try:
        with open_picture(path) if media.seconds is None else nullcontext() as picture:
            once_through = getattr(picture, "n_frames", 1) if picture else math.inf
        decoded = frames(media, path, (64, 64), now_s=lambda: math.inf if media.seconds else 0.0)
        if not sum(1 for _ in takewhile(lambda frame: frame.number < once_through, decoded)):
            raise ValueError("it has no frame")
        for _ in sound(path, 8000, 1) if media.seconds else ():
            pass
    except InputError:
        raise
    except Exception as error:  # Each decoder has errors of its own.
        raise InputError(f"{path}: this file is damaged, or cannot be decoded ({error}). Save it again.") from None


def cautions(media: Media, path: Path) -> list[str]:
    """How a file that `prove` has passed may show otherwise than in the experimenter's own viewer."""
    from game.media import pictures, videos

    if media.seconds is None:
        with open_picture(path) as picture:
            return list(pictures.cautions(picture))
    with open_video(path) as container:
        found = list(videos.cautions(next(container.decode(moving_picture(container)[0]))))
        if container.streams.subtitles:
            found.append("its subtitles are a track of their own, which is not shown. Burn them into the picture.")
        if len(container.streams.audio) > 1:
            found.append("it has several sound tracks, and the first is played.")
        return found


def _fitted(width: float, height: float, room: Size) -> Size:
    scale = min(room[0] / width, room[1] / height)
    return max(1, round(width * scale)), max(1, round(height * scale))


def _picture_frames(path: Path, room: Size, start_s: float, now_s: Callable[[], float]) -> Iterator[Frame]:
    from PIL import Image

    from game.media import pictures

    with open_picture(path) as opened:
        scaled_s = -math.inf
        for number, (t_s, end_s) in enumerate(pictures.moments(opened)):
            if end_s > start_s and (end_s >= now_s() or t_s - scaled_s >= _LONGEST_STILL_S):
                scaled_s, image = t_s, pictures.flattened(opened)
                image = image.resize(_fitted(image.width, image.height, room), Image.Resampling.LANCZOS)
                pixels = np.frombuffer(image.convert("RGBA").tobytes("raw", "BGRA"), np.uint8)
                yield Frame(t_s, number, pixels.reshape(image.height, image.width, 4).copy())


def _scaled(frame: "VideoFrame", pixel_aspect: float, room: Size) -> NDArray[np.uint8]:
    from game.media import videos

    room = (room[1], room[0]) if videos.on_its_side(frame) else room
    return videos.pixels(frame, *_fitted(frame.width * pixel_aspect, frame.height, room))
