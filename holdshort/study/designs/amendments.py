"""The experimenter's decisions on changed designs."""

import datetime
from typing import ClassVar, Literal

from holdshort.study.entries import Entry

Analyse = Literal["together", "apart"]


class Amendment(Entry):
    FILE: ClassVar[str] = "amendments.toml"
    KEY: ClassVar[str] = "amendment"
    HEADING: ClassVar[str] = """\
# What was decided each time that the design changed. You may edit this file.
# With analyse = "together", the subjects of `design` are pooled with those of `earlier`. With "apart", they are not.
"""

    design: str
    earlier: str
    analyse: Analyse
    reason: str
    changes: tuple[str, ...] = ()  # For the reader. The analyses work them out again.
    # Recordings of older releases give a design several names, and the subject whose name it bears may be left out.
    design_aliases: tuple[str, ...] = ()
    earlier_aliases: tuple[str, ...] = ()
    time: datetime.time | None = None  # Two computers keep two files, so an entry's place does not tell the last word.

    @property
    def names_of_design(self) -> tuple[str, ...]:
        return self.design, *self.design_aliases

    @property
    def names_of_earlier(self) -> tuple[str, ...]:
        return self.earlier, *self.earlier_aliases

    @property
    def moment(self) -> tuple[datetime.date, datetime.time]:
        date, unknown = super().moment
        return date, self.time.replace(tzinfo=None) if self.time else unknown
