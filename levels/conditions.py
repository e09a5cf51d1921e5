"""A protocol as the subjects of one condition get it."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from holdshort_base.errors import InputError
from holdshort_base.schema import describe
from levels import files
from levels.mistakes import naming_the_place
from levels.protocol import Condition, Entry, Protocol


def load_protocol(path: Path, condition: str | None = None) -> Protocol:
    """Without a `condition`, the file as it stands."""
    with naming_the_place(path, None):
        protocol = files.load(path, "protocol", Protocol)
        return protocol if condition is None else _as_given_to(named(protocol, condition, path), protocol, path)


def _as_given_to(chosen: Condition, protocol: Protocol, path: Path) -> Protocol:
    place = f"{path}: conditions[{protocol.conditions.index(chosen) + 1}]"
    own = {key: value for key in ("assist", "trigger", "policy", "model") if (value := getattr(chosen, key))}
    if chosen.probes is not None:
        own["probes"] = chosen.probes
    for section in ("help", "display"):
        changes = getattr(chosen, section)
        own[section] = getattr(protocol, section).model_copy(update=changes.model_dump(exclude_unset=True))
    unused = set(chosen.blocks)
    blocks = _for_condition(protocol.blocks, chosen, unused, place)
    for name in sorted(unused):
        raise InputError(f"{place}.blocks.{name}: no block of the protocol has `name = {name!r}`.")
    return protocol.model_copy(update=own | {"blocks": blocks})


def named(protocol: Protocol, name: str, path: Path) -> Condition:
    for condition in protocol.conditions:
        if condition.name.casefold() == name.strip().casefold():
            return condition
    known = ", ".join(condition.name for condition in protocol.conditions)
    raise InputError(f"{path}: there is no condition {name!r}. " + (f"It has: {known}." if known else "It has none."))


def _for_condition(entries: Sequence[Entry], condition: Condition, unused: set[str], place: str) -> tuple[Entry, ...]:
    """Every entry keeps its place, so that a mistake is still named by the right number."""
    result = []
    for entry in entries:
        if entry.name in condition.blocks:
            unused.discard(entry.name)
            changes = condition.blocks[entry.name]
            try:
                entry = Entry.model_validate(entry.model_dump(exclude_unset=True) | changes)
            except ValidationError as error:
                known = tuple(Entry.model_fields)
                raise InputError(f"{place}.blocks.{entry.name}: {describe(error, known)}") from None
        result.append(entry.model_copy(update={"blocks": _for_condition(entry.blocks, condition, unused, place)}))
    return tuple(result)
