"""JSON as a table: a list of objects, as jsPsych saves its trials, with a row for each."""

import json
import re
from pathlib import Path

from pydantic import JsonValue

from holdshort.files.tables.cells import STORED_NUMBER, fold
from holdshort.files.tables.grid import JOINER, MAX_CELLS, MAX_COLUMNS, Grid, too_large
from holdshort_base.errors import InputError

_START = re.compile(r'\s*(?:\[\s*)*\{\s*"')
_NEXT = re.compile(r"[^\s,]")


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def grid_of_json(text: str, path: Path, warnings: list[str]) -> Grid:
    """Servers such as JATOS put one subject's list after another's. `run_id` then numbers the lists."""
    documents = _documents(text, path)
    if isinstance(documents[0], list) and all(isinstance(item, list) for item in documents[0]):
        documents = documents[0]
    records: list[dict[str, JsonValue]] = []
    for number, document in enumerate(documents, 1):
        if isinstance(document, dict):
            document = document.get("trials", document.get("data", document))
        run: dict[str, JsonValue] = {}
        if len(documents) > 1 and isinstance(document, list):
            run["run_id"] = f"{path.stem}-{number}"
        for item in document if isinstance(document, list) else [document]:
            if not isinstance(item, dict):
                raise InputError(f"{path}: item {len(records) + 1} is not an object. Give one for each row.")
            records.append(run | item)
    if len(records) == 1 and records[0] == documents[0]:
        raise InputError(f"{path} holds no list of rows, so it is no table. If it is a model, give it with --model.")
    titles = {fold(key): key for record in reversed(records) for key in record}
    if not titles:
        raise InputError(f"{path} holds no rows. Export it again.")
    if len(titles) > MAX_COLUMNS or len(titles) * len(records) > MAX_CELLS:
        raise too_large(path, f"{MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")
    folded = [{fold(key): value for key, value in record.items()} for record in records]
    columns = {name: [JOINER.join(_cell(record.get(name)) for record in folded)] for name in titles}
    return Grid(columns, range(1, len(records) + 1), [], None, warnings, {}, titles, row_word="item")


def _documents(text: str, path: Path) -> list[JsonValue]:
    found, at, decoder = [], 0, json.JSONDecoder()
    try:
        while start := _NEXT.search(text, at):
            document, at = decoder.raw_decode(text, start.start())
            found.append(document)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is cut short, or is not valid JSON ({error}). Export it again.") from None
    return found


def _cell(value: JsonValue) -> str:
    if value is None or isinstance(value, str):
        return (value or "").replace(JOINER, "")
    if isinstance(value, float):
        return f"{int(value) if value.is_integer() else value}{STORED_NUMBER}"
    return json.dumps(value)
