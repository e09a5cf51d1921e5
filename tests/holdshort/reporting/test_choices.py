"""Who is analysed with whom, and what the options change. Drawing is left out, for speed."""

from pathlib import Path

import numpy as np
import pytest

import holdshort
from adaptation.physiology.cms import cms
from tests.holdshort.exporting import cohorts as spoil
from tests.holdshort.exporting.cohorts import copies
from tests.making import SHORT, write_protocol

REPEATED = """
countdown_s = 0
[[blocks]]
kind = "group"
repeat = 2
blocks = [
    { name = "E", level = "easy", duration_s = 9 },
    { name = "S", level = "easy", duration_s = 30, changes = [{ at_s = 10, level = "difficult" }] },
]
"""


def test_an_unfinished_subject_is_named_and_left_out(made, tmp_path, report):
    spoil.cut(copies(made.yoked, tmp_path / "in")[0], "H", 10)
    result = report(tmp_path / "in")
    (group,) = result["groups"]
    assert group["statistics"]["assigned"]["left_out"] == [{"subject": "sim72-001", "missing": ["H"]}]
    assert group["help"][0]["measures"]["assigned"]["subjects"] == ["sim72-002", "sim72-003"]
    assert "no value for H: sim72-001" in result["page"]
    assert any("partners are missing" in warning for warning in result["warnings"])
    assert result["ok"]


def test_people_and_simulated_players_are_never_pooled_and_nobody_counts_twice(made, tmp_path, report):
    folders = copies(made.yoked, tmp_path / "in")
    for folder in folders[:2]:
        spoil.edit_manifest(folder, simulated=False, subject="P1")
    spoil.cut(folders[0], "D", 5)
    result = report(folders)
    kinds = [(g["simulated"], g["subjects"], g["quality"][0]["complete"]) for g in result["groups"]]
    assert kinds == [(False, ["P1"], True), (True, ["sim72-003"], True), (False, ["P1"], False)]
    assert result["data"] == "mixed"
    assert 'class="banner"' in result["page"]
    alone = report(folders[1])
    assert 'class="banner"' not in alone["page"]
    assert {str(path) for path in (tmp_path / "r_figures").glob("*.svg")} == set(alone["figures"])


def test_rescoring_warns_of_subjects_that_the_model_has_seen(made, tmp_path, report):
    holdshort.calibrate(made.yoked, tmp_path / "m.json", classifier="lda", include_assisted=True, jobs=1)
    result = report(made.yoked, model=tmp_path / "m.json", segments="d,e")
    (group,) = result["groups"]
    (found,) = group["classifier"]
    assert (found["source"], found["classifier"], len(found["calibration_overlap"])) == ("rescored", "lda", 3)
    assert "were in the calibration" in result["page"]
    assert [row["name"] for row in group["statistics"]["strokes"]["segments"]] == ["D", "E"]


def test_the_cohorts_own_weights_and_the_wider_measures(made, report):
    (group,) = report(made.adaptive, cms_weights="cohort", wider=True)["groups"]
    assert (group["cms"]["source"], group["cms"]["weights"]) == ("cohort", group["cms"]["rates"])
    table = holdshort.dataframes(made.adaptive)["physiology"].rename(columns={"segment": "name"})
    scores = [cms(rows.to_dict("records"), group["cms"]["rates"]) for _, rows in table.groupby("subject")]
    assert [row["mean"] for row in group["statistics"]["cms"]["segments"]] == pytest.approx(np.mean(scores, axis=0))
    assert group["statistics"]["lf_ms2"]["n"] == 4  # It needs 30 s, which is just what these segments have.
    assert {"sdnn_ms", "scr_per_min"} <= set(group["statistics"])
    assert "this cohort's consistency rates" in group["methods"]


def test_repeats_are_averaged_unless_kept_apart_and_other_settings_stand_apart(tmp_path, report):
    for seed, text in ((1, REPEATED), (2, REPEATED.replace("= 9", "= 12"))):
        (protocol := tmp_path / "again.toml").write_text(text)
        holdshort.simulate(protocol, subjects=1, seed=seed, out=tmp_path / "in" / str(seed), assist="shadow")
    result, frames = report(tmp_path / "in"), holdshort.dataframes(tmp_path / "in" / "1")
    group, _ = result["groups"]
    assert "E: length is 12 s, was 9 s" in result["warnings"][0]
    assert group["segments"] == {"E": ["E-1", "E-2"], "S": ["S-1", "S-2"]}
    assert group["statistics"]["strokes"]["segments"][1]["mean"] == frames["games"].strokes[1::2].mean()
    hard = frames["strokes"].query("label == 'difficult'")
    assert group["by_level"]["mean_energy"]["segments"][1]["mean"] == pytest.approx(hard.energy.mean())
    (change,) = group["changes"]
    advice = frames["help"][frames["help"].segment.str.startswith("S") & (frames["help"].until_s > 10)]
    assert (change["changes"], change["already"] + change["followed"]) == (2, advice.segment.nunique())
    (apart,) = report(tmp_path / "in" / "1", each_game=True)["groups"]
    assert list(apart["segments"]) == ["E-1", "S-1", "E-2", "S-2"]


def test_a_protocol_of_levels_sets_the_detector_against_its_rival_and_takes_personal(tmp_path, report):
    holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=3, out=tmp_path / "in", jobs=1)
    result = report(tmp_path / "in", model="personal")
    (main,), (expected,) = (
        result["summary"]["comparisons"],
        holdshort.replay(tmp_path / "in", model="personal")["models"],
    )
    for group, own in zip(main["groups"], (expected, expected["rivals"]["performance"]), strict=True):
        assert group["mean"] == pytest.approx(100 * np.mean([row["state"]["balanced"] for row in own["by_subject"]]))
    assert any("confounded with position" in warning for warning in result["summary"]["warnings"])
    for phrase in ("fitted on nobody", "Time in the session alone", "Median time to release", "with a reversal"):
        assert phrase in result["page"]


def test_without_a_model_the_page_says_how_to_get_predictions(made, tmp_path, report):
    holdshort.simulate(made.protocol, subjects=1, assist="off", out=tmp_path / "in")
    result = report(tmp_path / "in")
    assert result["groups"][0]["classifier"] == []
    assert "add --model FILE" in result["page"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("r.csv", {}, "ends in .html"),
        ("r.html", {"segments": "X"}, "from E, D and H"),
        ("r.html", {"cms_weights": "mine"}, "published, cohort"),
        ("r.html", {"model": Path("none.json")}, "no such file"),
    ],
)
def test_bad_arguments_name_the_remedy_and_write_nothing(made, tmp_path, name, options, message):
    with pytest.raises(holdshort.InputError, match=message):
        holdshort.report(next(made.yoked.iterdir()), tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
