"""Does the plan of `timing` find a cost that is there, and none that is not? All players are SIMULATED.

One pool of players of each manner is dealt anew into studies of the planned size.
"""

import sys
import tempfile
from pathlib import Path
from statistics import fmean

import numpy as np

import holdshort
from benchmarks.help import games
from benchmarks.support import show
from holdshort.analysis.cohorts.recordings import gather, read_each
from holdshort.analysis.results.pooling import form_cohorts
from holdshort.analysis.results.reading import read_for_export
from holdshort.analysis.results.subjects import subjects_of
from holdshort.analysis.statistics.answer import answer
from holdshort.parallel import run_all
from levels import files
from levels.conditions import load_protocol
from tests.making import write_protocol

PLAN = load_protocol(files.find("protocol", "timing", None)).analysis
STUDIES = 1000
_SHOWN = (*PLAN.measures, "awareness_pct", "overlap_pct", "chance_pct", "helped_pct.difficult", "helped_pct.easy")


def pool(manner, count):
    """By condition, each player's row of subjects.csv."""
    with tempfile.TemporaryDirectory() as folder:
        holdshort.simulate("timing", subjects=count, seed=20_000, player=manner, out=folder)
        each = read_each(gather(folder), read_for_export, "Reading recordings", 0, False)
    return {group.name: rows for group, rows in subjects_of(form_cohorts(each.results, each.census)).rows.items()}


def dealt(arms, mixed):
    """With `mixed`, players change arms, as they may where help cannot reach them. Otherwise each arm is drawn from."""
    random, size = np.random.default_rng(1), PLAN.subjects // len(arms)
    values = {name: [row[PLAN.outcome] for row in rows] for name, rows in arms.items()}
    everybody = [value for own in values.values() for value in own]
    for _ in range(STUDIES):
        drawn = {name: random.choice(everybody if mixed else own, size) for name, own in values.items()}
        yield answer(
            {name: {f"{name}{at}": v for at, v in enumerate(own)} for name, own in drawn.items()}, False, PLAN.contrasts
        )


def false_help(model):
    """Starts a minute and the share of time helped, in ten easy minutes with all three probes."""
    with tempfile.TemporaryDirectory() as folder:
        blocks = [{"level": "easy", "duration_s": 120, "practice": True}, *[{"level": "easy", "duration_s": 150}] * 4]
        path = write_protocol(Path(folder), *blocks, head='probes = ["detection", "rating", "awareness"]')
        calls = [(path, seed, "usual", model, None) for seed in range(10_000, 10_020)]
        played = [game for session in run_all(games, calls, "Playing") for game in session]
    starts = helped = 0
    for block, events in played:
        steps = [(0, 0), *((event["tick"], event["step"]) for event in events if event["type"] == "help")]
        for (tick, then), (until, now) in zip(steps, [*steps[1:], (block.ticks, 0)], strict=True):
            starts, helped = starts + bool(now and not then), helped + (until - tick) * bool(then)
    ticks = sum(block.ticks for block, _ in played)
    return 3600 * starts / ticks, helped / ticks


def main(count):
    for model in ("bundled", "personal"):
        starts, share = false_help(model)
        show(f"easy play with probes, {model}", f"{starts:.2f} starts/min", f"{share:.1%} of the time helped")
    for manner in ("complacent", "blind"):
        arms = pool(manner, count)
        print(f"{count} SIMULATED players, {manner}; {STUDIES} studies of {PLAN.subjects}")
        for measure in _SHOWN:
            known = {
                name: [row[measure] for row in rows if row.get(measure) is not None] for name, rows in arms.items()
            }
            show(measure, "", "  ".join(f"{name} {fmean(own):.3g}" for name, own in known.items() if own))
        show(
            "the most of any helped player, a minute of 24 arrivals",
            f"{max(r['difficult_per_min'] for r in arms['always']):.1f}",
        )
        if manner == "complacent":
            pairs = [study["pairs"][0] for study in dealt(arms, mixed=False)]
            show(
                "the cost of always is found", f"{fmean(p['p_holm'] < 0.05 and p['difference'] < 0 for p in pairs):.1%}"
            )
        else:
            show("the plan finds an effect", f"{fmean(study['effect'] for study in dealt(arms, mixed=True)):.1%}")
            whole = answer(
                {n: {r["subject"]: r[PLAN.outcome] for r in rows} for n, rows in arms.items()}, False, PLAN.contrasts
            )
            show("the pool's own arms differ, least p", f"{min(pair['p_holm'] for pair in whole['pairs']):.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 96)
