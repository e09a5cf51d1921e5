"""How well help is timed, for usual and for awkward players. All of them are SIMULATED."""

import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean, median

from adaptation.chance import Chance
from adaptation.ticks import TICK_HZ
from adaptation.triggers import TRIGGERS
from game.players.player import Player
from game.players.traits import Traits
from game.session import Session
from holdshort.lab.sessions import open_model
from holdshort.parallel import run_all
from levels.resolve import resolve
from tests.making import write_protocol

SEEDS = range(10_000, 10_100)  # None was used in setting the triggers.


def games(protocol, seed, manner, model, trigger):
    """Each game that can have help, with its events on its own clock. The pages between are passed over."""
    plan = resolve(protocol, seed=seed, assist="adaptive", trigger=trigger and trigger.replace("eager", "both"))
    if trigger == "eager":
        plan = plan.model_copy(update={"trigger": TRIGGERS.find("both", {"off": 0.4}, None)})
    plan = plan.model_copy(update={"blocks": (*plan.games, plan.blocks[-1])})
    session, events = Session(plan, seed, open_model(model)), defaultdict(list)
    player = Player(Traits.draw(Chance(seed, "traits")), str(seed), plan.text, manner)
    while not session.complete:
        index, tick = session.index, session.activity.tick
        events[index] += [event | {"tick": tick} for event in session.step(player.act(session.tick, session.view))]
    return [(block, events[index]) for index, block in enumerate(plan.blocks) if block.help]


def _played(protocol, seeds, *choices):
    calls = [(protocol, seed, *choices) for seed in seeds]
    return [game for session in run_all(games, calls, "Playing") for game in session]


def timing(seeds, manner="usual", model="bundled", trigger=None):
    """On `surprise`. A reversal is help that falls and rises again within one difficult stretch."""
    helped, waits_s, reversals, releases_s, starts, easy_min = defaultdict(list), [], [], [], 0, 0.0
    for block, events in _played("surprise", seeds, manner, model, trigger):
        _, hard, easy = (phase.tick for phase in block.phases)
        for event in events:
            if event["type"] == "stroke":
                helped[event["label"]].append(event["help"] > 0)
        steps = [(0, 0), *((event["tick"], event["step"]) for event in events if event["type"] == "help")]
        before, after = ([step for tick, step in steps if tick < end][-1] for end in (hard, easy))
        inside = [(tick, step) for tick, step in steps if hard <= tick < easy]
        waits_s.append(0.0 if before else (inside[0][0] - hard) / TICK_HZ if inside else float("inf"))
        rises = [now > then for then, (_, now) in zip([before, *(step for _, step in inside)], inside, strict=False)]
        reversals.append(False in rises and True in rises[rises.index(False) :])
        if after:
            releases_s.append(next(((t - easy) / TICK_HZ for t, step in steps if t >= easy and not step), float("inf")))
        onsets = [tick for (_, then), (tick, now) in zip(steps, steps[1:], strict=False) if now and not then]  # noqa: RUF007
        starts += sum(not hard <= tick < easy for tick in onsets)
        easy_min += (block.ticks - (easy - hard)) / TICK_HZ / 60
    difficult, easy = fmean(helped["difficult"]), fmean(helped["easy"])
    return {
        "difficult": difficult,
        "easy": easy,
        "balanced": (difficult + 1 - easy) / 2,
        "wait_s": median(waits_s),
        "longest_wait_s": max(waits_s),
        "release_s": median(releases_s or [0]),
        "reversals": fmean(reversals),
        "per_min": starts / easy_min,
    }


def false_starts(seeds, manner, model="bundled", trigger=None, minutes=10):
    """In easy games of a minute each, after two minutes of practice."""
    with tempfile.TemporaryDirectory() as folder:
        practice = {"level": "easy", "duration_s": 120, "practice": True}
        path = write_protocol(Path(folder), practice, *[{"level": "easy"}] * minutes)
        played = _played(path, seeds, manner, model, trigger)
    starts = helped_ticks = 0
    for block, events in played:
        steps = [(0, 0), *((event["tick"], event["step"]) for event in events if event["type"] == "help")]
        for (tick, then), (until, now) in zip(steps, [*steps[1:], (block.ticks, 0)], strict=True):
            starts += bool(now and not then)
            helped_ticks += (until - tick) * bool(then)
    return {"per_min": starts / len(played), "time": helped_ticks / sum(block.ticks for block, _ in played)}


def main():
    print(f"SIMULATED players on `surprise`, {len(SEEDS)} of them")
    print(f"  {'':24}difficult  easy  balanced  wait s  release s  reversals  false starts/min")
    for model, trigger in (
        ("bundled", "both"),
        ("bundled", "eager"),  # `both`, with off = 0.4
        ("bundled", "performance"),
        ("bundled", "strokes"),
        ("personal", "both"),
    ):
        found = timing(SEEDS, model=model, trigger=trigger)
        row = "{difficult:9.1%}{easy:7.1%}{balanced:9.1%}{wait_s:8.1f}{release_s:11.1f}{reversals:11.1%}{per_min:10.2f}"
        print(f"  {f'{trigger}, {model}':24}{row.format(**found)}", flush=True)
    print("SIMULATED players who are coping, 20 for 10 easy minutes each: false starts a minute (share of time helped)")
    for manner in ("usual", "hurried", "tiring", "resting", "leaning"):
        cells = []
        for model, trigger in (("bundled", "both"), ("personal", "both")):
            found = false_starts(SEEDS[:20], manner, model, trigger)
            cells.append(f"{trigger}, {model} {found['per_min']:.2f} ({found['time']:.1%})")
        print(f"  {manner:9}" + "   ".join(cells), flush=True)
    found = timing(SEEDS[:20], manner="misunderstanding")
    print(
        "SIMULATED players who fail every difficult stroke: longest wait {longest_wait_s:.1f} s, ".format(**found),
        end="",
    )
    print("{difficult:.1%} of those strokes helped, reversals {reversals:.1%}".format(**found))


if __name__ == "__main__":
    main()
