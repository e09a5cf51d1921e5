"""Changes of design in plain words."""

from collections.abc import Collection, Iterable

from pydantic import JsonValue

from holdshort.study.designs.changes import Change
from holdshort_base.phrases import joined

_PHRASES = {"arrival_s": "arrivals every {new}, were {old}", "at_s": "comes at {new}, came at {old}"}
_UNITS = {"_px_s": " px/s", "_px": " px", "_ms": " ms", "_hz": " Hz", "_s": " s"}
_UNSPOKEN = ("scales", "questions", "media")  # Their items' own names say enough.
_LONGEST_TEXT, _CONTEXT, _MOST_ITEMS = 70, 20, 3


def in_words(changes: Iterable[Change], conditions: Collection[str | None]) -> list[str]:
    """One sentence for each change, however many blocks, scales and conditions it is in."""
    alike: dict[tuple[tuple[str, ...], str], list[Change]] = {}
    for change in changes:
        alike.setdefault((change.place[:1], _what(change)), []).append(change)
    sentences = []
    for (owner, what), own in alike.items():
        inner = (" ".join(name for name in change.place[1:] if name not in _UNSPOKEN) for change in own)
        items = "" if own[0].key == "arrival_s" else joined(filter(None, inner), _MOST_ITEMS)
        where, affected = ", ".join(filter(None, (*owner, items))), [c.condition for c in own if c.condition]
        only = f" (in {joined(affected)})" if affected and not set(affected) >= set(conditions) else ""
        sentences.append(f"{where}{': ' * bool(where)}{what}{only}")
    return sentences


def _what(change: Change) -> str:
    suffix = next((suffix for suffix in _UNITS if change.key.endswith(suffix)), "")
    title = change.title[:1].lower() + change.title[1:] or change.key.removesuffix(suffix).replace("_", " ")
    if change.kind != "set":
        return f"{title} is {change.kind}"
    if change.key == "code":
        return f"the code of {change.title} has changed"
    if change.key == "sha256":
        return f"{change.title or 'the file'} is another"
    old, new = change.old, change.new
    if isinstance(old, str) and isinstance(new, str):
        old, new = _where_they_part(old, new)
    phrase = _PHRASES.get(change.key, "{title} is {new}, was {old}")
    return phrase.format(title=title, old=_value(old, _UNITS.get(suffix, "")), new=_value(new, _UNITS.get(suffix, "")))


def _where_they_part(old: str, new: str) -> tuple[str, str]:
    """Of long texts, the stretch around the first difference."""
    long = max(len(old), len(new)) > _LONGEST_TEXT
    shared = next((at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))
    start = max(0, shared - _CONTEXT) if long else 0
    end = start + _LONGEST_TEXT
    was, now = ("…" * bool(start) + text[start:end] + "…" * (len(text) > end) for text in (old, new))
    return was, now


def _value(value: JsonValue, unit: str) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, int | float):
        return f"{value:.10g}{unit}"
    if isinstance(value, list):
        return f"({', '.join(map(str, value))})" if value else "none"
    text = "none" if value is None else str(value).replace("\n", " ")
    return f"“{text}”" if " " in text or not text else text
