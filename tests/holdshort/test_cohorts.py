"""simulate, calibrate, replay, explain and attach on recordings."""

import json
import shutil

import numpy as np
import pytest

import holdshort
from classifiers.models.model import CORE_FEATURES
from classifiers.models.table import SHAPE_FEATURES
from game.recording.recording import Recording
from holdshort import InputError
from holdshort.analysis.cohorts.recorded_strokes import strokes_of
from holdshort.analysis.measures.stretches import help_spans
from holdshort.files.sensors.alignment import align
from holdshort.files.signals.model import SignalFile
from holdshort.files.tables.writer import write_table
from levels.files import shipped_names
from tests.making import WITH_REST, folder_of, read_rows, write_protocol
from tests.support import invoke


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    protocol = write_protocol(folder, *WITH_REST)
    holdshort.simulate(protocol, subjects=5, seed=1, sensors=True, assist="off", out=folder / "first")
    holdshort.calibrate(folder / "first", folder / "fused.json", classifier="logistic")
    holdshort.simulate(
        protocol,
        subjects=2,
        seed=2,
        sensors=True,
        assist="adaptive",
        model=folder / "fused.json",
        out=folder / "second",
    )
    return folder


def recordings_in(folder):
    return [Recording(path) for path in sorted(folder.iterdir())]


@pytest.mark.parametrize("protocol", shipped_names("protocol"))
def test_every_shipped_protocol_runs_at_full_length_and_verifies(protocol, tmp_path):
    (row,) = holdshort.simulate(protocol, subjects=1, language="de", out=tmp_path)["recordings"]
    assert row["complete"] and row["simulated"] and all(game["strokes"] for game in row["games"])
    assert holdshort.replay(tmp_path, verify=True)["ok"]


def test_rescoring_with_the_own_model_gives_the_live_predictions(study, tmp_path):
    live = [event for recording in recordings_in(study / "second") for event in recording.events("prediction")]
    assert "strokes+bvp+eda" in {event["scorer"] for event in live}
    for model in (None, study / "fused.json"):
        holdshort.replay(study / "second", model=model, predictions=tmp_path / "p.csv")
        rows = read_rows(tmp_path / "p.csv")
        assert list(rows[0]) == ["subject", "block", "label", "p_stroke", "p_state", "simulated", "stroke"]
        for key in ("p_stroke", "p_state"):
            assert [float(row[key]) for row in rows] == pytest.approx([event[key] for event in live], abs=1e-12)


def test_models_are_compared_on_the_strokes_as_played_with_a_warning_for_known_subjects(study):
    done = invoke("replay", study / "first", study / "second", "--model", "bundled", "--model", study / "fused.json")
    assert (
        "simulated players" in done.stdout and "sim2-002" in done.stdout and "fused.json against bundled" in done.stdout
    )
    assert "5 of these subjects were in the calibration of" in done.stderr and "scored as played" in done.stderr


def test_calibration_shows_whether_physiology_helped_and_can_take_wider_features(study):
    text = invoke("calibrate", study / "first", "--classifier", "lda,dqda").stdout
    assert all(words in text for words in ("simulated players", "Physiology", "hr_bpm", "running state"))
    plain = holdshort.calibrate(study / "first", classifier="lda", physiology=False)
    assert plain["features"] == [*CORE_FEATURES, *SHAPE_FEATURES] and plain["physiology"] is None
    assert (
        "sdnn_ms"
        in holdshort.calibrate(study / "first", classifier="lda", features="energy,straightness,sdnn_ms")["features"]
    )


def test_a_change_of_sensor_window_is_warned_of_wherever_a_model_meets_it(study, tmp_path):
    fused, protocol = study / "fused.json", write_protocol(tmp_path, *WITH_REST, head="sensor_window_s = 15")

    def warned(result):
        return any("sensor_window_s" in warning for warning in result["warnings"])

    assert json.loads(fused.read_bytes())["provenance"]["sensor_windows_s"] == [30]
    assert not warned(holdshort.simulate(protocol, subjects=1, model=fused, out=tmp_path / "bare"))
    assert warned(holdshort.simulate(protocol, subjects=1, seed=3, sensors=True, model=fused, out=tmp_path / "short"))
    holdshort.export(tmp_path / "short", tmp_path / "tables")
    for short in (tmp_path / "short", tmp_path / "tables" / "strokes.csv"):
        assert warned(holdshort.replay(short, model=fused)) and warned(holdshort.explain(short, model=fused, stroke=3))
        assert warned(holdshort.calibrate([study / "first", short], classifier="lda"))
    assert not warned(holdshort.calibrate([study / "first", short], classifier="lda", physiology=False))
    assert not warned(holdshort.replay([study / "second", tmp_path / "bare"], model=fused))
    assert not warned(holdshort.replay(tmp_path / "short", model="bundled"))


