import http.client
import json
import os
import shutil
import subprocess
import time
import uuid

import pytest

import holdshort
from game.recording.lock import lock
from tests.desktop import wait_for
from tests.holdshort.study.test_roster import as_a_person, cut_short
from tests.making import PRACTICE, folder_of, write_protocol
from tests.support import HOLDSHORT

CONDITIONS = """assist = "adaptive"
conditions = [{ name = "helped" }, { name = "unaided", assist = "shadow" }]"""
OWN_POLICY = (
    "import holdshort\n\n\nclass Quiet(holdshort.Policy):\n    def decide(self, situation):\n        return 0\n"
)


def person(study, folder, subject, condition=None):
    copy = shutil.copytree(next(study.glob("rehearsal/*/*")), study / folder / f"sub-{subject}_short_1")
    as_a_person(copy, condition, subject)
    return copy


def test_a_cohort_goes_on_where_it_began_and_people_are_never_grouped_with_simulated_players(client, study):
    assert client.get("roster")["next_subject"] == "001"
    assert client.get("preview", protocol="short", subject="001")["out"] == "recordings"
    person(study, "first", "P09")
    shutil.copytree(next(study.glob("rehearsal/*/*")), study / "first" / "stray")
    roster = client.get("roster")
    assert roster["next_subject"] == "P10"
    assert client.get("preview", protocol="short", subject="P10")["out"] == "first"
    assert [(own["simulated"], own["subjects"]) for own in roster["cohorts"]] == [(False, 1), (True, 1), (True, 2)]
    assert len({own["name"] for own in roster["cohorts"]}) == 3


def test_the_id_of_somebody_who_has_withdrawn_is_not_suggested_again(client, study):
    person(study, "recordings", "001")
    client.post("withdraw", recording="recordings/sub-001_short_1")
    assert not (study / "recordings/sub-001_short_1").exists() and client.get("roster")["next_subject"] == "002"


def test_nothing_starts_beside_a_running_game_or_on_a_stale_confirmation(client, study):
    seal = client.get("preview", protocol="short", subject="001")["seal"]
    start = {"protocol": "short", "subject": "001", "note": "", "seal": seal, "sensor_check": True}
    cut_short(folder := person(study, "recordings", "001"))
    with lock(folder):  # As by a game that was started in a terminal.
        assert client.get("pulse")["running"] == "recordings/sub-001_short_1"
        assert "is running" in client.post("start", **start)["error"] and "is running" in client.post("doctor")["error"]
    assert "changed" in client.post("start", **start)["error"]
    assert client.get("state")["status"] == "interrupted" and not client.get("pulse")["jobs"]


def test_a_game_that_has_not_written_yet_is_not_shown_as_the_earlier_session(client, study):
    cut_short(folder := person(study, "recordings", "001"))
    os.utime(folder / "events.jsonl", (time.time() - 600,) * 2)
    (job := study / ".holdshort" / "jobs" / "play").mkdir(parents=True)
    (job / "news.jsonl").write_text(json.dumps({"id": "x", "began_unix_s": time.time()}) + "\n")
    with lock(job), lock(folder):  # A resumed game verifies before it writes.
        assert client.get("state") == {"status": "opening"}
    assert client.get("state") == {"status": "not started"}


def test_live_follows_the_running_game_though_a_copy_is_dated_later(client, study):
    os.utime(person(study, "recordings", "copied") / "events.jsonl", (time.time() + 3600,) * 2)
    assert client.get("state")["subject"] == "copied"
    cut_short(folder := person(study, "recordings", "playing"))
    with lock(folder):
        assert client.get("state")["subject"] == "playing"


def test_hidden_conditions_reach_the_page_neither_by_name_nor_by_their_signs(client, study):
    write_protocol(study, PRACTICE, {"level": "difficult"}, head=f"allocation_seed = 7\n{CONDITIONS}")
    first = client.get("preview", protocol="short", subject="002")
    shutil.rmtree(study / "rehearsal")
    holdshort.simulate(study / "short.toml", subjects=1, condition=first["condition"], out=study / "rehearsal" / "1")
    client.post("choose", changes={"blind": True})
    before = client.get("preview", protocol="short", subject="002")
    cut_short(person(study, "recordings", "001", first["condition"]))
    state = client.get("state")
    assert state["block"] and [state[key] for key in ("field", "help", "belief", "assist")] == [None] * 4
    person(study, "recordings", "003", first["condition"])
    assert holdshort.preview(study / "short.toml", subject="002", out=study / "recordings") != first
    after = client.get("preview", protocol="short", subject="002")
    assert after == before and before["cautions"]
    assert first["condition"] not in json.dumps([state, before, client.get("roster")])


