import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import holdshort
from game.inputs import MOUSE, Control
from tests.desktop import Visitor, wait_for
from tests.making import Bench, write_protocol

AIRPORT, NOWHERE = (960, 540), (960, 800)


@pytest.fixture(scope="module")
def protocol(tmp_path_factory):
    return write_protocol(tmp_path_factory.mktemp("contacts"), {"level": "easy"})


@pytest.fixture
def bench(protocol):
    (bench := Bench(protocol)).wait(6.1)
    return bench


def at(bench, index=0):
    return bench.airfield.waiting[index].position(bench.airfield.tick)


def between(start, end, share):
    return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))


def drag(bench, start, end, contact=1, lift=True):
    bench.touch("down", start, contact)
    for step in range(1, 11):
        bench.touch("move", between(start, end, step / 10), contact)
    if lift:
        bench.touch("up", end, contact)


def seen(bench):
    bench.wait(0.1)
    return [event["outcome"] for event in bench.of("stroke")], [event["kind"] for event in bench.of("contact")]


def test_five_drags_and_five_brushes_are_five_strokes_with_their_own_delays(bench):
    for turn in range(5):
        drag(bench, at(bench), AIRPORT)
        bench.wait(1)
        drag(bench, NOWHERE, (965, 803), contact=10 + turn)
        bench.wait(2)
    assert seen(bench) == (["assigned"] * 5, ["brush"] * 5)
    assert all(event["features"]["delay"] > 3 for event in bench.of("stroke")[1:])


def test_a_tap_on_an_airplane_and_a_drag_that_misses_one_are_strokes(bench):
    bench.stroke(at(bench), at(bench))
    drag(bench, NOWHERE, AIRPORT)
    assert seen(bench) == (["no_airport", "no_airplane"], [])


@pytest.mark.parametrize("rested_s", [0.1, 3])
@pytest.mark.parametrize("wanted", [0, 1])
def test_a_trembling_palm_on_an_airplane_locks_nobody_out(bench, rested_s, wanted):
    x, y = at(bench)
    bench.touch("down", (x, y), 2)
    for frame in range(round(60 * rested_s)):
        bench.touch("move", (x + frame % 7, y - frame % 5), 2)
    number = bench.airfield.waiting[wanted].number
    drag(bench, at(bench, wanted), AIRPORT)
    bench.wait(1)
    bench.touch("up", (x, y), 2)
    assert seen(bench) == (["assigned"], ["palm"]) and bench.of("assigned")[0]["airplane"] == number


def test_a_knuckle_on_another_airplane_does_not_take_the_stroke(bench):
    start = at(bench)
    bench.touch("down", start)
    drag(bench, at(bench, 1), at(bench, 1), contact=2)
    bench.touch("up", AIRPORT)
    assert seen(bench) == (["assigned"], ["brush"])


@given(share=st.floats(0.02, 0.98), lost_ticks=st.integers(0, 2))
def test_contact_lost_for_a_moment_leaves_one_whole_stroke(protocol, share, lost_ticks):
    (bench := Bench(protocol)).wait(0.1)
    start = at(bench)
    drag(bench, start, between(start, AIRPORT, share))
    bench.wait(lost_ticks / 60)
    drag(bench, between(start, AIRPORT, share + 0.02), AIRPORT, contact=2)
    assert seen(bench) == (["assigned"], ["bounce"])


def test_the_experimenters_mouse_and_the_focus_leave_a_finger_alone(bench):
    start = at(bench)
    drag(bench, start, NOWHERE, lift=False)
    bench.step(Control("blur"))
    drag(bench, at(bench, 1), at(bench, 1), MOUSE)
    bench.touch("up", AIRPORT)
    bench.wait(1)
    drag(bench, at(bench), AIRPORT, MOUSE)
    assert seen(bench) == (["assigned"], ["mouse", "mouse"]) and not bench.of("stroke_cancelled")
    bench.wait(30)  # The panel has failed, and the subject is given the mouse.
    drag(bench, at(bench), AIRPORT, MOUSE)
    assert seen(bench)[0] == ["assigned"] * 2


@pytest.mark.slow
def test_staircase_by_real_fingers_with_a_palm_a_brush_a_bounce_and_a_click(panel, tmp_path):
    holdshort.init(tmp_path)
    text = (tmp_path / "staircase.toml").read_text().partition("[[blocks]]")[0].replace("every_s = 8", "every_s = 2")
    game = '[[blocks]]\nname = "E"\nlevel = "easy"\nduration_s = 14\n'
    (tmp_path / "staircase.toml").write_text(f"countdown_s = 0\n{text}{game}")
    out, fingers = tmp_path / "recordings", panel.fingers
    visitor = Visitor(panel, panel.start("play", "staircase", "--subject", "1", "--seed", 2, cwd=tmp_path), out)

    def airplane():
        airfield = wait_for(
            lambda: visitor.look().activity.airfield.waiting and visitor.look().activity.airfield, "one"
        )
        return airfield.waiting[0].position(airfield.tick)

    fingers.begin(*panel.pixel((700, 900)), 5)
    start = airplane()
    middle = panel.pixel(between(start, AIRPORT, 0.5))
    fingers.stroke([(0, *panel.pixel(start)), (0.15, *middle), (0.2, *middle)], 1)
    time.sleep(0.016)
    fingers.begin(*middle, 2)
    panel.xdotool("mousemove", 100, 400, "click", 1)
    fingers.update(*panel.pixel(AIRPORT), 2)
    fingers.end(*panel.pixel(AIRPORT), 2)
    time.sleep(0.5)
    fingers.end(*panel.pixel((700, 900)), 5)
    panel.tap(NOWHERE)
    while visitor.look().block.name == "E":
        visitor.guide(0.2)
    visitor.close()
    assert sorted(event["kind"] for event in visitor.of("contact")) == ["bounce", "brush", "mouse", "palm"]
    assert visitor.of("stroke")[0]["outcome"] == "assigned" and max(e["pace"] for e in visitor.of("pace")) > 1.3
    assert holdshort.replay(out, verify=True)["ok"]
    strokes = holdshort.dataframes(out)["strokes"]
    assert len(strokes) == len(visitor.of("stroke")) and set(strokes["device"]) == {"finger"}
    holdshort.report(out, tmp_path / "report.html")
    assert "pace" in (tmp_path / "report.html").read_text(encoding="utf-8").lower()
