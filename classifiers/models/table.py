"""The table of strokes that models are fitted on and applied to."""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classifiers.models.model import CORE_FEATURES, Origin
from classifiers.models.personal import Following, Person, Seen
from holdshort_base.arrays import Bools, Floats, Ints

Texts = NDArray[np.str_]
Column = NDArray[np.generic]

SHAPE_FEATURES = ("length", "straightness", "peak_speed")
# Columns that say where a stroke stands or what became of it. As features they would leak the label.
BOOKKEEPING = frozenset({
    "subject", "block", "label", "stroke", "t", "x", "y", "session", "protocol", "condition", "assisted", "simulated",
    "help", "outcome", "success", "waiting", "pace", "device", "lured", "airplane", "airport", "tick", "trial", "index",
    "row", "id", "time", "timestamp", "t_down_s", "t_up_s", "p_stroke", "p_state", "sensor_window_s", "level_settings",
    "design", "visit", "status",
})  # fmt: skip
PRACTICE, UNLABELLED = "practice", "unlabelled"
REST = Following().rest
# What a table may say of a stroke beside its features, and what stands for "not known".
CONTEXT: dict[str, str | float] = {
    "stroke": "",
    "outcome": "",
    "waiting": np.nan,
    "help": 0.0,
    "device": "",
    "level": "",
    "untimed": 0.0,
}


def run_numbers(*columns: Column) -> Ints:
    """Number the runs of rows over which no column changes."""
    changed = np.zeros(len(columns[0]), dtype=bool)
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return np.cumsum(changed)


def run_slices(runs: Column) -> list[slice]:
    starts = [0, *(np.flatnonzero(runs[1:] != runs[:-1]) + 1).tolist()] if len(runs) else []
    return [slice(start, end) for start, end in zip(starts, [*starts[1:], len(runs)], strict=False)]


def block_fingerprint(values: Floats) -> str:
    """A checksum of a block's first strokes, one a row. It knows them under any name, and in an exported table."""
    text = " ".join(f"{value:.5g}" for value in values[:5].ravel().tolist())
    return f"{zlib.crc32(text.encode()):08x}"


def overall_origin(parts: Iterable[str]) -> Origin:
    origins = set(parts)
    if origins & {"simulated", "mixed"}:
        return "simulated" if origins == {"simulated"} else "mixed"
    return "human" if origins == {"human"} else "unstated"


