"""Media look as they do in a usual player."""

from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image

import holdshort
from game.media import decoding
from levels.resolve import resolve
from tests.making import write_protocol
from tests.support import need

RED = (220, 40, 40)


def shown(path, kind, at_s=0.0):
    media = resolve(write_protocol(path.parent, {"kind": kind, "file": path.name})).blocks[0].media
    return next(decoding.frames(media, path, (160, 90), at_s)).pixels[..., 2::-1].astype(int)


def write_yuv(path, left, size=(1280, 720), mirrored=False, **tags):
    """Its left half has this Y, U and V, and its right half is black."""
    need(find_spec("av"), "the extra `video`")
    import av

    planes = np.empty((3, size[1], size[0]), np.uint8)
    planes[:, :, : size[0] // 2], planes[:, :, size[0] // 2 :] = np.reshape(left, (3, 1, 1)), [[[16]], [[128]], [[128]]]
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", 10, width=size[0], height=size[1], pix_fmt="yuv444p")
        for name, value in tags.items():
            setattr(stream.codec_context, name, value)
        for _ in range(3):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(planes, "yuv444p")))
        container.mux(stream.encode())
    if mirrored:  # The display matrix of the track's header.
        data = bytearray(path.read_bytes())
        at = data.index(b"tkhd") + 44
        data[at : at + 4] = (-0x10000).to_bytes(4, "big", signed=True)
        path.write_bytes(data)
    return path


@pytest.mark.parametrize(("size", "yuv"), [((1280, 720), (83, 110, 207)), ((640, 360), (97, 101, 207))])
def test_untagged_video_has_the_colours_of_its_size(tmp_path, size, yuv):
    assert shown(write_yuv(tmp_path / "a.mp4", yuv, size), "video")[45, 20, :3] == pytest.approx(RED, abs=4)


def test_a_mirrored_video_is_mirrored(tmp_path):
    frame = shown(write_yuv(tmp_path / "a.mp4", (83, 110, 207), mirrored=True), "video")
    assert frame[45, 140, 0] > 200 and frame[45, 20, 0] < 10


def test_hdr_reference_white_is_shown_near_white(tmp_path):
    path = write_yuv(tmp_path / "a.mp4", (180, 128, 128), color_trc=18, color_primaries=9, colorspace=9)  # HLG at 75%.
    assert shown(path, "video")[45, 20, :3].min() > 225


@pytest.mark.parametrize(("transfer", "count"), [(1, 0), (8, 1), (16, 1), (18, 1)])
def test_a_video_that_players_show_differently_gets_a_caution(tmp_path, transfer, count):
    write_yuv(tmp_path / "a.mp4", (180, 128, 128), (160, 90), color_trc=transfer)
    checked = holdshort.check(write_protocol(tmp_path, {"kind": "video", "file": "a.mp4"}))
    assert checked["ok"] and sum("a.mp4" in warning for warning in checked["warnings"]) == count


def test_a_float_tiff_runs_from_black_to_white(tmp_path):
    Image.fromarray(np.repeat([[0, 0.5, 1]], 30, axis=1).repeat(50, axis=0).astype(np.float32)).save(tmp_path / "a.tif")
    assert shown(tmp_path / "a.tif", "picture")[45, [10, 80, 150], 0] == pytest.approx([0, 128, 255], abs=2)


def test_an_animated_gif_moves(tmp_path):
    first, second = (Image.new("RGB", (160, 90), colour) for colour in (RED, (0, 0, 255)))
    first.save(tmp_path / "a.gif", save_all=True, append_images=[second], duration=500, loop=0)
    assert [tuple(shown(tmp_path / "a.gif", "picture", at_s)[0, 0, :3]) for at_s in (0, 0.6, 1.1)] == [
        RED,
        (0, 0, 255),
        RED,
    ]
