"""A TOML file as plain data that remembers how it was written.

Change the data as you like, and `written` gives back every untouched line as it stood. A table that is moved or
copied takes its comments along, which tomlkit's do not: there a comment belongs to the table before it.
"""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pydantic import JsonValue

from levels.files import STRING
from levels.places import Table, at, table_at

Keys = tuple[str, ...]
_TOKEN = re.compile(rf"{STRING}|#[^\n]*|[\[\]{{}}=\n]|,(?![ \t]*[#\n])", re.DOTALL)
_LONG_LISTS = ("blocks", "conditions", "scales", "questions")  # Each of their items gets a heading.
_WIDTH = 110


class _Line(NamedTuple):
    """A setting, a heading or an item of a list. It may run over several lines."""

    before: str  # Comments and empty lines.
    key: str  # As it was written, up to its value. In a heading or an item, all of it.
    value: str
    after: str  # To the end of the line.


class Section(dict[str, JsonValue]):
    """A table under a heading of its own, or the whole file."""

    heading: _Line | None = None
    lines: tuple[tuple[Keys, JsonValue, _Line], ...] = ()  # Each setting's keys, its value then, and its text.
    ending = ""


def read(text: str) -> Section:
    """Of valid TOML."""
    root = section = Section()
    lines, root.ending = _split(text if text.endswith("\n") or not text else f"{text}\n")
    for line in lines:
        if line.value:
            keys = _keys(line.key.rstrip("= \t"))
            _table(section, keys[:-1])[keys[-1]] = _value(line.value)
            section.lines += ((keys, _value(line.value), line),)
            continue
        keys, section = _keys(line.key.strip()[1:-1].removeprefix("[").removesuffix("]")), Section()
        parent, section.heading = _table(root, keys[:-1]), line
        if line.key.lstrip().startswith("[["):
            items = parent.setdefault(keys[-1], [])
            assert isinstance(items, list)
            items.append(section)
        else:
            section.update(_table(parent, keys[-1:]))
            parent[keys[-1]] = section
    return root


def written(root: Section) -> str:
    return "".join(_section(root, ())) + root.ending


def rename(table: Table, keys: Keys, new: str) -> None:
    """Change the last of the `keys`, in the lines that spell it too, so that these keep their place and comments."""
    parent = table_at(table, keys[:-1])
    parent[new] = parent.pop(keys[-1])
    for depth in range(len(keys)):
        if isinstance(section := at(table, keys[:depth]), Section):
            old, lines = keys[depth:], list(section.lines)
            for index, (own, was, line) in enumerate(lines):
                if own[: len(old)] == old:
                    own = (*old[:-1], new, *own[len(old) :])
                    lines[index] = own, was, line._replace(key=f"{_dotted(own)} = ")
            section.lines = tuple(lines)


def origins(old: Sequence[JsonValue], new: Sequence[JsonValue]) -> dict[int, int]:
    """Where each item of a list was before an edit. It is known by its ID, by what is unchanged, or by its position."""

    def likeness(was: JsonValue, now: JsonValue) -> int:
        same = [key for key, value in table_at(was, ()).items() if key != "kind" and at(now, (key,)) == value]
        return 99 * (was == now) + 9 * ("id" in same) + len(same)

    found: dict[int, int] = {}
    pairs = ((likeness(was, now), i == j, j, i) for i, was in enumerate(old) for j, now in enumerate(new))
    for alike, in_place, index, origin in sorted(pairs, key=lambda pair: pair[:2], reverse=True):
        if (alike or in_place) and index not in found and origin not in found.values():
            found[index] = origin
    return found


def _split(text: str) -> tuple[list[_Line], str]:
    lines: list[_Line] = []
    before, start, depth, equals, comment = "", 0, 0, 0, 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] == "=" and not (depth or equals):
            equals = token.end()
        elif token[0].startswith("#") and not depth:
            comment = token.start() + 1
        elif token[0] in "\n," and not depth:
            body = text[start : comment - 1 if comment else token.start()].rstrip(", \t\r\n")
            value, after = body[equals - start :].lstrip() if equals else "", text[start + len(body) : token.end()]
            if body:
                lines.append(_Line(before, body.removesuffix(value), value, after))
            before = "" if body else before + after
            start, equals, comment = token.end(), 0, 0
    return lines, before


def _value(text: str) -> JsonValue:
    value: JsonValue = json.loads(json.dumps(tomllib.loads(f"value = {text}")["value"], default=str))
    return value


def _keys(text: str) -> Keys:
    keys, table = [], tomllib.loads(f"{text} = 0")
    while isinstance(table, dict):
        ((key, table),) = table.items()
        keys.append(key)
    return tuple(keys)


