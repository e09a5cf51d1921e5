"""Finding and reading the TOML files that experimenters edit."""

import re
import tomllib
import typing
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import ValidationError, ValidationInfo, field_validator

from holdshort_base.errors import InputError
from holdshort_base.schema import Schema, describe
from holdshort_base.spelling import as_spelt
from holdshort_base.storage import read_text, refuse_newer

SHIPPED = Path(__file__).parent / "shipped"
VERSION = 3
MAX_BYTES = 1_000_000
FileKind = Literal["protocol", "level", "questionnaire", "language"]
Loaded = TypeVar("Loaded", bound=Schema)
STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'{3}.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*\''''  # TOML's four kinds.
# Strings and comments, which stay as they are; then what a word processor or a spreadsheet makes of the rest.
_TOKENS = re.compile(
    rf"({STRING}|#[^\n]*)"
    r"|(?P<space>[\xa0\u2007\u2009\u202f\u3000])|(?P<truth>\b(?i:true|false)\b(?!\s*=))",
    re.DOTALL,
)
_ESCAPES = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_OF_A_PATH = re.compile(
    r"^\s*(file|metrics)\b|\b(file|model|level|questionnaire|language|font|rules|trigger|policy|probes)\s*=[\s\[]*$"
)
_drafts = ContextVar[Mapping[Path, str] | None]("drafts", default=None)


class Settings(Schema):
    """A section of a file that people edit."""

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: object, info: ValidationInfo) -> object:
        """A choice may be in any letter case, and a truth is no number."""
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and kind is not bool:
            raise ValueError(f"it cannot be {str(value).lower()}")
        if isinstance(value, str) and (meant := value.strip().casefold()) in _choices(kind):
            return meant
        return value


def _choices(annotation: object) -> list[object]:
    inner = typing.get_args(annotation)
    return list(inner) if typing.get_origin(annotation) is Literal else [c for part in inner for c in _choices(part)]


@contextmanager
def drafted(texts: Mapping[Path, str]) -> Iterator[None]:
    """Read these texts in place of the files, in this thread. So an edit is checked before it is saved."""
    before = _drafts.set(texts)
    try:
        yield
    finally:
        _drafts.reset(before)


def _draft_of(path: Path) -> str | None:
    return (_drafts.get() or {}).get(path)


def shipped_names(kind: FileKind) -> list[str]:
    return sorted(path.stem for path in (SHIPPED / f"{kind}s").glob("*.toml"))


def find(kind: FileKind, name: str, folder: Path | None) -> Path:
    """The file that a name stands for: the study's own, in `folder`, before a shipped one."""
    file_name = name if name.lower().endswith(".toml") else f"{name}.toml"
    places = [folder / name, folder / file_name, folder / f"{kind}s" / file_name] if folder else []
    if folder and folder.name == "protocols":  # Laid out as the shipped files are.
        places.append(folder.parent / f"{kind}s" / file_name)
    if name in shipped_names(kind):
        places.append(SHIPPED / f"{kind}s" / file_name)
    for place in map(as_spelt, places):
        try:
            exists = _draft_of(place) is not None or place.is_file()
            if exists and (kind == "protocol" or place.parent.name == f"{kind}s" or not _is_protocol(place)):
                return place
        except (OSError, ValueError):  # Too long for a path, or holding a character that no path can.
            break
    if name != name.casefold():
        with suppress(InputError):
            return find(kind, name.casefold(), folder)
    raise InputError(
        f"there is no {kind} {name[:200]!r}. Give the path of a TOML file, or one of: {', '.join(shipped_names(kind))}."
    )


def _is_protocol(path: Path) -> bool:
    """A protocol may share its name with a level, a questionnaire or a language that it uses."""
    with suppress(InputError):
        return "blocks" in read_toml(path, "study")
    return False


def study_of(file: Path) -> Path:
    """The folder of the study that a file belongs to."""
    return file.parent.parent if file.parent.name.removesuffix("s") in typing.get_args(FileKind) else file.parent


def describe_source(path: Path) -> str:
    return f"the shipped {path.name}" if SHIPPED in path.parents else str(path)


def toml_text(path: Path, kind: str) -> str:
    """The file's text, with plain spaces and small letters for true and false wherever TOML insists on them."""
    text = unicodedata.normalize("NFC", read_text(path, kind, MAX_BYTES) if (own := _draft_of(path)) is None else own)
    return _TOKENS.sub(lambda found: " " if found["space"] else found[0].lower() if found["truth"] else found[0], text)


def _refuse_backslashes(path: Path, text: str) -> None:
    """Between double quotes a backslash is an escape, so a Windows path is either invalid or silently another."""
    for found in _TOKENS.finditer(text) if "\\" in text else ():
        if not (string := found[0]).startswith('"'):
            continue
        is_path = bool(_OF_A_PATH.search(text[text.rfind("\n", 0, found.start()) + 1 : found.start()]))
        if any(
            len(own) == 1 and own not in ('\\"' if is_path else '\\"bfnrt \t\n') for own in _ESCAPES.findall(string)
        ):
            number = text.count("\n", 0, found.start() + string.index("\\"))
            mended = re.sub(r'\\\\|\\(?!")' if is_path else r'\\(?![nt"u\\])', "/", text.split("\n")[number].strip())
            raise InputError(
                f"{path}, line {number + 1}: a backslash between double quotes is not taken as it stands. "
                f"Write: {mended[:300]}"
            )


def read_toml(path: Path, kind: str) -> dict[str, Any]:
    text = toml_text(path, kind)
    if kind in (*typing.get_args(FileKind), "settings"):  # Not in notes, whose escapes Holdshort wrote itself.
        _refuse_backslashes(path, text)
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path}: this is not valid TOML: {error}. Text needs straight "quotes", and decimals a point.'
        ) from None
    refuse_newer(path, content.get("format"), VERSION)
    return content


def load(path: Path, kind: FileKind, schema: type[Loaded]) -> Loaded:
    try:
        return schema.model_validate(read_toml(path, kind))
    except ValidationError as error:
        raise InputError(f"{path}: {describe(error, tuple(_keys(schema, set())))}") from None


def _keys(annotation: object, seen: set[type]) -> list[str]:
    """Every key that a schema or its sections know, to suggest for a misspelt one."""
    if not (isinstance(annotation, type) and issubclass(annotation, Schema)):
        return [key for inner in typing.get_args(annotation) for key in _keys(inner, seen)]
    if annotation in seen:
        return []
    seen.add(annotation)
    return [key for name, field in annotation.model_fields.items() for key in (name, *_keys(field.annotation, seen))]
