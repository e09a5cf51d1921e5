import shutil
import sys
import time

import numpy as np
import pygame
import pytest
from PIL import Image

import holdshort
from game.inputs import Control
from game.media import decoding
from game.media_store import keep
from game.recording.recording import Recording
from game.ui.projector import Projector
from game.ui.stills import Stills
from levels.resolve import resolve
from tests.desktop import wait_for
from tests.making import Bench, folder_of, write_protocol
from tests.media import shade_of, write_picture, write_video

PICTURE, VIDEO = {"kind": "picture", "file": "a.png"}, {"kind": "video", "file": "b.mp4"}


@pytest.fixture
def study(tmp_path):
    (folder := tmp_path / "study" / "media").mkdir(parents=True)
    write_picture(folder / "a.png")
    write_video(folder / "b.mp4", tone_hz=440, movflags="faststart")
    return folder.parent


def number_of(surface):
    """Of a test video's frame."""
    return round((surface.get_at(surface.get_rect().center).g - shade_of(0)) / 9)


def test_onsets_are_logged_as_each_appears_and_again_after_a_pause(study):
    bench = Bench(write_protocol(study, PICTURE | {"duration_s": 1}, VIDEO, PICTURE | {"title": "Look"}))
    bench.wait(1.5)
    bench.step(Control("pause"))
    bench.wait(1)
    bench.step(Control("continue"))
    bench.wait(5)
    onsets = [(event["tick"], event["name"], event["file"], event["from_s"]) for event in bench.of("onset")]
    end = 151 + bench.session.plan.blocks[1].ticks - 30
    assert onsets == [
        (0, "picture", "a.png", 0),
        (59, "video", "b.mp4", 0),
        (151, "video", "b.mp4", 0.5),
        (end, "picture-2", "a.png", 0),
    ]
    bench.tap("next")
    assert bench.session.complete


def test_a_recording_names_no_path_and_needs_neither_the_files_nor_a_decoder(study, tmp_path, monkeypatch):
    protocol = write_protocol(
        study, PICTURE | {"file": str(study / "media" / "a.png")}, VIDEO | {"file": "media\\b.mp4"}
    )
    folder = folder_of(holdshort.simulate(protocol, subjects=1, out=study / "recordings"))
    assert tmp_path.name not in (folder / "manifest.json").read_text() + (folder / "events.jsonl").read_text()
    assert Recording(folder).manifest.plan.blocks[1].media.seconds == pytest.approx(2, abs=0.05)

    def middle():
        holdshort.replay(folder, png=tmp_path / "frame.png", at=0.2)
        return tuple(pygame.image.load(tmp_path / "frame.png").get_at((960, 200)))[:3]

    assert middle() == (200, 30, 120)
    shutil.rmtree(study / "media")
    monkeypatch.setitem(sys.modules, "av", None)
    assert middle() != (200, 30, 120) and holdshort.replay(folder, verify=True)["ok"]


def cut(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])


@pytest.mark.parametrize(
    ("name", "harm", "words"),
    [
        ("a.png", lambda path: path.unlink(), "there is no file 'a.png'"),
        ("a.png", lambda path: path.write_text("words"), "not a picture"),
        ("a.png", cut, "a.png: this file is damaged"),
        ("b.mp4", lambda path: path.write_bytes(b""), "not a video"),
        ("b.mp4", lambda path: path.write_text("ffconcat version 1.0\nfile a.png\n"), "not a video"),
        ("b.mp4", lambda path: shutil.copy(path.with_name("a.png"), path), "not a video"),
        ("b.mp4", cut, "cut short"),
        ("b.mp4", None, r"holdshort\[video\]"),
    ],
)
def test_a_bad_file_fails_check_and_stops_play_before_the_window(study, monkeypatch, name, harm, words):
    harm(study / "media" / name) if harm else monkeypatch.setitem(sys.modules, "av", None)
    monkeypatch.setenv("SDL_VIDEODRIVER", "offscreen")  # Which play would refuse, in other words.
    protocol = write_protocol(study, PICTURE, VIDEO)
    with pytest.raises(holdshort.InputError, match=words) as refusal:
        holdshort.play(protocol, subject="1", out=study / "out")
    (problem,) = holdshort.check(protocol)["files"][0]["problems"]
    assert str(refusal.value) in problem and not list(study.glob("out/*/manifest.json"))


