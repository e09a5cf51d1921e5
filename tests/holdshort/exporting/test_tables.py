import json

import numpy as np
import pandas as pd
import pytest

import holdshort
from game.recording.recording import Recording
from tests.holdshort.exporting import cohorts as spoil
from tests.holdshort.exporting.cohorts import AWKWARD_IDS, copies, read_rows
from tests.support import run_json


@pytest.fixture(scope="module")
def exported(made, tmp_path_factory):
    root = tmp_path_factory.mktemp("csv")
    for folder, subject in zip(copies(made.adaptive, root / "in"), AWKWARD_IDS, strict=True):
        spoil.edit_manifest(folder, subject=subject)
    holdshort.export([root / "in", made.yoked], root / "out", wider=True)
    return [root / "in", made.yoked], root / "out"


def test_the_stroke_table_calibrates_to_the_same_model(exported, tmp_path):
    recordings, out = exported
    models = []
    for inputs in (recordings, out / "strokes.csv"):
        result = holdshort.calibrate(inputs, tmp_path / "model.json", classifier="lda", jobs=1)
        models.append(json.loads((tmp_path / "model.json").read_bytes()))
        assert "hr_bpm" in result["features"]
        assert not any("not used as features" in warning for warning in result["warnings"])
    assert models[0] == models[1]
    assert set(AWKWARD_IDS) <= {row["subject"] for row in result["by_subject"]}


def test_games_agree_with_the_log_and_feed_stats(exported):
    recordings, out = exported
    ends = [record for folder in recordings for own in sorted(folder.iterdir()) for record in spoil.records(own)]
    assigned = [record["assigned"] for record in ends if record["type"] == "block_end" and record["name"] == "D"]
    result = holdshort.stats(out / "games.csv", "assigned")
    assert [row["name"] for row in result["segments"]] == ["E", "D", "H"]
    assert result["n"] == 7
    assert result["segments"][1]["mean"] == pytest.approx(np.mean(assigned))
    assert holdshort.stats(out / "games.csv", "nasa_tlx_weighted")["n"] == 7
    assert holdshort.stats(out / "physiology.csv", "cms")["subjects"] == list(AWKWARD_IDS)


def test_the_dictionary_describes_exactly_the_columns_written(exported):
    out = exported[1]
    written = {(path.stem, name) for path in out.glob("*.csv") for name in read_rows(path)[0]}
    described = {(row["table"], row["column"]) for row in read_rows(out / "dictionary.csv")}
    assert described == {pair for pair in written if pair[0] != "dictionary"}
    assert ("physiology", "sdnn_ms") in described


def test_every_file_says_that_it_is_simulated_and_no_cell_is_a_formula(exported):
    out = exported[1]
    assert "simulated players" in (out / "README.txt").read_text().splitlines()[0]
    for path in set(out.glob("*.csv")) - {out / "dictionary.csv"}:
        rows = read_rows(path)
        assert {row["simulated"] for row in rows} == {"True"}
        assert not any(cell.startswith("=") for row in rows for cell in row.values())
    assert [row["subject"] for row in read_rows(out / "recordings.csv")][:4] == ["'=1+1", *AWKWARD_IDS[1:]]


def test_dataframes_are_the_same_tables(exported):
    recordings, out = exported
    frames = holdshort.dataframes(recordings, wider=True)
    assert {len(frames.pop(name)) for name in ("answers", "media", "pace", "rule_notes", "probes", "requests")} == {0}
    frames["dictionary"] = frames["dictionary"].query("table in @frames").reset_index(drop=True)
    assert set(frames) == {path.stem for path in out.glob("*.csv")}
    for name, frame in frames.items():
        read = pd.read_csv(out / f"{name}.csv", dtype=frame.dtypes.to_dict())
        pd.testing.assert_frame_equal(read.replace("'=1+1", "=1+1"), frame, rtol=1e-12)
    assert frames["games"].attrs["data"] == "simulated"


