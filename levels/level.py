"""The level file: every number of a level's rules."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from holdshort_base.schema import naming
from levels.files import Settings

WIDTH, HEIGHT = 1920, 1080  # Logical pixels, letterboxed on any other screen.
MAX_BLOCK_S = 7200


class AirplaneSettings(Settings):
    speed_px_s: float = Field(
        default=20.0, ge=1, le=300, title="Speed", description="On a field of 1920 × 1080 pixels."
    )
    arrival_s: float = Field(
        default=3.0, ge=0.25, le=60, title="Time between arrivals", description="Less makes the game busier."
    )
    radius_px: float = Field(default=40.0, ge=15, le=80, title="Radius", description="Of an airplane's disc.")
    reach_px: float = Field(
        default=26.0,
        ge=0,
        le=100,
        title="Reach",
        description="How far outside its disc a touch still takes an airplane.",
    )


class AirportSettings(Settings):
    size_px: float = Field(default=180.0, ge=100, le=300, title="Size", description="The side of an airport's square.")
    gap_px: float = Field(default=80.0, ge=10, le=300, title="Gap", description="Between two airports.")
    reach_px: float = Field(
        default=14.0, ge=0, le=100, title="Reach", description="How far outside its square a stroke may still end."
    )

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if 2 * self.reach_px >= self.gap_px:
            raise ValueError("reach_px must be less than half of gap_px, or a stroke could end at two airports")
        return self


class ShuffleSettings(Settings):
    every_s: float = Field(
        default=5.0,
        ge=1,
        le=600,
        title="Time between shuffles",
        description="Without a correct assignment, the signs change after this long.",
    )
    warning_min_s: float = Field(
        default=2.0,
        ge=0.1,
        title="Shortest warning",
        description="The tone sounds at least this long before a shuffle.",
    )
    warning_max_s: float = Field(
        default=3.0, ge=0.1, title="Longest warning", description="The tone sounds at most this long before a shuffle."
    )

    @model_validator(mode="after")
    def _warning_comes_first(self) -> Self:
        if not self.warning_min_s <= self.warning_max_s < self.every_s:
            raise ValueError("warning_min_s must not exceed warning_max_s, which must be less than every_s")
        return self


class Level(Settings):
    format: Literal[1, 2, 3] = 3
    rules: str = Field(
        title="Rules", description="Which airplane may go where. A rest has no game.", json_schema_extra=naming("rules")
    )
    settings: dict[str, object] = Field(
        default_factory=dict, title="Settings of the rules", description="For your lab's own rules."
    )
    label: str | None = Field(
        default=None,
        pattern=r"^[a-z][a-z0-9_-]{0,39}$",
        title="Label",
        description="What the results call its strokes. By default, the name of the rules.",
    )
    duration_s: float = Field(
        default=60.0, ge=1, le=MAX_BLOCK_S, title="Duration", description="Unless a block gives its own."
    )
    airplanes: AirplaneSettings = Field(default_factory=AirplaneSettings, title="Airplanes", description="The traffic.")
    airports: AirportSettings = Field(default_factory=AirportSettings, title="Airports", description="The targets.")
    shuffle: ShuffleSettings = Field(
        default_factory=ShuffleSettings, title="Shuffle", description="When the signs of the difficult rules change."
    )

    @field_validator("rules")
    @classmethod
    def _built_in_names_in_any_case(cls, rules: str) -> str:
        return plain if (plain := rules.strip().casefold()) in ("easy", "difficult", "rest") else rules

    @model_validator(mode="after")
    def _practice_is_reserved(self) -> Self:
        if self.stroke_label == "practice":
            raise ValueError("label: to make a game the practice, set `practice = true` on its block in the protocol")
        return self

    @property
    def geometry(self) -> str:
        """The settings that shape a stroke, as words."""
        sections = {"": self.airplanes, "airports.": self.airports}
        return " ".join(f"{prefix}{key}={value:g}" for prefix, section in sections.items() for key, value in section)

    @property
    def stroke_label(self) -> str:
        """By default the name of the rules, or of their file."""
        return self.label or re.split(r"[/\\]", self.rules.partition(".py")[0])[-1].casefold()
