import io
import zipfile

import pytest

import holdshort
from game.recording.lock import lock
from game.recording.recording import Recording
from holdshort.web.jobs import Jobs
from tests.making import read_rows

COHORT, RECORDING = "rehearsal-short-1", "rehearsal/short-1/sub-sim1-001_short_1"


def test_of_two_consoles_that_start_the_same_job_one_is_refused(study):
    (folder := study / ".holdshort" / "jobs" / "play").mkdir(parents=True)
    (folder / "news.jsonl").write_text('{"id": "first", "about": {}}\n{"warning": "early"}\n{"progr')
    with lock(folder):
        with pytest.raises(holdshort.InputError, match="already running"):
            Jobs(study).start("play", "init", {"folder": "never"})
        assert Jobs(study).state("play") == {"id": "first", "about": {}, "warnings": ["early"], "status": "running"}
    assert "stopped before it had finished" in Jobs(study).state("play")["error"] and not (study / "never").exists()


def test_an_error_comes_in_the_words_of_the_command_line_and_a_lab_script_does_no_harm(client, study):
    (study / "game.py").write_text("raise SystemExit('a script of the lab was run')")
    with pytest.raises(holdshort.InputError) as refusal:
        holdshort.simulate(study / "short.toml", subjects=0)
    client.post("rehearse", name="short", subjects=0)
    assert client.finished("rehearse")["error"] == str(refusal.value).replace("--", "")


def test_an_export_honours_an_exclusion_and_is_out_of_date_after_the_next(client, tmp_path):
    client.post("exclude", recording=RECORDING, reason="=1+1", subject=None, game=None)
    client.post("export", cohort=COHORT, format="csv")
    assert client.finished("export")["progress"][1:] == [1, 1]
    made = client.get("made", cohort=COHORT)["csv"]
    download = client.request(f"/files/{made['file']}?token={client.token}", Authorization=None)
    zipfile.ZipFile(io.BytesIO(download.body)).extractall(tmp_path / "out")
    assert {row["subject"] for row in read_rows(tmp_path / "out" / "games.csv")} == {"sim1-002"}
    client.post("include", recording=RECORDING, game=None)
    assert (made["outdated"], client.get("made", cohort=COHORT)["csv"]["outdated"]) == (False, True)


def test_the_scrubber_shows_the_recorded_help_and_belief_at_any_time_in_any_order(client, study):
    recording, timeline = Recording(study / RECORDING), client.get("timeline", recording=RECORDING)
    helps = [event for event in recording.events("help") if event["step"]]
    assert [span["span_s"][0] for span in timeline["help"]] == [event["tick"] / 60 for event in helps] != []
    for span, event in reversed(list(zip(timeline["help"], helps, strict=True))):
        frame = client.get("frame", recording=RECORDING, at_s=(event["tick"] + 1) / 60)
        assert frame["help"] == span["name"] and frame["belief"] == pytest.approx(event["belief"], abs=0.02)
