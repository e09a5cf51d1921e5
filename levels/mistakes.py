"""Saying where a protocol's mistake is, as the experimenter knows the place.

Every mistake in a study file is worded `FILE: KEY: PROBLEM`, by whichever check finds it. A key such as
`blocks[8].blocks[2]` suits a text editor, so it stays, and the names of the block and the condition are added.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from holdshort_base.errors import InputError
from levels import files
from levels.places import Place, Table, at, key_of, list_at, place_of, table_at

_KEY = re.compile(r"([a-z_]+(?:\[\d+\]|\.[^:.\[\n]+)*): ")


class Mistake(NamedTuple):
    place: Place  # Empty if it is about the whole file.
    problem: str


def mistake_in(path: Path, message: str) -> Mistake | None:
    """None if the message is not about this file."""
    if not message.startswith(f"{path}: "):
        return None
    place: Place = ()
    problem = message.removeprefix(f"{path}: ")
    while found := _KEY.match(problem):  # A section's own check may name a key inside it.
        place, problem = place + place_of(found[1]), problem[found.end() :]
    return Mistake(place, problem)


@contextmanager
def naming_the_place(path: Path, condition: str | None) -> Iterator[None]:
    """For the mistakes of the protocol `path`, as the subjects of `condition` get it."""
    try:
        yield
    except InputError as error:
        if (mistake := mistake_in(path, str(error))) and mistake.place:
            raise InputError(_named(path, mistake, condition) or str(error)) from None
        raise


def _named(path: Path, mistake: Mistake, condition: str | None) -> str | None:
    """None if the mistake lies in no block and no condition."""
    content, (place, problem) = files.read_toml(path, "protocol"), mistake
    if place[0] == "conditions":
        own, block = place[:2], str(place[3]) if place[2:3] == ("blocks",) and place[3:] else None
    else:
        own, (block, inner) = _condition_named(content, condition), _block_at(content, place)
        # A setting that the condition gives in place of the protocol's is the one to mend.
        instead = (*own, "blocks", block) if block else own
        if own and inner and at(content, (*instead, inner[0])) is not None:
            place = (*instead, *inner)
        elif not block:
            return None
    names = {"block": block, "condition": at(content, (*own, "name")) if own else None}
    if not (where := " of ".join(f"the {what} {name!r:.70}" for what, name in names.items() if name)):
        return None
    return f"{path}: {key_of(place)}: {problem if problem.endswith(('.', '?')) else f'{problem}.'} This is in {where}."


def _condition_named(content: Table, name: str | None) -> Place:
    for number, condition in enumerate(list_at(content, ("conditions",))):
        if name and str(at(condition, ("name",))).casefold() == name.strip().casefold():
            return "conditions", number
    return ()


def _block_at(content: Table, place: Place) -> tuple[str | None, Place]:
    """What the timeline calls the innermost block that holds a place, and the rest of the place."""
    name, entry = None, content
    while place[:1] == ("blocks",) and (entry := table_at(entry, place[:2])):
        name = next((str(entry[key]) for key in ("name", "level", "questionnaire", "kind") if entry.get(key)), None)
        place = place[2:]
    return name, place
