"""Forms, from the schemas of study files and parts. A new setting needs no new page."""

import types
from pathlib import Path
from typing import Annotated, Literal, TypedDict, Union, get_args, get_origin

from pydantic import BaseModel, JsonValue
from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined, to_jsonable_python

from adaptation.metrics import METRICS
from adaptation.policy import POLICIES
from adaptation.triggers import TRIGGERS
from levels.blocks import BLOCK_KINDS, COMMON_KEYS
from levels.language import Translated
from levels.probes import PROBES
from levels.protocol import Condition, Entry, Named, Protocol
from levels.question import Choice, Statement
from levels.questionnaire import Item
from levels.rules import RULES

Control = Literal[
    "text", "translated", "number", "truth", "choice", "part", "rules' settings", "list", "pair", "table", "map", "any"
]
PART_KINDS = {kind.name: kind for kind in (TRIGGERS, POLICIES, PROBES, METRICS, RULES)}
_UNITS = {"_px_s": "pixels a second", "_px": "pixels", "_s": "seconds", "_hz": "Hz"}
_BARE: dict[type, list[str]] = {Item: ["question"], Statement: ["text"], Choice: ["id", "text"]}
_LIMITS = {"ge": "least", "gt": "above", "le": "most", "lt": "below"}


class Field(TypedDict, total=False):
    key: str
    title: str
    help: str
    control: Control
    unit: str
    required: bool
    default: JsonValue
    limits: dict[str, float]
    whole: bool
    options: list[JsonValue]
    names: str  # What it names, such as a level. The study's are offered.
    item: "Field"  # Of a list, a pair or a map.
    fields: list["Field"]
    bare: list[str]  # The keys that a bare text stands for, where one may take a table's place.


def form_of(schema: type[BaseModel], without: tuple[str, ...] = ("format",)) -> list[Field]:
    return [_field(schema, key, info) for key, info in schema.model_fields.items() if key not in without]


def form_of_part(kind: str, name: str, study: Path) -> list[Field]:
    """A lab's file is run for this."""
    return [] if name == "rest" else form_of(PART_KINDS[kind].schema(name, study), ())


def condition_form() -> list[Field]:
    """A setting that replaces the protocol's is explained as that is."""
    meanings = {field["key"]: field["help"] for field in form_of(Protocol, ("blocks",))}
    return [own | {"help": f"{own['help']} {meanings.get(own['key'], '')}".strip()} for own in form_of(Condition)]


def block_forms() -> dict[str, list[Field]]:
    """By kind of block."""
    fields = {field["key"]: field for field in form_of(Entry, ("kind", "blocks"))}
    return {
        name: [
            fields[key] | {"required": key in kind.required}
            for key in dict.fromkeys(("name", *kind.required, *kind.optional, *COMMON_KEYS))
            if key in fields
        ]
        for name, kind in BLOCK_KINDS.items()
        if kind.written
    }


def _field(schema: type[BaseModel], key: str, info: FieldInfo) -> Field:
    extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
    field = _control(info.annotation, str(extra.get("names", "")))
    if (schema, key) == (Condition, "blocks"):
        own = form_of(Entry, ("kind", "name", "blocks", "only_in", "only_with_sensors", "statements", "factors"))
        field = Field(control="map", names="block", item=Field(control="table", fields=own))
    elif key == "settings" and "rules" in schema.model_fields:
        field = Field(control="rules' settings")
    suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
    default = info.get_default(call_default_factory=True, validated_data={})
    about: Field = {
        "key": key,
        "title": info.title or key.removesuffix(suffix).replace("_", " ").capitalize(),
        "help": info.description or "",
        "unit": _UNITS.get(suffix, ""),
        "required": info.is_required(),
        "default": None if default is PydanticUndefined else to_jsonable_python(default),
        "limits": {word: getattr(m, name) for m in info.metadata for name, word in _LIMITS.items() if hasattr(m, name)},
    }
    return field | about


def _control(annotation: object, names: str) -> Field:
    origin, inner = get_origin(annotation), [own for own in get_args(annotation) if own not in (type(None), ...)]
    if origin is Annotated:
        return _control(inner[0], names)
    if origin in (Union, types.UnionType):
        if set(inner) == set(get_args(Translated)):
            return Field(control="translated")
        return _control(inner[0], names) if len(inner) == 1 else Field(control="any")
    if origin is Literal:
        return Field(control="choice", options=list(inner))
    if origin in (tuple, list):
        return Field(control="pair" if len(inner) == 2 else "list", item=_control(inner[0], names))
    if origin is dict:
        return Field(control="map", item=_control(inner[1], ""))
    if annotation is Named:
        return Field(control="part", names=names)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        bare = _BARE.get(annotation, [])  # These come first, so that a new row's focus is where its wording goes.
        return Field(
            control="table", fields=sorted(form_of(annotation), key=lambda own: own["key"] not in bare), bare=bare
        )
    if annotation in (int, float):
        return Field(control="number", whole=annotation is int)
    return Field(control="truth" if annotation is bool else "text" if annotation is str else "any", names=names)
