import pytest

from game.session import Session
from levels.plan import PageSettings
from tests.making import PRACTICE, Bench, write_protocol


def at_the_question(tmp_path, **settings):
    bench = Bench(write_protocol(tmp_path, {"kind": "briefing"}))
    bench.session = Session(bench.session.plan.model_copy(update={"pages": PageSettings(**settings)}), 1, None)
    while bench.session.view().name != "question-airport":
        bench.tap("next")
    bench.wait(0.4)
    airplane, *airports = bench.session.view().figures
    return bench, airplane, next(airport for airport in airports if airport.word == airplane.colour)


def drag(bench, start, end):
    for action, at in (("down", start), ("move", end), ("up", end)):
        bench.touch(action, at)


def test_both_questions_can_be_answered_as_the_game_is_played(tmp_path):
    bench, airplane, airport = at_the_question(tmp_path)
    drag(bench, airplane.at, (200, 200))
    assert not bench.of("comprehension")
    drag(bench, airplane.at, airport.at)
    bench.tap("next")
    bench.wait(0.4)
    first, second, *airplanes = bench.session.view().figures
    drag(bench, next(a.at for a in airplanes if a.colour not in (first.colour, second.colour)), (960, 300))
    assert [(event["question"], event["right"]) for event in bench.of("comprehension")] == [
        ("airport", True),
        ("airplane", True),
    ]


def test_in_format_1_a_drag_answered_nothing(tmp_path):
    bench, airplane, airport = at_the_question(tmp_path, drag_answers=False)
    drag(bench, airplane.at, airport.at)
    assert not bench.of("comprehension")


@pytest.mark.parametrize(("block", "reasons"), [(PRACTICE, True), ({"level": "easy"}, False)])
def test_only_practice_says_why_a_stroke_failed(tmp_path, block, reasons):
    assert Bench(write_protocol(tmp_path, block)).session.view().reasons == reasons
