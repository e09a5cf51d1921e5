"""The installed game, in a real window, played with the real pointer."""

import json
import sys
import time

import numpy as np
import pytest

import holdshort
from game.recording.recording import Recording
from game.ui import theme
from tests.desktop import Visitor, wait_for
from tests.making import read_rows, write_protocol
from tests.support import run, run_json


def pixels_of(screen, colour):
    return int((np.asarray(screen.screenshot().convert("RGB")) == colour).all(axis=2).sum())


def test_the_whole_loop_on_real_pointer_input(screen, tmp_path):
    (tmp_path / "brisk.toml").write_text('rules = "easy"\n[airplanes]\narrival_s = 1.5\n')
    games = (
        {"name": "E", "level": "brisk", "duration_s": 11, "help": False},
        {"name": "D", "level": "difficult", "duration_s": 24},
    )
    protocol, out = write_protocol(tmp_path, *games, head='assist = "adaptive"'), tmp_path / "out"
    visitor = Visitor(
        screen, screen.start("play", protocol, "--subject", "007", "--out", out, "--seed", 4, "--json"), out
    )
    while visitor.look().block.name == "E":
        visitor.guide(0.7)
    assert pixels_of(screen, theme.HELP) == 0
    while not visitor.of("help"):
        assert visitor.look().block.name == "D", "slow, wrong play brought no help"
        time.sleep(2.2)
        visitor.guide(0.25, wrong=True)
    wait_for(lambda: pixels_of(screen, theme.HELP) > 300, "help on the screen", 5)
    while visitor.look().block.name == "D":
        visitor.guide(0.4)
    printed, errors = visitor.close()
    assert "simulated players" in errors and "no sound" in errors
    assert [game["assigned"] >= 2 for game in json.loads(printed)["games"]] == [True, True]

    recording = Recording(visitor.folder)
    for played in recording.blocks[:2]:
        assert [event["stroke"] for event in played.of("prediction")] == list(range(2, len(played.of("stroke")) + 1))
    assert recording.events("run")[0]["sound"] is False and recording.manifest.display["size"] == [1280, 800]
    assert np.median([ms for record in recording.records({"frames"}) for ms in record["interval_ms"]]) > 0
    assert holdshort.replay(out, verify=True)["ok"]
    holdshort.calibrate(out, tmp_path / "new.json", classifier="dqda", include_assisted=True)
    holdshort.replay(out, model=tmp_path / "new.json", predictions=tmp_path / "p.csv")
    assert [row["subject"] for row in read_rows(tmp_path / "p.csv")] == ["007"] * len(recording.events("prediction"))


@pytest.mark.slow
def test_a_short_workload_protocol_by_pointer_alone(screen, tmp_path):
    holdshort.init(tmp_path)
    for level in (tmp_path / "levels").iterdir():
        level.write_text(level.read_text().replace("duration_s = 60", "duration_s = 1"))
    text = (tmp_path / "workload.toml").read_text().replace("duration_s = 120", "duration_s = 5")
    text = text.partition('[[blocks]]\nkind = "questionnaire"')[0].replace("format = 2", "countdown_s = 0")
    (tmp_path / "workload.toml").write_text(
        text + '[[blocks]]\nkind = "questionnaire"\nquestionnaire = "nasa-tlx"\nabout = "D"\n'
    )
    visitor = Visitor(
        screen, screen.start("play", "workload", "--subject", "NA", cwd=tmp_path), tmp_path / "recordings"
    )
    ratings = {"mental": 85, "physical": 10, "temporal": 100, "performance": 0, "effort": 65, "frustration": 40}
    winners = []
    while not (session := visitor.look()).complete:
        page = session.view()
        if session.block.kind == "game":
            visitor.guide(0.2)
        elif not page.buttons:
            time.sleep(0.05)
        elif page.name.startswith("scale-"):
            visitor.press(f"rate:{ratings[page.name[6:]]}")
            visitor.press("next")
        elif page.name == "pair":
            visitor.press(page.buttons[0].id)
            winners.append(page.buttons[0].id[5:])
        else:
            visitor.press(visitor.right_button(page))
    visitor.close()
    recording = Recording(visitor.folder)
    (scores,) = recording.events("questionnaire")
    assert (scores["about"], scores["ratings"], scores["raw"], len(winners)) == ("D", ratings, 50, 15)
    assert scores["weighted"] == pytest.approx(sum(ratings[name] for name in winners) / 15)
    assert [event["right"] for event in recording.events("comprehension")] == [True, True]
    assert recording.events("assigned") and holdshort.replay(visitor.folder, verify=True)["ok"]


