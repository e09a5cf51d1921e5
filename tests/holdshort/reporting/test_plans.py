"""Whatever the plan, the verdict, its table, the Methods and `power` all speak of one test."""

import html
import json
import shutil

import pytest
from scipy import stats

import holdshort
from tests.holdshort.exporting.cohorts import edit_manifest

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]
CELLS = {"a": "easy", "b": "easy-heavy", "c": "difficult", "d": "difficult-heavy"}
CROSSED = "".join(
    f'[[blocks]]\nname = "{name}"\nlevel = "{level}"\nduration_s = 25\n'
    f'factors = {{ rules = "{"new" if at > 1 else "old"}", traffic = "{"heavy" if at % 2 else "light"}" }}\n'
    for at, (name, level) in enumerate(CELLS.items())
)
ARMS = """
assist = "adaptive"
conditions = [{ name = "timed" }, { name = "constant", assist = "always" }, { name = "none", assist = "shadow" }]
blocks = [
    { name = "E", level = "easy", duration_s = 15 },
    { name = "R", level = "rest", duration_s = 5 },
    { name = "D", level = "difficult", duration_s = 40 },
    { kind = "questionnaire", questionnaire = "nasa-tlx" },
    { name = "U", level = "difficult", duration_s = 20, help = false },
]
"""


def simulated(tmp_path_factory, protocol, subjects):
    folder = tmp_path_factory.mktemp("study")
    (folder / "own.toml").write_text(f"format = 3\ncountdown_s = 0\n{protocol}")
    holdshort.simulate(folder / "own.toml", subjects=subjects, out=folder / "recordings", jobs=1)
    return folder


@pytest.fixture(scope="module")
def crossed(tmp_path_factory):
    return simulated(tmp_path_factory, CROSSED, 4)


@pytest.fixture(scope="module")
def arms(tmp_path_factory):
    return simulated(tmp_path_factory, ARMS, 9)


@pytest.fixture
def planned(report, tmp_path):
    """The report of a study, as if it had been played under this plan."""

    def make(study, **analysis):
        for folder in shutil.copytree(study / "recordings", tmp_path / "recordings").iterdir():
            plan = json.loads((folder / "manifest.json").read_bytes())["plan"]
            edit_manifest(folder, plan=plan | {"analysis": analysis or None})
        found = report(tmp_path / "recordings")
        first_screen = html.unescape(found["page"].partition("Who took part")[0])
        return found["summary"]["comparisons"][0], first_screen, found["groups"][0]["methods"]

    return make


@pytest.mark.parametrize("plan", [{}, {"outcome": "mean_energy"}, {"outcome": "assigned", "secondary": ["strokes"]}])
def test_crossed_factors_are_tested_by_their_effects_on_any_outcome(crossed, planned, plan):
    main, first_screen, methods = planned(crossed, **plan)
    table = holdshort.dataframes(crossed, jobs=1)["subjects"]
    a, b, c, d = (table[f"{main['measure']}.{name}"] for name in CELLS)
    right = [stats.ttest_1samp(own, 0).pvalue for own in (c + d - a - b, b + d - a - c, d - c - b + a)]
    assert [own["p"] for own in main["factorial"]["measures"][main["measure"]]["effects"]] == pytest.approx(right)
    assert main["effect"] == (min(right) < 0.05) and "an effect of rules is" in main["verdict"]
    assert set(plan.get("secondary", ())) <= set(main["factorial"]["measures"])
    assert "(new, heavy − new, light) − (old, heavy − old, light)" in first_screen
    assert "their interaction were each tested" in methods and "The test was" not in methods


def test_the_first_screen_and_the_detail_take_each_effect_the_same_way_round(crossed, report):
    found = report(crossed, measure="assigned", segments="d,c,b,a")
    assert found["summary"]["comparisons"][0]["factorial"]["effects"] == found["groups"][0]["factorial"]["effects"]


def test_a_planned_contrast_of_two_cells_keeps_its_table(crossed, planned):
    main, first_screen, _ = planned(crossed, outcome="assigned", contrasts=[["c", "b"]])
    assert main["factorial"] is None and "c − b" in first_screen and "Main effects" not in first_screen


