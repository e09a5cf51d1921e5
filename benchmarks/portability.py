"""Recordings made here, verified under other Pythons and the oldest and newest dependencies. Needs uv."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import holdshort
from benchmarks.support import show
from levels.files import shipped_names
from tests.support import ROOT

_VERSIONS = "import sys, numpy; print('Python', sys.version.split()[0], 'with numpy', numpy.__version__)"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("newest", help="the newest Python at hand")
    newest = parser.parse_args().newest
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        holdshort.simulate("workload", subjects=6, sensors=True, assist="off", out=folder / "first")
        holdshort.calibrate(folder / "first", folder / "fused.json")
        for protocol in shipped_names("protocol"):
            holdshort.simulate(
                protocol, subjects=2, seed=2, sensors=True, model=folder / "fused.json", out=folder / "made"
            )
        print(f"Made on Python {sys.version.split()[0]}, with simulated players")
        for index, (python, resolution) in enumerate(((sys.executable, "lowest-direct"), (newest, "highest"))):
            other = folder / f"venv{index}" / "bin" / "python"
            subprocess.run(["uv", "venv", "-q", "-p", python, other.parents[1]], check=True)
            subprocess.run(
                ["uv", "pip", "install", "-q", "-p", other, "--resolution", resolution, "--compile-bytecode", ROOT],
                check=True,
            )

            def output(*words, other=other):
                return subprocess.run([other, *words], capture_output=True, text=True, cwd=folder).stdout

            rows = json.loads(
                output("-m", "holdshort", "replay", "made", ROOT / "tests" / "frozen", "--verify", "--json")
            )["verification"]
            demo = (
                "the demo runs"
                if '"ok": true' in output("-m", "holdshort", "demo", "--json", "--out", f"demo{index}")
                else "THE DEMO FAILS"
            )
            show(output("-c", _VERSIONS).strip(), f"{sum(row['verified'] for row in rows)} of {len(rows)} verify", demo)


if __name__ == "__main__":
    main()
