"""From a picture or a video to pixels and sound. Pillow and PyAV let other threads run while they work."""

from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from holdshort_base.errors import InputError
from levels.media import Media, open_picture, open_video

Size = tuple[int, int]
_LATE_S = 0.1  # A frame this far behind is decoded, since later ones build on it, but not scaled.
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
    """Fitted into `room`, from `start_s` or earlier. A picture is a video of one frame."""
    if media.seconds is None:
        yield Frame(0.0, 0, _picture(path, room))
        return
    with open_video(path) as container:
        stream, origin_s = container.streams.video[0], (container.start_time or 0) / 1e6
        stream.thread_type = "AUTO"
        if start_s > 0:
            container.seek(int((origin_s + start_s) * 1e6))
        scaled_s = -1.0
        for number, frame in enumerate(container.decode(stream)):
            t_s = number / float(stream.guessed_rate or 25) if frame.time is None else frame.time - origin_s
            # Even a machine that cannot keep up shows a frame now and then.
            if number == 0 or t_s >= now_s() - _LATE_S or t_s - scaled_s >= 0.5:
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
        if not sum(1 for _ in frames(media, path, (64, 64), now_s=lambda: float("inf"))):
            raise ValueError("it has no frame")
        for _ in sound(path, 8000, 1) if media.seconds else ():
            pass
    except InputError:
        raise
    except Exception as error:  # Each decoder has errors of its own.
        raise InputError(f"{path}: this file is damaged, or cannot be decoded ({error}). Save it again.") from None


def _fitted(width: float, height: float, room: Size) -> Size:
    scale = min(room[0] / width, room[1] / height)
    return max(1, round(width * scale)), max(1, round(height * scale))


def _picture(path: Path, room: Size) -> NDArray[np.uint8]:
    from PIL import Image, ImageOps

    with open_picture(path) as opened:
        image: Any = ImageOps.exif_transpose(opened)  # A camera notes which way is up.
        if image.mode.startswith("I"):  # Sixteen bits of grey would be clipped to white.
            image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
        image = image.convert("RGBA").resize(_fitted(image.width, image.height, room), Image.Resampling.LANCZOS)
    # As on paper: a diagram's black lines would be lost on the dark screen.
    image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    return np.take(np.asarray(image), [2, 1, 0, 3], axis=2)


def _scaled(frame: Any, pixel_aspect: float, room: Size) -> NDArray[np.uint8]:
    turns = round(frame.rotation / 90) % 4  # A telephone notes which way is up.
    width, height = _fitted(frame.width * pixel_aspect, frame.height, (room[1], room[0]) if turns % 2 else room)
    pixels = frame.reformat(width, height, "bgra", interpolation="BICUBIC").to_ndarray()
    return np.ascontiguousarray(np.rot90(pixels.view(np.uint32), turns)).view(np.uint8)
