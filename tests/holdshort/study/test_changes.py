"""No edit of a study's files changes a result in silence."""

import shutil

import pytest

import holdshort
from tests.making import read_rows
from tests.support import ROOT

MODEL = "rehearsal-validation-1-model-1.json"
RATING = '{ name = "rating", steps = 5, every_s = 8, jitter_s = 0, within_s = 4 }'
ADDED = """[[conditions]]
name = "always"
assist = "always"
[analysis]
contrasts = [["adaptive", "none"]]
"""


def sizes(comparison):
    return {group["name"]: group["n"] for group in comparison["groups"]}


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("questionnaires/effort.toml", "max = 100, step = 5", "max = 20, step = 1"), "20"),
        (("own.toml", "at_s = 21", "at_s = 15"), "15 s"),
        (None, "difficult: arrivals every 6 s, were 3 s"),
        (("own.toml", "countdown_s = 0", 'countdown_s = 0\nmodel = "first.json"'), "first.json"),
        (("own.toml", "Do you take part?", "Will you take part?"), "consent"),
    ],
)
@pytest.mark.slow
def test_an_edit_is_told_and_analysed_apart_with_no_arm_split(lab, edit, words):
    lab.run(1, 3)
    shutil.copy(ROOT / "tests" / "frozen" / "v2-more" / "console" / "models" / MODEL, lab.folder / "first.json")
    lab.edit(*edit) if edit else lab.slow_down()
    assert words in " ".join(holdshort.preview(lab.protocol, subject="P04", out=lab.folder)["changes"])
    lab.run(4, 4)
    assert any("The design has changed" in text and "apart" in text for text in lab.warnings)
    lab.run(5, 6)
    summary = lab.report()["summary"]
    assert "The design of own was changed" in summary["warnings"][0]
    assert [sum(sizes(own).values()) for own in summary["comparisons"] if own["design"] == "between"] == [3, 3]
    assert {name for own in summary["comparisons"] for name in sizes(own)} <= {"adaptive", "yoked", "none"}


def test_export_and_stats_count_as_the_report_does(lab):
    lab.run(1, 6)
    lab.play("gone", leaves_at_s=15)
    lab.play("no", declines=True)
    lab.slow_down()
    lab.run(7, 8)
    holdshort.export(lab.folder, lab.folder / "csv")
    tables = [path for path in (lab.folder / "csv").glob("*.csv") if path.stem != "dictionary"]
    assert all(
        "design" in read_rows(path)[0] and "no" not in {r["subject"] for r in read_rows(path)} for path in tables
    )
    main = lab.report()["summary"]["comparisons"][0]
    for table, more in (("subjects", {}), ("games", {"segments": ["S"]})):
        asked = lab.folder / "csv" / f"{table}.csv", main["measure"]
        assert any("mixes designs" in w for w in holdshort.stats(*asked, between="condition", **more)["warnings"])
        found = holdshort.stats(*asked, between="condition", where={"design": main["designs"][0]}, **more)
        assert {own["name"]: own["n"] for own in found["groups"]} == sizes(main)
        assert found["between"]["p"] == pytest.approx(main["test"]["p"])


def test_together_pools_and_the_report_gives_the_reason(lab):
    lab.run(1, 3)
    lab.edit("own.toml", "Do you take part?", "Will you take part?")
    lab.play("P04", decide=lambda shown: ("together", "A typo in the consent"))
    lab.run(5, 6)
    assert not any("changed" in text for text in lab.warnings)
    (main,) = lab.report(whole=True)["summary"]["comparisons"]
    assert sizes(main) == {"adaptive": 2, "yoked": 2, "none": 2}
    assert "A typo in the consent" in (lab.folder / "report.html").read_text(encoding="utf-8")


def test_going_back_restores_the_file_and_keeps_the_edit(lab):
    lab.run(1, 1)
    before = (level := lab.folder / "levels" / "difficult.toml").read_bytes()
    lab.slow_down()
    kept, _ = holdshort.amend(lab.protocol, "back", out=lab.folder)["set_aside"]
    assert level.read_bytes() == before and "arrival_s = 6" in (lab.folder / kept).read_text()
    assert holdshort.preview(lab.protocol, subject="P02", out=lab.folder)["changes"] == []


def test_comments_and_spelt_out_defaults_change_nothing(lab):
    first = lab.play("P01")
    lab.edit("own.toml", 'name = "S"', '# The game.\nname = "S"\npractice = false\n\n')
    assert lab.play("P02").design == first.design


