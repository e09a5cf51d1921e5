"""A video frame's pixels: turned and mirrored as the file says, and in the colours of an ordinary screen.

The numbers for transfers, primaries and matrices are those of ITU-T H.273, and the curves those of ITU-R BT.2100.
"""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from holdshort_base.arrays import Floats

if TYPE_CHECKING:
    from av import VideoFrame

_UNSPECIFIED, _PQ, _HLG = 2, 16, 18
_UNUSUAL_TRANSFERS = (8, 9, 10, 17)  # Linear, two logarithmic ones, and digital cinema's.
_BT2020, _DISPLAY_P3 = 9, 12
_TO_BT709 = {  # From linear light in wider primaries.
    _BT2020: ((1.6605, -0.5876, -0.0728), (-0.1246, 1.1329, -0.0083), (-0.0182, -0.1006, 1.1187)),
    _DISPLAY_P3: ((1.2249, -0.2249, 0.0), (-0.0421, 1.0421, 0.0), (-0.0196, -0.0786, 1.0982)),
}
_WHITE_NITS = 203  # What HDR video means by the white of paper (ITU-R BT.2408).
_KNEE = 0.75  # Light up to this share of white is kept. All that is brighter is pressed into the rest.
_TABLE_SIZE = 52  # Its points lie on every fifth of the 256 values.


def on_its_side(frame: "VideoFrame") -> bool:
    a, b, _, _ = _display_matrix(frame)
    return abs(b) > abs(a)


def pixels(frame: "VideoFrame", width: int, height: int) -> NDArray[np.uint8]:
    """Rows of blue, green, red and opacity. The size is the one before it is turned."""
    # Players take an untagged video for BT.709 if it is HD, and for BT.601 if it is smaller.
    untagged_hd = frame.colorspace == _UNSPECIFIED and (frame.width >= 1280 or frame.height > 576)
    scaled = frame.reformat(
        width,
        height,
        "bgra",
        src_colorspace="ITU709" if untagged_hd else None,
        src_color_range=frame.color_range,
        interpolation="BICUBIC",
    )
    rows: NDArray[np.uint8] = np.asarray(scaled.to_ndarray(), np.uint8)
    transfer, primaries = _colours(frame)
    if transfer in (_PQ, _HLG) or primaries in _TO_BT709:
        rows = np.array(Image.fromarray(rows).filter(_table(transfer, primaries)))
    a, b, c, d = _display_matrix(frame)
    whole = rows.view(np.uint32)
    whole, across, down = (whole.swapaxes(0, 1), c, b) if on_its_side(frame) else (whole, a, d)
    return np.ascontiguousarray(whole[:: -1 if down < 0 else 1, :: -1 if across < 0 else 1]).view(np.uint8)


def cautions(frame: "VideoFrame") -> Iterator[str]:
    """Where players disagree, and so the experimenter may expect something else."""
    if _colours(frame)[0] in (_PQ, _HLG):
        yield (
            "it is HDR video. Its highlights are dimmed for an ordinary screen, which each player does in its own way, "
            "and a slow machine will skip frames. Save it as SDR (BT.709) to be sure of both."
        )
    if frame.color_trc in _UNUSUAL_TRANSFERS:
        yield "its brightness is coded for editing, and will look too dark or too pale. Save it as SDR (BT.709)."
    if frame.interlaced_frame:
        yield "it is interlaced, so moving edges will look combed. Save it deinterlaced (progressive)."
    a, b, _, _ = _display_matrix(frame)
    if min(abs(a), abs(b)) > 0.01 * max(abs(a), abs(b)):
        yield "it asks to be tilted, and is shown turned by the nearest right angle. Save it as it should look."


def _colours(frame: "VideoFrame") -> tuple[int, int]:
    """Its transfer and its primaries. HDR that names none has BT.2020's."""
    transfer, primaries = frame.color_trc, frame.color_primaries
    return transfer, _BT2020 if primaries == _UNSPECIFIED and transfer in (_PQ, _HLG) else primaries


def _display_matrix(frame: "VideoFrame") -> tuple[int, int, int, int]:
    """The point (x, y) is shown at (ax + cy, bx + dy). A telephone notes in it a turn or a mirror."""
    noted = frame.side_data.get("DISPLAYMATRIX")
    a, b, _, c, d = (1, 0, 0, 0, 1) if noted is None else np.frombuffer(bytes(noted), np.int32)[:5].tolist()
    return a, b, c, d


@cache
def _table(transfer: int, primaries: int) -> ImageFilter.Color3DLUT:
    """From a video's blue, green and red to sRGB's."""
    red, green, blue = np.meshgrid(
        *[np.linspace(0, 1, _TABLE_SIZE)] * 3, indexing="ij"
    )  # The first channel runs fastest.
    light = _light(np.stack([red, green, blue], axis=-1).reshape(-1, 3), transfer)
    light = (light @ np.array(_TO_BT709.get(primaries, np.eye(3))).T).clip(0)
    if transfer in (_PQ, _HLG):
        brightest = light.max(axis=1, keepdims=True).clip(_KNEE)
        over = (brightest - _KNEE) / (1 - _KNEE)
        light *= (_KNEE + (1 - _KNEE) * over / (1 + over)) / brightest
    light = light.clip(0, 1)
    srgb = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return ImageFilter.Color3DLUT(_TABLE_SIZE, np.ascontiguousarray(srgb[:, ::-1], np.float32))


def _light(signal: Floats, transfer: int) -> Floats:
    """Linear, with white at 1."""
    if transfer == _PQ:
        power = signal ** (32 / 2523)
        nits = 10_000 * ((power - 107 / 128).clip(0) / (2413 / 128 - 2392 / 128 * power)) ** (8192 / 1305)
    elif transfer == _HLG:
        scene = np.where(signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)
        nits = 1000 * scene * (scene @ np.array([[0.2627], [0.6780], [0.0593]])) ** 0.2
    else:
        return np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)
    return np.asarray(nits / _WHITE_NITS)