def test_the_kept_copy_outlives_an_edit_and_its_loss_is_named(study):
    plan = resolve(write_protocol(study, PICTURE))
    keep(plan.blocks, study / "out")
    stored = type(plan).model_validate_json(plan.model_dump_json())
    original = (study / "media" / "a.png").read_bytes()
    write_picture(study / "media" / "a.png", (0, 0, 0))
    keep(stored.blocks, study / "out")
    (copy,) = (study / "out" / "media").iterdir()
    copy.unlink()
    with pytest.raises(holdshort.InputError, match=r"copy of a\.png is missing"):
        keep(stored.blocks, study / "out")
    (copy.parent / "a.png").write_bytes(original)
    keep(stored.blocks, study / "out")
    assert copy.read_bytes() == original


def test_a_photograph_stands_upright_and_transparency_is_white(study):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.new("CMYK", (40, 20), (0, 255, 255, 0)).save(study / "turned.jpg", exif=exif)
    Image.new("RGBA", (40, 20)).save(study / "clear.png")
    Image.fromarray(np.full((20, 40), 0x8000, np.uint16)).save(study / "deep.png")
    blocks = resolve(
        write_protocol(study, *(PICTURE | {"file": f} for f in ("turned.jpg", "clear.png", "deep.png")))
    ).blocks
    seen = [next(decoding.frames(b.media, b.media.source, (80, 80))).pixels for b in blocks[:3]]
    assert [pixels.shape[:2] for pixels in seen] == [(80, 40), (40, 80), (40, 80)]
    assert np.allclose([pixels[9, 9, :3] for pixels in seen], [(0, 0, 255), (255,) * 3, (128,) * 3], atol=3)


@pytest.mark.parametrize(("rate_hz", "channels"), [(44100, 2), (22050, 1), (48000, 6)])
def test_a_videos_sound_comes_in_the_devices_format(study, rate_hz, channels):
    samples = np.concatenate([chunk.samples for chunk in decoding.sound(study / "media" / "b.mp4", rate_hz, channels)])
    assert samples.shape == (pytest.approx(2 * rate_hz, rel=0.03), channels)
    assert np.abs(np.fft.rfft(samples[:, 0])).argmax() * rate_hz / len(samples) == pytest.approx(440, abs=2)


@pytest.mark.parametrize(("name", "codec"), [("c.mkv", "mpeg4"), ("c.mpg", "mpeg2video")])
def test_the_viewer_finds_any_moment_of_a_video(study, name, codec):
    write_video(study / name, codec=codec)
    showing, stills = Bench(write_protocol(study, VIDEO | {"file": name})).session.view().showing, Stills(study / "out")
    moments = [1.5, 0.21, 0.25, 1.97, 0]
    assert [number_of(stills.picture(showing._replace(at_s=s), 0.1)) for s in moments] == [12, 5, 6, 24, 0]


def test_the_projector_follows_the_engine_and_never_waits_for_a_decoder(study, monkeypatch):
    bench, scaled, go = Bench(write_protocol(study, VIDEO)), decoding._scaled, []
    keep(bench.session.plan.blocks, study / "out")

    def slow(frame, *more):
        while not go:
            time.sleep(0.01)
        if frame.time > 1.5:
            raise OSError("the disk has gone")
        return scaled(frame, *more)

    def look():
        return projector.picture(bench.session.view().showing, 0.1)

    monkeypatch.setattr(decoding, "_scaled", slow)
    projector = Projector(bench.session, study / "out")
    projector.prepare(0.1)
    assert look() is None
    go.append(True)
    for seconds, number in ((0, 0), (1.05, 1), (0.4, 11), (0.4, 12)):
        bench.wait(seconds)
        wait_for(lambda number=number: (surface := look()) and number_of(surface) == number, f"frame {number}", 10)
    wait_for(lambda: projector._reels["video"].report()["problem"], "the fault", 10)
    bench.wait(1)
    (report,) = projector.prepare(0.1)
    assert (report["frames"] + report["skipped"], report["problem"]) == (38, "the disk has gone")
    assert projector.close() == []
