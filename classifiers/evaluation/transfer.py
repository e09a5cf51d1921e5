"""How the strokes that a model is used on differ from those that it was calibrated on."""

from collections.abc import Collection

import numpy as np

from classifiers.models.model import Model
from classifiers.models.state import ceiling
from classifiers.models.table import StrokeTable
from holdshort_base.arrays import Bools

# By how many times a median may differ before a unit is suspected. Energy goes with the square of a length.
_TOLERATED = {"energy": 64.0, "length": 8.0, "peak_speed": 8.0, "delay": 20.0, "duration": 20.0}
_KNEE_SHARE = 0.2


def stated(table: StrokeTable, rows: Bools, name: str) -> tuple[str, ...]:
    return tuple(value for value in np.unique(table.about(name)[rows]).tolist() if value)


def medians(table: StrokeTable, rows: Bools) -> dict[str, float]:
    positive = {name: (values := table.feature(name)[rows])[values > 0] for name in _TOLERATED}
    return {name: float(np.median(values)) for name, values in positive.items() if len(values)}


def setting_warnings(model: Model, name: str, levels: Collection[str] = (), devices: Collection[str] = ()) -> list[str]:
    """A level is its settings as words, such as `speed_px_s=20 arrival_s=3`."""
    notes, own = [], model.provenance
    known = {word for level in own.levels for word in level.split()}
    if known and (new := sorted({word for level in levels for word in level.split()} - known)):
        keys = {word.partition("=")[0] for word in new}
        then = sorted(word for word in known if word.partition("=")[0] in keys)
        notes.append(
            f"The level settings here ({', '.join(new)}) differ from those that {name} was calibrated on "
            f"({', '.join(then)}), so its probabilities may be off. Calibrate on these settings, or use `personal`."
        )
    if own.devices and (other := sorted(set(devices) - set(own.devices))):
        notes.append(
            f"The input device here is a {other[0]}, but {name} was calibrated on strokes of a {own.devices[0]}, so "
            "its probabilities may be off. Calibrate on this device, or use `personal`."
        )
    if model.state.kind == "filter" and model.thresholds.on > ceiling(model.state, model.state.bound):
        notes.append(f"Strokes can never reach the threshold of {name}, {model.thresholds.on:g}. Calibrate it again.")
    return notes


def warnings(model: Model, name: str, table: StrokeTable, rows: Bools) -> list[str]:
    notes = setting_warnings(model, name, stated(table, rows, "level"), stated(table, rows, "device"))
    then, now = _typical(model), medians(table, rows)
    far = [key for key in then if key in now and max(now[key] / then[key], then[key] / now[key]) > _TOLERATED[key]]
    if far:
        notes.append(
            f"These strokes lie far outside what {name} saw: the median {far[0]} is {now[far[0]]:.3g}, against "
            f"{then[far[0]]:.3g}. Are the units the same? Give t in seconds, and x and y in pixels."
        )
    return notes + model.window_warnings(name, table.sensor_windows_s(rows))


def shared_subjects(model: Model, table: StrokeTable, sources: Collection[str]) -> list[str]:
    """Those whose very strokes it was fitted on. An ID proves nothing, as many data sets count people from 1."""
    own = model.provenance
    if own.fingerprints is None:  # An earlier model, which can only tell by the names of its sources.
        return sorted(set(table.subject.tolist()) & set(own.ids)) if set(sources) & set(own.sources) else []
    known = set(own.fingerprints)
    return sorted({subject for fingerprint, subject in table.fingerprints().items() if fingerprint in known})


def _typical(model: Model) -> dict[str, float]:
    """An earlier model holds no medians, but its transform was made from them."""
    if model.provenance.medians or model.preset == "personal":
        return {key: value for key, value in model.provenance.medians.items() if key in _TOLERATED and value > 0}
    scorer = model.scorers[-1]
    form, middle = scorer.transform, np.median(scorer.background, axis=0)
    values = (
        k / _KNEE_SHARE or m * s + c for k, m, s, c in zip(form.knee, middle, form.spread, form.centre, strict=True)
    )
    return {
        key: float(value) for key, value in zip(form.features, values, strict=True) if key in _TOLERATED and value > 0
    }