def test_the_published_preset_prints_the_studys_figures(study):
    text = invoke("calibrate", study / "first", "--preset", "published").stdout
    assert all(
        words in text for words in ("Resubstitution", "10-fold", "2b:", "lda", "qda", "dlda", "nb", "kd", "tree", "svm")
    )


def test_features_worked_out_afterwards_equal_the_live_ones(study):
    recording = recordings_in(study / "first")[0]
    live, again = strokes_of(recording), strokes_of(recording, ["sdnn_ms"])
    assert np.isfinite(again.feature("sdnn_ms")).any()
    np.testing.assert_allclose(again.values(list(live.features)), live.values(list(live.features)), rtol=1e-9)


def test_a_signal_that_stops_drops_out_and_the_recording_says_so(study, tmp_path, monkeypatch):
    from adaptation.physiology.synthetic import SyntheticBody

    advance = SyntheticBody.advance
    monkeypatch.setattr(
        SyntheticBody, "advance", lambda body, until_s, load: advance(body, until_s, load) if until_s < 80 else {}
    )
    recording = Recording(
        folder_of(
            holdshort.simulate(study / "short.toml", subjects=1, sensors=True, model=study / "fused.json", out=tmp_path)
        )
    )
    scorers = [event["scorer"] for event in recording.events("prediction")]
    assert (scorers[0], scorers[-1]) == ("strokes+bvp+eda", "strokes")
    assert recording.events("stroke")[-1]["unavailable"]["bvp"].startswith("stale")
    assert holdshort.replay(tmp_path, verify=True)["ok"]


@pytest.mark.slow
def test_several_processes_give_the_same_model(study, tmp_path):
    for jobs in (1, 2):
        invoke(
            "calibrate",
            study / "first",
            "--classifier",
            "kd,tree",
            "--no-physiology",
            "--jobs",
            jobs,
            "--out",
            tmp_path / f"{jobs}.json",
        )
    assert (tmp_path / "1.json").read_bytes() == (tmp_path / "2.json").read_bytes()


def test_a_damaged_recording_is_named_and_skipped_and_a_copy_counts_once(study, tmp_path):
    cohort = shutil.copytree(study / "first", tmp_path / "cohort")
    first, second, *_ = sorted(cohort.iterdir())
    shutil.copytree(second, cohort / "backup")
    (first / "events.jsonl").write_text("rubbish\n")
    result = json.loads(
        invoke("calibrate", cohort, "--classifier", "lda", "--out", tmp_path / "m.json", "--json", status=1).stdout
    )
    assert (
        result["subjects"] == 4 and first.name in result["skipped"][0]["recording"] and (tmp_path / "m.json").exists()
    )
    assert any("counted once" in warning for warning in result["warnings"])


def test_no_result_overwrites_a_recording(study):
    folder = recordings_in(study / "second")[0].folder
    with pytest.raises(InputError, match="never overwritten"):
        holdshort.calibrate(study / "first", folder / "model.json")
    with pytest.raises(InputError, match="never overwritten"):
        holdshort.replay(folder, predictions=folder / "events.jsonl")


def test_a_yoked_player_gets_the_partners_help(study, tmp_path):
    holdshort.simulate(study / "short.toml", subjects=2, seed=3, yoke=study / "second", out=tmp_path)
    for partner, yoked in zip(recordings_in(study / "second"), recordings_in(tmp_path), strict=True):
        spans = [[help_spans(played) for played in recording.blocks] for recording in (partner, yoked)]
        assert spans[0] == spans[1] and any(spans[0]) and yoked.manifest.yoked_to == partner.manifest.id


