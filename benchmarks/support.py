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


def command(*args):
    """Seconds and peak megabytes of a command, start-up included."""
    start = time.perf_counter()
    process = subprocess.Popen([*HOLDSHORT, *map(str, args)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"holdshort {args} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
