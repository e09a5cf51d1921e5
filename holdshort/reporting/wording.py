"""Numbers and lists as a journal prints them. None stays None, and the page shows a dash."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext

from holdshort.analysis.dictionary import describe_measure


def fixed(value: float | None, places: int = 2) -> str | None:
    if value is None or not math.isfinite(value):
        return None
    with localcontext(rounding=ROUND_HALF_UP):  # As spreadsheets round: 8.25 is 8.3.
        return f"{Decimal(repr(float(value))):z.{places}f}".replace("-", "−")


def places_for(values: Iterable[float | None]) -> int:
    """Enough decimals for three digits of the largest value."""
    largest = max((abs(value) for value in values if value), default=1.0)
    return min(8, max(1, 2 - math.floor(math.log10(largest))))


def p_value(p: float | None) -> str | None:
    return "< 0.001" if p is not None and p < 0.001 else fixed(p, 3)


def ranged(value: float | None, ends: Sequence[float | None] | None, places: int = 2) -> str | None:
    """A value with its interval. One of no width would claim a certainty that nobody has."""
    if value is None or not ends or None in ends or ends[0] == ends[1]:
        return fixed(value, places)
    return f"{fixed(value, places)} [{fixed(ends[0], places)}, {fixed(ends[1], places)}]"


def percent(share: float | None, ends: Sequence[float | None] = ()) -> str | None:
    scaled = [None if value is None else 100 * value for value in (share, *ends)]
    return ranged(scaled[0], scaled[1:], 1)


def short(name: str, most: int = 22) -> str:
    """A name that fits an axis. Its end is kept, where IDs usually differ."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def divisor(measure: str) -> float:
    return 10.0 ** describe_measure(measure).power_of_ten


def heading(measure: str) -> str:
    """With the unit in which it is printed, which is `divisor` times that of the tables."""
    return describe_measure(measure).heading


def scaled(measure: str, value: float | None) -> float | None:
    return None if value is None else value / divisor(measure)


def sentence_p(p: float | None) -> str:
    text = p_value(p) or "–"
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def with_p(estimate: str | None, p: float | None) -> str | None:
    """For a narrow cell, which may break before the p and not inside it."""
    return estimate if p is None else f"{estimate}, " + sentence_p(p).replace(" ", "\N{NO-BREAK SPACE}")