def test_a_longer_game_blocks_nobody_while_a_yoked_place_waits(lab):
    lab.play("P01", condition="adaptive")
    lab.play("P02", condition="none")
    lab.edit("own.toml", "duration_s = 24", "duration_s = 30")
    later = lab.run(3, 7)
    yoked = [own for own in later if own.yoked_to]
    assert yoked and {own.yoked_to for own in yoked} <= {own.id for own in later}


@pytest.mark.parametrize(("edit", "changed"), [("# A comment", False), ("LIMIT = 2", True)])
def test_a_change_of_a_labs_code_is_a_change_of_design_and_a_comment_is_not(lab, edit, changed):
    shutil.copy(ROOT / "examples" / "one-back" / "one_back.py", lab.folder)
    lab.edit("levels/difficult.toml", 'rules = "difficult"', 'rules = "one_back.py"')
    lab.play("P01")
    with (lab.folder / "one_back.py").open("a", encoding="utf-8") as file:
        file.write(f"\n{edit}\n")
    changes = holdshort.preview(lab.protocol, subject="P02", out=lab.folder)["changes"]
    assert any("one_back.py" in text for text in changes) == bool(changes) == changed


def test_a_protocol_and_its_reverse_are_one_study(tmp_path):
    games = [
        f'[[blocks]]\nname = "{n}"\nlevel = "{level}"\nduration_s = 20\n'
        for n, level in zip("ED", ("easy", "difficult"), strict=True)
    ]
    for seed, (name, order) in enumerate({"forth": games, "back": games[::-1]}.items()):
        (tmp_path / f"{name}.toml").write_text("".join(order))
        holdshort.simulate(tmp_path / f"{name}.toml", subjects=3, seed=seed, out=tmp_path / "in", jobs=1)
    (main,) = holdshort.report(tmp_path / "in", tmp_path / "r.html", jobs=1)["summary"]["comparisons"]
    assert set(sizes(main).values()) == {6} and set(main["orders"]) == {"E D", "D E"}


@pytest.mark.parametrize(
    "played",
    [
        ("pre", "post", "pre-reversed", "post-reversed"),
        ("task", "task-reversed", "task-post", "task-reversed-post"),
        ("old", "young-reversed", "young", "old-reversed"),
    ],
)
@pytest.mark.slow
def test_exact_copies_are_two_protocols_and_each_goes_with_its_own_reverse(lab, played):
    games = [f'[[blocks]]\nname = "{name}"\nlevel = "easy"\nduration_s = 2\n' for name in "AB"]
    for name in played:
        (file := lab.folder / f"{name}.toml").write_text("".join(games[:: -1 if "reversed" in name else 1]))
        lab.play(name, file)
    assert any("only in the order" in text for text in lab.warnings)
    pools = {frozenset(row["subjects"]) for row in lab.report()["summary"]["took_part"]}
    assert pools == {frozenset([name, name.replace("-reversed", "")]) for name in played if "reversed" in name}


@pytest.mark.slow
def test_a_pair_of_orders_is_neither_parted_nor_pooled_against_what_was_decided(lab):
    games = [f'[[blocks]]\nname = "{name}"\nlevel = "easy"\nduration_s = 2\n' for name in "AB"]
    pair = {lab.folder / "task-forth.toml": games, lab.folder / "task-back.toml": games[::-1]}
    for file, order in pair.items():
        file.write_text("".join(order))
        lab.play(f"early-{file.stem}", file)
    copy = shutil.copy(lab.folder / "task-forth.toml", lab.folder / "task.toml")
    assert "take the place" in holdshort.preview(copy, subject="new", out=lab.folder)["cautions"][0]
    lab.slow_down()
    for file, decision in zip(pair, ("together", "apart"), strict=True):
        lab.play(f"late-{file.stem}", file)
        holdshort.amend(file, decision, reason="Why not", out=lab.folder)
    assert not any(
        {"early-task-back", "late-task-back"} <= {*row["subjects"]} for row in lab.report()["summary"]["took_part"]
    )


def test_a_study_begun_under_the_last_release_goes_on_as_one(lab):
    shutil.rmtree(lab.folder)
    shutil.copytree(ROOT / "tests" / "frozen" / "v2-more" / "between", lab.folder)
    before = lab.report()["summary"]["comparisons"][0]
    lab.play("007", lab.folder / "between.toml")
    assert not any("changed" in text for text in lab.warnings)
    (after,) = lab.report(whole=True)["summary"]["comparisons"]
    assert sum(sizes(after).values()) == sum(sizes(before).values()) + 1 and len(after["designs"]) == 1
    assert (lab.folder / "report.html").read_text(encoding="utf-8").count("<table") <= 40


