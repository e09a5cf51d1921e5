"""Named measures, each a number or the reason that there is none."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import SupportsFloat


@dataclass
class Measures:
    values: dict[str, float | None] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    """Why each value that is None could not be measured."""
    flags: list[str] = field(default_factory=list)
    """Cautions about values that are given."""

    def put(self, values: Mapping[str, SupportsFloat], otherwise: str = "not defined for this signal") -> None:
        """Store values; those that are not finite are withheld, with the reason `otherwise`."""
        for name, value in values.items():
            if math.isfinite(value):
                self.values[name] = value if isinstance(value, int) else float(value)
            else:
                self.withhold([name], otherwise)

    def withhold(self, names: Iterable[str], reason: str) -> None:
        for name in names:
            self.values[name] = None
            self.reasons[name] = reason
