"""EDF, EDF+ and BioSemi's BDF, read by edfio."""

import re
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from holdshort.files.signals.model import Channel, Contents, Samples, check_rate, onsets
from holdshort.files.signals.names import kind_of, unit_of
from holdshort.files.signals.source import Source, damaged
from holdshort_base.arrays import Floats

if TYPE_CHECKING:
    from edfio import BdfSignal, EdfSignal

_BDF = b"\xffBIOSEMI"
_START = re.compile(rb"0 {7}[^\r\n]{160}")
_ONSET = re.compile(rb"[+-][0-9]+(?:\.[0-9]*)?(?=[\x14\x15])")
_BLOCK = 256  # Bytes of header for the file, and for each signal.


def recognises(source: Source) -> bool:
    by_name = source.path.suffix.lower() in (".edf", ".bdf") and source.data.startswith(b"0       ")
    return source.data.startswith(_BDF) or by_name or bool(_START.match(source.data))


def read(source: Source) -> Contents:
    import edfio

    path, data, is_bdf = source.path, source.data, source.data.startswith(_BDF)
    contents = Contents("BDF" if is_bdf else "EDF", zoned=False)  # Its time of day is local, with no zone.
    try:
        with warnings.catch_warnings(action="ignore"):  # About a cut, which is reported below.
            file = (edfio.read_bdf if is_bdf else edfio.read_edf)(data, header_encoding="latin-1")
        stated, records = int(data[236:244]), file.num_data_records
        starts_s = _record_starts_s(data, records, file.data_record_duration, 3 if is_bdf else 2)
    except Exception as error:  # On a damaged file, edfio raises whatever its parsing runs into.
        raise damaged(path, "its header, or it ends before its first samples") from error
    if records > stated >= 0:
        raise damaged(path, f"its header states {stated:,} records, but it holds {records:,}")
    if records < stated:
        contents.warnings.append(f"{path} is cut short: it has {records:,} of its {stated:,} records.")
    try:
        contents.markers["annotations"] = [(note.onset, note.text) for note in file.annotations]
    except (ValueError, IndexError):
        contents.marker_fault = str(damaged(path, "its annotations"))
    signals: Sequence[EdfSignal | BdfSignal] = file.signals
    for number, signal in enumerate(signals, 1):
        if is_bdf and signal.label == "Status":  # BioSemi's triggers are the lower 16 bits.
            contents.markers["Status"] = onsets(_times(signal, starts_s), signal.digital & 0xFFFF)
        else:
            load = partial(_samples, path, signal, starts_s)
            contents.channels.append(Channel(signal.label, load, kind_of(signal.label), (str(number),)))
    return contents


def _record_starts_s(data: bytes, records: int, length_s: float, sample_bytes: int) -> Floats:
    """An interrupted recording (EDF+D) gives each record's start first among its annotations."""
    count = int(data[252:256])
    if records < 1 or int(data[184:192]) != _BLOCK * (count + 1):
        raise ValueError("no samples, or a header of another size")
    if data[195:197] != b"+D":
        return np.arange(records) * length_s
    sizes = [sample_bytes * int(data[at : at + 8]) for at in range(_BLOCK + 216 * count, _BLOCK + 224 * count, 8)]
    notes = next(at for at in range(count) if data.startswith(b"Annotations", _BLOCK + 16 * at + 4))
    first = _BLOCK * (count + 1) + sum(sizes[:notes])
    found = (_ONSET.match(data, first + record * sum(sizes)) for record in range(records))
    starts_s = np.array([float(onset[0] if onset else b"") for onset in found])
    return np.asarray(starts_s - starts_s[0])


def _times(signal: "EdfSignal | BdfSignal", starts_s: Floats) -> Floats:
    return np.ravel(starts_s[:, None] + np.arange(signal.samples_per_data_record) / signal.sampling_frequency)


def _samples(path: Path, signal: "EdfSignal | BdfSignal", starts_s: Floats) -> Samples:
    rate_hz = check_rate(signal.sampling_frequency, f"{path}, channel {signal.label!r}", "The file may be damaged.")
    try:
        with warnings.catch_warnings(action="error"):  # edfio warns of a scale that it cannot use, and goes on.
            values = np.asarray(signal.data, dtype=float)
    except (ValueError, Warning, ArithmeticError) as error:
        raise damaged(path, f"the scale of {signal.label!r}") from error
    unit = signal.physical_dimension.replace("Â", "")  # µ in UTF-8, which the format does not allow.
    return Samples(_times(signal, starts_s), values, rate_hz, unit_of(unit) or unit_of(signal.label))
