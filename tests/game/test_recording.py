import errno
import json
import shutil
import threading
from collections import namedtuple
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holdshort
from game.recording import writer
from game.recording.recording import Recording
from game.replay import Playhead, verify
from holdshort import InputError
from tests.making import SHORT, WITH_REST, folder_of, write_protocol
from tests.support import run


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recording")
    protocol = write_protocol(folder, *WITH_REST, {"kind": "questionnaire", "questionnaire": "nasa-tlx", "about": "D"})
    return folder_of(holdshort.simulate(protocol, subjects=1, assist="adaptive", sensors=True, out=folder))


@pytest.fixture(scope="module")
def copy(original, tmp_path_factory):
    return lambda: shutil.copytree(original, tmp_path_factory.mktemp("copy") / original.name)


def edit_record(folder, fits, change):
    path = folder / "events.jsonl"
    records = [json.loads(line) for line in path.read_text().splitlines()]
    change(found := next(record for record in records if fits(record)))
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return found["tick"]


def test_an_edited_input_fails_verification_at_its_tick(copy):
    folder = copy()
    assert "verified" in run("replay", folder, "--verify").stdout
    tick = edit_record(folder, lambda r: r.get("action") == "up" and r["tick"] > 900, lambda r: r.update(x=r["x"] + 40))
    assert f"DIFFERS at tick {tick} " in run("replay", folder, "--verify", status=1).stdout


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("prediction", lambda r: r.update(p_state=r["p_state"] + 1e-4)),
        ("help", lambda r: r.update(step=2)),
        ("stroke", lambda r: r["features"].update(energy=1.0)),
        ("questionnaire", lambda r: r.update(raw=1.0)),
        ("pointer", lambda r: r.update(t=r["t"] + 0.001)),
    ],
)
def test_any_edited_record_is_caught(copy, kind, change):
    tick = edit_record(folder := copy(), lambda record: record["type"] == kind, change)
    assert 0 <= verify(Recording(folder)).difference.tick - tick <= 60


def test_an_edited_sensor_sample_is_caught(copy):
    path = (folder := copy()) / "samples-eda.f64"
    path.write_bytes(path.read_bytes()[:808] + bytes(8) + path.read_bytes()[816:])
    assert verify(Recording(folder)).difference


@settings(max_examples=8)
@given(
    share=st.floats(0, 0.98),
    name=st.sampled_from(["events.jsonl", "events.jsonl", "samples-bvp.f64"]),
    zeros=st.booleans(),
)
def test_a_recording_cut_at_any_byte_verifies_and_can_be_resumed(copy, share, name, zeros):
    path = (folder := copy()) / name
    kept = path.read_bytes()[: int(share * path.stat().st_size)]
    path.write_bytes(kept + bytes(4096 * (zeros and name == "events.jsonl")))
    assert holdshort.replay(folder, verify=True)["ok"]
    result = holdshort.play(folder, resume=True)
    assert result["complete"] and [game["block"] for game in result["games"]] == ["practice", "E", "D"]
    assert holdshort.replay(folder, verify=True)["ok"]


@settings(max_examples=40)
@given(data=st.data())
def test_any_damage_gives_a_result_or_a_message(copy, data):
    path = (folder := copy()) / data.draw(st.sampled_from(["events.jsonl", "manifest.json"]))
    lines = path.read_bytes().split(b"\n")
    at = data.draw(
        st.sampled_from([i for i, line in enumerate(lines[:2500]) if b":" in line and b'"move"' not in line])
    )
    fields = lines[at].split(b",")
    which = data.draw(st.integers(0, len(fields) - 1))
    odd = data.draw(st.sampled_from([b"null", b"-1", b"1e999", b"NaN", b'"x"', b"[]", b"99999999999", b"\xff"]))
    fields[which] = fields[which].rpartition(b":")[0] + b":" + odd + b"}" * fields[which].endswith(b"}")
    lines[at] = b",".join(fields)
    path.write_bytes(b"\n".join(lines))
    for options in ({"verify": True}, {}, {"model": "bundled"}):
        with suppress(InputError):
            assert "ok" in holdshort.replay(folder, **options)


def test_seeking_gives_the_same_state_as_playing(original):
    playhead, session = Playhead(Recording(original)), Recording(original).new_session()
    wanted, seen = [7000, 10, 5432, 5431, 900, 899, 6100, 4000], {}
    while session.tick <= max(wanted):
        if session.tick in wanted:
            seen[session.tick] = (session.checksum(), session.view()._replace(solve=None), session.belief)
        session.step(playhead.inputs.get(session.tick, ()))
    for tick in wanted:
        found = playhead.seek(tick)
        assert (found.checksum(), found.view()._replace(solve=None), found.belief) == seen[tick]


def test_a_stuck_disk_does_not_hold_up_the_game(copy, monkeypatch):
    entered, release, append = threading.Event(), threading.Event(), writer._append
    monkeypatch.setattr(writer, "_append", lambda *args: (entered.set(), release.wait(), append(*args)))
    with writer.Recorder(folder := copy(), [], live=True) as recorder:
        assert entered.wait(30)
        for _ in range(20_000):
            recorder.note(99_999, "run", unix_s=0)
        release.set()
    assert (folder / "events.jsonl").read_text().count('"tick":99999') == 20_000


def test_a_disk_that_fills_in_mid_game_stops_it_and_it_can_be_resumed(tmp_path, monkeypatch):
    append = writer._append

    def fill_up(file, data, sync):
        append(file, data[:50_000], sync)
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"No space left.*--resume"):
        patch.setattr(writer, "_append", fill_up)
        holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=1, out=tmp_path / "out")
    assert holdshort.play(resume=True, out=tmp_path / "out")["complete"]
    assert holdshort.replay(tmp_path / "out", verify=True)["ok"]


def test_a_full_disk_or_an_unusable_folder_is_told_before_play(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot record here"):
        holdshort.simulate(subjects=1, out=tmp_path / "file" / "out")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(1e6))
    with pytest.raises(InputError, match="1 MB free"):
        holdshort.simulate(subjects=1, out=tmp_path / "out")
    assert not list((tmp_path / "out").iterdir())


def test_no_subject_id_is_a_path_and_no_two_sessions_share_a_folder(original, tmp_path):
    manifest = Recording(original).manifest
    subjects = ["007", "7", "NA", "na", "../../up", "a/b", "a\\b", "CON", "x" * 100, "=1+1", "李", "007"]
    folders = [writer.create_folder(tmp_path, manifest.model_copy(update={"subject": s}), None) for s in subjects]
    assert sorted(folders) == sorted(tmp_path.iterdir()) and len(set(folders)) == len(subjects)
    assert [Recording(folder).manifest.subject for folder in folders] == subjects


def test_a_recording_that_is_being_written_cannot_be_resumed(copy):
    with writer.Recorder(folder := copy(), [], live=False):
        assert "another game is writing" in run("play", "--resume", folder, status=2).stderr


def test_a_newer_recording_is_refused_by_name(copy):
    path = (folder := copy()) / "manifest.json"
    path.write_text(path.read_text(encoding="utf-8").replace('"version": 3', '"version": 9'), encoding="utf-8")
    with pytest.raises(InputError, match="newer Holdshort"):
        holdshort.replay(folder)
