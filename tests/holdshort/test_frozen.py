"""What a release stored must open in every later one."""

import json
from pathlib import Path

import pytest

import holdshort
from game.recording.recording import Recording
from holdshort.cohorts.attached import attachments
from levels.resolve import resolve
from tests.making import read_rows

V1 = Path(__file__).parents[1] / "frozen" / "v1"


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
