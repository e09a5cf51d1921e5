"""Scripted and simulated players. benchmarks/help.py measures the same on more of them."""

import pytest

from adaptation.chance import Chance
from benchmarks.help import false_starts, timing
from game.players import hand
from game.players.traits import Traits
from levels.resolve import resolve
from tests.making import PRACTICE, Bench, bundled, write_protocol


@pytest.fixture
def difficult(tmp_path):
    def begin(head=""):
        path = write_protocol(tmp_path, PRACTICE, {"level": "difficult", "duration_s": 90}, head=head)
        bench = Bench(path, 1, bundled(), assist="adaptive")
        bench.play(Traits.draw(Chance(3)), until=lambda session: session.index == 1)
        bench.wait(1)
        return bench

    return begin


def fail_calmly(bench, miss=False):
    """One stroke of an easy game's pace, to a wrong airport or to none."""
    airfield, tick = bench.airfield, bench.session.tick
    wait_for = airfield.waiting or bench.wait(3) or airfield.waiting
    airplane, tick = wait_for[0], bench.session.tick
    wrong = next(index for index in range(3) if airfield.rules.refusal(airplane, index))
    end = (960, 760) if miss else airfield.centres[wrong]
    samples = hand.draw(airplane.position(airfield.tick), end, tick / 60, 0.85, 0.05, Chance(tick))
    for now in range(tick, tick + 180):
        bench.step(*(sample for sample in samples if now <= sample.t * 60 + 1e-3 < now + 1))


@pytest.mark.parametrize("miss", [False, True])
@pytest.mark.parametrize("trigger", ["both", "performance"])
def test_calm_strokes_that_all_fail_bring_help_within_15_s_and_it_stays(difficult, trigger, miss):
    bench = difficult(f'trigger = "{trigger}"')
    start = bench.session.tick
    for _ in range(13):
        fail_calmly(bench, miss)
    assert bench.of("help")[0]["tick"] - start < 15 * 60
    assert [event["step"] for event in bench.of("help")] == [1, 2, 3]


@pytest.mark.parametrize(("trigger", "least"), [("both", 0.9), ("performance", 0.9), ("strokes", 0.9)])
def test_a_failed_first_stroke_does_not_take_back_the_help_that_idling_brought(difficult, trigger, least):
    bench = difficult(f'trigger = "{trigger}"')
    while bench.airfield.help_step < 2:
        bench.step()
    fail_calmly(bench)
    assert bench.session.belief > least and bench.airfield.help_step >= 2


def test_a_format_1_protocol_keeps_its_method(tmp_path):
    old, new = (resolve(write_protocol(tmp_path, PRACTICE, head=head)) for head in ("format = 1", ""))
    assert (old.trigger.name, set(old.trigger.settings.values()), old.help.release) == ("strokes", {False}, "stepwise")
    assert (new.trigger.name, new.help.release) == ("both", "at-once")


@pytest.mark.slow
def test_on_surprise_both_helps_the_right_strokes_and_beats_the_strokes_alone():
    both, strokes = (timing(range(12), trigger=trigger) for trigger in ("both", "strokes"))
    # So few stretches show only that nothing is badly wrong.
    assert both["difficult"] > 0.8 and both["easy"] < 0.21 and both["wait_s"] < 10 and both["reversals"] < 0.4
    assert both["per_min"] < 0.3
    assert both["balanced"] > strokes["balanced"]


@pytest.mark.parametrize("manner", ["hurried", "learning", "tiring", "resting", "leaning"])
def test_an_awkward_player_who_is_coping_is_left_alone(manner):
    assert false_starts(range(3), manner, minutes=5)["per_min"] <= 0.3


def test_one_who_has_misunderstood_is_helped_at_once_and_throughout():
    found = timing(range(2), manner="misunderstanding")
    assert found["longest_wait_s"] < 15 and found["reversals"] == 0 and found["difficult"] > 0.9


def test_the_staircase_speeds_up_a_player_who_copes_and_slows_for_one_who_does_not(tmp_path):
    head = 'assist = "adaptive"\ntrigger = "performance"\npolicy = "staircase"'
    path = write_protocol(tmp_path, {"level": "easy", "duration_s": 50}, head=head)
    coping, idle = (Bench(path, 1, bundled()) for _ in range(2))
    coping.play(Traits.draw(Chance(3)))
    idle.wait(50)
    assert [event["pace"] for event in idle.of("pace")] == [0.75, 0.5625, 0.4219, 0.4]
    assert max(event["pace"] for event in coping.of("pace")) > 1.3 and not coping.of("help")
    assert len(idle.of("arrival")) < 17 < len(coping.of("arrival"))