def test_a_contrast_that_lacks_the_outcome_does_not_undo_the_others(crossed, planned):
    main, first_screen, _ = planned(crossed, outcome="difficult_per_min", contrasts=[["a", "c"], ["c", "d"]])
    table = holdshort.dataframes(crossed, jobs=1)["subjects"]
    p = stats.ttest_rel(table["difficult_per_min.c"], table["difficult_per_min.d"]).pvalue
    assert [pair["p_holm"] for pair in main["pairs"]] == [None, pytest.approx(min(1, 2 * p))]
    assert "There is nobody to compare in a." in main["plan"]["departures"]
    assert "Paired t test: t(" not in first_screen  # That p would be the same contrast's, uncorrected.


def test_a_finished_study_without_the_outcome_is_not_called_unfinished(crossed, planned):
    main, *_ = planned(crossed, outcome="difficult_per_min", contrasts=[["a", "b"]])
    assert main["verdict"].startswith("There is no result: nobody has difficult_per_min")


def test_a_secondary_outcome_that_cannot_be_compared_is_a_departure(crossed, planned):
    main, *_ = planned(crossed, outcome="assigned", contrasts=[["a", "c"]], secondary=["difficult_per_min", "strokes"])
    assert main["plan"]["departures"] == ["These recordings give no comparison on difficult_per_min."]


def test_power_takes_from_a_pilot_what_the_later_plan_names(arms, tmp_path):
    plan = '[analysis]\noutcome = "mean_delay_s"\ncontrasts = [["constant", "none"], ["timed", "none"]]\n'
    (protocol := tmp_path / "own.toml").write_text((arms / "own.toml").read_text() + plan)
    delays = holdshort.dataframes(arms, jobs=1)["subjects"].groupby("condition").mean_delay_s
    means, variances = delays.mean(), delays.var()
    sds = {arm: ((variances[arm] + variances["none"]) / 2) ** 0.5 for arm in ("constant", "timed")}
    least = min(abs(means[arm] - means["none"]) / sd for arm, sd in sds.items())
    assert holdshort.power(protocol, pilot=arms)["effect"] == pytest.approx(least)
    assert holdshort.power(protocol, pilot=arms, difference=1)["effect"] == pytest.approx(1 / max(sds.values()))
    protocol.write_text(protocol.read_text().replace("mean_delay_s", "detection_rt_s"))
    with pytest.raises(holdshort.InputError, match="The pilot has no detection_rt_s"):
        holdshort.power(protocol, pilot=arms)


def test_a_pilot_need_not_have_every_planned_arm(arms, planned, tmp_path):
    planned(arms, contrasts=[["timed", "none"], ["timed", "later"]])
    result = holdshort.power(tmp_path / "recordings", difference=5)
    assert (result["groups"], result["contrasts"]) == (4, 2)


def test_the_methods_say_which_game_had_which_traffic(crossed, planned):
    *_, methods = planned(crossed)
    for level, game, every_s in (("easy", "a", 3), ("easy", "b", 1.5), ("difficult", "c", 3), ("difficult", "d", 1.5)):
        assert f"In the {level} level of {game}, an airplane arrived every {every_s} s" in methods
    assert "b (easy, 25 s; rules: old; traffic: heavy)" in methods


def test_the_methods_place_rests_and_questionnaires_and_claim_no_test_that_was_not_made(arms, planned):
    *_, methods = planned(arms, outcome="first_help_s", contrasts=[["timed", "constant"], ["constant", "none"]])
    assert "in the order E (rest) D U." in methods and "for D and E together, before U." in methods
    assert "It leaves out 3 subjects who finished" in methods
    assert "No test was possible of constant with none." in methods


def test_advice_and_help_are_timed_over_the_same_games(arms, report):
    table = holdshort.dataframes(arms, jobs=1)["subjects"]
    assert list(table.chance_pct) == pytest.approx([100 * 40 / 55] * 9)  # Without the unaided game, in every arm.
    page = report(arms)["page"]
    assert "timed, all games" in page and "timed, under help" not in page


def test_a_control_game_that_some_play_last_is_no_unaided_game(arms, tmp_path_factory):
    games = '{ name = "H", level = "difficult", duration_s = 9 }, { level = "difficult", duration_s = 9, help = false }'
    protocol = f'assist = "always"\nblocks = [{{ kind = "group", order = "counterbalanced", blocks = [{games}] }}]'
    table = holdshort.dataframes(simulated(tmp_path_factory, protocol, 2), jobs=1)["subjects"]
    assert not [column for column in table if column.startswith("unaided")]
    assert holdshort.dataframes(arms, jobs=1)["subjects"].unaided_per_min.notna().all()
