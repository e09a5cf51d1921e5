"""The texts that a subject reads: translating them, and pasting a questionnaire's from a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from typing import TypedDict

from pydantic import JsonValue

from holdshort.web.design.forms import Field, block_forms, form_of, form_of_part
from holdshort.web.design.operations import entries, placed_entries
from holdshort.web.design.saving import Draft
from holdshort_base.errors import InputError
from levels import files
from levels.language import completed
from levels.places import Place, Table, at, list_at
from levels.protocol import Condition, Protocol
from levels.question import ID
from levels.questionnaire import Questionnaire

_HEADINGS = {
    "code": r"((item|question) )?(#|no|nr|number|id|code)",
    "wording": r"(item|question|statement)s?( text| wording)?|text|wording",
    "reversed": r"rev|reversed?([ -](scored|scoring|coded|keyed|item))?",
    "subscale": r"(sub-?)?scale|factor|dimension|domain|facet",
}
_CODE = re.compile(r"(?i)[(#]?((item|question|no\.?) |[^\W\d][\w.-]*)?\d[\w.]*[.):*]?|\(?[a-z][.)]")
_R = r"r|rev|reversed?"
_YES, _NO = re.compile(rf"(?i)\(?({_R})\)?|x|y|yes|true|1"), re.compile(r"(?i)|n|no|false|0")
# Other ways in which a paper marks a reversed item. A word processor turns (R) into the sign of a trade mark.
_HINT = re.compile(
    r"^\*(?!\*)|\*$|^\d+ ?[Rr]\b|([,;.\u2013-]|\s\s)\s*R$|\([-\u2212]\)|(?<!\w)\u00ae|\u00ae$"
    r"|(?i:[(\[](r|rev\.?|(revers|recod|invert)[^)\]]*)[)\]]|[,;:.\u2013-]\s*reversed?([ -]\w+)?\.?$)"
)
_HEAD_THEM = "Head the columns Item, Reversed and Subscale, with R for a reversed item, and leave out any other."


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
    tables: list[tuple[Path, str, Place, list[Field]]] = []
    for place, entry in placed_entries(content):
        form = block_forms().get(str(entry.get("kind", "level")).casefold(), [])
        tables.append((protocol, str(entry.get("name") or entry.get("kind") or entry.get("level")), place, form))
    for index, condition in enumerate(list_at(content, ("conditions",))):
        tables.append((protocol, str(at(condition, ("name",))), ("conditions", index), form_of(Condition)))
    tables.append((protocol, "", (), form_of(Protocol, ("blocks", "conditions"))))
    for name in dict.fromkeys(str(entry["questionnaire"]) for entry in entries(content) if "questionnaire" in entry):
        if (path := files.find("questionnaire", name, study)).is_relative_to(study):
            tables.append((path, name, (), form_of(Questionnaire)))
    for path, whose, outer, form in tables:
        for place, text in _texts(at(draft[path], outer), outer, Field(control="table", fields=form), study):
            known = text if isinstance(text, dict) else {"en": text}
            steps = (step if isinstance(step, str) else str(step + 1) for step in place[len(outer) :])
            where = " ".join([whose, *steps]).strip()
            yield Phrase(
                file=path.relative_to(study).as_posix(), place=place, where=where,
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


def _texts(value: JsonValue, place: Place, field: Field, study: Path) -> Iterator[tuple[Place, JsonValue]]:
    control = field["control"]
    if control == "translated" and value:
        yield place, value
    elif isinstance(value, list) and "item" in field:
        for index, own in enumerate(value):
            if field["item"].get("bare") and not isinstance(own, dict):
                value[index] = dict.fromkeys(field["item"]["bare"], str(own))
            yield from _texts(value[index], (*place, index), field["item"], study)
    elif isinstance(value, dict):
        fields = (
            form_of_part(field["names"], str(value.get("name")), study) if control == "part" else field.get("fields")
        )
        inner = dict.fromkeys(value, field["item"]) if control == "map" else {own["key"]: own for own in fields or ()}
        for key, own_field in inner.items():
            yield from _texts(value.get(key), (*place, key), own_field, study)


def pasted_items(text: str) -> list[JsonValue]:
    """A row each. A wrong guess would spoil every score unnoticed, so whatever could mean two things is refused."""
    columns = _columns(text)
    if not all(columns.get("wording") or [""]):
        raise InputError("Each row needs an item's wording. Paste or type one on each line.")
    items: list[JsonValue] = []
    subscales: dict[str, str] = {}
    for cells in zip(*columns.values(), strict=True):
        row = dict.fromkeys(_HEADINGS, "") | dict(zip(columns, cells, strict=True))
        wording, marked = re.subn(
            rf"(?i)\s*[(\[]({_R})[)\]]\.?$", "", re.sub(r"^(\d{1,3}[.)]|•)\s+", "", row["wording"])
        )
        mark, given = row["reversed"], row["subscale"].lower()
        name = re.sub(r"\W+", "_", given).strip("_")
        hinted = re.search(r"(?i)\d[._]?r[.)]?$|\*", row["code"]) or _HINT.search(wording)
        if (not _YES.fullmatch(mark) and (marked or not _NO.fullmatch(mark))) if mark else (hinted and not marked):
            raise InputError(f"It is unclear whether {wording!r:.70} is reversed. If so, mark it with (R) alone.")
        if given and (not re.fullmatch(ID, name) or subscales.setdefault(name, given) != given):
            raise InputError(f"Give the subscale {row['subscale']!r:.70} a name of its own, in the letters a to z.")
        item: Table = {"reverse": True} if marked or _YES.fullmatch(mark) else {}
        item |= {"subscale": name} if name else {}
        items.append({"question": wording, **item} if item else wording)
    return items


def _columns(text: str) -> dict[str, Sequence[str]]:
    """By their meanings, which the first row may give."""
    rows = [line.split("\t") for line in text.splitlines()]
    with suppress(csv.Error):  # Then a quotation mark is the item's own, as it is in a list that was typed.
        quoted = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab, strict=True))
        rows = quoted if "\t" in text or len(quoted) < len(rows) else rows
    rows = [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    first = rows[0][0] if rows else ""
    if first and not _heading(first) and all(map(_heading, re.split(r"\s*[,;|]\s*|\s+", first))):
        raise InputError("These columns are not apart. Open the table in a spreadsheet, and copy it from there.")
    columns = [column for column in zip_longest(*rows, fillvalue="") if any(column)]
    headings = [_heading(own[0]) for own in columns]
    found: dict[str, Sequence[str]] = {}
    for column, heading in zip(columns, headings, strict=True):
        cells = column[any(headings) :]
        meaning = heading if any(headings) else "wording"
        if meaning == "wording" and all(map(_CODE.fullmatch, cells)):
            # Numbers after the wording, or such as 0 and 1, could as well say which items are reversed.
            meaning = "code" if not found and len(set(cells) - {"0"}) == len(cells) else ""
        elif not any(headings) and all(re.fullmatch(rf"(?i)(\(?({_R})\)?)?", cell) for cell in cells):
            meaning = "reversed"
        elif meaning == "wording" and all(_YES.fullmatch(cell) or _NO.fullmatch(cell) for cell in cells):
            meaning = ""
        if not meaning or meaning in found:
            first = next(filter(None, column))
            raise InputError(f"It is unclear what the column that begins with {first!r:.70} means. {_HEAD_THEM}")
        found[meaning] = cells
    return found


def _heading(cell: str) -> str:
    return next(
        (meaning for meaning, words in _HEADINGS.items() if re.fullmatch(words, cell.lower().rstrip(".:?"))), ""
    )