def test_shapley_shares_sum_to_the_live_prediction_and_help_has_a_cause(study):
    recording = recordings_in(study / "second")[0]
    result = holdshort.explain(recording.folder)
    for row, live in zip(result["predictions"], recording.events("prediction"), strict=True):
        assert (row["stroke"], row["scorer"]) == (live["stroke"], live["scorer"])
        assert sum(row["by_sensor"].values()) == pytest.approx(sum(row["shares"].values()))
        assert 1 / (1 + np.exp(-row["base"] - sum(row["shares"].values()))) == pytest.approx(live["p_stroke"])
    assert {onset["cause"] for onset in result["help"]} & {"stroke", "pause"}
    assert "Each step up of help" in invoke("explain", recording.folder, "--block", "D").stdout


@pytest.mark.parametrize("how", ["offset", "start", "clock"])
def test_an_attached_file_lands_on_the_sessions_clock(study, tmp_path, how):
    t_s, values = recordings_in(study / "first")[0].samples("bvp")
    folder = folder_of(holdshort.simulate(study / "short.toml", subjects=1, seed=1, assist="off", out=tmp_path))
    origin_s = Recording(folder).events("run")[0]["unix_s"] if how == "clock" else -5
    write_table(
        file := tmp_path / "pulse.csv",
        ["time", "bvp"],
        zip((t_s + origin_s)[320:].tolist(), values[320:].tolist(), strict=True),
    )
    options = {"offset": {"offset": 5}, "start": {"start": "2026-01-01T01:00:05+01:00"}, "clock": {}}[how]
    if how != "clock":
        with pytest.raises(InputError, match="--offset"):
            holdshort.attach(folder, file)
        with pytest.raises(InputError, match="misses it"):
            holdshort.attach(folder, file, offset=5000)
    (row,) = holdshort.attach(folder, file, **options)["signals"]
    assert row["from_s"] == pytest.approx(5, abs=1e-3)
    attached, live = (strokes_of(r).feature("hr_bpm") for r in (Recording(folder), recordings_in(study / "first")[0]))
    assert np.nanmax(np.abs(attached - live)) < 2 and np.isfinite(attached).sum() > 10
    assert holdshort.replay(folder, verify=True)["ok"]
    with pytest.raises(InputError, match="--replace"):
        holdshort.attach(folder, file, **options)


def test_the_games_own_markers_align_a_file(study):
    recording = recordings_in(study / "first")[0]
    markers = [
        (3.0, "other"),
        *((s + 7.5, json.dumps({"recording": recording.manifest.id, "session_s": s})) for s in (1, 20)),
    ]
    how, (stretch,) = align(recording, SignalFile({}, None, markers, []), None, None)
    assert "markers" in how and stretch.shift_s == -7.5


def test_a_model_or_an_export_is_never_replaced_in_silence(study, tmp_path):
    earlier = shutil.copy(study / "fused.json", tmp_path / "m.json").read_bytes()
    result = holdshort.calibrate(study / "first", tmp_path / "m.json", classifier="lda", physiology=False)
    assert (tmp_path / "m.json.previous").read_bytes() == earlier and "m.json.previous" in result["warnings"][0]
    folder = recordings_in(study / "first")[0].folder
    warnings = [holdshort.export(folder, tmp_path / "out", format="xdf")["warnings"] for _ in range(2)]
    assert ["replaces" in " ".join(texts) for texts in warnings] == [False, True]


def test_a_model_is_not_taken_for_a_table_nor_a_cut_copy_for_a_whole_one(study, tmp_path):
    with pytest.raises(InputError, match="If it is a model, give it with --model"):
        holdshort.calibrate(study / "fused.json")
    copy = shutil.copytree(recordings_in(study / "second")[0].folder, tmp_path / "copy")
    (copy / "events.jsonl").write_text("")
    assert "cut short" in holdshort.replay(copy, verify=True)["warnings"][0]
    (copy / "model.json").unlink()
    with pytest.raises(InputError, match="Restore it from a copy"):
        holdshort.replay(copy, verify=True)


def test_a_declined_session_is_not_offered_for_resuming(tmp_path, monkeypatch):
    monkeypatch.setattr("game.players.pages._ONWARD", ("consent_no", "close"))
    assert holdshort.simulate(subjects=1, out=tmp_path)["recordings"][0]["declined"]
    assert "consent declined" in invoke("replay", tmp_path).stdout
    with pytest.raises(InputError, match="declined"):
        holdshort.play(resume=True, out=tmp_path)
