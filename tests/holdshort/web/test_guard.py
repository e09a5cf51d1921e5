import os
import socket

import pytest

import holdshort
from holdshort.web.console import ACTIONS, QUESTIONS
from tests.holdshort.web.serving import Client

RECORDING = "rehearsal/short-1/sub-sim1-001_short_1"


def test_data_and_actions_need_the_token_and_the_page_does_not(client, study):
    routes = [
        *((f"/api/{function.__name__}", "GET") for function in QUESTIONS),
        *((f"/api/{function.__name__}", "POST") for function in ACTIONS),
        ("/files/results/report.html", "GET"),
        (f"/api/roster?token={client.token}", "GET"),
    ]
    for wrong in (None, "Bearer ", f"Bearer {client.token[:-1]}", "Bearer é"):
        assert {client.request(path, method, "{}", Authorization=wrong).status for path, method in routes} == {403}
    assert not (study / ".holdshort").exists()
    page = client.request("/", Authorization=None)
    assert page.status == 200 and client.token.encode() not in page.body
    assert "default-src 'none'" in page.getheader("Content-Security-Policy")
    assert client.request("/console.js").getheader("Content-Type").startswith("text/javascript")
    assert client.request("/api/verify").status == 405


def test_another_host_or_origin_is_refused_even_with_the_token(client):
    own = f"localhost:{client.port}"
    assert client.request("/api/pulse", Host=own, Origin=f"http://{own}").status == 200
    for headers in (
        {"Host": f"example.invalid:{client.port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://example.invalid"},
        {"Origin": f"http://127.0.0.1:{client.port + 1}"},
        {"Origin": "null"},
    ):
        assert client.request("/api/pulse", **headers).status == 403
        assert client.request("/api/choose", "POST", '{"changes": {}}', **headers).status == 403


def test_it_refuses_a_path_outside_the_study(client, rehearsed):
    for name in (str(rehearsed / RECORDING), f"../{RECORDING}"):
        assert "outside" in client.get("timeline", recording=name)["error"]


@pytest.mark.skipif(os.name == "nt", reason="Windows makes links only for administrators, and Wine not at all")
def test_it_stays_inside_the_study(client, study, rehearsed):
    (study / "results").mkdir()
    (study / "results" / "link").symlink_to(rehearsed)
    (study / "linked.toml").symlink_to(rehearsed / "short.toml")
    assert client.get("timeline", recording=RECORDING)["subject"] == "sim1-001"
    for name in (str(rehearsed / RECORDING), f"../{RECORDING}", f"results/link/{RECORDING}", "a\0b"):
        assert "outside" in client.get("timeline", recording=name)["error"]
        assert "outside" in client.post("note", recording=name, text="x")["error"]
        assert "outside" in client.post("use", protocol="short", model=name)["error"]
    assert "outside" in client.get("protocol", name="linked")["error"]
    assert "no protocol" in client.get("protocol", name=str(rehearsed / "short"))["error"]
    for path in ("results/link/short.toml", "results/..%2F..%2Fstudy%2Fshort.toml", "short.toml"):
        assert client.request(f"/files/{path}").status == 400
    assert len(client.get("roster")["sessions"]) == 2


def test_a_bad_request_gets_a_message(client):
    assert "JSON object" in client.request("/api/begin", "POST", "[").body.decode()
    assert "subjects" in client.post("rehearse", name="short", subjects="many")["error"]
    assert "display" in client.post("choose", changes={"display": 0})["error"]
    assert "at_s" in client.get("frame", recording=RECORDING, at_s="nan")["error"]
    assert client.get("frame", recording=RECORDING, at_s=1e308)["block"] == "the end"


def test_a_port_that_is_taken_is_named_and_each_console_has_its_own_secret(client, study):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(holdshort.InputError, match="--port"):
        holdshort.console(study, port=taken.getsockname()[1])
    with Client(holdshort.console, study) as second:
        assert second.url.startswith("http://127.0.0.1:") and len(second.token) >= 32 and second.token != client.token