def _table(table: Table, keys: Keys) -> Table:
    for key in keys:
        inner = table.setdefault(key, {})
        inner = inner[-1] if isinstance(inner, list) else inner
        assert isinstance(inner, dict)
        table = inner
    return table


def _section(table: Table, path: Keys, in_list: bool = False) -> Iterator[str]:
    lines = table.lines if isinstance(table, Section) else ()
    if path:
        heading, name = table.heading if isinstance(table, Section) else None, _dotted(path)
        brackets = f"[[{name}]]" if in_list else f"[{name}]"
        yield (heading.before or "\n") + brackets + heading.after if heading else f"\n{brackets}\n"
    kept: set[Keys] = set()
    for keys, was, line in lines:
        now = at(table, keys)
        text = "" if now is None or _has_headings(now) else _edited(line.value, was, now)
        homeless = "".join(f"{own}\n" for own in (Counter(_comments(line.value)) - Counter(_comments(text))).elements())
        yield line.before + homeless + (line.key + text + line.after if text else line.after.lstrip())
        kept |= {keys} if text else set()
    below: list[str] = []
    for keys, value in _rest(table, (), kept):
        if isinstance(value, Section) or (isinstance(value, dict) and value and not path and not keys[1:]):
            below += _section(value, (*path, *keys))
        elif isinstance(value, list) and (_has_headings(value) or (keys in [(k,) for k in _LONG_LISTS] and value)):
            below += (text for item in value if isinstance(item, dict) for text in _section(item, (*path, *keys), True))
        else:
            yield f"{_dotted(keys)} = {_inline(value, own_line=True)}\n"
    yield from below


def _edited(text: str, was: JsonValue, now: JsonValue) -> str:
    """A list of several lines stays so, and each of its items keeps its comments."""
    if json.dumps(now) == json.dumps(was):
        return text
    if "\n" in text and isinstance(was, dict) and isinstance(now, dict):
        given = {_keys(own.key.rstrip("= \t")): own.value for own in _split(f"{text[1:-1]}\n")[0]}
        values = {k: _edited(given[k,], was[k], own) if (k,) in given else _inline(own) for k, own in now.items()}
        return "{ " + ", ".join(f"{_dotted((key,))} = {own}" for key, own in values.items()) + " }"
    if "\n" not in text or not (isinstance(was, list) and isinstance(now, list)):
        return _inline(now, own_line=True)
    opening = re.split(r"(?<=\[)(?![ \t]*#)|\n", text, maxsplit=1)[0]
    old, ending = _split(f"{text[len(opening) : -1]}\n")
    indent, found = "".join(re.findall(r"\n([ \t]+)", text)[:1]) or "  ", origins(was, now)
    lines = [opening]
    for index, item in enumerate(now):
        line = old[found[index]] if index in found else _Line("", "", "", "")
        own = _edited(line.key.strip(), was[found[index]], item) if index in found else _inline(item)
        lines += [indent + own for own in (*_comments(line.before), "  ".join([f"{own},", *_comments(line.after)]))]
    return "\n".join([*lines, *(indent + own for own in _comments(ending)), "]"])


def _comments(text: str) -> list[str]:
    return [token[0] for token in _TOKEN.finditer(text) if token[0].startswith("#")]


def _rest(table: Table, outer: Keys, kept: set[Keys]) -> Iterator[tuple[Keys, JsonValue]]:
    """What no line has written yet. A table that dotted keys have begun goes on with dotted keys."""
    for key, value in table.items():
        if (keys := (*outer, key)) in kept:
            continue
        begun = any(own[: len(keys)] == keys for own in kept)
        if isinstance(value, dict) and not isinstance(value, Section) and (begun or _has_headings(value)):
            yield from _rest(value, keys, kept)
        else:
            yield keys, value


def _has_headings(value: JsonValue) -> bool:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return isinstance(value, Section) or any(map(_has_headings, inner))


def _dotted(keys: Keys) -> str:
    return ".".join(key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _inline(key) for key in keys)


def _inline(value: JsonValue, own_line: bool = False) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_dotted((key,))} = {_inline(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list):
        items = [_inline(item) for item in value]
        fits = not own_line or len(", ".join(items)) < _WIDTH
        return f"[{', '.join(items)}]" if fits else "[\n" + "".join(f"  {item},\n" for item in items) + "]"
    if isinstance(value, str) and own_line and "\n" in value and not re.search("'''|'$|[\0-\b\x0b-\x1f\x7f]", value):
        return f"'''\n{value}'''"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
