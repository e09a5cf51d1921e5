"""Every kind of page in a real window, by real touches."""

import shutil

import numpy as np
import pytest

import holdshort
from game.recording.recording import Recording
from tests.desktop import Visitor, wait_for
from tests.making import write_protocol
from tests.media import LONG_CONSENT, write_picture, write_video


@pytest.mark.slow
def test_long_consent_demographics_a_picture_and_a_video_with_a_crash_between(panel, tmp_path):
    (study := tmp_path / "study").mkdir()
    write_picture(study / "a.png", (200, 30, 120))
    write_video(study / "b.mp4", seconds=3, tone_hz=440)
    protocol = write_protocol(
        study,
        {"kind": "consent", "text": LONG_CONSENT},
        {"kind": "questionnaire", "questionnaire": "demographics"},
        {"kind": "picture", "file": "a.png", "title": "Look"},
        {"kind": "video", "file": "b.mp4"},
    )
    out = tmp_path / "out"
    visitor = Visitor(panel, panel.start("play", protocol, "--subject", "1", "--language", "de", "--out", out), out)

    def middle():
        return np.array(panel.screenshot().convert("RGB").getpixel(panel.pixel((960, 500))))

    while visitor.look().block.kind == "consent":
        visitor.press(visitor.right_button(visitor.look().view()))
    for button in ["start", "key:2", "key:7", "next", "option:3", *["next"] * 5, "key:Shift", "key:t", "key:ü"]:
        visitor.press(button)
    panel.xdotool("mousemove", 5, 5, "type", "rkx")
    panel.xdotool("key", "BackSpace")
    wait_for(lambda: visitor.look().view().entry.text == "Türk", "the typing")
    visitor.press("next")
    wait_for(lambda: (middle() == (200, 30, 120)).all(), "the picture")

    visitor.game.kill()
    visitor.game.wait()
    shutil.rmtree(study)
    visitor = Visitor(panel, panel.start("play", "--resume", "--subject", "1", "--out", out), out)
    wait_for(lambda: visitor.look() and len(visitor.of("run")) == 2, "the resumed game")
    visitor.press("continue")
    visitor.press("next")
    wait_for(lambda: np.allclose(middle()[::2], (240, 10), atol=8), "the video")
    visitor.close()

    recording = Recording(visitor.folder)
    answers = {event["question"]: event["value"] for event in recording.events("answer") if event["value"]}
    assert answers == {"age": 27, "gender": "other", "first_language": "Türk"}
    assert [event["file"] for event in recording.events("onset")] == ["a.png", "a.png", "b.mp4"]
    shown = list(recording.records({"shown"}))[-1]
    assert (shown["name"], shown["problem"]) == ("video", "") and shown["frames"] > 1
    assert holdshort.replay(out, verify=True)["ok"]
