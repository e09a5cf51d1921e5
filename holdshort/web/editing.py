"""Edits of a protocol that a person could make in a text editor. Its comments and layout stay as they are."""

import codecs
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Table

from holdshort_base.errors import InputError
from holdshort_base.storage import write_bytes
from levels import files
from levels.conditions import load_protocol
from levels.plan import Plan
from levels.resolve import resolve


def plans_of(path: Path, sensors: bool) -> list[Plan]:
    """The first subject's of each condition."""
    names: list[str | None] = [condition.name for condition in load_protocol(path).conditions]
    return [resolve(path, condition=name, sensors=sensors) for name in names or [None]]


def version_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def parse(path: Path) -> tomlkit.TOMLDocument:
    files.read_toml(path, "protocol")  # For a mistake in the words of `check`.
    return tomlkit.parse(files.toml_text(path, "protocol"))


def entries(table: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    """Each block and group, however deep, with its place as `check` writes it."""
    for number, entry in enumerate(table.get("blocks", ()), 1):
        yield (own := f"{place}blocks[{number}]"), entry
        yield from entries(entry, f"{own}.")


@contextmanager
def editing(path: Path, version: str | None = None) -> Iterator[tomlkit.TOMLDocument]:
    """The file is replaced only if it is still at `version`, and if the edited protocol has no mistake."""
    if version not in (None, version_of(path)):
        raise InputError(f"{path}: it was changed elsewhere since this page read it. Reload the page, and edit again.")
    document, before = parse(path), path.read_bytes()
    yield document
    text = tomlkit.dumps(document).replace("\n", "\r\n" if b"\r\n" in before else "\n")
    content = (codecs.BOM_UTF8 if before.startswith(codecs.BOM_UTF8) else b"") + text.encode(errors="replace")
    write_bytes(draft := path.with_name(f".{path.name}.draft"), content)
    try:
        plans_of(draft, sensors=True)
    except InputError as error:
        raise InputError(f"Nothing was saved. {str(error).replace(draft.name, path.name)}") from None
    finally:
        draft.unlink()
    write_bytes(path, content)


def put(table: Any, key: str, value: object) -> None:
    """Set a key. A new one goes after the table's last, and so before any comment on what follows."""
    if isinstance(value, str):
        value = tomlkit.string(value, multiline="\n" in value.strip("\n") and not value.startswith("\n"))
    if key in table or not isinstance(table, Table | tomlkit.TOMLDocument):
        table[key] = value
        return
    body = table.value.body if isinstance(table, Table) else table.body
    own = [at for at, (name, item) in enumerate(body) if name and not isinstance(item, Table | AoT)]
    start = end = own[-1] + 1 if own else 0
    while end < len(body) and body[end][0] is None:
        end += 1
    # tomlkit would put the key after these comments and blank lines. So they leave their places, and trail the value.
    trailing = "".join(item.as_string() for _, item in body[start:end])
    body[start:end] = [(None, tomlkit.items.Null())] * (end - start)
    table[key] = value
    next(item for name, item in body if name and name.key == key).trivia.trail = "\n" + trailing
