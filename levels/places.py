"""The place of a value in a study file: finding what is there, and writing the place as a message does."""

import re

from pydantic import JsonValue

Place = tuple[str | int, ...]  # The keys, and the positions from 0, that lead to a value.
Table = dict[str, JsonValue]


def at(value: JsonValue, place: Place) -> JsonValue:
    """None if nothing is there, which TOML has no value for."""
    for step in place:
        if isinstance(value, dict) and isinstance(step, str):
            value = value.get(step)
        elif isinstance(value, list) and isinstance(step, int) and 0 <= step < len(value):
            value = value[step]
        else:
            return None
    return value


def list_at(value: JsonValue, place: Place) -> list[JsonValue]:
    return found if isinstance(found := at(value, place), list) else []


def table_at(value: JsonValue, place: Place) -> Table:
    return found if isinstance(found := at(value, place), dict) else {}


def is_within(place: Place, outer: Place) -> bool:
    return place[: len(outer)] == outer


def key_of(place: Place) -> str:
    """Such as `blocks[2].level`. Here positions count from 1."""
    return "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in place).removeprefix(".")


def place_of(key: str) -> Place:
    return tuple(int(position) - 1 if position else name for position, name in re.findall(r"\[(\d+)\]|([^.\[]+)", key))
