"""Start, prediction, replay and cohorts, each beside its baseline. Needs Xvfb. Name sections to run only those."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import holdshort
from benchmarks.support import best_of, command, show
from classifiers.models import predictors
from classifiers.training.learners import LEARNERS
from game.recording.recording import Recording
from game.replay import Playhead, verify
from tests.desktop import VirtualScreen
from tests.making import PRACTICE, folder_of, made_up_strokes, write_protocol

_FIRST_SCREEN = """
import os, sys, time
from game.ui.live import pygame
def shown(*_):
    print(time.time(), sorted({"sklearn", "pandas", "matplotlib", "scipy"} & set(sys.modules)), flush=True)
    os._exit(0)
pygame.display.update = shown
from holdshort.cli.main import main
main()
"""


def start(folder):
    print("Start")
    python_s = best_of(
        7, lambda: subprocess.run([sys.executable, "-c", "import numpy, pygame"], stdout=subprocess.DEVNULL)
    )
    show("holdshort --help", f"{min(command('--help')[0] for _ in range(7)):.2f} s")
    with VirtualScreen(1920, 1080) as screen:
        times = []
        for _ in range(7):
            start_s = time.time()
            shown_s, loaded = (
                screen.start(program=[sys.executable, "-c", _FIRST_SCREEN], cwd=folder)
                .communicate()[0]
                .split(maxsplit=1)
            )
            times.append(float(shown_s) - start_s)
    show(
        "first screen, under Xvfb",
        f"{min(times):.2f} s",
        f"importing numpy and pygame: {python_s:.2f} s; loaded {loaded.strip()}",
    )


def predict(_):
    print("One prediction, fitted on 1,300 strokes")
    table = made_up_strokes(26, strokes=25)
    x, y = (np.log(table.values(list(table.features)))[table.scorable], table.label[table.scorable] == "difficult")
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    for name in ("kd", "dqda", "tree", "svm"):
        fitted = LEARNERS[name].make().fit(x, y)
        ours = predictors.build(json.loads(json.dumps(LEARNERS[name].export(fitted, x, y))), 3)
        own_s, theirs_s = (
            best_of(9, lambda f=f: [f(row[None]) for row in x[:200]]) / 200 for f in (ours, fitted.predict)
        )
        show(
            name, f"{1e6 * own_s:.1f} µs", f"the estimator's predict: {1e6 * theirs_s:.0f} µs, {theirs_s / own_s:.1f} x"
        )


def _twenty_minutes(folder):
    games = ({"level": level} for _ in range(9) for level in ("easy", "difficult"))
    return write_protocol(folder, PRACTICE | {"duration_s": 60}, {"level": "rest"}, *games, name="twenty")


def replay(folder):
    print("Replay of 20 minutes")
    for sensors in (False, True):
        made = holdshort.simulate(
            _twenty_minutes(folder), subjects=1, assist="adaptive", sensors=sensors, out=folder / "replay"
        )
        recording, which = Recording(folder_of(made)), "with sensors" if sensors else "without sensors"
        inner_s, outer_s = (
            best_of(3, lambda r=recording: verify(r)),
            min(command("replay", recording.folder, "--verify")[0] for _ in range(3)),
        )
        show(
            f"verify {which}",
            f"{1200 / inner_s:.0f} x real time",
            f"as a command, with start-up: {1200 / outer_s:.0f} x",
        )
        playhead = Playhead(recording)
        seeks_s = [
            best_of(1, lambda p=playhead, t=tick: p.seek(t))
            for tick in random.Random(1).sample(range(playhead.length), 100)
        ]
        show(
            f"longest of 100 seeks {which}",
            f"{1000 * max(seeks_s):.0f} ms",
            f"playing from the start: {1000 * inner_s:.0f} ms",
        )


def cohort(folder):
    print("Cohorts, as commands")
    holdshort.simulate(_twenty_minutes(folder), subjects=200, assist="off", out=folder / "long")
    holdshort.simulate("workload", subjects=240, assist="off", out=folder / "workload")
    long, workload = (sorted((folder / name).iterdir()) for name in ("long", "workload"))
    read_s = best_of(1, lambda: [len((path / "events.jsonl").read_bytes().splitlines()) for path in long])
    for title, words, beside in (
        ("re-score 20 twenty-minute recordings", ["replay", *long[:20], "--model", "bundled"], ""),
        ("re-score 200", ["replay", *long, "--model", "bundled"], f"splitting the logs into lines: {read_s:.1f} s"),
        ("calibrate on 24 subjects", ["calibrate", *workload[:24]], ""),
        ("calibrate on 240", ["calibrate", *workload, "--jobs", 1], "one process"),
        ("calibrate on 240", ["calibrate", *workload, "--jobs", 2], "two processes"),
        ("demo", ["demo", "--out", folder / "demo"], ""),
    ):
        seconds, megabytes = command(*words)
        show(title, f"{seconds:.1f} s", f"{megabytes:.0f} MB; {beside}".rstrip("; "))


def main():
    sections = {section.__name__: section for section in (start, predict, replay, cohort)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(sections))
    arguments = parser.parse_args()
    for name in arguments.sections or sections:
        with tempfile.TemporaryDirectory() as folder:
            sections[name](Path(folder))


if __name__ == "__main__":
    main()
