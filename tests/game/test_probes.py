"""Probes, help that errs, and help that the subject controls."""

import shutil
from itertools import pairwise

import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

import holdshort
from game.inputs import Key
from game.overlay import layout
from game.ui import theme
from game.ui.painting.painter import Painter
from game.view import Page
from game.yoking import rotated
from levels.traffic import distance
from tests.making import PRACTICE, Bench, bundled, write_protocol
from tests.support import ROOT

GAME = {"name": "G", "level": "easy", "duration_s": 60}
HARD = {"name": "D", "level": "difficult", "duration_s": 90}


def playing(tmp_path, probes="", head="", game=GAME, **options):
    bench = Bench(write_protocol(tmp_path, game, head=f"probes = [{probes}]\n{head}"), 1, bundled(), **options)
    while bench.session.block.kind != "game":
        bench.tap("next")
    return bench


def until_asked(bench):
    count = len(bench.of("probe"))
    while len(bench.of("probe")) == count:
        bench.step()


def press(bench, style, place=0):
    at = next(panel for panel in bench.session.view().panels if panel.style == style).buttons[place].box.centre
    bench.touch("down", at)
    bench.touch("up", at)


def test_the_lamp_keeps_the_times_of_iso_17488(tmp_path):
    bench = playing(tmp_path, '"detection"')
    for wait_s in (0.0, 0.5, 2.0):
        until_asked(bench)
        bench.wait(wait_s)
        press(bench, "lamp")
    until_asked(bench)
    bench.wait(0.3)
    bench.step(Key(" ", bench.session.tick / 60))
    until_asked(bench)
    bench.wait(2.6)
    press(bench, "lamp")
    bench.wait(30)
    found = [(own["outcome"], own["response_s"]) for own in bench.of("response")[:6]]
    hits = [("hit", pytest.approx(seconds)) for seconds in (0.5, 2.0, 0.3)]
    assert found == [("early", pytest.approx(0, abs=1e-4)), *hits, ("missed", None), ("unprompted", None)]
    assert all(180 <= b["tick"] - a["tick"] <= 300 for a, b in pairwise(bench.of("probe")))
    assert not bench.of("stroke") and not bench.of("contact")


def airplane_over(bench, style):
    """Steer the oldest airplane to the middle of a panel's first button, and return that place."""
    at = next(panel for panel in bench.session.view().panels if panel.style == style).buttons[0].box.centre
    airplane = bench.airfield.waiting[0]
    airplane.follow(at, bench.airfield.tick)
    while distance(airplane.position(bench.airfield.tick), at) > 5:
        bench.step()
    return at


@pytest.mark.parametrize("style", ["lamp", "buttons"])
def test_on_an_airplane_over_the_lamp_or_a_button_a_tap_presses_and_a_drag_guides(tmp_path, style):
    lamp = '{ name = "detection", every_s = 1, jitter_s = 0, within_s = 0.9 }'
    bench = playing(tmp_path, lamp, game=GAME | {"duration_s": 200}, assist="requested")
    bench.wait(1)
    at = airplane_over(bench, style)
    until_asked(bench)
    bench.wait(0.3)
    bench.events.clear()
    bench.touch("down", at)
    bench.wait(0.1)
    bench.touch("up", at)
    bench.wait(0.4)
    (pressed,) = bench.of(kind := "request" if style == "buttons" else "response")
    assert pressed.get("action") == "asked" if style == "buttons" else pressed["response_s"] == pytest.approx(0.3)
    assert not bench.of("stroke") and not bench.of("contact") and not bench.airfield.held
    assert bench.stroke(at, bench.airfield.centres[0])["outcome"] == "assigned"
    assert bench.of(kind) == [pressed]


def test_the_lit_lamp_looks_the_same_with_an_airplane_on_it(tmp_path):
    bench = playing(tmp_path, '"detection"', game=GAME | {"duration_s": 200})
    bench.wait(1)
    x, y = airplane_over(bench, "lamp")
    view, surface = bench.session.view(), pygame.Surface((1920, 1080))
    Painter(surface, bench.session.plan).draw(view._replace(panels=(layout.lamp(True),)))
    assert (pygame.surfarray.array3d(surface.subsurface((x - 50, y - 50, 100, 100))) == theme.NOTICE).all()


def test_a_late_stroke_answers_no_question_and_a_double_tap_does_not_reach_the_field(tmp_path):
    bench = playing(tmp_path, '{ name = "awareness", every_s = 4, jitter_s = 0, questions = 1 }')
    until_asked(bench)
    bench.wait(0.4)
    at = bench.session.view().buttons[0].box.centre
    bench.touch("down", (100, 100))
    bench.touch("up", at)
    assert not bench.of("response")
    for action in ("down", "up", "down", "up"):
        bench.touch(action, at)
        bench.wait(0.1)
    assert len(bench.of("response")) == 1 and not bench.of("stroke") and not bench.of("contact")


