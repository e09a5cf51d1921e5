"""The experimenter's notes on subjects. They change no figure."""

from typing import ClassVar

from holdshort.study.entries import SubjectEntry


class Note(SubjectEntry):
    FILE: ClassVar[str] = "notes.toml"
    KEY: ClassVar[str] = "note"
    HEADING: ClassVar[str] = """\
# Notes on subjects, for the console and the report. You may edit this file. An entry looks like this:
#   [[note]]
#   subject = "007"
#   text = "Left-handed"
"""

    text: str
