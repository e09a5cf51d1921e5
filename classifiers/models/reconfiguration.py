"""Parsinejad's (2016) re-configuration analysis: a classifier's decisions flip more in difficult games."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from classifiers.models.validation import CountsOfLevel, CountTable, Fit, Fits, FlipRule, Reconfiguration
from holdshort_base.arrays import Floats

FIRST = 5
LEVELS = {"easy": False, "difficult": True}
MIN_GAMES_TO_FIT = 5
# On tied counts the generalised law can gain likelihood without end, by collapsing onto one value.
_MIN_GEV_SCALE = 0.1
_MAX_GEV_SHAPE = 1.0


class Counts(NamedTuple):
    """The study's counts 1, 2a and 2b."""

    errors_first_five: int
    flips: int
    flips_first_five: int


def count(is_difficult: bool, decisions: Sequence[bool]) -> Counts:
    """The counts of one game. A decision of True means difficult."""
    flips = [bool(a) != bool(b) for a, b in pairwise(decisions)]
    errors = sum(bool(decision) != bool(is_difficult) for decision in decisions[:FIRST])
    return Counts(errors, sum(flips), sum(flips[: FIRST - 1]))


def analyse(games: Iterable[tuple[bool, Sequence[bool]]]) -> Reconfiguration:
    """Tabulate and fit each count per level, and score the flip rule. A game is (is_difficult, decisions)."""
    played = [(bool(level), len(decisions), count(level, decisions)) for level, decisions in games]

    def table(field: str, least: int, most: int | None) -> CountTable:
        easy, difficult = (
            [getattr(counts, field) for level, length, counts in played if level == wanted and length >= least]
            for wanted in LEVELS.values()
        )
        most = max(easy + difficult, default=0) if most is None else most
        return {"easy": _tabulate(easy, most), "difficult": _tabulate(difficult, most)}

    numbers = {name: sum(game[0] == LEVELS[name] for game in played) for name in LEVELS}
    first_five = _with_p_easy(table("flips_first_five", FIRST, FIRST - 1))
    warnings = [f"There are no {name} games to compare." for name in LEVELS if not numbers[name]]
    if short := sum(length < FIRST for _, length, _ in played):
        warnings.append(
            f"{short} of {len(played)} games have fewer than {FIRST} predictions, "
            "and are left out of the first-five counts and the flip rule."
        )
    return {
        "games": numbers,
        # Errors need the label, so they say nothing about an unknown level, and get no probabilities.
        "errors_first_five": table("errors_first_five", FIRST, FIRST),
        "flips": _with_p_easy(table("flips", 1, None)),
        "flips_first_five": first_five,
        "flip_rule": _flip_rule(first_five["easy"]["frequencies"], first_five["difficult"]["frequencies"]),
        "short_games": short,
        "warnings": warnings,
    }


def fit_distributions(counts: Sequence[int]) -> Fits:
    """Maximum-likelihood fits of the study's four laws, and the one with the lowest BIC."""
    x = np.asarray(counts, dtype=float)
    if len(x) < MIN_GAMES_TO_FIT or np.ptp(x) == 0:
        reason = f"a fit needs at least {MIN_GAMES_TO_FIT} games, whose counts differ"
        fits = {name: _no_fit(reason) for name in ("exponential", "normal", "extreme_value", "gev")}
        return {"fits": fits, "best": None}
    location, scale = stats.gumbel_l.fit(x)
    fits = {
        "exponential": _fit(stats.expon.logpdf(x, 0, x.mean()), mean=x.mean()),
        "normal": _fit(stats.norm.logpdf(x, x.mean(), x.std()), mean=x.mean(), sd=x.std()),
        "extreme_value": _fit(stats.gumbel_l.logpdf(x, location, scale), location=location, scale=scale),
        "gev": _fit_gev(x),
    }
    bics = {name: fit["bic"] for name, fit in fits.items() if fit["bic"] is not None}
    return {"fits": fits, "best": min(bics, key=bics.__getitem__)}


def _fit(log_densities: Floats, **parameters: float) -> Fit:
    bic = len(parameters) * math.log(len(log_densities)) - 2 * float(log_densities.sum())
    return {"parameters": {name: float(value) for name, value in parameters.items()}, "bic": bic, "reason": None}


def _no_fit(reason: str) -> Fit:
    return {"parameters": None, "bic": None, "reason": reason}


def _fit_gev(x: Floats) -> Fit:
    """The shape has MATLAB's sign, which is the opposite of scipy's."""
    values, games = np.unique(x, return_counts=True)

    def cost(parameters: Floats) -> float:
        shape, location, scale = parameters
        # The density written out: scipy's checks on each of hundreds of calls would take most of a second.
        z = (values - location) / scale
        reduced = np.log1p(shape * z) / shape if shape else z
        total = float(games @ (math.log(scale) + (1 + shape) * reduced + np.exp(-reduced)))
        return total if total < 1e100 else 1e100  # Also for NaN, which marks a count outside the law's range.

    location, scale = stats.gumbel_r.fit(x)
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            cost,
            [0.01, location, max(scale, _MIN_GEV_SCALE)],
            method="Nelder-Mead",
            bounds=[(-_MAX_GEV_SHAPE, _MAX_GEV_SHAPE), (None, None), (_MIN_GEV_SCALE, None)],
            options={"maxfev": 2000},
        )
    shape, location, scale = found.x
    if not found.success or found.fun >= 1e100 or abs(shape) > 0.99 * _MAX_GEV_SHAPE or scale < 1.01 * _MIN_GEV_SCALE:
        return _no_fit("the fit collapses onto one count, so it has no maximum likelihood")
    return _fit(stats.genextreme.logpdf(x, -shape, location, scale), shape=shape, location=location, scale=scale)


def _tabulate(counts: list[int], most: int) -> CountsOfLevel:
    return {
        "games": len(counts),
        "frequencies": np.bincount(np.array(counts, dtype=int), minlength=most + 1).tolist(),
        "mean": sum(counts) / len(counts) if counts else None,
        **fit_distributions(counts),
    }


def _with_p_easy(table: CountTable) -> CountTable:
    """P(easy | count), raw and add-one smoothed. Priors are equal, as in the study's 111 games a level."""
    easy, difficult = table["easy"]["frequencies"], table["difficult"]["frequencies"]

    def posterior(added: int) -> list[float | None]:
        if not sum(easy) or not sum(difficult):
            return [None] * len(easy)
        shares = [[(games + added) / (sum(row) + added * len(row)) for games in row] for row in (easy, difficult)]
        return [a / (a + b) if a + b else None for a, b in zip(*shares, strict=True)]

    return {**table, "p_easy": posterior(0), "p_easy_smoothed": posterior(1)}


def _flip_rule(easy: list[int], difficult: list[int]) -> FlipRule:
    """At least one flip in the first five decisions means difficult."""
    games = sum(easy) + sum(difficult)
    on_easy = easy[0] / sum(easy) if sum(easy) else None
    on_difficult = sum(difficult[1:]) / sum(difficult) if sum(difficult) else None
    return {
        "accuracy": (easy[0] + sum(difficult[1:])) / games if games else None,
        "easy": on_easy,
        "difficult": on_difficult,
        "balanced": None if on_easy is None or on_difficult is None else (on_easy + on_difficult) / 2,
    }
