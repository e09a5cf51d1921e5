import json
import os
import subprocess
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import holdshort
from game.recording.recording import Recording
from holdshort import InputError
from holdshort.study.allocation import allocate, distinct_orders
from holdshort.study.sessions import Session
from levels.conditions import load_protocol
from levels.files import SHIPPED
from levels.resolve import resolve
from tests.making import write_protocol
from tests.support import HOLDSHORT

BETWEEN = load_protocol(SHIPPED / "protocols" / "between.toml")
GAMES = """
[[blocks]]
kind = "group"
order = "counterbalanced"
blocks = [{ name = "A", level = "easy", duration_s = 1 }, { name = "B", level = "easy", duration_s = 1 }]
[[blocks]]
kind = "group"
order = "random"
blocks = [{ name = "C", level = "easy", duration_s = 1 }, { name = "D", level = "easy", duration_s = 1 },
          { name = "E", level = "easy", duration_s = 1 }, { name = "F", level = "easy", duration_s = 1 }]
"""
CONDITIONS = """
[[conditions]]
name = "helped"
[[conditions]]
name = "yoked"
assist = "yoked"
yoked_to = "helped"
"""


def enrol(protocol, earlier, wanted=None, **fate):
    name = str(len(earlier))
    condition, position, partner, how = allocate(protocol, earlier, name, wanted, [])
    earlier.append(Session(Path(), name, name, "p", "", 0, position, condition, how, partner and partner.id, **fate))
    return earlier[-1]


@given(
    seed=st.integers(0, 999), fates=st.lists(st.sampled_from(["complete"] * 3 + ["dropped", "excluded"]), max_size=40)
)
def test_conditions_and_orders_stay_balanced_through_drop_outs_and_exclusions(seed, fates):
    protocol, earlier = BETWEEN.model_copy(update={"allocation_seed": seed}), []
    kept = {}
    for fate in fates:
        enrol(protocol, earlier, status="unfinished" if fate == "dropped" else "complete", excluded=fate == "excluded")
        kept = {one.id: one for one in earlier if one.status == "complete" and not one.excluded}
        sizes = [sum(one.condition == condition.name for one in kept.values()) for condition in protocol.conditions]
        assert max(sizes) - min(sizes) <= 1
    for condition in protocol.conditions:
        own = [one for one in earlier if one.condition == condition.name and not one.excluded]
        assert len({one.position for one in own}) == len(own)  # A drop-out may resume, and keeps their place.
        orders = Counter(one.position % distinct_orders(protocol) for one in own if one.id in kept)
        assert max(orders.values(), default=0) - min(orders[row] for row in range(distinct_orders(protocol))) <= 1
    partners = [kept[one.yoked_to] for one in kept.values() if one.yoked_to]
    assert len(set(partners)) == len(partners) and {one.condition for one in partners} <= {"adaptive"}


def test_the_seed_decides_and_later_places_make_up_for_an_override_or_a_late_exclusion():
    def sequence(seed):
        earlier = []
        return [enrol(BETWEEN.model_copy(update={"allocation_seed": seed}), earlier).condition for _ in range(16)]

    assert sequence(1) == sequence(1) != sequence(2)
    earlier = []
    assert [enrol(BETWEEN, earlier, BETWEEN.conditions[3]).how for _ in range(2)] == ["override"] * 2
    while len(earlier) < 8:
        enrol(BETWEEN, earlier)
    assert set(Counter(one.condition for one in earlier).values()) == {2}
    lost = next(one for one in earlier if one.condition == "performance")
    earlier[earlier.index(lost)] = replace(lost, excluded=True)
    assert (enrol(BETWEEN, earlier).condition, earlier[-1].position) == ("performance", lost.position)


@pytest.fixture
def play(tmp_path, monkeypatch):
    """The real command, with nobody at the screen and no waiting for the clock."""

    def run(game, facts):
        session = game._session
        while not session.complete:
            game._recorder.write(session.tick, [], session.step())

    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr("game.ui.live.LiveGame.run", run)
    monkeypatch.chdir(tmp_path)

    def one(protocol, subject, **choices):
        result = holdshort.play(protocol, subject=subject, size="320x180", **choices)
        return Recording(Path(result["recording"])).manifest

    return one


def order_of(manifest):
    return "".join(game.name for game in manifest.plan.games)


