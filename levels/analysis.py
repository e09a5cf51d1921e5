"""The analysis plan. It is part of the protocol, and so of each recording, so that no result can choose it."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from holdshort_base.schema import naming
from levels.files import Settings

_Measure = Annotated[str, Field(min_length=1), AfterValidator(lambda name: name.strip().lower())]


def side_key(name: str) -> str:
    """A side of a contrast may be written in any letter case, and `no help` as `no_help`."""
    return name.strip().casefold().replace("_", " ")


class Analysis(Settings):
    outcome: _Measure | None = Field(
        default=None,
        title="Main outcome",
        description="The measure that answers the study's question. By default the design chooses one.",
        json_schema_extra=naming("measure"),
    )
    contrasts: tuple[tuple[str, str], ...] = Field(
        default=(),
        max_length=100,
        title="Planned comparisons",
        description="Pairs of conditions, or of games. Only these are tested, and corrected for. By default all are.",
        json_schema_extra=naming("side"),
    )
    subjects: int | None = Field(
        default=None, ge=2, le=100_000, title="Planned subjects", description="In all conditions together."
    )
    secondary: tuple[_Measure, ...] = Field(
        default=(),
        max_length=20,
        title="Secondary outcomes",
        description="Further measures, which the report shows beside the main one.",
        json_schema_extra=naming("measure"),
    )

    @field_validator("contrasts", mode="before")
    @classmethod
    def _in_pairs(cls, given: object) -> object:
        if not isinstance(given, list | tuple) or any(not isinstance(p, list | tuple) or len(p) != 2 for p in given):
            raise ValueError('it should be a list of pairs of names, such as [["adaptive", "none"]]')
        return given

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        pairs = [frozenset(map(side_key, pair)) for pair in self.contrasts]
        for pair, (a, b) in zip(pairs, self.contrasts, strict=True):
            if len(pair) < 2:
                raise ValueError(f"contrasts: {a!r} is compared with itself")
            if pairs.count(pair) > 1:
                raise ValueError(f"contrasts: {a!r} and {b!r} are compared twice")
        return self

    @property
    def measures(self) -> list[str]:
        return [*([self.outcome] if self.outcome else []), *self.secondary]

    def unknown_sides(self, known: Collection[str]) -> list[str]:
        """The names in its contrasts that are none of `known`."""
        folded = set(map(side_key, known))
        return [name for pair in self.contrasts for name in pair if side_key(name) not in folded]
