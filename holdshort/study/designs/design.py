"""A design: everything that can reach a subject or a measure, in every condition and language.

It is held as plans, resolved for a subject of no account. So it covers whatever a plan does, and the design of an
earlier release is brought up to date just as that release's recordings are.
"""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from pydantic import Field, JsonValue, ValidationError

from game.recording.manifest import DESIGN, VERSION, Manifest
from game.recording.upgrade import upgraded
from holdshort.study.designs.settings import Section, section_of
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema
from holdshort_base.storage import read_json
from levels.language import completed
from levels.plan import Plan

FORMAT = "holdshort-design"
FINGERPRINT_LENGTH = 6


class Arm(Schema):
    """What a condition has beside its plans."""

    condition: str | None = None
    yoked_to: str | None = None
    model: str | None = None  # Its fingerprint.
    model_name: str | None = None  # `personal`, `bundled`, or its file.
    groups: tuple[str, ...] = ()  # Those whose order is not fixed, in words.


class Wording(Schema):
    """What a language's file says. Texts that it leaves to the shipped one are the release's, and are not here."""

    text: dict[str, str] = Field(default_factory=dict)
    font: str | None = None  # The hash of its file.


@dataclass(frozen=True)
class Variant:
    """The plan of one condition, in one language, with or without sensors."""

    plan: Plan
    sensors: bool | None  # None if they make no difference.

    @cached_property
    def settings(self) -> Section:
        return section_of(self.plan)


@dataclass(eq=False)
class Design:
    arms: list[Arm]
    variants: list[Variant]
    languages: dict[str, Wording]
    allocation_seed: int | None = None
    files: dict[str, str] = field(default_factory=dict)  # The study's files that it came from, to go back to.
    flags: dict[str, str] = field(default_factory=dict)  # What the command line set over them.
    # An older recording tells of one variant alone. Then this is its format's version.
    partial: int | None = None
    shadowing: set[str] = field(default_factory=set)  # Those of `files` that take a shipped file's place.

    @cached_property
    def fingerprint(self) -> str:
        content: dict[str, JsonValue] = {}
        for arm in self.arms:
            content[f"arm {arm.condition}"] = [arm.yoked_to, arm.model, *arm.groups]
        for variant in self.variants:
            key = f"plan {variant.plan.condition} {variant.plan.language} {variant.sensors}"
            content[key] = variant.settings.essentials()
        for language, wording in self.languages.items():
            shipped = completed({}, language)
            own: JsonValue = {key: text for key, text in wording.text.items() if text != shipped.get(key)}
            content[f"language {language}"] = [own, wording.font, *["rtl"] * self.reads_from_right(language)]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:FINGERPRINT_LENGTH]

    def arm(self, condition: str | None) -> Arm:
        return next(arm for arm in self.arms if arm.condition == condition)

    def reads_from_right(self, language: str) -> bool:
        return any(own.plan.pages.from_right for own in self.variants if own.plan.language == language)

    def to_json(self) -> str:
        """Most blocks are the same in every plan, so each is written once."""
        blocks: dict[str, int] = {}
        plans = []
        for variant in self.variants:
            numbers = [blocks.setdefault(block.model_dump_json(), len(blocks)) for block in variant.plan.blocks]
            plan = variant.plan.model_dump(mode="json", exclude={"blocks"})
            plan.update(text={}, font=None)
            plans.append(_StoredPlan(sensors=variant.sensors, plan=plan, blocks=numbers))
        stored = _Stored(
            version=VERSION,
            arms=self.arms,
            allocation_seed=self.allocation_seed,
            flags=self.flags,
            languages=self.languages,
            plans=plans,
            blocks=[json.loads(block) for block in blocks],
            files=self.files,
        )
        return stored.model_dump_json() + "\n"


class _StoredPlan(Schema):
    sensors: bool | None
    plan: dict[str, JsonValue]
    blocks: list[int]


class _Stored(Schema):
    format: Literal["holdshort-design"] = "holdshort-design"
    version: int
    arms: list[Arm]
    allocation_seed: int | None
    flags: dict[str, str]
    languages: dict[str, Wording]
    plans: list[_StoredPlan]
    blocks: list[JsonValue]
    files: dict[str, str]


def read_design(folder: Path) -> Design:
    """The design that a recording holds."""
    path, remedy = folder / DESIGN, "Restore the recording from a copy."
    try:
        stored, variants = _Stored.model_validate(read_json(path, "design", FORMAT, VERSION, remedy)), []
        for own in stored.plans:
            # A copy, as upgrading changes it and the blocks are shared.
            plan = json.loads(json.dumps(own.plan | {"blocks": [stored.blocks[number] for number in own.blocks]}))
            today = upgraded({"version": stored.version, "plan": plan})["plan"]
            variants.append(Variant(Plan.model_validate(today), own.sensors))
    except (ValidationError, IndexError):
        variants = []
    if not variants or {own.plan.condition for own in variants} != {arm.condition for arm in stored.arms}:
        raise InputError(f"{path}: the design is damaged. {remedy}")
    return Design(stored.arms, variants, stored.languages, stored.allocation_seed, stored.files, stored.flags)


def partial_design(manifest: Manifest, plan: Plan, model: str | None) -> Design:
    """As much as a recording tells that holds no design: its own `plan`, and its model's fingerprint."""
    return Design(
        arms=[Arm(condition=plan.condition, model=model)],
        variants=[Variant(plan, bool(manifest.sensors))],
        languages={plan.language: Wording(text=plan.text)},
        partial=manifest.version,
    )