@pytest.mark.parametrize(
    "edit", [("own.toml", '"none"', '"control"'), ("questionnaires/effort.toml", "max = 100", "max = 20")]
)
def test_what_would_split_an_arm_or_mix_two_scales_cannot_be_pooled(lab, edit):
    lab.play("P01")
    lab.edit(*edit)
    assert holdshort.preview(lab.protocol, subject="P02", out=lab.folder)["decisions"] == ["back", "apart"]
    with pytest.raises(holdshort.InputError, match="cannot be analysed together"):
        holdshort.amend(lab.protocol, "together", reason="Small", out=lab.folder)


@pytest.mark.parametrize(
    ("edit", "poolable"),
    [
        (("own.toml", "steps = 5", "steps = 7"), False),
        (("questionnaires/effort.toml", '"It was hard."', '"It was hard.", "It was long."'), False),
        (("questionnaires/effort.toml", "It was hard.", "It was difficult."), True),
    ],
)
def test_a_rating_of_other_steps_and_a_sum_of_more_items_are_other_scales(lab, edit, poolable):
    lab.edit("own.toml", "duration_s = 24", f"duration_s = 24\nprobes = [{RATING}]")
    lab.edit("questionnaires/effort.toml", "items =", 'score = "sum"\nitems =')
    lab.play("P01")
    lab.edit(*edit)
    assert ("together" in holdshort.preview(lab.protocol, subject="P02", out=lab.folder)["decisions"]) == poolable


def test_check_finds_a_scale_that_differs_between_conditions(lab):
    lab.edit("own.toml", "duration_s = 24", f"duration_s = 24\nprobes = [{RATING}]")
    assert holdshort.check(lab.protocol)["ok"]
    lab.edit("own.toml", 'assist = "shadow"', f'assist = "shadow"\nblocks.S.probes = [{RATING.replace("5", "7")}]')
    assert "two scales" in holdshort.check(lab.protocol)["files"][0]["problems"][0]


def test_check_takes_a_questionnaire_called_notes_for_a_questionnaire(lab):
    file = shutil.copy(lab.folder / "questionnaires" / "effort.toml", lab.folder / "questionnaires" / "notes.toml")
    assert [(row["kind"], row["problems"]) for row in holdshort.check(file)["files"]] == [("questionnaire", [])]


def test_after_a_condition_is_added_all_are_allocated_and_a_new_plan_is_a_departure(lab):
    lab.run(1, 3)
    lab.edit("own.toml", '[[blocks]]\nkind = "consent"', ADDED + '[[blocks]]\nkind = "consent"')
    assert len({own.plan.condition for own in lab.run(4, 7)}) == 4
    planned = next(own for own in lab.report()["summary"]["comparisons"] if own["plan"])
    assert any("written after" in text for text in planned["plan"]["departures"])
    assert "cannot be compared yet" in planned["verdict"]


@pytest.mark.slow
def test_a_design_that_is_analysed_apart_does_not_make_up_for_the_old_one(lab):
    for own in lab.run(1, 6):
        if own.plan.condition == "none":
            holdshort.exclude(lab.folder, own.subject, reason="Ill")
    lab.slow_down()
    assert sorted(own.plan.condition for own in lab.run(7, 9)) == ["adaptive", "none", "yoked"]


@pytest.mark.slow
def test_modes_that_take_turns_each_get_both_orders(lab):
    games = "".join(f'[[blocks.blocks]]\nname = "{name}"\nlevel = "easy"\nduration_s = 5\n' for name in "AB")
    lab.protocol.write_text(f'countdown_s = 0\n[[blocks]]\nkind = "group"\norder = "counterbalanced"\n{games}')
    played = [lab.play(f"P{at}", assist=("adaptive", "shadow")[at % 2]) for at in range(4)]
    assert len({(own.plan.assist, own.plan.games[0].name) for own in played}) == 4
    assert len({own.position for own in played}) == 4


