import gzip
import json
import os
import shutil
import subprocess
import sysconfig

import numpy as np
import pytest
import pyxdf
from hypothesis import given
from hypothesis import strategies as st

import holdshort
from game.recording.recording import Recording
from holdshort.exporting.labels import labels_for
from holdshort.exporting.xdf import MARKERS
from tests.holdshort.exporting import cohorts as spoil
from tests.holdshort.exporting.cohorts import AWKWARD_IDS, copies, read_rows
from tests.support import need


@pytest.fixture(scope="module")
def inputs(made, tmp_path_factory):
    """Awkward IDs, a resume, a gap in the pulse, a kill before any game, and one subject twice."""
    root = tmp_path_factory.mktemp("formats")
    folders = copies(made.adaptive, root / "a") + copies(made.yoked, root / "b")
    spoil.cut(folders[4], "D", 10)
    spoil.resume(folders[4])
    spoil.cut(folders[6], "practice", 5)
    for folder, subject in zip(folders, (*AWKWARD_IDS, "ab", "AB", "ab"), strict=True):
        spoil.edit_manifest(folder, subject=subject)
    t_s, values = Recording(folders[1]).samples("bvp")
    np.column_stack([t_s, values])[(t_s < 50) | (t_s >= 53)].tofile(folders[1] / "samples-bvp.f64")
    return folders


@pytest.fixture(scope="module")
def bids(inputs, tmp_path_factory):
    holdshort.export(inputs, out := tmp_path_factory.mktemp("bids"), format="bids")
    return out


def test_the_official_validator_passes_it(bids):
    program = shutil.which("bids-validator-deno", path=sysconfig.get_path("scripts"))
    need(program, "bids-validator-deno")
    environment = os.environ | {"DENO_NO_UPDATE_CHECK": "1"}
    done = subprocess.run([program, bids, "--format", "json"], capture_output=True, timeout=120, env=environment)
    found = json.loads(done.stdout)
    assert [issue for issue in found["issues"]["issues"] if issue["severity"] == "error"] == []
    assert (done.returncode, len(found["summary"]["subjects"])) == (0, 6)


def test_participants_keep_their_ids_and_are_marked_simulated(bids):
    rows = read_rows(bids / "participants.tsv", "\t")
    assert {row["subject"] for row in rows} == {"'=1+1", *AWKWARD_IDS[1:], "ab", "AB"}
    assert len({row["participant_id"].lower() for row in rows}) == 6
    assert {row["simulated"] for row in rows} == {"true"}
    assert "simulated" in json.loads((bids / "dataset_description.json").read_bytes())["Name"]
    assert len(list(bids.rglob("*run-2_events.tsv"))) == 1


def test_events_hold_every_stroke_and_mark_a_superseded_attempt(bids, inputs):
    recording = Recording(inputs[4])
    (sidecar,) = (path for path in bids.rglob("*_events.json") if recording.manifest.id in path.read_text())
    rows = [row for row in read_rows(sidecar.with_suffix(".tsv"), "\t") if row["trial_type"] == "stroke"]
    strokes = [(played, event) for played in recording.attempts for event in played.of("stroke")]
    assert [float(row["onset"]) for row in rows] == [event["t_down"] for _, event in strokes]
    assert [row["superseded"] == "true" for row in rows] == [played.superseded for played, _ in strokes]
    assert any(played.superseded for played, _ in strokes)


@pytest.mark.parametrize(("at", "label", "missing"), [(0, "11", 0), (1, "bxb", 3 * 64)])
def test_physio_samples_keep_their_times_across_a_gap(bids, inputs, at, label, missing):
    stem = bids / f"sub-{label}" / "beh" / f"sub-{label}_task-short_run-1_recording-bvp_physio"
    about = json.loads(stem.with_suffix(".json").read_bytes())
    lines = gzip.decompress(stem.with_suffix(".tsv.gz").read_bytes()).replace(b"n/a", b"nan").split()
    read = np.array(lines, dtype=float)
    t_s, values = Recording(inputs[at]).samples("bvp")
    places = np.rint((t_s - about["StartTime"]) * about["SamplingFrequency"]).astype(int)
    assert (len(read) - len(values), about["Interpolated"]) == (missing, bool(missing))
    assert np.isnan(read).sum() == missing
    np.testing.assert_allclose(read[places], values, rtol=0, atol=1e-9)


@given(st.sets(st.text("aAb-_ é名0x", max_size=4) | st.just("y" * 30) | st.just("y" * 31), max_size=12))
def test_labels_are_plain_and_distinct_in_any_case(texts):
    labels = labels_for(texts)
    assert len({label.lower() for label in labels.values()}) == len(texts)
    assert all(label.isascii() and label.isalnum() for label in labels.values())


def test_pyxdf_reads_back_equal_samples_and_markers(inputs, tmp_path):
    holdshort.export(inputs[1], tmp_path, format="xdf")
    (row,) = read_rows(tmp_path / "recordings.csv")
    found, header = pyxdf.load_xdf(tmp_path / row["file"], dejitter_timestamps=False)
    streams = {stream["info"]["name"][0]: stream for stream in found}
    recording, records = Recording(inputs[1]), spoil.records(inputs[1])
    assert header["info"]["subject"] == ["<b>x</b>"]
    assert "simulated players" in header["info"]["note"][0]
    for signal in ("bvp", "eda"):
        stream = streams[f"Holdshort-{signal}"]
        np.testing.assert_array_equal([stream["time_stamps"], stream["time_series"][:, 0]], recording.samples(signal))
    touches = [[record[key] for key in "txy"] for record in records if record["type"] == "pointer"]
    stream = streams["Holdshort-touch"]
    np.testing.assert_array_equal(np.column_stack([stream["time_stamps"], stream["time_series"][:, :2]]), touches)
    markers = [json.loads(text) for (text,) in streams["Holdshort"]["time_series"]]
    assert all(marker["session_s"] == marker["t_up"] for marker in markers if marker["type"] == "stroke")
    assert [marker.pop("session_s") for marker in markers] == streams["Holdshort"]["time_stamps"].tolist()
    assert {marker.pop("recording") for marker in markers} == {recording.manifest.id}
    logged = [record for record in records if record["type"] in MARKERS]
    assert sorted(map(json.dumps, markers)) == sorted(map(json.dumps, logged))
