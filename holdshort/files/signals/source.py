"""A file, folder or zip whose format is not yet known, with what the user has said about it."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from holdshort.files.tables.compression import read_bytes, read_zip
from holdshort.files.tables.decoding import decode, glimpse
from holdshort.files.tables.delimited import split_text
from holdshort.files.tables.grid import build_grid
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.files.tables.table import Table
from holdshort_base.errors import InputError

_LINE_END = re.compile(r"\r\n?|\n")


@dataclass
class Source:
    path: Path
    time: str | None = None
    time_unit: str | None = None
    rate: float | None = None
    options: TableOptions = AUTOMATIC
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def data(self) -> bytes:
        return b"" if self.path.is_dir() else read_bytes(self.path)

    @cached_property
    def head(self) -> list[str]:
        """The first lines, for telling formats apart: no-break spaces are plain, and quotation marks gone."""
        text = glimpse(self.data, self.options.encoding)
        return _LINE_END.split(re.sub("[\xa0\u202f]", " ", text).replace('"', ""))

    @property
    def looks_like_text(self) -> bool:
        return not re.search("[\0-\x08]", "".join(self.head))

    @cached_property
    def members(self) -> dict[str, Callable[[], bytes]] | None:
        """The files of a folder or a zip, without the hidden twins that macOS adds. None for any other file."""
        found: dict[str, Callable[[], bytes]]
        if self.path.is_dir():
            found = {file.name: partial(read_bytes, file) for file in sorted(self.path.iterdir())}
        elif self.data.startswith((b"PK\3\4", b"PK\5\6")) and b"[Content_Types].xml" not in self.data:
            zipped = read_zip(self.data, self.path)
            found = {name.replace("\\", "/"): partial(zipped.__getitem__, name) for name in sorted(zipped)}
        else:
            return None
        return {name: read for name, read in found.items() if not name.rpartition("/")[2].startswith(".")}

    def take_text(self) -> str:
        """The whole text. The bytes are let go, since an hour's are large."""
        text, warnings = decode(self.data, self.path, self.options.encoding)
        self.warnings += warnings
        del self.data
        return text

    def table(self, skip: Collection[int] = (), expect: Sequence[str] = (), names: Sequence[str] = ()) -> Table:
        """Its table, without the lines in `skip`, counted from 0. Messages still name the true lines."""
        *lines, rest = _LINE_END.split(self.take_text(), maxsplit=max(skip, default=0) + 1)
        text = "".join("\n" if at in skip else f"{line}\n" for at, line in enumerate(lines))
        text += "" if len(lines) in skip else rest
        del rest
        return table_of(text, self.path, expect, self.options.decimal, names)


def table_of(
    text: str, path: Path, expect: Sequence[str] = (), decimal: str | None = None, names: Sequence[str] = ()
) -> Table:
    """A table that is already in memory. `names` stand in for a header that it lacks."""
    rows = split_text(text, path, expect, decimal)
    return Table(path, build_grid(rows, path, expect, names=names, repeats=True), decimal)


def damaged(path: Path, place: str) -> InputError:
    return InputError(f"{path} is cut short or damaged ({place}). Copy it again from the computer that recorded it.")
