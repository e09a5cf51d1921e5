"""BIDS physiological recordings: a table with no header, and a JSON sidecar that names its columns."""

import json
import re
from functools import cache, partial
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field, JsonValue, ValidationError

from holdshort.files.signals.model import Channel, Contents, Samples, check_rate
from holdshort.files.signals.names import kind_of, unit_of
from holdshort.files.signals.source import Source
from holdshort.files.tables.cells import listed
from holdshort.files.tables.reader import read_table
from holdshort_base.errors import InputError
from holdshort_base.schema import describe
from holdshort_base.storage import read_text

_NAME = re.compile(r"(.*_)?physio\.(tsv\.gz|tsv|json)", re.IGNORECASE)
_RECORDING = re.compile(r"recording-[^_]*_")
_KINDS = {"cardiac": "bvp", "respiratory": "resp"}


class _Sidecar(BaseModel, allow_inf_nan=False):
    rate_hz: float = Field(alias="SamplingFrequency")
    start_s: float = Field(0.0, alias="StartTime")
    columns: list[str] = Field(alias="Columns", min_length=1)
    simulated: bool = Field(False, alias="Simulated")
    session: str | None = Field(None, alias="HoldshortSession")


def recognises(source: Source) -> bool:
    """By its name, as BIDS has it. Without a sidecar, it may still be a plain table."""
    if source.path.is_dir():
        return bool(_tables(source.path))
    if not _NAME.fullmatch(source.path.name):
        return False
    has_names = re.search("[a-df-z]", source.head[0].lower().replace("n/a", "").replace("nan", ""))
    return bool(_sidecars(source.path)) or not (source.rate or source.time or has_names)


def read(source: Source) -> Contents:
    paths = _tables(source.path) if source.path.is_dir() else [source.path]
    if source.path.suffix.lower() == ".json":
        paths = [path for path in _tables(source.path.parent) if _stem(path) == _stem(source.path)]
    if len(runs := {_RECORDING.sub("", _stem(path)) for path in paths}) != 1:
        held = f"holds {listed([path.name for path in paths])}" if paths else "has no _physio.tsv.gz beside it"
        raise InputError(f"{source.path} {held}. Give one _physio.tsv.gz file.")
    contents = Contents("BIDS", keeps_zero=True, zoned=False)
    for path in paths:
        _add(Source(path, options=source.options), contents)
    if (events := paths[0].with_name(f"{runs.pop()}events.tsv")).is_file():
        try:
            table = read_table(events, expect=["onset"])
            names = table.text("trial_type").tolist() if table.has("trial_type") else ["event"] * len(table)
            contents.markers["events"] = list(zip(table.numbers("onset").tolist(), names, strict=True))
        except InputError as error:
            contents.marker_fault = str(error)
    return contents


def _add(source: Source, contents: Contents) -> None:
    about, notes = _about(source.path)
    rate_hz = check_rate(about.rate_hz, f"{source.path}, SamplingFrequency", "Mend its sidecar.")
    contents.session = about.session
    table = cache(partial(source.table, names=about.columns))

    def load(position: int, unit: str | None) -> Samples:
        values = table().numbers(table().columns[position])
        contents.warnings += table().warnings
        t_s = about.start_s + np.arange(len(values)) / rate_hz
        return Samples(t_s, values, rate_hz, unit, simulated=about.simulated)

    for position, name in enumerate(about.columns):
        own = entry if isinstance(entry := notes.get(name), dict) else {}
        measure = str(own.get("MeasureType", ""))
        kind = kind_of(measure) if measure else _KINDS.get(name.lower()) or kind_of(name)
        unit = unit_of(str(own.get("Units", ""))) or unit_of(name)
        contents.channels.append(Channel(name, partial(load, position, unit), kind, (str(position + 1),)))


def _about(path: Path) -> tuple[_Sidecar, dict[str, JsonValue]]:
    if not (sidecars := _sidecars(path)):
        raise InputError(
            f"{path} needs its sidecar {_stem(path)}physio.json, which gives the rate and the columns. "
            "Put it beside the file, or give --rate with the columns' numbers."
        )
    notes: dict[str, JsonValue] = {}
    for sidecar in sidecars:
        text = read_text(sidecar, "BIDS sidecar")
        try:
            notes |= json.loads(text)
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"{sidecar} is not a JSON object ({error}). Mend it.") from None
    try:
        return _Sidecar.model_validate(notes), notes
    except ValidationError as error:
        raise InputError(f"{sidecars[-1]}: {describe(error)}.") from None


def _sidecars(path: Path) -> list[Path]:
    """From the most general to the file's own: BIDS lets one higher in the data set speak for many."""
    folders = list(path.absolute().parents[:4])
    top = next((at for at, folder in enumerate(folders) if (folder / "dataset_description.json").is_file()), 0)
    own = _parts(path)
    found = (sorted(folder.glob("*physio.json"), key=lambda file: len(file.name)) for folder in folders[top::-1])
    return [file for files in found for file in files if _NAME.fullmatch(file.name) and _parts(file) <= own]


def _tables(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("[!.]*physio.tsv*")) if _NAME.fullmatch(path.name)]


def _stem(path: Path) -> str:
    return path.name[: path.name.lower().rindex("physio.")]


def _parts(path: Path) -> set[str]:
    return set(_stem(path).split("_"))
