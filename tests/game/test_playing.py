import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adaptation.chance import Chance
from game.inputs import MOUSE, Control, pointer
from game.pacing import Pacer
from game.players.traits import Traits
from tests.making import SHORT, Bench, bundled, write_protocol

SOMEONE = Traits.draw(Chance(3))


@pytest.fixture
def easy(tmp_path):
    (bench := Bench(write_protocol(tmp_path, {"level": "easy", "duration_s": 5}))).wait(0.1)
    return bench, bench.airfield.waiting[0].position(6)


def test_two_runs_of_one_seed_agree_and_another_seed_differs(tmp_path):
    runs = [Bench(write_protocol(tmp_path, *SHORT), seed, bundled(), assist="adaptive") for seed in (1, 1, 2)]
    for bench in runs:
        bench.play(SOMEONE)
    assert runs[0].events == runs[1].events != runs[2].events


def test_a_panel_that_sends_only_down_and_up_can_assign(easy):
    bench, airplane = easy
    assert bench.stroke(airplane, (960, 540))["outcome"] == "assigned"


def test_a_palm_in_mid_stroke_changes_nothing(easy):
    bench, airplane = easy
    bench.touch("down", airplane)
    for action in ("down", "move", "up"):
        bench.touch(action, (100, 900), contact=2)
    bench.touch("up", (960, 540))
    assert [event["outcome"] for event in bench.of("stroke")] == ["assigned"]


def test_a_palm_that_landed_first_does_not_lock_the_player_out(easy):
    bench, airplane = easy
    bench.touch("down", (900, 800), contact=2)
    assert bench.stroke(airplane, (960, 540))["outcome"] == "assigned"


def test_lost_focus_cancels_the_mouses_stroke_and_the_end_of_a_block_any(easy):
    bench, airplane = easy
    bench.touch("down", airplane, contact=MOUSE)
    bench.step(Control("blur"))
    bench.touch("up", (960, 540), contact=MOUSE)
    bench.touch("down", airplane)
    bench.touch("move", (960, 700))
    bench.wait(6)
    bench.touch("up", (960, 970))
    assert [event["cause"] for event in bench.of("stroke_cancelled")] == ["blur", "block_end"]
    assert not bench.of("stroke") and not bench.of("tap")


def test_a_pause_stops_the_game_and_is_no_part_of_a_delay(easy):
    bench, airplane = easy
    bench.stroke(airplane, airplane)
    bench.step(Control("pause"))
    bench.wait(30)
    bench.tap("continue")
    assert bench.session.activity.tick == 14 and "delay" not in bench.stroke(airplane, airplane)["features"]


def test_ending_the_session_takes_two_taps(easy):
    bench, _ = easy
    bench.step(Control("pause"))
    for button in ("quit", "back", "quit"):
        bench.tap(button)
    assert not bench.session.stopped
    bench.tap("quit_yes")
    assert bench.session.stopped


@pytest.mark.parametrize(
    ("mode", "predicts", "helps"), [("off", 0, 0), ("shadow", 1, 0), ("adaptive", 1, 1), ("always", 1, 1)]
)
def test_each_mode_does_what_it_says_and_no_help_leaks(tmp_path, mode, predicts, helps):
    control = {"name": "control", "level": "difficult", "help": False}
    bench, shown = Bench(write_protocol(tmp_path, *SHORT, control), 1, bundled(), assist=mode), set()

    def look():
        view = bench.session.view()
        assert view.belief is None
        if view.route or any(airplane.cued for airplane in view.airplanes):
            shown.add(bench.session.block.name)

    bench.play(SOMEONE, each=look)
    assert bool(bench.of("prediction")) == predicts and ("D" in shown) == helps
    assert not shown & {"practice", "control"}
    assert all(event["stroke"] >= 2 for event in bench.of("prediction"))


def test_help_follows_the_deciding_lift_in_the_same_tick(tmp_path):
    bench = Bench(write_protocol(tmp_path, *SHORT), 1, bundled(), assist="adaptive")
    bench.play(SOMEONE)
    assert bench.of("help")[0]["tick"] in {event["tick"] for event in bench.of("stroke")}


@pytest.mark.parametrize("played_s", [30, 47, 55])
@pytest.mark.parametrize("finger_down", [False, True])
def test_a_frozen_player_is_helped_within_ten_seconds_and_then_taken_over_from(tmp_path, played_s, finger_down):
    protocol = write_protocol(tmp_path, SHORT[0], {"level": "easy", "duration_s": 90})
    bench = Bench(protocol, 1, bundled(), assist="adaptive")
    bench.play(
        SOMEONE, until=lambda session: session.tick >= 60 * played_s and not getattr(session.activity, "path", ())
    )
    if finger_down:
        bench.touch("down", (960, 540))
    bench.wait(10)
    assert bench.airfield.help_step >= 1
    bench.wait(25)
    assert bench.airfield.taken_over > 0
    assert bench.airfield.taken_over == sum(event["by"] == "assistant" for event in bench.of("assigned"))


@pytest.mark.parametrize("frames_s", [[1 / 30], [1 / 144], [1 / 60] * 50 + [1.5]])
def test_the_game_is_the_same_at_any_frame_rate_and_after_a_stall(tmp_path, frames_s):
    protocol, samples = write_protocol(tmp_path, *SHORT[1:]), []
    first, second = (Bench(protocol, 1, bundled(), assist="adaptive") for _ in range(2))
    step = first.step
    first.step = lambda *inputs: (samples.extend(inputs), step(*inputs))
    first.play(SOMEONE)
    pacer, now_s = Pacer(), 0.0
    while not second.session.complete:
        for frame_s in frames_s:
            now_s += frame_s
            while samples and samples[0].t <= now_s:
                pacer.add(samples[0].t, samples.pop(0))
            for inputs in pacer.due(now_s):
                second.step(*inputs)
    assert second.events[: len(first.events)] == first.events


def test_a_long_stall_pauses_rather_than_plays_unseen():
    assert next(Pacer().due(10.0)) == [Control("pause")]


_places = st.one_of(
    st.tuples(st.floats(-50, 2000), st.floats(-50, 1200)), st.sampled_from([(1240, 970), (960, 970), (960, 540), None])
)
_touches = st.tuples(st.sampled_from(["down", "move", "up", "tap"]), st.integers(0, 2), st.floats(-1, 1), _places)
_inputs = st.one_of(_touches, _touches, _touches, st.sampled_from(["pause", "blur", "resume"]), st.integers(1, 200))


@settings(max_examples=60)
@given(script=st.lists(_inputs, min_size=20, max_size=120))
def test_no_input_breaks_the_engine(tmp_path_factory, script):
    blocks = (
        {"level": "difficult", "duration_s": 12},
        {"kind": "briefing"},
        {"kind": "questionnaire", "questionnaire": "nasa-tlx"},
    )
    bench = Bench(
        write_protocol(tmp_path_factory.mktemp("fuzz"), *blocks, name="fuzz"), 1, bundled(), assist="adaptive"
    )
    for item in script:
        if isinstance(item, int):
            bench.wait(item / 60)
        elif isinstance(item, str):
            bench.step(Control(item))
        else:
            action, contact, skew_s, at = item
            at = at or next((airplane.at for airplane in getattr(bench.session.view(), "airplanes", ())), (0, 0))
            actions = ("down", "up") if action == "tap" else (action,)
            bench.step(*(pointer(each, contact, bench.session.tick / 60 + skew_s, *at) for each in actions))
    assert json.loads(json.dumps(bench.events, allow_nan=False)) == bench.events