def test_an_unfinished_game_has_no_measures_and_a_resumed_one_counts_once(made, tmp_path):
    unfinished, resumed = copies(made.adaptive, tmp_path / "in")[:2]
    for folder in (unfinished, resumed):
        spoil.cut(folder, "D", 20)
    spoil.resume(resumed)
    with pytest.warns(UserWarning, match="is unfinished"):
        frames = holdshort.dataframes([unfinished, resumed])
    first, second = frames["games"].query("segment == 'D'").to_dict("records")
    assert (first["completed"], first["assigned"], first["strokes"]) == (False, None, None)
    assert (second["attempt"], second["paused_s"]) == (2, 0)
    again = spoil.block(resumed, "D")
    strokes = frames["strokes"].query("block == 'D' and session == @second['session']")
    assert len(strokes) == second["strokes"] == len(again.of("stroke"))
    facts = frames["recordings"].iloc[1]
    assert (facts["resumes"], facts["repeated"], facts["pauses"]) == (1, "D", 0)
    physiology = frames["physiology"]
    assert (physiology.end_s - physiology.start_s).tolist() == pytest.approx([30] * 6)
    assert physiology.cms.notna().tolist() == [False] * 2 + [True] * 4


def test_a_long_pause_withholds_the_segments_physiology(made, tmp_path):
    folder = copies(made.adaptive, tmp_path / "in")[0]
    spoil.replay_with_pause(folder, "E", 10)
    frames = holdshort.dataframes(folder)
    rows = frames["physiology"].set_index("segment")
    assert frames["games"].paused_s[0] >= 10
    assert frames["recordings"].pauses[0] == 1
    assert rows.mean_hr_bpm.isna().tolist() == [False, True, False, False]
    assert "paused" in rows.reasons["E"]
    assert rows.cms.isna().all()


def test_quality_counts_what_live_play_records(made, tmp_path):
    folder = copies(made.adaptive, tmp_path / "in")[0]
    start = spoil.block(folder, "E").start_tick
    notes = [
        {"tick": start + 60, "type": "frames", "interval_ms": [16.7, 25.0, 25.1, 80.0], "work_ms": [1, 1, 1, 1]},
        {"tick": start - 60, "type": "frames", "interval_ms": [500.0], "work_ms": [1]},
        {"tick": start + 90, "type": "sensor", "signal": "bvp", "status": "lost", "detail": ""},
        {"tick": 0, "type": "run", "unix_s": 0, "sound": False},
    ]
    spoil.write_records(folder, sorted(spoil.records(folder) + notes, key=lambda record: record["tick"]))
    t_s, values = Recording(folder).samples("bvp")
    kept = (t_s < start / 60 + 5) | (t_s > start / 60 + 8)
    t_s[100] = 1.7e9  # One wild time stamp must not stretch the analysis over fifty years.
    np.column_stack([t_s, values])[kept].tofile(folder / "samples-bvp.f64")
    spoil.edit_manifest(folder, simulated=False)
    with pytest.warns(UserWarning, match="synthetic"):
        frames = holdshort.dataframes(folder)
    facts = frames["recordings"].iloc[0]
    assert facts[["frames", "frames_dropped", "longest_frame_ms"]].tolist() == [4, 2, 80]
    assert facts[["sensor_losses", "bvp_gaps", "eda_gaps", "sound"]].tolist() == [1, 1, 0, False]
    assert facts["bvp_missing_s"] == pytest.approx(3, abs=0.04)
    assert frames["physiology"].simulated.all()
    assert not frames["games"].simulated.any()


def test_a_damaged_recording_is_named_and_skipped(made, tmp_path):
    spoil.damage(damaged := copies(made.yoked, tmp_path / "in")[1])
    result = run_json("export", tmp_path / "in", "--format", "csv", "--out", tmp_path / "out", status=1)
    assert [item["recording"] for item in result["skipped"]] == [str(damaged)]
    assert len(read_rows(tmp_path / "out" / "recordings.csv")) == result["recordings"] == 2
    for kind in ("bids", "xdf"):
        result = holdshort.export(tmp_path / "in", tmp_path / "out", format=kind)
        assert (result["ok"], result["recordings"]) == (False, 2)
        assert not any("sim72002" in name for name in result["files"])
