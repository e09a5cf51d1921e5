"""What a release stored must open in every later one."""

import json
import shutil
from pathlib import Path

import pytest

import holdshort
from game.recording.recording import Recording
from holdshort.analysis.cohorts.attached import attachments
from levels.resolve import resolve
from tests.holdshort.web.serving import Client
from tests.making import read_rows

FROZEN = Path(__file__).parents[1] / "frozen"
V1, MORE = FROZEN / "v1", FROZEN / "v1-more"


@pytest.mark.parametrize("log", sorted(FROZEN.rglob("events.jsonl")), ids=lambda log: log.parent.name)
def test_every_frozen_recording_verifies_and_exports(log, tmp_path):
    (row,) = holdshort.replay(log.parent, verify=True)["verification"]
    recording = Recording(log.parent)
    assert row["verified"] and (row["complete"] or recording.declined), row
    if recording.complete:
        counted = [stroke for played in recording.blocks for stroke in played.of("stroke")]
        alone = shutil.copytree(log.parent, tmp_path / "study" / "recording")  # Away from its study's exclusions.
        for part in log.parents[2].glob("*.py"):
            shutil.copy(part, alone.parent)
        assert len(holdshort.dataframes(alone)["strokes"]) == len(counted)


def test_a_version_1_published_model_rescores_version_1_recordings_alike(tmp_path):
    recordings = [MORE / name for name in ("adaptive-sensors", "yoked", "window")]
    holdshort.replay(recordings, model=MORE / "published.json", predictions=tmp_path / "now.csv")
    for then, now in zip(read_rows(MORE / "published-predictions.csv"), read_rows(tmp_path / "now.csv"), strict=True):
        assert float(now["p_state"]) == pytest.approx(float(then["p_state"]), abs=1e-8)


def test_a_version_1_study_folder_checks_and_gives_the_same_plans():
    assert holdshort.check(MORE / "init")["ok"]
    for name, then in json.loads((MORE / "init-plans.json").read_text()).items():
        plan = resolve(MORE / "init" / f"{name}.toml", seed=1, position=1, sensors=True)
        blocks = [[block.name, block.ticks, block.help, [p.tick for p in block.phases]] for block in plan.blocks]
        assert {"assist": plan.assist, "blocks": blocks} == then


def test_a_version_1_recording_verifies_and_is_whole():
    (row,) = holdshort.replay(V1 / "recording", verify=True)["verification"]
    assert row["verified"] and row["complete"]
    recording = Recording(V1 / "recording")
    assert all(recording.events(kind) for kind in ("help", "prediction", "questionnaire", "level", "control"))
    assert list(attachments(recording)) == ["eda"]
    assert holdshort.dataframes(V1 / "recording")["strokes"]["log_scl"].notna().any()


def test_version_1_models_give_the_same_predictions(tmp_path, monkeypatch):
    monkeypatch.chdir(V1 / "models")
    holdshort.replay(V1 / "strokes.csv", model=sorted(Path().glob("*.json")), predictions=tmp_path / "now.csv")
    for then, now in zip(read_rows(V1 / "predictions.csv"), read_rows(tmp_path / "now.csv"), strict=True):
        for key in ("p_stroke", "p_state"):
            assert float(now[key]) == pytest.approx(float(then[key]), abs=1e-8), then["model"]


def test_version_1_study_files_give_the_same_blocks():
    for name, blocks in json.loads((V1 / "plans.json").read_text()).items():
        plan = resolve(V1 / "study" / f"{name}.toml", seed=1, sensors=True, language="de")
        assert [[block.name, block.ticks] for block in plan.blocks] == blocks


def test_a_version_2_study_checks_and_keeps_its_conditions_and_attached_signal():
    study = FROZEN / "v2" / "study"
    assert holdshort.check(study)["ok"]
    recordings = [Recording(folder) for folder in sorted((study / "recordings").iterdir())]
    assert {recording.manifest.plan.condition for recording in recordings} == {"helped", "yoked", "paced", None}
    assert attachments(recordings[0])["eda"].simulated and recordings[0].events("contact")


def test_a_half_run_version_2_study_keeps_its_subjects_and_its_next_place(tmp_path):
    study = shutil.copytree(FROZEN / "v2-more" / "between", tmp_path / "study")
    assert holdshort.check(study / "between.toml")["ok"]
    sessions = {row["subject"]: row for row in holdshort.roster(study)["sessions"] if row["status"] == "complete"}
    conditions = {"001": "adaptive", "002": "yoked", "004": "performance", "005": "none", "006": "performance"}
    assert {subject: row["condition"] for subject, row in sessions.items()} == conditions
    assert "Left-handed" in sessions["001"]["notes"] and sessions["002"]["exclusions"]
    coming = holdshort.preview(study / "between.toml", subject="007", out=study / "recordings")
    assert (coming["condition"], coming["partner"]) == ("yoked", "001")


def test_a_folder_of_the_version_2_console_opens_with_its_choices_and_its_model(tmp_path):
    with Client(holdshort.console, shutil.copytree(FROZEN / "v2-more" / "console", tmp_path / "study")) as client:
        choices = client.get("overview")["choices"]
        assert (choices["protocol"], choices["blind"]) == ("validation", True)
        assert client.get("protocol", name="validation")["language"] == "de"
        models = client.get("models", protocol="validation")
        assert [model["name"] for model in models["models"] if "problem" not in model] == [models["chosen"]]
        assert [row["status"] for row in client.get("roster")["sessions"]] == ["complete"] * 4


def test_a_version_3_study_checks_and_is_reported_as_it_was_decided(tmp_path):
    study = shutil.copytree(FROZEN / "v3", tmp_path / "study")
    assert holdshort.check(study)["ok"] and holdshort.replay(study, model=study / "model.json")["ok"]
    tables = holdshort.dataframes(study)
    assert len(tables["subjects"]) == 4 and tables["subjects"].design.nunique() == 1
    assert set(tables["probes"].kind) == {"detection", "rating", "awareness"} and not tables["advice"].correct.all()
