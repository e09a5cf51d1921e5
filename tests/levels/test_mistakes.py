import pytest

import holdshort
from levels.files import SHIPPED
from levels.mistakes import mistake_in

BETWEEN = (SHIPPED / "protocols" / "between.toml").read_text(encoding="utf-8")
GAME_A = ("blocks", 7, "blocks", 0, "blocks", 1)


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        # The protocol's own changes still fit. It is the yoked condition's that do not.
        (
            'name = "A"\nlevel = "easy"\nduration_s = 150',
            'name = "A"\nlevel = "easy"\nduration_s = 100',
            ("conditions", 2, "blocks", "A", "changes", 1, "at_s"),
            "at 130 s, with its jitter of 5 s, must come at least a second before the end of the game, which lasts "
            "100 s. This is in the block 'A' of the condition 'yoked'.",
        ),
        ('name = "A"\n', 'name = "A"\nhelp = 3\n', (*GAME_A, "help"), "but is 3. This is in the block 'A'."),
        ('"nasa-tlx"', '"nasa"', ("blocks", 8, "questionnaire"), "the block 'nasa' of the condition 'adaptive'."),
        ('\ntrigger = "performance"', '\ntrigger = "x"', ("conditions", 1, "trigger"), "the condition 'performance'."),
        (
            'yoked_to = "adaptive"',
            'yoked_to = "adaptive"\nblocks.B.duration_s = 0',
            ("conditions", 2, "blocks", "B", "duration_s"),
            "but is 0. This is in the block 'B' of the condition 'yoked'.",
        ),
        ("dwell_s = 6", "dwell_s = 0", ("help", "dwell_s"), "but is 0"),
    ],
)
def test_check_names_the_setting_at_fault_with_its_block_and_condition(tmp_path, old, new, place, words):
    assert old in BETWEEN
    (path := tmp_path / "own.toml").write_text(BETWEEN.replace(old, new), encoding="utf-8")
    (problem,) = holdshort.check(path)["files"][0]["problems"]
    assert mistake_in(path, problem).place == place and problem.endswith(words)