def test_a_rating_is_no_stroke_and_no_delay_and_a_missed_one_is_counted(tmp_path):
    bench = playing(tmp_path, '{ name = "rating", every_s = 10, jitter_s = 0, within_s = 4 }')
    bench.wait(8)
    bench.stroke(bench.airfield.waiting[0].position(bench.airfield.tick), bench.airfield.centres[0])
    until_asked(bench)
    bench.wait(1)
    press(bench, "card", 3)
    bench.wait(1)
    after = bench.stroke(bench.airfield.waiting[0].position(bench.airfield.tick), bench.airfield.centres[0])
    bench.wait(13)
    assert [(own["outcome"], own["answer"]) for own in bench.of("response")] == [("answered", "4"), ("missed", None)]
    assert len(bench.of("stroke")) == 2 and "delay" not in after["features"]


def test_in_a_language_written_from_the_right_a_rating_runs_as_the_questionnaires_do(tmp_path):
    (tmp_path / "he.toml").write_text("[text]")
    bench = playing(tmp_path, '{ name = "rating", every_s = 1, jitter_s = 0 }', 'language = "he"')
    until_asked(bench)
    (card,) = bench.session.view().panels
    assert [button.text for button in sorted(card.buttons, key=lambda button: button.box.x)] == list("54321")
    assert max(card.labels, key=lambda label: label.box.x).text == "Hardly at all"


def test_awareness_hides_the_field_stops_its_clock_and_starts_no_help(tmp_path):
    probe = '{ name = "awareness", every_s = 4, jitter_s = 0, questions = 1, within_s = 60 }'
    bench = playing(tmp_path, probe, assist="adaptive")
    until_asked(bench)
    tick = bench.airfield.tick
    bench.wait(30)
    page = bench.session.view()
    assert isinstance(page, Page) and bench.airfield.tick == tick and not bench.of("help")
    bench.tap(page.buttons[0].id)
    (response,) = bench.of("response")
    assert response["correct"] == (response["answer"] == response["right_answer"])
    bench.wait(1)
    assert bench.airfield.tick > tick and not bench.of("help")


@pytest.mark.parametrize("lift_s", [2.0, 4.2])
def test_awareness_asks_for_no_word_that_the_last_stroke_has_only_just_brought(tmp_path, lift_s):
    bench = playing(tmp_path, '{ name = "awareness", every_s = 4, jitter_s = 0, questions = 3 }', game=HARD)
    airfield = bench.airfield
    bench.wait(1)
    (airplane,) = airfield.waiting
    bench.touch("down", airplane.position(airfield.tick))
    bench.wait(lift_s - 1)
    bench.touch("up", airfield.centres[airfield.rules.airports(airplane)[0]])
    while not bench.of("unfrozen"):
        bench.step()
    assert bench.of("assigned") and ("word" in {own["name"] for own in bench.of("probe")}) == (lift_s < 3)


def test_help_comes_on_request_and_goes_when_dismissed(tmp_path):
    bench = playing(tmp_path, game=HARD, assist="requested")
    bench.wait(20)
    assert bench.of("advice") and not bench.of("help")
    for _ in range(2):
        press(bench, "buttons")
        bench.wait(1)
    assert [own["action"] for own in bench.of("request")] == ["asked", "dismissed"]
    assert [own["step"] for own in bench.of("help")] == [2, 0] and not bench.of("stroke")


def test_offered_help_waits_for_a_yes_and_a_no_is_respected(tmp_path):
    bench = playing(tmp_path, game=HARD, assist="offered")
    for place in (1, 0):
        count = len(bench.of("request"))
        while len(bench.of("request")) == count:
            bench.step()
        assert not bench.of("help")
        bench.wait(1)
        press(bench, "buttons", place)
    requests = bench.of("request")
    assert [own["action"] for own in requests] == ["offered", "refused", "offered", "accepted"]
    assert requests[2]["tick"] - requests[1]["tick"] == pytest.approx(20 * 60, abs=1) and bench.of("help")


