"""One table of strokes from any mix of recordings and tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from adaptation.physiology.live import signal_of
from classifiers.models.model import CORE_FEATURES
from classifiers.models.table import StrokeTable
from game.recording.recording import Recording
from holdshort.analysis.cohorts.imported_strokes import read_strokes
from holdshort.analysis.cohorts.recorded_strokes import strokes_of
from holdshort.analysis.cohorts.recordings import Found, InputStatus, read_each
from holdshort.files.tables.options import TableOptions
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part


@dataclass(frozen=True)
class Strokes:
    table: StrokeTable
    further: tuple[str, ...]  # Features beyond the study's three and the sensors' usual ones.
    metrics: tuple[Part, ...]  # A lab's, which measured some of those.
    sources: list[str]
    status: InputStatus


class _Read(NamedTuple):
    table: StrokeTable
    source: str
    metrics: tuple[Part, ...]
    warnings: list[str]


def load_strokes(
    found: Found, wanted: Sequence[str], options: TableOptions, jobs: int, metrics: Sequence[Part] = ()
) -> Strokes:
    """`metrics` measure the strokes again, wherever their points are at hand."""
    each = read_each(found, _read, "Reading recordings", jobs, wanted, metrics)
    tables, sources = [read.table for read in each.results], [read.source for read in each.results]
    each.warnings += [warning for read in each.results for warning in read.warnings]
    further = {
        name: None for table in tables for name in table.features if not (name in CORE_FEATURES or signal_of(name))
    }
    for path in found.tables:
        table, names = read_strokes(path, options, each.warnings, metrics)
        tables.append(table)
        sources.append(path.name)
        further |= dict.fromkeys(names)
    logged = (part for read in each.results for part in read.metrics)
    used = {(part.origin, part.name): part for part in metrics}
    for part in logged:
        if used.setdefault((part.origin, part.name), part) != part and not any(
            o.origin == part.origin for o in metrics
        ):
            raise InputError(
                f"These recordings were measured by different versions of {part.origin}, which cannot be pooled. "
                f"To measure them all again with today's, add --metric {part.origin}."
            )
    return Strokes(StrokeTable.join(tables), tuple(further), tuple(used.values()), sources, each.status)


def _read(recording: Recording, wanted: Sequence[str], metrics: Sequence[Part]) -> _Read:
    manifest, name, warnings = recording.manifest, recording.folder.name, []
    if not recording.complete:
        warnings.append(f"{name} is unfinished; its strokes are used as far as they go.")
    if not manifest.simulated and any(sensor.simulated for sensor in manifest.sensors.values()):
        warnings.append(f"{name}: its sensor signals came from `holdshort stream`, not from the player.")
    return _Read(strokes_of(recording, wanted, metrics=metrics), name, manifest.plan.metrics, warnings)