@pytest.mark.slow
def test_killed_in_the_third_block_and_resumed(screen, tmp_path):
    blocks = [
        {"name": name, "level": "easy", "duration_s": seconds}
        for name, seconds in zip("ABCD", (2, 1, 5, 1), strict=True)
    ]
    out = tmp_path / "out"
    visitor = Visitor(
        screen, screen.start("play", write_protocol(tmp_path, *blocks), "--subject", "k", "--out", out), out
    )
    visitor.reach("C")
    wait_for(lambda: visitor.guide(0.2), "a stroke")
    visitor.game.kill()
    killed_unix_s = time.time()
    visitor.game.wait()
    (row,) = run_json("replay", out, "--verify")["verification"]
    assert row["verified"] and not row["complete"]
    assert killed_unix_s - Recording(visitor.folder).events("run")[0]["unix_s"] - row["seconds"] < 1

    visitor = Visitor(screen, screen.start("play", "--resume", "--subject", "k", "--out", out), out)
    wait_for(lambda: visitor.look() and len(visitor.of("run")) == 2, "the resumed game")
    visitor.press("continue")
    wait_for(lambda: visitor.guide(0.2), "a stroke")
    visitor.close()
    result = holdshort.replay(out)["recordings"][0]
    assert [(game["block"], game["strokes"]) for game in result["games"]] == [("A", 0), ("B", 0), ("C", 1), ("D", 0)]
    assert result["resumes"] == 1 and len(Recording(visitor.folder).events("stroke")) == 2
    assert holdshort.replay(out, verify=True)["ok"]


_POSTING = """
import sys, threading, time, pathlib, pygame, holdshort
from game.recording.recording import Recording
from game.replay import Follower
sys.modules["pylsl"] = None  # As where liblsl is missing.

def fingers(out=pathlib.Path(sys.argv[2])):
    while not list(out.glob("*/manifest.json")):
        time.sleep(0.05)
    follower = Follower(Recording(next(out.iterdir())))
    while follower.session.tick < 30:
        follower.catch_up()
    start = follower.session.view().airplanes[0].at
    steps = ("DOWN", "BUTTONDOWN", start), ("MOTION", "MOTION", (900, 500)), ("UP", "BUTTONUP", (960, 540))
    for kind, echo, (x, y) in steps:
        x, y = x / 1920, (y * 2 / 3 + 40) / 800
        pygame.event.post(pygame.event.Event(getattr(pygame, "FINGER" + kind), touch_id=1, finger_id=3, x=x, y=y))
        pygame.event.post(pygame.event.Event(getattr(pygame, "MOUSE" + echo), pos=(x * 1280, y * 800), button=1))
        time.sleep(0.1)
    for key in (pygame.K_ESCAPE, pygame.K_ESCAPE, pygame.K_RETURN):
        pygame.event.post(pygame.event.Event(pygame.KEYDOWN, key=key, mod=0))
        time.sleep(1)

threading.Thread(target=fingers, daemon=True).start()
holdshort.play(sys.argv[1], subject="f", out=sys.argv[2], size="1280x800")
assert not {"sklearn", "pandas", "matplotlib", "scipy"} & set(sys.modules)
"""


def test_posted_fingers_play_without_liblsl_or_any_analysis_library_and_keys_quit(screen, tmp_path):
    game = screen.start(
        write_protocol(tmp_path, {"level": "easy"}), tmp_path / "out", program=[sys.executable, "-c", _POSTING]
    )
    _, errors = game.communicate(timeout=50)
    assert game.returncode == 0, errors
    recording = Recording(next((tmp_path / "out").iterdir()))
    assert [(event["outcome"], event["contact"]) for event in recording.events("stroke")] == [("assigned", 1)]
    assert recording.events("stopped") and not recording.complete


def test_bare_holdshort_plays_the_demo_and_ends_safely_when_told_to(screen, tmp_path):
    visitor = Visitor(screen, screen.start(cwd=tmp_path), tmp_path / "recordings")
    visitor.press("start")
    assert pixels_of(screen, theme.BACKGROUND) > 500_000
    visitor.game.terminate()
    assert "--resume" in visitor.game.communicate(timeout=30)[0] and visitor.game.returncode == 0
    viewer = screen.start("replay", visitor.folder, "--watch")
    wait_for(lambda: pixels_of(screen, theme.DARK) > 50_000, "the viewer")
    screen.xdotool("mousemove", 640, 300, "key", "q")
    assert viewer.wait(30) == 0


def test_with_no_display_it_says_so_and_records_nothing(tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("SDL_VIDEODRIVER", "offscreen")
    assert "no display" in run("play", cwd=tmp_path, status=2).stderr
    assert not list(tmp_path.iterdir())


def test_each_probe_is_answered_by_the_real_pointer(screen, tmp_path):
    times = {"detection": 2.6, "rating": 3, "awareness": 6}
    probes = ", ".join(
        f'{{ name = "{name}", every_s = {s}, jitter_s = 0, within_s = 2.5 }}' for name, s in times.items()
    )
    protocol = write_protocol(tmp_path, {"level": "easy", "duration_s": 9}, head=f"probes = [{probes}]")
    visitor = Visitor(screen, screen.start("play", protocol, "--subject", "p", "--out", tmp_path), tmp_path)
    while not (session := visitor.look()).complete:
        view = session.view()
        if session.block.kind != "game":
            visitor.press("next")
            continue
        asked = [own for own in view.panels or () if own.name and (own.style != "lamp" or own.buttons[0].selected)]
        time.sleep(0.15)  # No response to the lamp counts in its first 0.1 s.
        for shown in [view] if hasattr(view, "buttons") else asked:
            screen.tap(shown.buttons[0].box.centre)
        time.sleep(0.15)
    visitor.close()
    recording = Recording(visitor.folder)
    assert {own["kind"] for own in recording.events("response") if own["outcome"] in ("hit", "answered")} == set(times)
    assert holdshort.replay(visitor.folder, verify=True)["ok"]
