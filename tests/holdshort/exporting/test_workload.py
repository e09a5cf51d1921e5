import numpy as np
import pytest
from typer.testing import CliRunner

import holdshort
from holdshort.analysis.cohorts.recordings import gather
from holdshort.analysis.results.workload import rated_games
from holdshort.analysis.rows.recording import read_cohort
from holdshort.cli.main import app
from holdshort.files.tables.writer import write_table
from tests.holdshort.exporting import cohorts as spoil


@pytest.fixture
def table(tmp_path):
    rng = np.random.default_rng(0)
    load = rng.uniform(10, 90, 48)
    rows = [[f"={at // 6}", at, value, value + rng.normal(0, 8), rng.normal(), value] for at, value in enumerate(load)]
    header = ["subject", "trial", "tlx", "signal", "noise", "nasa_tlx_raw", "workload_in_play"]
    write_table(tmp_path / "t.csv", header, [[*row, row[2] // 20 + 1] for row in rows])
    return tmp_path / "t.csv"


def test_recordings_give_their_scores_and_features_relative_to_practice(made):
    result = holdshort.regress(made.yoked)
    logs = [spoil.records(folder) for folder in sorted(made.yoked.iterdir())]
    scores = [record["weighted"] / 100 for log in logs for record in log if record["type"] == "questionnaire"]
    assert [row["rating"] for row in result["observed"]] == pytest.approx(scores)
    assert (result["rating"], result["data"], result["subjects"]) == ("nasa_tlx_weighted", "simulated", 3)
    recordings = read_cohort(gather(made.adaptive), 1, False).results
    rated, tables = rated_games(recordings, "nasa_tlx_rating_mental"), recordings[0].tables
    assert (
        rated.features["mean_delay_s"][1] == tables["games"][1]["mean_delay_s"] - tables["practice"][0]["mean_delay_s"]
    )
    assert rated.features["rmssd_ms"][1] == tables["physiology"][2]["rmssd_ms"] - tables["physiology"][0]["rmssd_ms"]


def test_a_table_is_regressed_without_its_other_ratings(table, tmp_path):
    options = ["--rating", "TLX", "--scale", "0", "100", "--predictions", str(tmp_path / "p.csv")]
    done = CliRunner().invoke(app, ["regress", str(table), *options])
    assert done.exit_code == 0
    assert "Features: signal, noise." in done.stdout
    assert "beats the constant" in done.stdout
    rows = spoil.read_rows(tmp_path / "p.csv")
    assert (len(rows), rows[0]["subject"], rows[0]["data"]) == (48, "'=0", "unstated")


def test_noise_does_not_beat_the_constant_and_a_copy_of_the_rating_is_named(table):
    assert holdshort.regress(table, rating="tlx", scale=(0, 100), features="noise")["best"] is None
    result = holdshort.regress(table, rating="tlx", scale=(0, 100), features="nasa_tlx_raw")
    assert "follows the rating" in result["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rating": "tlx"}, "line 2: .* --scale 0 100"),
        ({"rating": "tlx", "scale": (5, 5)}, "lowest possible"),
        ({"rating": "tlx", "scale": (0, 100), "features": "tlx"}, "cannot be features"),
        ({}, "rating"),
    ],
)
def test_a_bad_table_names_the_remedy(table, options, message):
    with pytest.raises(holdshort.InputError, match=message):
        holdshort.regress(table, **options)


def test_bad_choices_for_recordings_list_the_good_ones(made):
    with pytest.raises(holdshort.InputError, match="nasa_tlx_raw"):
        holdshort.regress(made.yoked, rating="stress")
    with pytest.raises(holdshort.InputError, match="mean_energy"):
        holdshort.regress(made.yoked, features="nasa_tlx_raw")
    with pytest.raises(holdshort.InputError, match="two subjects"):
        holdshort.regress(next(made.yoked.iterdir()))
