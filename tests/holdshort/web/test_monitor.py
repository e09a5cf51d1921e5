import json
import time
from statistics import median
from urllib.parse import urlsplit

import pytest

import holdshort
from game.recording.recording import Recording
from tests.desktop import Visitor
from tests.holdshort.web.serving import Client
from tests.making import WITH_REST, folder_of, write_protocol


def test_the_page_follows_a_running_game_and_shows_html_as_text(screen, browser, tmp_path):
    out, subject, note = tmp_path / "out", "<b>x</b>", "<img src=x onerror=alert(1)>"
    url = screen.start("monitor", out, "--port", 0).stdout.readline().split()[1]
    page, errors, requests = browser.new_page(), [], set()
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda request: requests.add(urlsplit(request.url).hostname))
    page.goto(url)
    page.get_by_text("Waiting for a session").wait_for()
    game = screen.start(
        "play", write_protocol(tmp_path, {"level": "easy"}), "--subject", subject, "--note", note, "--out", out
    )
    visitor = Visitor(screen, game, out)
    while not visitor.of("prediction"):
        visitor.guide(0.3)
    page.locator("#strokes tr").nth(1).wait_for()
    began_unix_s, lags_s = visitor.of("run")[0]["unix_s"], []
    for _ in range(15):
        lags_s.append(time.time() - began_unix_s - int(page.get_attribute("body", "data-tick")) / 60)
        page.wait_for_timeout(110)
    assert median(lags_s) < 1
    assert (page.inner_text("#subject"), page.inner_text("#note")) == (subject, note)
    assert page.locator("b, img").count() == 0
    game.kill()
    page.get_by_text("--resume").wait_for()
    page.close()
    assert not errors and requests == {"127.0.0.1"}


@pytest.fixture
def ask(tmp_path):
    with Client(holdshort.monitor, tmp_path) as client:

        def request(path, host="127.0.0.1", method="GET", **headers):
            response = client.request(path, method, Host=f"{host}:{client.port}", **headers)
            return response.status, response.body

        yield request


def test_only_its_own_host_paths_and_method_are_served(ask):
    assert [ask("/")[0], ask("/state", "localhost")[0]] == [200, 200]
    assert [ask("/state", "example.invalid")[0], ask("/../watch.py")[0], ask("/state", method="POST")[0]] == [
        403,
        404,
        405,
    ]
    assert ask("/state", Authorization=None)[0] == 403


def test_it_reads_sensors_and_names_damage_and_changes_nothing(ask, tmp_path):
    folder = folder_of(holdshort.simulate(write_protocol(tmp_path, *WITH_REST), subjects=1, sensors=True, out=tmp_path))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    state = json.loads(ask("/state")[1])
    assert (state["status"], state["simulated"]) == ("complete", True)
    assert [(sensor["quality"] > 0.8, len(sensor["trace"]) > 100) for sensor in state["sensors"]] == [(True, True)] * 2
    assert state["strokes"][-1]["p_state"] == Recording(folder).events("prediction")[-1]["p_state"]
    assert before == {path: path.read_bytes() for path in folder.iterdir()}
    (folder / "events.jsonl").write_bytes(before[folder / "events.jsonl"] + b"rubbish\n")
    assert "damaged" in json.loads(ask("/state")[1])["message"]
