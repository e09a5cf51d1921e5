"""What can be done to a study file's data. What refers to a block or a condition by its name follows it."""

import copy
from collections.abc import Iterator
from itertools import count
from typing import Literal

from pydantic import JsonValue

from holdshort.web.design.document import Section, origins, rename
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema
from levels.places import Place, Table, at, is_within, key_of, list_at, table_at

# The keys that a bare text stands for, by the setting that holds it. Under a heading it must be spelt out.
_BARE = {"items": ["question"], "statements": ["text"], "choices": ["id", "text"]}


class Operation(Schema):
    do: Literal["set", "insert", "remove", "copy", "move", "group"]
    place: Place
    value: JsonValue = None  # For `set`, None takes the setting out.
    to: Place = ()  # For `move`, the place that the item goes before, as things stand now.


def apply(root: Table, operation: Operation) -> None:
    place = operation.place
    if operation.do == "set":
        old = at(root, place)
        put(root, place, operation.value)
        if place[-1] == "name" and place[-3:-2] in (("blocks",), ("conditions",)) and operation.value:
            _follow(root, place[0] == "blocks", old, operation.value)
        return
    items, index = _list_and_index(root, place, operation.do == "insert")
    if operation.do == "insert":
        items.insert(index, _without_nulls(operation.value))
    elif operation.do == "group":
        items[index] = {"kind": "group", "blocks": [items[index]]}
    elif operation.do == "copy":
        items.insert(index + 1, twin := copy.deepcopy(items[index]))
        _name_the_copy(root, twin)
    elif operation.do == "remove":
        for own in entries({"blocks": [items.pop(index)]}):
            _follow(root, place[0] == "blocks", own.get("name"), None)
    elif not is_within(operation.to, place):
        target, before = _list_and_index(root, operation.to, True)
        target.insert(before - (target is items and index < before), items.pop(index))
    _drop_empty_groups(root)


def put(root: Table, place: Place, value: JsonValue) -> None:
    """A table that is replaced keeps its heading and its comments."""
    if not place:
        raise InputError("Name the setting to be changed.")
    parent, key = at(root, place[:-1]), place[-1]
    if isinstance(parent, list) and isinstance(key, int) and 0 <= key < len(parent) and value is not None:
        parent[key] = _merged(parent[key], _without_nulls(value), str(place[-2]))
    elif not isinstance(key, str):
        raise InputError(f"There is nothing at {key_of(place)}.")
    elif value is None:
        table_at(root, place[:-1]).pop(key, None)
    elif isinstance(parent, dict):
        parent[key] = _merged(parent.get(key), _without_nulls(value), key)
    else:
        put(root, place[:-1], {key: value})


def entries(table: Table) -> Iterator[Table]:
    """Each block and group, however deep."""
    return (entry for _, entry in placed_entries(table))


def placed_entries(table: Table, outer: Place = ()) -> Iterator[tuple[Place, Table]]:
    for index, entry in enumerate(list_at(table, ("blocks",))):
        if isinstance(entry, dict):
            yield (place := (*outer, "blocks", index)), entry
            yield from placed_entries(entry, place)


def _merged(old: JsonValue, new: JsonValue, setting: str) -> JsonValue:
    if isinstance(old, Section) and isinstance(new, str) and "name" in old:  # A part, with no settings left.
        new = {"name": new}
    if isinstance(old, dict) and isinstance(new, dict):
        merged = {key: _merged(old.get(key), new[key], key) for key in old | new if key in new}
        old.clear()
        old.update(merged)
        return old
    if isinstance(old, list) and isinstance(new, list) and any(isinstance(own, Section) for own in old):
        new = [own if isinstance(own, dict) else dict.fromkeys(_BARE.get(setting, ["name"]), own) for own in new]
        found = origins(old, new)
        return [_merged(old[found[index]], own, setting) if index in found else own for index, own in enumerate(new)]
    return new


def _without_nulls(value: JsonValue) -> JsonValue:
    if isinstance(value, dict):
        return {key: _without_nulls(own) for key, own in value.items() if own is not None}
    return [_without_nulls(own) for own in value if own is not None] if isinstance(value, list) else value


def _list_and_index(root: Table, place: Place, inserting: bool) -> tuple[list[JsonValue], int]:
    if inserting and place[1:] and at(root, place[:-1]) is None:
        put(root, place[:-1], [])
    items, index = at(root, place[:-1]), place[-1] if place else None
    if not (isinstance(items, list) and isinstance(index, int) and 0 <= index < len(items) + inserting):
        raise InputError(f"There is nothing at {key_of(place)}.")
    return items, index


def _conditions(root: Table) -> list[Table]:
    return [own for own in list_at(root, ("conditions",)) if isinstance(own, dict)]


def _name_the_copy(root: Table, twin: JsonValue) -> None:
    """Its blocks get names of their own, and keep what the conditions say of them and what they say of each other."""
    taken = {str(own.get("name")).casefold() for own in (*entries(root), *_conditions(root))}
    copies, names = list(entries({"blocks": [twin]})), dict[str, str]()
    for own in (own for own in copies if own.get("name")):
        old = str(own["name"])
        own["name"] = names[old] = next(name for n in count(2) if (name := f"{old}{n}").casefold() not in taken)
        taken.add(names[old].casefold())
        for changes in (table_at(condition, ("blocks",)) for condition in _conditions(root)):
            changes.update({names[old]: copy.deepcopy(changes[old])} if old in changes else {})
    for own in (own for own in copies if own.get("about") in names):
        own["about"] = names[str(own["about"])]


def _follow(root: Table, is_block: bool, old: JsonValue, new: JsonValue) -> None:
    """With no `new` name, only what has no meaning without the old one goes. The rest is then named as a mistake."""
    if not isinstance(old, str) or old == new:
        return
    for own in _conditions(root) if is_block else ():
        if old in table_at(own, ("blocks",)) and not _has_block(root, own.get("name"), old):
            if isinstance(new, str) and new not in table_at(own, ("blocks",)):
                rename(own, ("blocks", old), new)
            table_at(own, ("blocks",)).pop(old, None)
        if own.get("blocks") == {}:
            del own["blocks"]
    if not isinstance(new, str) or (is_block and any(own.get("name") == old for own in entries(root))):
        return
    key, tables = ("about", entries(root)) if is_block else ("yoked_to", iter(_conditions(root)))
    for table in (table for table in tables if table.get(key) == old):
        table[key] = new
    lists = [] if is_block else [list_at(entry, ("only_in",)) for entry in entries(root)]
    if not (is_block and len(_conditions(root)) > 1):
        lists += [pair for pair in list_at(root, ("analysis", "contrasts")) if isinstance(pair, list)]
    for names in lists:
        names[:] = [new if name == old else name for name in names]


def _has_block(table: JsonValue, condition: JsonValue, name: str) -> bool:
    """Two blocks may share a name if no condition has both."""
    own = (entry for entry in list_at(table, ("blocks",)) if condition in (list_at(entry, ("only_in",)) or [condition]))
    return any(at(entry, ("name",)) == name or _has_block(entry, condition, name) for entry in own)


def _drop_empty_groups(table: Table) -> None:
    items = list_at(table, ("blocks",))
    for entry in items:
        if isinstance(entry, dict):
            _drop_empty_groups(entry)
    items[:] = [entry for entry in items if at(entry, ("blocks",)) != []]
