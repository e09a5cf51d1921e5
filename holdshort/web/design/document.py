"""A TOML file as plain data that remembers how it was written.

Change the data as you like, and `written` gives back every untouched line as it stood. A table that is moved or
copied takes its comments along, which tomlkit's do not: there a comment belongs to the table before it.
"""

import json
import re
import tomllib
from collections.abc import Iterator
from typing import NamedTuple

from pydantic import JsonValue

from levels.files import STRING
from levels.places import Table, at

Keys = tuple[str, ...]
_TOKEN = re.compile(rf"{STRING}|#[^\n]*|[\[\]{{}}=\n]", re.DOTALL)
_LONG_LISTS = ("blocks", "conditions", "scales", "questions")  # Each of their items gets a heading.
_WIDTH = 110


class _Line(NamedTuple):
    """A setting or a heading. Its value may run over several lines."""

    before: str  # Comments and empty lines.
    key: str  # As it was written, up to its value. In a heading, all of it.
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


def _split(text: str) -> tuple[list[_Line], str]:
    lines: list[_Line] = []
    before, start, depth, equals, comment = "", 0, 0, 0, 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] == "=" and not (depth or equals):
            equals = token.end()
        elif token[0].startswith("#") and not depth:
            comment = token.start() + 1
        elif token[0] == "\n" and not depth:
            body = text[start : comment - 1 if comment else token.start()].rstrip()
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
        comments = [f"{token[0]}\n" for token in _TOKEN.finditer(line.value) if token[0].startswith("#")]
        if now is None or _has_headings(now):
            yield "".join([line.before, *comments, line.after.lstrip()])
            continue
        kept.add(keys)
        if json.dumps(now) == json.dumps(was):
            yield "".join(line)
        else:
            yield "".join([line.before, *comments, line.key, _inline(now, own_line=True), line.after])
    below: list[str] = []
    for keys, value in _rest(table, (), kept):
        if isinstance(value, Section) or (isinstance(value, dict) and value and not path and not keys[1:]):
            below += _section(value, (*path, *keys))
        elif isinstance(value, list) and (_has_headings(value) or (keys in [(k,) for k in _LONG_LISTS] and value)):
            below += (text for item in value if isinstance(item, dict) for text in _section(item, (*path, *keys), True))
        else:
            yield f"{_dotted(keys)} = {_inline(value, own_line=True)}\n"
    yield from below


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
