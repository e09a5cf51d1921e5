"""Game time is a whole number of ticks."""

TICK_HZ = 60


def ticks(seconds: float) -> int:
    return round(seconds * TICK_HZ)