def test_check_knows_the_studys_own_files_and_a_conflict_copy_is_named(lab):
    lab.play("P01")
    holdshort.note(lab.folder, "P01", text="Sneezed")
    with pytest.raises(holdshort.InputError, match="nothing was saved"):
        holdshort.note(lab.folder, "P01", text="x" * 1_100_000)
    (lab.folder / "exclusions (conflicted copy).toml").write_text('[[exclude]]\nsubject = "P01"\nreason = "Ill"\n')
    (lab.folder / "._own.toml").write_bytes(b"\0\5\x16\7\xff")
    for file in set(lab.folder.glob("[!.]*.toml")) - {lab.protocol, *lab.folder.glob("[en][xo][ct]*")}:
        file.unlink()
    for result in (holdshort.check(lab.folder), holdshort.export(lab.folder, lab.folder / "csv")):
        assert result["ok"] and any("conflicted copy" in text for text in result["warnings"])


@pytest.mark.slow
def test_a_rehearsal_of_the_new_design_hides_no_change_and_shares_no_design(lab):
    lab._clock = 1_700_000_000  # The rehearsal comes last.
    lab.play("P01")
    lab.slow_down()
    lab.play("P02")
    holdshort.simulate(lab.protocol, subjects=1, out=lab.folder / "rehearsal", jobs=1)
    for result in (lab.report(), holdshort.export(lab.folder, lab.folder / "csv", jobs=1)):
        assert any("The design of own was changed for 1 subject" in text for text in result["warnings"])
    assert len({row["design"] for row in read_rows(lab.folder / "csv" / "subjects.csv")}) == 3


def forth_and_back(lab):
    games = [f'[[blocks]]\nname = "{name}"\nlevel = "easy"\nduration_s = 2\n' for name in "AB"]
    (forth := lab.folder / "forth.toml").write_text("".join(games))
    (back := lab.folder / "back.toml").write_text("".join(games[::-1]))
    lab.play("001", forth)
    return back


def test_an_id_that_has_played_the_other_order_is_a_caution(lab):
    (caution,) = holdshort.preview(forth_and_back(lab), subject="001", out=lab.folder)["cautions"]
    assert "001 has already finished forth" in caution


def test_an_edit_that_only_one_of_two_orders_got_is_a_caution(lab):
    back = forth_and_back(lab)
    assert holdshort.preview(back, subject="002", out=lab.folder)["cautions"] == []
    lab.edit("back.toml", "duration_s = 2", "duration_s = 3")
    (caution,) = holdshort.preview(back, subject="002", out=lab.folder)["cautions"]
    assert "forth in another order" in caution and "3 s, was 2 s" in caution and "apart" in caution


@pytest.mark.slow
def test_an_amendment_outlasts_the_first_subject_of_an_older_release(lab):
    shutil.rmtree(lab.folder)
    shutil.copytree(ROOT / "tests" / "frozen" / "v2-more" / "between", lab.folder)
    lab.edit("between.toml", 'kind = "consent"', 'kind = "consent"\ntext = "Do you take part?"')
    holdshort.amend(protocol := lab.folder / "between.toml", "together", reason="The wording", out=lab.folder)
    holdshort.withdraw(lab.folder, "001", yes=True)
    assert [own["analyse"] for own in holdshort.amend(protocol, out=lab.folder)["designs"]] == [None, "together"]


@pytest.mark.slow
def test_two_scales_are_not_pooled_by_way_of_a_design_that_has_neither(lab):
    asked = '[[blocks]]\nkind = "questionnaire"\nquestionnaire = "effort"\n'
    lab.play("P01")
    lab.edit("own.toml", asked, "# Not now.")
    lab.play("P02", decide=lambda shown: ("together", "Only the questionnaire is gone"))
    lab.edit("own.toml", "# Not now.", asked)
    lab.edit("questionnaires/effort.toml", "max = 100", "max = 20")
    with pytest.raises(holdshort.InputError, match="two ranges"):
        holdshort.amend(lab.protocol, "together", reason="It is back", out=lab.folder)


@pytest.mark.slow
def test_amend_goes_by_the_model_that_play_was_given(lab):
    model = shutil.copy(ROOT / "tests" / "frozen" / "v2-more" / "console" / "models" / MODEL, lab.folder)
    lab.play("P01", model=model)
    lab.edit("own.toml", "Do you take part?", "Will you take part?")
    lab.play("P02", model=model)
    result = holdshort.amend(lab.protocol, "together", reason="A typo", out=lab.folder)
    assert [own["analyse"] for own in result["designs"]] == [None, "together"] and not result["warnings"]
    lab.play("P03", model=model, trigger="strokes")
    assert "--trigger strokes" in holdshort.amend(lab.protocol, out=lab.folder)["warnings"][0]
