import pytest

from game.recording.recording import Recording
from holdshort.study.flags import flags_of
from tests.holdshort.exporting import cohorts as spoil


@pytest.fixture
def flags(made, tmp_path):
    """The flags of a recording after each of its records was replaced by those that `change` returns."""
    folder = spoil.copies(made.yoked, tmp_path / "in")[0]
    game = spoil.block(folder, "D")

    def after(kind, change):
        def changed(record):
            inside = kind != "stroke" or game.start_tick <= record["tick"] < game.end_tick
            return change(record) if record["type"] == kind and inside else [record]

        spoil.write_records(folder, [new for record in spoil.records(folder) for new in changed(record)])
        return {flag.code: flag.detail for flag in flags_of(Recording(folder))}

    after.strokes = len(game.of("stroke"))
    return after


def test_ordinary_play_has_no_flag(flags):
    assert flags("stroke", lambda record: [record]) == {}


def test_a_game_without_strokes(flags):
    assert flags("stroke", lambda record: []) == {"no_strokes": "D"}


def test_a_game_with_nothing_right(flags):
    found = flags("stroke", lambda record: [record | {"outcome": "wrong_airport"}])
    assert found == {"nothing_assigned": f"D: 0 of {flags.strokes} right"}


def test_a_question_that_was_never_passed(flags):
    assert list(flags("comprehension", lambda record: [record | {"right": False}])) == ["failed_comprehension"]


def test_many_stray_contacts(flags):
    found = flags("stroke", lambda record: [record, *[{"tick": record["tick"], "type": "contact", "kind": "palm"}] * 5])
    assert found["stray_contacts"].startswith(f"palm {5 * flags.strokes}, beside")