@dataclass(frozen=True)
class StrokeTable:
    """One row a stroke. Each session's rows lie together, in time order. NaN marks a missing feature."""

    subject: Texts
    session: Texts  # One sitting of one subject: a baseline is never carried beyond it.
    block: Texts
    label: Texts
    origin: Texts  # human, simulated or unstated
    assisted: Bools
    features: dict[str, Floats]
    sensor_window_s: Floats  # Over which the physiological features were taken; NaN without any, or if unknown.
    context: Mapping[str, Column] = field(default_factory=dict)  # Some of CONTEXT.

    def __len__(self) -> int:
        return len(self.subject)

    @classmethod
    def join(cls, tables: Sequence["StrokeTable"]) -> "StrokeTable":
        names = dict.fromkeys(name for table in tables for name in table.features)
        columns = [column.name for column in fields(cls) if column.name not in ("features", "context")]
        return cls(
            context={name: np.concatenate([table.about(name) for table in tables]) for name in CONTEXT},
            features={name: np.concatenate([table.feature(name) for table in tables]) for name in names},
            **{column: np.concatenate([getattr(table, column) for table in tables]) for column in columns},
        )

    def feature(self, name: str) -> Floats:
        return self.features[name] if name in self.features else np.full(len(self), np.nan)

    def about(self, name: str) -> NDArray[Any]:
        return self.context[name] if name in self.context else np.full(len(self), CONTEXT[name])

    def labs_label(self, rows: Bools) -> str | None:
        """In recordings of the easy level and one other, the other's label."""
        others = set(self.label[rows].tolist()) - {"easy"}
        return others.pop() if len(others) == 1 and (self.about("level")[rows] != "").all() else None

    def values(self, names: Sequence[str]) -> Floats:
        return np.column_stack([self.feature(name) for name in names])

    def sensor_windows_s(self, rows: Bools) -> tuple[float, ...]:
        return tuple(np.unique(self.sensor_window_s[rows & np.isfinite(self.sensor_window_s)]).tolist())

    def baselines(self, names: Sequence[str], rule: Following | None = None) -> Floats:
        """For each row, what was usual for its subject by then: from the practice before it in its session."""
        return self._columns([seen.baseline for seen in self._followed(rule)], names)

    def departures(self, names: Sequence[str], rule: Following | None) -> Floats:
        return self._columns([seen.departures for seen in self._followed(rule)], names)

    def _columns(self, rows: list[dict[str, float]], names: Sequence[str]) -> Floats:
        return np.array([[row.get(name, np.nan) for row in rows] for name in names]).reshape(len(names), -1).T

    def _followed(self, rule: Following | None) -> list[Seen]:
        if rule not in self._seen:
            self._seen[rule] = [seen for rows in run_slices(self.sessions) for seen in self._follow(rows, rule)]
        return self._seen[rule]

    def _follow(self, rows: slice, rule: Following | None) -> Iterator[Seen]:
        practice: dict[str, list[float]] = {name: [] for name in self.features}
        person, block, nothing = None, None, Seen({}, {})
        facts = (self.label[rows] == PRACTICE, self.scorable[rows], self.blocks[rows])
        for practising, scorable, own, *values in zip(
            *(column.tolist() for column in (*facts, *(values[rows] for values in self.features.values()))), strict=True
        ):
            if practising:
                person = None
                for column, value in zip(practice.values(), values, strict=True):
                    column.append(value)
            elif scorable:
                person = person or Person(practice, rule)
                if own != block:
                    block = own
                    person.begin_block()
            yield person.add(dict(zip(practice, values, strict=True))) if person and scorable else nothing

    @cached_property
    def _seen(self) -> dict[Following | None, list[Seen]]:
        return {}

    @cached_property
    def sessions(self) -> Ints:
        return run_numbers(self.subject, self.session)

    @cached_property
    def seconds(self) -> Floats:
        """The play that each stroke stands for: its delay and duration."""
        result: Floats = np.nan_to_num(self.feature("delay")) + np.nan_to_num(self.feature("duration"))
        return result

    @cached_property
    def rests(self) -> Bools:
        """The strokes whose delay is far beyond their session's usual one."""
        delays, found = self.feature("delay"), np.zeros(len(self), dtype=bool)
        for rows in run_slices(self.sessions):
            if len(known := delays[rows][delays[rows] > 0]):
                found[rows] = delays[rows] > REST * np.median(known)
        return found

    @cached_property
    def places(self) -> Ints:
        """Each row's place in its block, from 1."""
        result: Ints = np.arange(len(self)) - np.searchsorted(self.blocks, self.blocks) + 1
        return result

    @cached_property
    def numbers(self) -> Texts:
        """Each stroke's number as its source gives it, or else its place in its block, from 1."""
        return np.where(self.about("stroke") == "", self.places.astype(str), self.about("stroke"))

    def fingerprints(self) -> dict[str, str]:
        """Each block's fingerprint, with its subject."""
        values = self.values(CORE_FEATURES if "energy" in self.features else list(self.features)[:3])
        return {block_fingerprint(values[rows]): str(self.subject[rows.start]) for rows in run_slices(self.blocks)}

    @cached_property
    def blocks(self) -> Ints:
        return run_numbers(self.subject, self.session, self.block)

    @cached_property
    def scorable(self) -> Bools:
        """Rows that are not practice and have a delay, which a block's first stroke lacks."""
        result: Bools = self.label != PRACTICE
        return result & np.isfinite(self.features["delay"]) if "delay" in self.features else result

    @property
    def data(self) -> Origin:
        return overall_origin(self.origin.tolist())
