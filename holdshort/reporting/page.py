"""What a page is made of, and its HTML. Every text is escaped on the way out."""

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files

from jinja2 import Environment, StrictUndefined


@dataclass
class Text:
    text: str
    caution: bool = False
    style: str = ""


@dataclass
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    words: Sequence[int] = (0,)  # The columns that hold words, not numbers.
    number: int = 0


@dataclass
class Picture:
    name: str
    caption: str
    svg: str
    number: int = 0

    @property
    def file(self) -> str:
        return f"figure-{self.number:02}-{re.sub('[^a-z0-9]+', '-', self.name.lower())[:40]}.svg"

    @property
    def address(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()


@dataclass
class Section:
    title: str
    parts: list["Part"] = field(default_factory=list)
    folded: bool = False
    headed: bool = False  # Folded under a heading, and not under a plain line.


@dataclass
class Columns:
    """Side by side, where the page is wide enough."""

    columns: list[list["Part"]]
    style: str


Part = Text | Table | Picture | Section | Columns


def cautions(title: str, notes: Sequence[str]) -> list[Part]:
    """A few are shown outright; many would bury the results, and are folded away under their count."""
    parts: list[Part] = [Text(note, caution=True) for note in dict.fromkeys(notes)]
    return parts if len(parts) <= 4 else [Section(f"{title} ({len(parts)})", parts, folded=True)]


def stacked(
    caption: str,
    header: Sequence[str],
    rows: Mapping[str, Sequence[Sequence[object]]],
    note: str = "",
    words: Sequence[int] = (0,),
    of: str = "Group",
) -> list[Part]:
    """One table of the rows of several groups or models, so that more of them never mean more tables.

    A first column says whose the rows are, unless there is only one. With no rows there is no table.
    """
    if not any(rows.values()):
        return []
    if len(rows) == 1:
        return [Table(caption, header, next(iter(rows.values())), note, words)]
    cells = [["" if at else name, *row] for name, own in rows.items() for at, row in enumerate(own)]
    return [Table(caption, [of, *header], cells, note, (0, *(at + 1 for at in words)))]


def folded(title: str, parts: Sequence[Part]) -> list[Part]:
    return [Section(title, list(parts), folded=True)] if parts else []


def number_parts(sections: Sequence[Part]) -> list[Picture]:
    """Number the tables and figures in reading order, and return the figures."""
    parts = list(_walk(sections))
    pictures = [part for part in parts if isinstance(part, Picture)]
    for number, picture in enumerate(pictures, 1):
        picture.number = number
    for number, table in enumerate((part for part in parts if isinstance(part, Table)), 1):
        table.number = number
    return pictures


def render(**content: object) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["kind"] = lambda part: type(part).__name__
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(**content)


def _walk(parts: Sequence[Part]) -> Iterator[Part]:
    for part in parts:
        yield part
        if isinstance(part, Section):
            yield from _walk(part.parts)
        elif isinstance(part, Columns):
            yield from _walk([inner for column in part.columns for inner in column])