@pytest.mark.slow
@pytest.mark.parametrize(
    "other", ['assist = "shadow"', 'assist = "requested"', 'blocks.D = { level = "easy", duration_s = 9 }']
)
def test_hidden_conditions_look_alike_at_every_block(client, study, other):
    head = f'assist = "adaptive"\nconditions = [{{ name = "a" }}, {{ name = "b", {other} }}]'
    blocks = {"kind": "briefing"}, {"name": "D", "level": "difficult", "duration_s": 5}
    protocol, seen = write_protocol(study, *blocks, head=head), []
    client.post("choose", changes={"blind": True})
    for name in "ab":
        folder = folder_of(holdshort.simulate(protocol, subjects=1, condition=name, out=study / name))
        lines = (folder / "events.jsonl").read_bytes().splitlines(keepends=True)
        starts = [at for at, line in enumerate(lines) if b'"block_start"' in line]
        seen.append(set())
        for at in starts:
            cut = shutil.copytree(folder, study / "recordings" / f"{name}{at}")
            (cut / "events.jsonl").write_bytes(b"".join(lines[: at + 1]))
            with lock(cut):
                state, rows = client.get("state"), client.get("roster")["sessions"]
            row = next(row for row in rows if row["recording"] == state["recording"])
            shown = [state[key] for key in ("block", "label", "place", "places", "block_s", "page")]
            seen[-1].add(json.dumps([shown, row["block"], row["blocks"]]))
            shutil.rmtree(cut)
            wait_for(lambda cut=cut: cut.name not in client.get("state").get("recording", ""), "the next recording")
    assert seen[0] == seen[1]


def test_a_recording_whose_part_has_changed_is_listed_and_says_why_it_cannot_be_shown(client, study):
    (study / "quiet.py").write_text(OWN_POLICY)
    protocol = write_protocol(study, PRACTICE, head='policy = "quiet"', name="own")
    recording = folder_of(holdshort.simulate(protocol, subjects=1, out=study / "recordings")).relative_to(study)
    (study / "quiet.py").write_text(f"{OWN_POLICY}# Edited\n")
    assert "quiet.py has changed" in client.get("state")["message"]
    assert "quiet.py has changed" in client.get("timeline", recording=recording)["error"]
    assert {row["status"] for row in client.get("roster")["sessions"]} == {"complete"}


def test_help_that_the_subject_asked_for_is_not_replayed_as_scheduled(client, study):
    protocol = write_protocol(study, {"level": "difficult", "duration_s": 5}, head='assist = "requested"')
    recording = folder_of(holdshort.simulate(protocol, subjects=1, out=study / "recordings")).relative_to(study)
    timeline = client.get("timeline", recording=recording)
    assert timeline["controlled"] and not timeline["scheduled"]


def test_a_chosen_sensor_is_traced_before_any_session(client):
    name = f"console-{uuid.uuid4().hex[:8]}"
    sender = subprocess.Popen([*HOLDSHORT, "stream", "--name", name], stderr=subprocess.PIPE)
    next(line for line in sender.stderr if b"Sending" in line)
    client.post("choose", changes={"eda": f"{name}-eda"})
    connection = http.client.HTTPConnection("127.0.0.1", client.port, timeout=60)
    try:
        connection.request("GET", "/api/traces", headers={"Authorization": f"Bearer {client.token}"})
        looks = (json.loads(line)["sensors"][0] for line in connection.getresponse())
        sensor = next(look for look in looks if len(look["trace"]) > 10)
    finally:
        connection.close()
        sender.kill()
        sender.communicate()
    assert sensor["simulated"] and all(1 < microsiemens < 30 for _, microsiemens in sensor["trace"])
