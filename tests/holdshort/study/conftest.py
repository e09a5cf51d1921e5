from pathlib import Path

import pytest
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine

import holdshort
from adaptation.chance import Chance
from game.inputs import pointer
from game.players.player import Player
from game.players.traits import Traits
from game.recording.manifest import read_manifest

PROTOCOL = """
format = 2
countdown_s = 0
assist = "adaptive"
[[conditions]]
name = "adaptive"
[[conditions]]
name = "yoked"
assist = "yoked"
yoked_to = "adaptive"
[[conditions]]
name = "none"
assist = "shadow"
[[blocks]]
kind = "consent"
text = "Do you take part?"
[[blocks]]
name = "S"
level = "easy"
duration_s = 24
changes = [{ at_s = 6, level = "difficult" }, { at_s = 21, level = "easy" }]
[[blocks]]
kind = "questionnaire"
questionnaire = "effort"
"""
EFFORT = """
name = "effort"
items = ["It was hard."]
scale = { low = "No", high = "Yes", min = 0, max = 100, step = 5 }
[[questions]]
id = "remark"
kind = "text"
question = "Anything else?"
"""


class Lab:
    """A study that is run by the real `play`, with simulated players in the subjects' place and no clock."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.protocol, self._how = folder, folder / "own.toml", {}
        monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
        monkeypatch.setattr("game.ui.live.LiveGame.run", lambda game, facts: self._sit(game, **self._how))
        monkeypatch.setattr("holdshort.reporting.drawing.Figure.savefig", lambda *_, **__: None)
        for engine in (ConstrainedLayoutEngine, TightLayoutEngine):
            monkeypatch.setattr(engine, "execute", lambda *_: None)
        monkeypatch.chdir(folder.parent)
        holdshort.init(folder)
        self.protocol.write_text(PROTOCOL)
        (folder / "questionnaires" / "effort.toml").write_text(EFFORT)
        self._clock = 1_800_000_000

    def play(self, subject, protocol=None, leaves_at_s=None, leaves_in=None, declines=False, **choices):
        self._how = {"leaves_at_s": leaves_at_s, "leaves_in": leaves_in, "declines": declines}
        choices = {"out": self.folder / "recordings", "size": "320x180"} | choices
        seed = {} if choices.get("resume") else {"seed": sum(map(ord, subject))}
        result = holdshort.play(protocol or self.protocol, subject=subject, **seed, **choices)
        self.warnings, self.last = result["warnings"], Path(result["recording"])
        return read_manifest(self.last)

    def run(self, first, last, **choices):
        return [self.play(f"P{number:02}", **choices) for number in range(first, last + 1)]

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), encoding="utf-8")

    def slow_down(self):
        for level in ("easy", "difficult"):
            self.edit(f"levels/{level}.toml", "arrival_s = 3 ", "arrival_s = 6 ")

    def report(self, whole=False):
        """For speed, the page ends after its first screen unless it is wanted `whole`."""
        with pytest.MonkeyPatch.context() as patch:
            if not whole:
                patch.setattr("holdshort.commands.report.detail_sections", lambda _: [])
            return holdshort.report(self.folder, self.folder / "report.html", jobs=1)

    def _sit(self, game, leaves_at_s, leaves_in, declines):
        session, recorder, seed = game._session, game._recorder, self._clock % 1000
        player = Player(Traits.draw(Chance(seed, "traits")), str(seed), session.plan.text)
        self._clock += 3601
        recorder.note(session.tick, "run", unix_s=self._clock)
        while not session.stopped and (leaves_at_s is None or session.tick < 60 * leaves_at_s):
            tick = session.tick
            if declines:
                box = next(button.box for button in session.view().buttons if button.id in ("consent_no", "close"))
                inputs = [pointer(("down", "up")[tick // 6 % 2], 0, tick / 60, box.x + 9, box.y + 9)] * (tick % 6 == 0)
            else:
                inputs = player.act(tick, session.view)
            recorder.write(tick, inputs, events := session.step(inputs))
            if any(event["type"] == "block_start" and event["name"] == leaves_in for event in events):
                break


@pytest.fixture
def lab(tmp_path, monkeypatch):
    return Lab(tmp_path / "study", monkeypatch)
