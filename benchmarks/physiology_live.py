"""What the live features cost in a frame. Needs the `bench` extra."""

import copy
import time

import neurokit2
import numpy as np

from adaptation.physiology.live import LivePhysiology
from adaptation.physiology.synthetic import SyntheticBody
from holdshort.cli.output import print_table

WINDOW_S = 30


def main() -> None:
    def peer(values):
        neurokit2.hrv_time(neurokit2.ppg_findpeaks(neurokit2.ppg_clean(values, 64), 64), 64)

    body, live = SyntheticBody(1, bvp_hz=2048, eda_hz=256), LivePhysiology()
    took_s: dict[str, list[float]] = {}

    def timed(name, call, *args):
        start_s = time.perf_counter()
        call(*args)
        took_s.setdefault(name, []).append(time.perf_counter() - start_s)

    for tenth in range(1, 6001):
        for name, samples in body.advance(tenth / 10, 0.3).items():
            timed(f"add 0.1 s of {name}", live.add, name, *samples)
        if tenth == 1200:
            timed("set_baseline, 120 s", live.set_baseline, 0, 120)
        if tenth > 1200 and tenth % 10 == 0:
            timed("read", live.read, tenth / 10)
            timed("NeuroKit2 on the same pulse window", peer, live.trace("bvp", tenth / 10, WINDOW_S)[1])
            timed("deepcopy", copy.deepcopy, live)
    rows = ([name, *(1000 * np.percentile(times_s, [50, 99])).tolist()] for name, times_s in took_s.items())
    print_table("Cost, with synthetic signals at 2048 and 256 Hz", ["Call", "Median ms", "99th percentile ms"], rows)


if __name__ == "__main__":
    main()
