"""Formats that labs own and Holdshort does not read. Each is named, with the way out."""

import re

from holdshort.files.signals.model import Contents
from holdshort.files.signals.source import Source
from holdshort_base.errors import InputError

_COLUMNS = "with a row of names, a column of time in seconds and a column for each signal"
# What it is, its suffixes, how it begins, and the way out.
_UNREAD = (
    (
        "a BrainVision file",
        (".vhdr", ".vmrk", ".eeg", ".ahdr"),
        r"Brain ?Vision.* (Header|Marker) File",
        "Export it as EDF+ from BrainVision Analyzer, or convert it with MNE-Python's export_raw.",
    ),
    (
        "a LabChart file",
        (".adicht", ".adidat"),
        r"Interval=[\t,; ]",
        "Export it from LabChart as text with the time column, and give --time 1 with the signals' column numbers, "
        "such as --bvp 2 --eda 3.",
    ),
    ("a MATLAB file", (".mat",), r"MATLAB \d\.\d MAT-file", f"Export it with MATLAB's writetable as CSV, {_COLUMNS}."),
    (
        "an HDF5 file",
        (".h5", ".hdf5"),
        r".HDF$",
        f"Export it as text if it is from OpenSignals; otherwise as CSV, {_COLUMNS}.",
    ),
    (
        "EmotiBit's raw file",
        (),
        r"\d+,\d+,\d+,[A-Z][A-Z0-9%],1,100,",
        "Run EmotiBit DataParser on it, and give the folder of the files that it writes.",
    ),
)


def recognises(source: Source) -> bool:
    return _match(source) is not None


def read(source: Source) -> Contents:
    what, remedy = _match(source) or ("", "")
    raise InputError(f"{source.path} is {what}, which Holdshort does not read. {remedy}")


def _match(source: Source) -> tuple[str, str] | None:
    if source.looks_like_text and (source.time or source.rate):  # The user has said how to read it as a table.
        return None
    for what, suffixes, start, remedy in _UNREAD:
        if re.match(start, source.head[0]) or (source.path.suffix.lower() in suffixes and not source.looks_like_text):
            return what, remedy
    return None
