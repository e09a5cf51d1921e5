"""A plan as a tree of the settings that make its design.

Every field of a plan is in the tree unless it is listed here, so a new setting is covered without anybody's help.
"""

import ast
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

from pydantic import BaseModel, JsonValue

from adaptation.metrics import METRICS
from adaptation.policy import POLICIES
from adaptation.ticks import TICK_HZ
from adaptation.triggers import TRIGGERS
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part
from levels.level import Level
from levels.probes import PROBES
from levels.rules import RULES

LEFT_OUT = {
    # What belongs to one subject, beside their seed and order.
    *("Plan.condition", "Plan.language", "Display.palette", "Block.yoke", "Block.yoke_pace", "Phase.tick"),
    # What a release did, which no study file can set. The pages' direction goes with the design's languages.
    *("Plan.physiology_method", "Plan.contacts", "Plan.pages", "Plan.play", "Level.format", "Questionnaire.format"),
    # What reaches no subject.
    *("Plan.protocol", "Plan.analysis", "Media.name", "Media.source"),
    # What is covered in another form: by the design's texts, or by the part that the rules are.
    *("Plan.text", "Plan.font", "Level.rules", "Level.settings"),
}
_PART_KINDS = (TRIGGERS, POLICIES, RULES, METRICS, PROBES)


@dataclass
class Section:
    settings: dict[str, "Section | JsonValue"] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)  # The settings' names in plain words.
    unset: set[str] = field(default_factory=set)  # Those that are at their defaults.
    is_list: bool = False  # Then its keys are its items' own names, or their numbers.

    def essentials(self) -> dict[str, JsonValue]:
        """Without the defaults, so that a setting which a later release adds changes no fingerprint."""
        found: dict[str, JsonValue] = {}
        for key, value in self.settings.items():
            if isinstance(value, Section):
                if (inner := value.essentials()) or self.is_list:
                    found[key] = [[*pair] for pair in inner.items()] if value.is_list else inner
            elif key not in self.unset:
                found[key] = value
        return found


def section_of(model: BaseModel) -> Section:
    if isinstance(model, Part):
        return _of_part(model)
    section, schema = Section(), type(model)
    for name, declared in schema.model_fields.items():
        if f"{schema.__name__}.{name}" in LEFT_OUT:
            continue
        value = model.stroke_label if isinstance(model, Level) and name == "label" else getattr(model, name)
        is_unset = value == declared.get_default(call_default_factory=True, validated_data={})
        if name == "ticks":
            name, value = "length_s", getattr(model, name) / TICK_HZ
        section.settings[name], section.titles[name] = _node(value), declared.title or ""
        section.unset |= {name} if is_unset else set()
    return section


def _node(value: object) -> Section | JsonValue:
    if isinstance(value, BaseModel):
        return section_of(value)
    if isinstance(value, dict):
        return Section({str(key): _node(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        items = [_node(item) for item in value]
        plain = [item for item in items if not isinstance(item, Section)]
        return plain if len(plain) == len(items) else Section(dict(zip(_keys(value), items, strict=True)), is_list=True)
    if isinstance(value, float) and value.is_integer():
        return int(value)  # 6 and 6.0 are one setting.
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _keys(items: Sequence[object]) -> list[str]:
    names = [str(getattr(item, "id", None) or getattr(item, "name", "")) for item in items]
    return names if all(names) and len(set(names)) == len(names) else [str(at + 1) for at in range(len(items))]


def _of_part(part: Part) -> Section:
    defaults = {} if part.origin else _defaults_of(part.name)
    section = Section({key: _node(value) for key, value in (defaults | part.settings).items()})
    section.unset = {key for key, value in defaults.items() if section.settings[key] == _node(value)}
    section.settings = {"part": part.name, **section.settings}
    if part.origin:
        section.settings["code"], section.titles["code"] = _meaning(part), part.origin
    return section


@cache
def _defaults_of(built_in: str) -> dict[str, JsonValue]:
    """A recording lacks the settings that the part has gained since, and replays with their defaults."""
    for kind in _PART_KINDS:
        if built_in in kind.built_in:
            with suppress(InputError):
                return kind.find(built_in, {}, None).settings
    return {}


@cache
def _meaning(part: Part) -> str:
    """The same if only comments and layout were changed. Parsing runs nothing."""
    try:
        return ast.unparse(ast.parse(part.source)) if part.source else str(part.sha256)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return str(part.sha256)