@pytest.mark.parametrize("reliability", [0, 0.7, 1])
def test_advice_is_as_reliable_as_asked_and_reliance_comes_from_its_table(tmp_path, reliability):
    protocol = write_protocol(tmp_path, HARD, head=f'assist = "always"\nhelp.reliability = {reliability}')
    holdshort.simulate(protocol, subjects=3, player="complacent", out=tmp_path / "in", jobs=1)
    tables = holdshort.dataframes(tmp_path / "in", jobs=1)
    advice = tables["advice"]
    assert advice.correct.mean() == pytest.approx(reliability, abs=0.12 * (0 < reliability < 1))
    for correct, own in advice.groupby("correct"):
        measured = tables["games"][f"{'right' if correct else 'wrong'}_reliance_pct"]
        assert list(measured) == pytest.approx(list(100 * own.groupby("subject").followed.mean()))
    assert holdshort.replay(tmp_path / "in", verify=True, jobs=1)["ok"]


def test_the_measures_follow_from_the_exported_tables(tmp_path):
    shutil.copy(ROOT / "examples" / "own-parts" / "trend.py", tmp_path)
    head = 'assist = "requested"\nprobes = ["detection", "rating", "awareness", "trend.py"]'
    turning = HARD | {"level": "difficult", "duration_s": 120}
    protocol = write_protocol(tmp_path, PRACTICE, turning, HARD | {"name": "U", "help": False}, head=head)
    holdshort.simulate(protocol, subjects=1, out=tmp_path / "in")
    tables = holdshort.dataframes(tmp_path / "in", jobs=1)
    game, probes = tables["games"].iloc[0], tables["probes"].query("block == 'D' and outcome != 'cancelled'")
    assert set(probes.kind) == {"detection", "rating", "awareness", "trend"}
    assert game.detection_rt_s == pytest.approx(probes.query("outcome == 'hit'").response_s.mean())
    assert game.awareness_pct == pytest.approx(100 * probes.query("kind == 'awareness'").correct.mean())
    assert game.workload_in_play == pytest.approx(probes.query("kind == 'rating'").answer.astype(float).mean())
    assert game.requests == (tables["requests"].action == "asked").sum() > 0 and 0 <= game.wanted_advised_pct <= 100
    assert tables["subjects"].unaided_per_min[0] == pytest.approx(tables["games"].assigned[1] / 1.5)
    assert holdshort.replay(tmp_path / "in", verify=True, jobs=1)["ok"]


def test_two_different_ratings_need_two_names(tmp_path):
    own = '"rating", {{ name = "rating", {}question = "Sleepy?", low = "No", high = "Yes" }}'
    with pytest.raises(holdshort.InputError, match="two different ratings are about workload"):
        playing(tmp_path, own.format(""))
    bench = playing(tmp_path, own.format('about = "sleep", '))
    bench.wait(55)
    assert {event["name"] for event in bench.of("probe")} == {"workload", "sleep"}


@given(st.lists(st.tuples(st.integers(0, 99), st.integers(0, 3)), max_size=8), st.integers(0, 99))
def test_yoking_at_unrelated_moments_keeps_the_dose(changes, shift):
    def steps(own):
        return [next((step for at, step in reversed(own) if at <= tick), 0) for tick in range(100)]

    changes = sorted(dict(changes).items())
    before = steps(changes)
    assert steps(rotated(changes, 0, shift, 100)) == before[100 - shift :] + before[: 100 - shift]


def test_crossed_factors_give_the_effects_of_their_anova(tmp_path):
    (tmp_path / "heavy.toml").write_text('rules = "easy"\n[airplanes]\narrival_s = 1.5\n')
    cells = {"a": "easy", "b": "heavy", "c": "difficult", "d": "difficult-heavy"}
    text = "".join(
        f'[[blocks]]\nname = "{name}"\nlevel = "{level}"\nduration_s = 25\n'
        f'factors = {{ rules = "{"new" if at > 1 else "old"}", traffic = "{"heavy" if at % 2 else "light"}" }}\n'
        for at, (name, level) in enumerate(cells.items())
    )
    (tmp_path / "crossed.toml").write_text(text)
    holdshort.simulate(tmp_path / "crossed.toml", subjects=4, out=tmp_path / "in", jobs=1)
    found = holdshort.report(tmp_path / "in", tmp_path / "r.html", jobs=1)["groups"][0]["factorial"]
    assert found["effects"] == ["rules: new − old", "traffic: heavy − light", "interaction"]
    table = holdshort.dataframes(tmp_path / "in", jobs=1)["subjects"]
    for measure in ("detector_called_pct", "backlog_called_pct", "assigned"):
        a, b, c, d = (table[f"{measure}.{name}"] for name in cells)
        for effect, own in zip(
            found["measures"][measure]["effects"],
            ((c + d - a - b) / 2, (b + d - a - c) / 2, d - c - b + a),
            strict=True,
        ):
            assert effect["difference"] == pytest.approx(own.mean())
            assert not own.std() or effect["t"] == pytest.approx(own.mean() / own.sem())
