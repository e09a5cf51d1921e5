"""The speed of `Detector.add_stroke`, verification, frames and the report beside a release, in one run.

It needs the git history. Times are the processor's, the least of several turns taken in alternation.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.support import show
from tests.making import PRACTICE, write_protocol
from tests.support import ROOT

RELEASED, TURNS = "4fa81ba", 11
_SIMULATE = """
import sys, holdshort
holdshort.simulate(sys.argv[1], subjects=1, assist="adaptive", out=sys.argv[2])
"""
_VERIFY = """
import sys, time
start_s = time.process_time()
import holdshort
assert holdshort.replay(sys.argv[1], verify=True)["ok"]
print(time.process_time() - start_s)
"""
_REPORT = """
import resource, sys, time, holdshort
start_s = time.process_time()
holdshort.report(sys.argv[1], sys.argv[2], jobs=1)
print(time.process_time() - start_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""
_ADD_STROKE = """
import statistics, time, holdshort
from adaptation.chance import Chance
from game.players import hand
chance = Chance(1)
paths = (
    hand.draw((100, 100), (chance.uniform(500, 900), 500), 3.0 * n, chance.uniform(0.6, 1.1), 0.1, chance)
    for n in range(3000)
)
strokes = [[sample[2:] for sample in path] for path in paths]
for model in ("bundled", "personal"):
    detector, times = holdshort.Detector(model), []
    for number, points in enumerate(strokes):
        if number in (0, 40):
            detector.begin_block(practice=not number)
        start_s = time.perf_counter()
        detector.add_stroke(points, success=True)
        times.append(time.perf_counter() - start_s)
    print(statistics.median(times[41:]))
"""
# The engine's tick, the view, and the painting, for each frame of one recording's games.
_FRAMES = """
import os, pathlib, sys, time
os.environ["SDL_VIDEODRIVER"] = "dummy"
import numpy, pygame
from game.recording.recording import Recording
if pathlib.Path("game/ui/painter.py").exists():
    from game.ui.painter import Painter
else:
    from game.ui.painting.painter import Painter
recording = Recording(next(pathlib.Path(sys.argv[1]).glob("sub-*")))
session, inputs = recording.new_session(), {record.tick: record.inputs for record in recording.reader().read()}
pygame.display.init(), pygame.font.init()
painter, times = Painter(pygame.display.set_mode((1920, 1080)), session.plan, ""), []
painter.warm_up(session.context.palette)
while session.tick < 3 * 3600:
    start_s = time.thread_time()
    session.step(inputs.get(session.tick, ()))
    pygame.display.update(painter.draw(session.view()))
    times.append(time.thread_time() - start_s)
print(numpy.mean(times), numpy.percentile(times, 99))
"""


def _run(tree, script, *arguments):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, cwd=tree, env=os.environ | {"PYTHONPATH": str(tree)}, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return [float(word) for word in done.stdout.split()]


def _compare(titles, turns, script, then, now):
    runs = [[_run(tree, script, out) for tree, out in (then, now)] for _ in range(turns)]
    for index, title in enumerate(titles):
        old_s, new_s = (min(run[side][index] for run in runs) for side in (0, 1))
        show(title, f"{1000 * new_s:.3g} ms", f"{RELEASED}: {1000 * old_s:.3g} ms; {new_s / old_s:.2f} x")


def report(old, folder):
    """Of 240 players of `between`, whom the release recorded."""
    _run(old, "import sys, holdshort; holdshort.simulate('between', subjects=240, out=sys.argv[1])", folder / "240")
    runs = [
        [_run(tree, _REPORT, folder / "240", folder / f"{at}.html") for at, tree in enumerate((old, ROOT))]
        for _ in "12"
    ]
    (old_s, old_mb), (new_s, new_mb) = (min(run[side] for run in runs) for side in (0, 1))
    show("the report on 240 subjects", f"{new_s:.1f} s, {new_mb:.0f} MB", f"{RELEASED}: {old_s:.1f} s, {old_mb:.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(old := folder / "release", filter="data")
        titles = [f"add_stroke, {model}, median" for model in ("bundled", "personal")]
        _compare(titles, 5, _ADD_STROKE, (old, folder), (ROOT, folder))
        games = ({"level": level} for _ in range(10) for level in ("difficult", "easy"))
        protocol = write_protocol(folder, PRACTICE, *games)
        for tree, out in ((old, "then"), (ROOT, "now")):
            _run(tree, _SIMULATE, protocol, folder / out)
        then = old, folder / "then"
        _compare(["verify 20 minutes of format 2"], TURNS, _VERIFY, then, (ROOT, folder / "then"))
        _compare(["verify 20 minutes, each its own format"], TURNS, _VERIFY, then, (ROOT, folder / "now"))
        (folder / "busy.toml").write_text('rules = "difficult"\n[airplanes]\narrival_s = 1\n')
        _run(old, _SIMULATE, write_protocol(folder, {"level": "busy", "duration_s": 180}), folder / "busy")
        protocol = write_protocol(folder, PRACTICE, {"level": "difficult"}, {"level": "easy"})
        protocol.write_text('probes = ["detection", "rating"]\n' + protocol.read_text())
        _run(ROOT, _SIMULATE, protocol, folder / "probed")
        fields = {"usual": ("then", "then"), "crowded": ("busy", "busy"), "probed": ("then", "probed")}
        for field, (before, after) in fields.items():  # The release has no probes.
            titles = [f"a frame of a {field} field, {figure}" for figure in ("mean", "99th percentile")]
            _compare(titles, 3, _FRAMES, (old, folder / before), (ROOT, folder / after))
        report(old, folder)


if __name__ == "__main__":
    main()
