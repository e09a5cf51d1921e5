"""Small protocols, sessions and tables for tests."""

import csv
import json
from pathlib import Path

import numpy as np

from classifiers.models.model import load_model
from classifiers.models.table import StrokeTable
from game.inputs import pointer
from game.players.player import Player
from game.session import Session
from holdshort.lab.sessions import BUNDLED_MODEL
from levels.resolve import resolve

PRACTICE = {"name": "practice", "level": "easy", "duration_s": 30, "practice": True}
SHORT = (
    PRACTICE,
    {"name": "E", "level": "easy", "duration_s": 30},
    {"name": "D", "level": "difficult", "duration_s": 40},
)
WITH_REST = (SHORT[0], {"name": "R", "level": "rest", "duration_s": 30}, *SHORT[1:])


def write_protocol(folder, *blocks, head="", name="short"):
    tables = [
        "[[blocks]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in block.items()) for block in blocks
    ]
    path = Path(folder) / f"{name}.toml"
    path.write_text(f"countdown_s = 0\n{head}\n" + "\n".join(tables), encoding="utf-8")
    return path


def bundled():
    return load_model(BUNDLED_MODEL)


def folder_of(result, index=0):
    return Path(result["recordings"][index]["recording"])


def read_rows(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


class Bench:
    """A session, stepped by hand."""

    def __init__(self, protocol, seed=1, model=None, **options):
        self.session = Session(resolve(protocol, seed=seed, **options), seed, model)
        self.events = []

    @property
    def airfield(self):
        return self.session.activity.airfield

    def of(self, kind):
        return [event for event in self.events if event["type"] == kind]

    def step(self, *inputs):
        self.events += self.session.step(inputs)

    def wait(self, seconds):
        for _ in range(round(60 * seconds)):
            self.step()

    def touch(self, action, at, contact=1):
        self.step(pointer(action, contact, self.session.tick / 60, *at))

    def stroke(self, start, end):
        self.touch("down", start)
        self.touch("up", end)
        self.wait(0.1)  # A stroke that failed is given time to prove a bounce.
        return self.of("stroke")[-1]

    def tap(self, button):
        self.wait(0.4)
        at = next(b.box.centre for b in self.session.view().buttons if b.id == button)
        self.touch("down", at)
        self.touch("up", at)

    def play(self, traits, until=lambda session: session.complete, each=lambda: None):
        player, session = Player(traits, "test", self.session.plan.text), self.session
        while not until(session):
            each()
            self.step(*player.act(session.tick, session.view))


def made_up_strokes(subjects=8, strokes=14, effect=1.0, seed=0, noise_columns=0):
    """People who differ, with a practice, an easy and a difficult block each."""
    random, rows = np.random.RandomState(seed), []
    for subject in range(subjects):
        own = random.normal(0, 0.3, 3)
        for label in ("practice", "easy", "difficult"):
            shift = effect * (label == "difficult") * np.array([0.5, 0.4, -0.3])
            logs = np.log([4e7, 2, 0.8]) + own + shift + random.normal(0, 0.35, (strokes, 3))
            rows += [(f"s{subject}", label, *values) for values in np.exp(logs)]
    subject, label, *values = map(np.array, zip(*rows, strict=True))
    features = dict(zip(("energy", "delay", "duration"), values, strict=True))
    features |= {f"noise{index}": random.normal(size=len(rows)) for index in range(noise_columns)}
    origin, assisted, window_s = (np.full(len(rows), value) for value in ("simulated", False, np.nan))
    return StrokeTable(subject, subject, label, label, origin, assisted, features, window_s)


def write_strokes(table, path):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["subject", "block", "label", *table.features])
        columns = (column.tolist() for column in (table.subject, table.block, table.label, *table.features.values()))
        writer.writerows(zip(*columns, strict=True))
    return path
