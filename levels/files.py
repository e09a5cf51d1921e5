"""Finding and reading the TOML files that experimenters edit."""

import tomllib
import typing
import unicodedata
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import ValidationError, field_validator

from adaptation.formats import InputError, Schema, describe, read_text, refuse_newer

SHIPPED = Path(__file__).parent / "shipped"
VERSION = 1
MAX_BYTES = 1_000_000
Kind = Literal["protocol", "level", "questionnaire", "language"]
Loaded = TypeVar("Loaded", bound=Schema)


class Settings(Schema):
    """A section of a file that people edit."""

    @field_validator("*", mode="before")
    @classmethod
    def _no_truth_for_a_number(cls, value: Any, info: Any) -> Any:
        kind = cls.model_fields[info.field_name].annotation
        if isinstance(value, bool) and kind is not bool:
            raise ValueError(f"it cannot be {str(value).lower()}")
        return value


def shipped_names(kind: Kind) -> list[str]:
    return sorted(path.stem for path in (SHIPPED / f"{kind}s").glob("*.toml"))


def find(kind: Kind, name: str, folder: Path | None) -> Path:
    """The file that a name stands for: the study's own, in `folder`, before a shipped one."""
    file_name = name if name.lower().endswith(".toml") else f"{name}.toml"
    places = [folder / name, folder / file_name, folder / f"{kind}s" / file_name] if folder else []
    if folder and folder.name == "protocols":  # Laid out as the shipped files are.
        places.append(folder.parent / f"{kind}s" / file_name)
    if name in shipped_names(kind):
        places.append(SHIPPED / f"{kind}s" / file_name)
    for place in places:
        try:
            if place.is_file():
                return place
        except (OSError, ValueError):  # Too long for a path, or holding a character that no path can.
            break
    raise InputError(
        f"there is no {kind} {name[:200]!r}. Give the path of a TOML file, or one of: {', '.join(shipped_names(kind))}."
    )


def describe_source(path: Path) -> str:
    return f"the shipped {path.name}" if SHIPPED in path.parents else str(path)


def read_toml(path: Path, kind: str) -> dict[str, Any]:
    text = unicodedata.normalize("NFC", read_text(path, kind, MAX_BYTES))
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: this is not valid TOML: {error}. "
            'Text needs straight "quotes", decimals a point, and true and false small letters.'
        ) from None
    refuse_newer(path, content.get("format"), VERSION)
    return content


def load(path: Path, kind: Kind, schema: type[Loaded]) -> Loaded:
    try:
        return schema.model_validate(read_toml(path, kind))
    except ValidationError as error:
        raise InputError(f"{path}: {describe(error, tuple(_keys(schema, set())))}") from None


def _keys(annotation: Any, seen: set[type]) -> list[str]:
    """Every key that a schema or its sections know, to suggest for a misspelt one."""
    if not (isinstance(annotation, type) and issubclass(annotation, Schema)):
        return [key for inner in typing.get_args(annotation) for key in _keys(inner, seen)]
    if annotation in seen:
        return []
    seen.add(annotation)
    return [key for name, field in annotation.model_fields.items() for key in (name, *_keys(field.annotation, seen))]
