"""Cells that hold a trial's points, as Python, numpy, R, MATLAB and JavaScript write them."""

import json
import re

import numpy as np

from holdshort.files.tables.cells import clean, shown
from holdshort.files.tables.numbers import is_missing, is_number, parse
from holdshort_base.arrays import Floats

_TYPED = re.compile(r"(?:np|numpy)\.\w+\(([^()\[]*)\)")  # As numpy 2 prints a number: np.float64(0.5).
_WRAPPED = re.compile(r"(?:(?:np\.)?array|c|list|numeric)\((.*?)(?:, *dtype=\w+)?\)|\[(.*)\]|\((.*)\)|\{(.*)\}", re.S)
_COMMA_DECIMALS = re.compile(r"[0-9],[0-9]+,? +[-+]?[0-9]")


def is_list(cell: str) -> bool:
    text = clean(cell)
    bare = len(re.findall(r"[0-9][,;|\s]+[-+.0-9]", text)) > 1 and not is_number(text)  # As 1,234,567 is.
    return bare or bool(re.match(r"[\w.]*[\[({]", text))


def numbers_in(cell: str) -> Floats:
    """NaN stands for a missing item. Anything else that is not a number raises ValueError."""
    text = _TYPED.sub(r"\1", clean(cell).strip("'\"")).strip()
    if text == "numeric(0)" or is_missing(text):
        return np.zeros(0)
    while wrapped := _WRAPPED.fullmatch(text):
        text = "".join(wrapped.groups("")).strip()
    if "..." in text or text.startswith(("[", "(", "{", "c(")):
        raise ValueError("the list is cut short, as numpy and spreadsheets cut long ones. Use the original file.")
    if re.search("[;|]", text):
        items = re.split("[;|]", text)
    elif "." not in text and _COMMA_DECIMALS.search(text):
        items = re.split(r",? +", text)
    else:
        items = text.split(",") if "," in text else text.split()
    if items and not items[-1].strip():
        items.pop()
    return np.array([_number(item) for item in items])


def _number(item: str) -> float:
    try:
        return float(item)
    except ValueError:
        value = parse(item.strip().strip("'\"").removesuffix("L").replace(",", "."), ".")
    if value is None:
        raise ValueError(f"{shown(item)} in this list is not a number. Correct it.")
    return value


def events_in(cell: str) -> Floats:
    """The t, x and y of each of jsPsych's events. A cell that is no list of them raises ValueError."""
    if is_missing(cell):
        return np.zeros((0, 3))
    try:
        events = json.loads(cell if '"' in cell else cell.replace("'", '"'))  # pandas writes them as Python does.
        return np.array([[event[key] for key in "txy"] for event in events], dtype=float).reshape(-1, 3)
    except (ValueError, TypeError, KeyError, RecursionError):
        raise ValueError("this is not a whole list of events, each with t, x and y. Use the original file.") from None
