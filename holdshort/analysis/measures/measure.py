"""What is declared of a measure."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from math import fsum
from statistics import fmean, median
from typing import Literal

from holdshort.analysis.measures.stretches import Game

Topic = Literal["performance", "pace", "strokes", "ratings", "probes", "reliance", "physiology", "wider"]
_AVERAGES: dict[str, Callable[[Sequence[float]], float]] = {"mean": fmean, "median": median, "sum": fsum}


@dataclass(frozen=True)
class Measure:
    name: str  # Its column in the exported tables.
    meaning: str
    compute: Callable[[Game], float | None] | None = None  # From one finished game. None gives an empty cell.
    _: KW_ONLY
    title: str = ""  # What the report calls it.
    unit: str = ""
    count: bool = False  # Whether it is a whole number in each game.
    # An outcome may be tested. A dose says how much help there was, and is only described. The rest is context.
    role: Literal["outcome", "dose", "context"] = "context"
    better: Literal["higher", "lower"] | None = None  # For the subject; None where neither is.
    average: Literal["mean", "median", "sum"] = "mean"  # How a subject's games become one value.
    topic: Topic | None = None  # The section of the report that shows it game by game.
    key: bool = False  # Whether the report sets it beside every main comparison.
    follows_pace: bool = False  # Whether faster traffic moves it, whatever the player does.
    unaided: bool = False  # Whether arms are compared on it in the games that allow no help.
    caveat: str = ""  # How help can move it without the player.
    power_of_ten: int = 0  # The report prints it in units of this power of ten.

    @property
    def heading(self) -> str:
        """Its title, with the unit in which the report prints it."""
        power = str(self.power_of_ten).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
        unit = f"10{power} {self.unit}" if self.power_of_ten else self.unit
        return (self.title or self.name) + (f" ({unit})" if unit else "")

    @property
    def explained(self) -> str:
        return f"{self.meaning} {self.caveat}".strip()

    def averaged(self, values: Sequence[float]) -> float:
        return _AVERAGES[self.average](values)
