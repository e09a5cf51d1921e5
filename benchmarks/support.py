"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from pathlib import Path

from tests.support import HOLDSHORT, ROOT, SHARED

DATA = SHARED / "data"
os.environ["LSLAPICFG"] = str(ROOT / "tests" / "lsl-loopback.cfg")
os.environ["SDL_AUDIODRIVER"] = "dummy"
os.environ["PYGAME_HIDE_SUPPORT_PROMPT"] = "1"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.


def show(name, figure, beside=""):
    print(f"  {name:58}{figure:>14}   {beside}", flush=True)


def best_of(count, work):
    """The least seconds that `work` takes: whatever else the machine does can only add to it."""
    times = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


# Linux counts a parent's memory into its child's peak, so a small process in between starts the command.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def command(*args):
    """Seconds of a command, start-up included, and the peak megabytes of its largest process."""
    done = subprocess.run([sys.executable, "-c", _LAUNCHER, *HOLDSHORT, *map(str, args)], capture_output=True)
    if done.returncode:
        sys.exit(f"holdshort {args} failed")
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def stolen_s():
    """Seconds, for the mean core, in which a virtual machine had work and its host ran another."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK") / os.cpu_count()