def test_partners_share_their_order_when_sessions_are_started_one_by_one(tmp_path, play):
    (tmp_path / "p.toml").write_text(f'assist = "adaptive"\ncountdown_s = 0\n{CONDITIONS}{GAMES}')
    sessions = []
    for subject in "1234":
        foreseen = holdshort.preview("p", subject=subject)
        sessions.append(manifest := play("p", subject))
        assert (foreseen["condition"], foreseen["order"] - 1) == (manifest.plan.condition, manifest.position)
    helped, yoked = ([one for one in sessions if one.plan.condition == name] for name in ("helped", "yoked"))
    assert [one.yoked_to for one in yoked] == [one.id for one in helped]
    assert list(map(order_of, yoked)) == list(map(order_of, helped))
    assert [order_of(one)[:2] for one in helped] == ["AB", "BA"]
    simulated = holdshort.simulate("p", subjects=4)["recordings"]
    assert [Recording(Path(row["recording"])).manifest.plan.condition for row in simulated] == [
        one.plan.condition for one in sessions
    ]
    holdshort.exclude(tmp_path, helped[0].subject, reason="Fire alarm")
    assert (holdshort.preview("p", subject="5")["condition"], play("p", "5").position) == ("helped", 0)
    assert play("p", "6", condition="Helped").allocation == "override" and sessions[0].allocation == "scheduled"


def test_yoking_by_flag_takes_the_next_free_partner_and_leaves_the_others_counterbalanced(tmp_path, play):
    (tmp_path / "p.toml").write_text(f'assist = "adaptive"\ncountdown_s = 0\n{GAMES}')
    first, its_twin = play("p", "101"), play("p", "201", yoke="recordings")
    second, other_twin = play("p", "102"), play("p", "202", assist="yoked")
    assert (its_twin.yoked_to, other_twin.yoked_to) == (first.id, second.id)
    assert (order_of(its_twin), order_of(other_twin)) == (order_of(first), order_of(second))
    assert (order_of(first)[:2], order_of(second)[:2]) == ("AB", "BA")


def test_in_between_the_partners_difficult_stretches_never_overlap():
    for seed in range(20):
        own, other = (
            resolve("between", seed=seed + at, condition=name) for at, name in enumerate(("adaptive", "yoked"))
        )
        for one, twin in zip(own.games[1:], other.games[1:], strict=True):
            first, second = sorted([phase.tick for phase in game.phases[1:]] for game in (one, twin))
            assert one.name == twin.name and first[1] < second[0]


def test_a_condition_may_set_the_mode_the_trigger_the_model_and_any_block(tmp_path):
    head = """
        [[conditions]]
        name = "usual"
        [[conditions]]
        name = "other"
        assist = "Always"
        trigger = "strokes"
        model = "bundled"
        help = { always_step = 1 }
        blocks.G = { level = "difficult", duration_s = 9 }
    """
    blocks = {"name": "G", "level": "easy"}, {"kind": "message", "text": "Hello", "only_in": ["other"]}
    path = write_protocol(tmp_path, *blocks, head=head)
    usual, other = (resolve(path, condition=name) for name in ("usual", "other"))
    assert (usual.assist, usual.games[0].label, len(usual.blocks)) == ("shadow", "easy", 2)
    assert (other.assist, other.help.always_step, other.games[0].label, other.games[0].ticks) == (
        "always",
        1,
        "difficult",
        540,
    )
    assert len(other.blocks) == 3
    assert "no effect" in holdshort.preview(path, subject="1", condition="other", model="x.json")["warnings"][0]
    for old, new, words in [("blocks.G", "blocks.H", "no block"), ('["other"]', '["third"]', "no condition 'third'")]:
        (bad := tmp_path / "bad.toml").write_text(path.read_text().replace(old, new))
        assert words in holdshort.check(bad)["files"][0]["problems"][0]
    with pytest.raises(InputError, match="--condition"):
        holdshort.simulate(path, assist="off", out=tmp_path)


def test_each_slip_is_a_caution_and_nothing_else_is(tmp_path, play):
    (shipped,) = (seen := holdshort.preview("workload", subject="1"))["cautions"]
    assert "placeholder consent" in shipped and "bundled" not in json.dumps(seen["warnings"])
    holdshort.init(tmp_path)
    assert holdshort.preview("workload", subject="1")["cautions"] == []
    assert "No model was chosen" in holdshort.preview("adaptive", subject="1")["cautions"][0]
    assert holdshort.preview("adaptive", subject="1", model="bundled")["cautions"] == []
    play(write_protocol(tmp_path, {"level": "easy", "duration_s": 1}), "ab")
    assert "ab has already finished" in holdshort.preview("short", subject="AB")["cautions"][0]


def test_at_a_terminal_a_slip_is_asked_about_before_anything_opens(tmp_path):
    ours, theirs = pytest.importorskip("pty").openpty()
    command = [*HOLDSHORT, "play", "adaptive", "--subject", "007"]
    with subprocess.Popen(command, stdin=theirs, stderr=theirs, cwd=tmp_path) as game:
        shown = b""
        while b"[y/N]" not in shown:
            shown += os.read(ours, 4096)
        os.write(ours, b"\n")
    os.close(ours), os.close(theirs)
    assert all(word in shown for word in (b"007", b"shipped adaptive.toml", b"Condition", b"bundled"))
    assert game.returncode == 1 and not list(tmp_path.iterdir())
