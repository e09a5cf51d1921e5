"""The order in which a line of mixed directions is drawn: Unicode's bidirectional algorithm (UAX #9).

The rules are named as they are there. Shaping needs each character's level, which python-bidi gives only from an
older algorithm that does not pair brackets. An embedding is treated as an isolate, as Unicode now advises writing it.
"""

import unicodedata
from collections.abc import Sequence
from itertools import groupby

_OPENERS = {"LRE": "L", "LRO": "L", "LRI": "L", "RLE": "R", "RLO": "R", "RLI": "R", "FSI": None}
_CLOSERS = ("PDF", "PDI")
_NUMBERS = ("EN", "AN")
_DEEPEST = 60


def levels_of(text: str, base: int) -> list[int]:
    """Each character's level in a line whose own is `base`. An odd level runs from the right."""
    classes = [unicodedata.bidirectional(letter) or "L" for letter in text]
    levels = [base] * len(text)
    own, at = [], 0  # The places of the characters that lie in no isolate. Its opener stands for a whole isolate.
    while at < len(text):
        if classes[at] not in ("BN", *_CLOSERS):
            own.append(at)
        if classes[at] in _OPENERS and base < _DEEPEST:
            end = _end_of_isolate(classes, at)
            levels[at + 1 : end] = _isolate_levels(text[at + 1 : end], classes[at], base)
            at = end
        at += 1
    outer = "R" if base % 2 else "L"
    kinds = _weak_resolved([classes[at] for at in own], outer)
    _resolve_brackets([text[at] for at in own], kinds, outer)
    for at, kind in zip(own, _neutrals_resolved(kinds, outer), strict=True):  # I1 and I2
        levels[at] = base + (0 if kind == outer else 2 if kind in _NUMBERS and outer == "L" else 1)
    for at in range(1, len(text)):
        if classes[at] == "BN":  # A joiner stays with its word.
            levels[at] = levels[at - 1]
    kept = len(text.rstrip())
    return levels[:kept] + [base] * (len(text) - kept)  # L1


def visual_order(levels: Sequence[int]) -> list[int]:
    """The places of the items that have these levels, from left to right (L2)."""
    order = list(range(len(levels)))
    for level in range(max(levels, default=0), 0, -1):
        for start, end in _stretches([levels[at] >= level for at in order]):
            order[start:end] = reversed(order[start:end])
    return order


def _end_of_isolate(classes: list[str], start: int) -> int:
    depth = 0
    for at in range(start, len(classes)):
        depth += (classes[at] in _OPENERS) - (classes[at] in _CLOSERS)
        if not depth:
            return at
    return len(classes)


def _isolate_levels(text: str, opener: str, base: int) -> list[int]:
    strong = (kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL"))
    from_right = (_OPENERS[opener] or next(strong, "L")) != "L"
    level = base + (1 if base % 2 != from_right else 2)
    return [level] * len(text) if opener in ("LRO", "RLO") else levels_of(text, level)


def _weak_resolved(classes: list[str], outer: str) -> list[str]:
    """Marks, numbers, and the signs within and around numbers."""
    kinds: list[str] = []
    strong = outer
    for kind in classes:  # W1 to W3
        if kind == "NSM":
            kind = kinds[-1] if kinds else outer
        elif kind in ("L", "R", "AL"):
            strong = kind
        kinds.append("AN" if kind == "EN" and strong == "AL" else "R" if kind == "AL" else kind)
    for at in range(1, len(kinds) - 1):  # W4
        before, sign, after = kinds[at - 1 : at + 2]
        if before == after and (before, sign) in (("EN", "ES"), ("EN", "CS"), ("AN", "CS")):
            kinds[at] = before
    for start, end in _stretches([kind == "ET" for kind in kinds]):  # W5
        if "EN" in kinds[max(0, start - 1) : end + 1]:
            kinds[start:end] = ["EN"] * (end - start)
    strong = outer
    for at, kind in enumerate(kinds):  # W6 and W7
        strong = kind if kind in ("L", "R") else strong
        kinds[at] = "L" if kind == "EN" and strong == "L" else kind if kind in ("L", "R", *_NUMBERS) else "ON"
    return kinds


def _resolve_brackets(letters: list[str], kinds: list[str], outer: str) -> None:
    """The two of a pair get one direction (N0)."""
    pairs, opened = [], list[int]()
    for at, letter in enumerate(letters):
        if kinds[at] != "ON" or not unicodedata.mirrored(letter):
            continue
        if unicodedata.category(letter) == "Ps":
            opened.append(at)
        elif unicodedata.category(letter) == "Pe":
            # A closing bracket follows its opening one in Unicode, at once or after one other character.
            matching = [start for start in opened if 0 < ord(letter) - ord(letters[start]) <= 2]
            if matching:
                pairs.append((matching[-1], at))
                del opened[opened.index(matching[-1]) :]
    for start, end in sorted(pairs):
        if inside := {_side(kind) for kind in kinds[start:end] if kind != "ON"}:
            before = next((_side(kind) for kind in reversed(kinds[:start]) if kind != "ON"), outer)
            kinds[start] = kinds[end] = outer if outer in inside else before


def _neutrals_resolved(kinds: list[str], outer: str) -> list[str]:
    """Spaces and punctuation go with their neighbours if those agree, and else with the line (N1 and N2)."""
    sides, resolved = [outer, *map(_side, kinds), outer], list(kinds)
    for start, end in _stretches([kind == "ON" for kind in kinds]):
        resolved[start:end] = [sides[start] if sides[start] == sides[end + 1] else outer] * (end - start)
    return resolved


def _side(kind: str) -> str:
    return "R" if kind in _NUMBERS else kind


def _stretches(flags: list[bool]) -> list[tuple[int, int]]:
    """Where each run of true flags starts and ends."""
    runs = (list(places) for flag, places in groupby(range(len(flags)), flags.__getitem__) if flag)
    return [(run[0], run[-1] + 1) for run in runs]
