"""Rest against load in CogWear's people: the features beside the network, and the control that must be at chance."""

import csv
import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import holdshort
from benchmarks.support import DATA, show
from tests.support import HOLDSHORT


def cogwear_table(path, swapped=False, signals=("bvp", "eda")):
    """With `swapped`, every second person has their labels exchanged."""
    with (DATA / "cogwear" / "index.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    people = sorted({row["person"] for row in rows})
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["subject", "label", *signals])
        for row in rows:
            rests = (row["condition"] == "baseline") != (swapped and people.index(row["person"]) % 2 == 1)
            files = (DATA / "cogwear" / row["folder"] / f"empatica_{name}.csv.gz" for name in signals)
            writer.writerow([row["person"], "rest" if rests else "load", *files])
    return path


def _show(title, found):
    low, high = (100 * end for end in found["balanced_ci"])
    beside = f"{low:.0f} to {high:.0f}; a random split claims {100 * found['random_split']['balanced']:.1f}"
    show(title, f"{100 * found['balanced']:.1f}", beside)


def main():
    print("PEOPLE, unseen: % balanced accuracy, with its 95% interval. Chance is 50")
    with tempfile.TemporaryDirectory() as name:
        table, swapped = cogwear_table(Path(name) / "all.csv"), cogwear_table(Path(name) / "swapped.csv", True)
        _show("features, with a baseline", found := holdshort.classify(table, baseline="rest"))
        show(
            "people; windows; majority guess", f"{found['subjects']}; {found['windows']}; {100 * found['majority']:.1f}"
        )
        start_s = time.perf_counter()
        command = [*HOLDSHORT, "classify", table, "--baseline", "rest", "--classifier", "cnn", "--json"]
        _show("network, with a baseline", json.loads(subprocess.run(command, capture_output=True, check=True).stdout))
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        show("its time, all folds; its largest process", f"{time.perf_counter() - start_s:.0f} s; {megabytes:.0f} MB")
        for title, path in (("no baseline", table), ("no baseline, labels swapped for half", swapped)):
            for found in holdshort.classify(path, classifier=["logistic", "cnn"])["comparison"]:
                _show(f"{found['classifier']}, {title}", found)


if __name__ == "__main__":
    main()
