"""Every public data set of people, against every model and rival: the state's accuracy beside false help."""

import csv
import gzip
import random
import tempfile
from pathlib import Path

import holdshort
from benchmarks.support import DATA

# With the unfamiliar label, or None where nothing ever changes.
SETS = {
    "reach-rotation/points": "difficult",
    "reach-rotation/terminal": "difficult",
    "reach-rotation/whole-session": "difficult",
    "mouse-flanker/in-order": None,
    "touch-henze/unchanging": None,
    "mouse-flanker/strokes": "incongruent",
    "mouse-stress/strokes": "high_stress",
}


def shuffled_labels(source, target, seed):
    """A copy of a point table in which each stroke has its label drawn anew."""
    with gzip.open(source, "rt", newline="") as file:
        rows = list(csv.DictReader(file))
    chance, labels = random.Random(seed), sorted({row["label"] for row in rows})
    drawn = {key: chance.choice(labels) for key in dict.fromkeys((r["subject"], r["block"], r["stroke"]) for r in rows)}
    with target.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"label": drawn[row["subject"], row["block"], row["stroke"]]} for row in rows)


def mastered(folder):
    """The share of trials 172 to 271 that `personal` calls unfamiliar, long after the rotation."""
    path = DATA / "reach-rotation" / "whole-session.csv.gz"
    holdshort.replay(path, model="personal", predictions=folder / "late.csv")
    with (folder / "late.csv").open(encoding="utf-8-sig", newline="") as file:
        late = [float(row["p_state"]) > 0.5 for row in csv.DictReader(file) if 172 <= int(row["stroke"]) <= 271]
    return sum(late) / len(late)


def _cell(found):
    shares = (found["state"]["balanced"], found.get("easy_time_helped")) if found else (None, None)
    return " / ".join("–" if share is None else f"{100 * share:.1f}" for share in shares)


def _row(title, path, positive):
    cells = []
    for model in ("personal", "bundled"):
        try:
            cells.append(holdshort.replay(path, model=model, positive=positive)["models"][0])
        except holdshort.InputError:  # Both need practice.
            cells.append(None)
    for more in ({}, {"preset": "published", "classifier": "kd", "detector": "filter"}):
        cells.append(holdshort.calibrate(path, positive=positive, **more) if positive else None)
    cells.append(cells[2] and cells[2]["rivals"].get("time"))
    better = cells[2] and ("" if cells[2]["better_than_chance"] else "no better than chance")
    print(f"  {title:30}" + "".join(f"{_cell(cell):>15}" for cell in cells), better or "", flush=True)


def main():
    print("PEOPLE, held out from any calibration: % balanced accuracy of the state / % of easy time helped")
    print(" " * 32 + "".join(f"{name:>15}" for name in ("personal", "bundled", "robust", "published kd", "time alone")))
    with tempfile.TemporaryDirectory() as name:
        for title, positive in SETS.items():
            _row(title, DATA / f"{title}.csv.gz", positive)
        shuffled_labels(DATA / "mouse-flanker" / "strokes.csv.gz", shuffled := Path(name) / "shuffled.csv", 1)
        _row("the flanker's labels shuffled", shuffled, "incongruent")
        print(f"  whole-session, trials 172 to 271, called unfamiliar by personal: {mastered(Path(name)):.1%}")


if __name__ == "__main__":
    main()
