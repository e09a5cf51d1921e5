"""The texts that a subject reads: translating them, and pasting a questionnaire's from a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import TypedDict

from pydantic import JsonValue

from holdshort.web.design.forms import Field, block_forms, form_of
from holdshort.web.design.operations import entries, placed_entries
from holdshort.web.design.saving import Draft
from holdshort_base.errors import InputError
from levels import files
from levels.language import completed
from levels.places import Place, Table, at, key_of, list_at
from levels.protocol import Protocol
from levels.questionnaire import Questionnaire

_REVERSED = frozenset({"r", "(r)", "x", "*", "-", "y", "yes", "true", "1", "rev", "reverse", "reversed"})
_NOT_REVERSED = frozenset({"", "+", "n", "no", "false", "0"})
_HEADING = re.compile(r"(?i)(item|question|statement)s?( text| wording)?|text|wording|revers\w+ \w+|(sub)?scale")


class Phrase(TypedDict):
    file: str
    place: Place
    where: str
    english: str
    text: str  # Empty where it is missing.


def language_file(study: Path, language: str) -> Path:
    if not re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*", language):
        raise InputError(f"{language[:40]!r} is no language's code. Give one such as fr, or pt-BR.")
    return study / "languages" / f"{language}.toml"


def phrases(draft: Draft, protocol: Path, language: str) -> Iterator[Phrase]:
    """The study's own texts, and then the game's. Asking spells out, in the draft, each item that is a bare text."""
    study, content = files.study_of(protocol), draft[protocol]
    found = [(protocol, "", _texts(content, (), form_of(Protocol, ("blocks",))))]
    for place, entry in placed_entries(content):
        form = block_forms().get(str(entry.get("kind", "level")).casefold(), [])
        found.append((protocol, str(entry.get("name") or entry.get("kind")), _texts(entry, place, form)))
    for name in dict.fromkeys(str(entry["questionnaire"]) for entry in entries(content) if "questionnaire" in entry):
        if (path := files.find("questionnaire", name, study)).is_relative_to(study):
            found.append((path, name, _texts(draft[path], (), form_of(Questionnaire))))
    for path, whose, texts in found:
        for place, text in texts:
            known = text if isinstance(text, dict) else {"en": text}
            own = key_of(place).rpartition("blocks[")[2].partition("].")[2] if path == protocol else key_of(place)
            yield Phrase(
                file=path.relative_to(study).as_posix(), place=place, where=f"{whose} {own or key_of(place)}".strip(),
                english=str(known.get("en") or next(iter(known.values()), "")), text=str(known.get(language, "")),
            )  # fmt: skip
    path, english = language_file(study, language), completed({}, "en")
    shipped = completed({}, language)
    for key, text in english.items():
        stand_in = shipped[key] if shipped != english or language == "en" else ""
        own = str(at(draft[path], ("text", key)) or stand_in)
        yield Phrase(file=f"languages/{path.name}", place=("text", key), where=key, english=text, text=own)


def in_language(old: JsonValue, language: str, text: str, in_use: str) -> JsonValue:
    """One text for every language becomes the English one, and that of the language in use."""
    known: Table = dict(old) if isinstance(old, dict) else dict.fromkeys(("en", in_use), old)
    return {code: own for code, own in (known | {language: text}).items() if own}


def _texts(table: JsonValue, outer: Place, form: Sequence[Field]) -> list[tuple[Place, JsonValue]]:
    found: list[tuple[Place, JsonValue]] = []
    for field in form:
        value, place = at(table, (field["key"],)), (*outer, field["key"])
        item = field.get("item", Field(control="any"))
        if field["control"] == "translated" and value:
            found.append((place, value))
        elif field["control"] == "table":
            found += _texts(value, place, field["fields"])
        for index, own in enumerate(items := list_at(value, ())):
            if item["control"] == "translated":
                found.append(((*place, index), own))
            elif item["control"] == "table":
                items[index] = own if isinstance(own, dict) else dict.fromkeys(item["bare"], str(own))
                found += _texts(items[index], (*place, index), item["fields"])
    return found


def pasted_items(text: str) -> list[JsonValue]:
    """A row each. Beside the wording, a column may number the items, mark the reversed ones, or name subscales."""
    rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text, newline=""), csv.excel_tab)]
    if "\t" not in text:  # Then a quotation mark is the item's own.
        rows = [[line.strip()] for line in text.splitlines()]
    rows = [row for row in rows if any(row)]
    rows = rows[1:] if rows and any(map(_HEADING.fullmatch, rows[0])) else rows
    columns = [column for column in zip_longest(*rows, fillvalue="") if any(column)]
    if columns[1:] and all(re.fullmatch(r"[A-Za-z_]{0,8}\d+\.?", cell) for cell in columns[0]):
        del columns[0]
    if not columns or not all(columns[0]):
        raise InputError("Each row needs an item's wording. Paste or type one on each line.")
    marks = [own for own in columns[1:] if {cell.casefold() for cell in own} <= _REVERSED | _NOT_REVERSED]
    names = [own for own in columns[1:] if own not in marks]
    if marks[1:] or names[1:] or any(cell.casefold() in _REVERSED or cell.isdigit() for own in names for cell in own):
        raise InputError("Beside the wording, paste at most a column with R for reversed items, and one of subscales.")
    items: list[JsonValue] = []
    for row, wording in enumerate(columns[0]):
        plain, marked = re.subn(r"(?i)\s*\(r\)$", "", re.sub(r"^\d{1,3}[.)]\s+", "", wording))
        item: Table = {"reverse": True} if marked or (marks and marks[0][row].casefold() in _REVERSED) else {}
        item |= {"subscale": re.sub(r"\W+", "_", names[0][row].lower())} if names and names[0][row] else {}
        items.append({"question": plain, **item} if item else plain)
    return items
