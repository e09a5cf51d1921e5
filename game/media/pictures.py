"""A picture's pixels: upright, in sRGB, on white, and frame by frame if it is animated."""

import io
from collections.abc import Iterator
from contextlib import suppress
from itertools import count

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

_ANIMATED = ("GIF", "PNG", "WEBP")  # The frames of other formats are pages, or a camera's second view.
_SHORTEST_MS, _USUAL_MS = 20, 100  # As in browsers, a frame with a shorter time than the first gets the second.
_DEEP_GREY = ("F", "I")  # The first letters of Pillow's modes.


def moments(image: Image.Image) -> Iterator[tuple[float, float]]:
    """Turn `image` to each frame in turn, as often as the file asks, and give its start and end in seconds."""
    frames = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
    if frames == 1:
        yield 0.0, float("inf")
        return
    loops, start_ms = image.info.get("loop"), 0.0
    # A GIF counts its repeats, and the others their plays. For all, 0 is for ever.
    plays = 1 if loops is None else loops + (image.format == "GIF" and loops > 0)
    first = int(
        getattr(image, "default_image", False)
    )  # A PNG may begin with a stand-in for viewers that do not animate.
    for play in range(plays) if plays else count():
        for number in range(first, frames):
            image.seek(number)
            image.load()  # Only now does WebP tell the frame's time.
            duration_ms = image.info.get("duration", 0)
            end_ms = start_ms + (duration_ms if duration_ms >= _SHORTEST_MS else _USUAL_MS)
            last = play == plays - 1 and number == frames - 1
            yield start_ms / 1000, float("inf") if last else end_ms / 1000
            start_ms = end_ms


def flattened(image: Image.Image) -> Image.Image:
    """The current frame in plain RGB."""
    upright = ImageOps.exif_transpose(image) or image  # A camera notes which way is up.
    if upright.mode.startswith(_DEEP_GREY):
        values = _finite(upright)
        black, white = _stated_range(values, upright.mode) or (values.min(), values.max())
        return Image.fromarray((255 * (values - black) / (white - black or 1)).round().astype(np.uint8)).convert("RGB")
    colours = _in_srgb(upright, image.info.get("icc_profile"))
    if not upright.has_transparency_data:
        return colours
    # As on paper: a diagram's black lines would be lost on the dark screen.
    return Image.composite(colours, Image.new("RGB", colours.size, "white"), upright.convert("RGBA").getchannel("A"))


def cautions(image: Image.Image) -> Iterator[str]:
    """Where viewers disagree, and so the experimenter may expect something else."""
    if image.format == "TIFF" and (pages := getattr(image, "n_frames", 1)) > 1:
        yield f"it has {pages} pages, and only the first is shown. Save each as a file of its own."
    if image.mode.startswith(_DEEP_GREY):
        values = _finite(image)
        black, white = _stated_range(values, image.mode) or (None, None)
        found = f"its values run from {values.min():g} to {values.max():g}"
        if white is None:
            yield f"{found}, and are stretched from black to white. Save it as an 8-bit PNG to choose for yourself."
        elif black < values.max() <= white / 16:
            yield f"{found} of {white:g}, so it is nearly black. Save it as an 8-bit PNG that looks as it should."


def _finite(image: Image.Image) -> NDArray[np.float32]:
    values = np.asarray(image).astype(np.float32)
    known = np.isfinite(values)
    return np.where(known, values, values[known].min() if known.any() else 0)


def _stated_range(values: NDArray[np.float32], mode: str) -> tuple[float, float] | None:
    """Black and white by the usual conventions, if the values keep to one."""
    whites = (65535,) if mode.startswith("I;16") else (1, 255) if mode == "F" else (255, 65535)
    return next(((0, white) for white in whites if values.min() >= 0 and values.max() <= white), None)


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    if profile or image.mode == "LAB":
        from PIL import ImageCms

        with suppress(OSError, ImageCms.PyCMSError):  # Viewers pass over a damaged profile too.
            own = ImageCms.getOpenProfile(io.BytesIO(profile)) if profile else ImageCms.createProfile("LAB")
            plain = image if image.mode in ("CMYK", "LAB", "L") else image.convert("L" if image.mode == "LA" else "RGB")
            if converted := ImageCms.profileToProfile(plain, own, ImageCms.createProfile("sRGB"), outputMode="RGB"):
                return converted
    return image.convert("RGBA" if image.has_transparency_data else "RGB").convert("RGB")
