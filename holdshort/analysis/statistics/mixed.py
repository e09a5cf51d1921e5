"""Groups of subjects by segments: the mixed ANOVA, for groups of any sizes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NotRequired, TypedDict, cast

import numpy as np
from scipy import linalg, stats

from holdshort.analysis.statistics.anova import ROUNDING, Mauchly, greenhouse_geisser, mauchly
from holdshort.analysis.statistics.pairs import (
    FTest,
    Names,
    Pair,
    compare_groups,
    compare_pairs,
    corrected,
    welch_anova,
)
from holdshort.analysis.statistics.repeated import Described, DescribedCases, complete_cases, describe, described_cases
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

MAX_GROUPS = 30
EffectName = Literal["between", "within", "interaction"]
_EFFECT = ("f", "df", "p", "partial_eta_squared", "generalised_eta_squared")
_SPHERICITY = ("epsilon", "df_gg", "p_gg")


class CorrectedTest(FTest):
    df_gg: list[float]
    p_gg: float


class Effect(TypedDict):
    """What could not be computed is None, and `reason` says why."""

    f: float | None
    df: list[float] | None
    p: float | None
    partial_eta_squared: float | None
    generalised_eta_squared: float | None
    welch: NotRequired[FTest | None]  # Of `between`.
    epsilon: NotRequired[float | None]  # These three are of `within` and `interaction`.
    df_gg: NotRequired[list[float] | None]
    p_gg: NotRequired[float | None]
    type_iii: NotRequired[CorrectedTest | None]  # Of `within`.
    reason: str | None


class Effects(Mauchly):
    between: Effect
    within: Effect
    interaction: Effect


class DescribedGroup(Described):
    n: int
    subjects: list[str]
    segments: list[Described]


class MixedDesign(DescribedCases, Effects):
    groups: list[DescribedGroup]
    pairs: list[Pair]


def mixed_design(
    subjects: Iterable[str],
    segments: Iterable[str],
    values: Iterable[float | None],
    group_of: Mapping[str, str],
    *,
    order: Sequence[str] | None = None,
    contrasts: Sequence[Names] = (),
) -> MixedDesign:
    """As `repeated_measures`, with each subject in one group. The groups keep their order in `group_of`."""
    names = list(dict.fromkeys(group_of.values()))
    if len(names) > MAX_GROUPS:
        raise InputError(f"{len(names):,} groups are past the limit of {MAX_GROUPS}. Is this the right column?")
    cases = complete_cases(subjects, segments, values, order)
    member = np.array([group_of[subject] for subject in cases.subjects], dtype=str)
    groups = {name: cases.matrix[member == name] for name in names if name in member}
    result = described_cases(cases)
    result["warnings"] += [
        f"Group {name} is left out: nobody has every segment." for name in names if name not in groups
    ]
    described: list[DescribedGroup] = [
        {
            **describe(name, own.mean(axis=1), cases.unit),
            "n": len(own),
            "subjects": [subject for subject in cases.subjects if group_of[subject] == name],
            "segments": [describe(segment, own[:, at], cases.unit) for at, segment in enumerate(cases.segments)],
        }
        for name, own in groups.items()
    ]
    means = {name: own.mean(axis=1) for name, own in groups.items()}
    simple: list[Pair] = [
        {**pair, "segment": segment}
        for at, segment in enumerate(cases.segments if len(cases.segments) > 1 else ())
        for pair in compare_groups({name: own[:, at] for name, own in groups.items()}, cases.unit, contrasts)
    ]
    families = {
        "between": corrected(compare_groups(means, cases.unit, contrasts)),
        "within": compare_pairs(cases.matrix, cases.segments, cases.unit),
        "interaction": corrected(simple),
    }
    pairs: list[Pair] = [{"effect": name, "segment": None, **pair} for name, own in families.items() for pair in own]
    return {**result, "groups": described, **_effects(list(groups.values()), len(cases.segments)), "pairs": pairs}


def _effects(groups: Sequence[Floats], k: int) -> Effects:
    """The sums of squares weight each group by its size (type II)."""
    sizes, g = np.array([len(own) for own in groups]), len(groups)
    spare = int(sizes.sum()) - g
    repeated, reason = (*_EFFECT, *_SPHERICITY), "no group has two subjects" if spare < 1 else None
    keys = {"between": (*_EFFECT, "welch"), "within": (*repeated, "type_iii"), "interaction": repeated}
    untested = {effect: dict.fromkeys(own) | {"reason": reason} for effect, own in keys.items()}
    result = cast(Effects, dict.fromkeys(Mauchly.__annotations__) | untested)
    if reason:
        return result
    cells = np.array([own.mean(axis=0) for own in groups])
    residuals = np.concatenate([own - cell for own, cell in zip(groups, cells, strict=True)])
    overall, floor = sizes @ cells / sizes.sum(), ROUNDING**2 * residuals.size

    def test(effect: EffectName, ss: float, error_ss: float, df: list[float]) -> FTest | None:
        lacking = "groups" if g < 2 and effect != "within" else "segments" if df[0] < 1 else ""
        if lacking or error_ss <= floor:
            why = f"a comparison needs at least two {lacking}" if lacking else "there is no error variance"
            result[effect]["reason"] = why
            return None
        found = _f_test(ss, error_ss, df)
        result[effect].update({"f": found["f"], "df": df, "p": found["p"]})
        result[effect]["partial_eta_squared"] = ss / (ss + error_ss)
        result[effect]["generalised_eta_squared"] = ss / (ss + float(np.sum(residuals**2)))
        return found

    between_ss = float(k * sizes @ (cells.mean(axis=1) - overall.mean()) ** 2)
    if test("between", between_ss, float(k * np.sum(residuals.mean(axis=1) ** 2)), [g - 1, spare]):
        result["between"]["welch"] = welch_anova([own.mean(axis=1) for own in groups])
    contrasts = linalg.helmert(k).T
    singular = np.linalg.svd(residuals @ contrasts, compute_uv=False) if k > 1 else np.zeros(0)
    error_ss, error_df = float(np.sum(singular**2)), (k - 1) * spare
    sums: dict[EffectName, tuple[float, int]] = {
        "within": (float(sizes.sum() * np.sum((overall @ contrasts) ** 2)), k - 1),
        "interaction": (float(sizes @ np.sum(((cells - overall) @ contrasts) ** 2, axis=1)), (k - 1) * (g - 1)),
    }
    for effect, (ss, df) in sums.items():
        if found := test(effect, ss, error_ss, [df, error_df]):
            adjusted = _corrected(found, epsilon := greenhouse_geisser(singular**2, k))
            result[effect].update({"epsilon": epsilon, "df_gg": adjusted["df_gg"], "p_gg": adjusted["p_gg"]})
            if effect == "within":
                equal_ss = float(np.sum((cells.mean(axis=0) @ contrasts) ** 2) * g**2 / np.sum(1 / sizes))
                result[effect]["type_iii"] = _corrected(_f_test(equal_ss, error_ss, [df, error_df]), epsilon)
    if 2 < k <= spare + 1 and np.all(singular > math.sqrt(floor)):
        result = {**result, **mauchly(spare, singular**2)}
    return result


def _f_test(ss: float, error_ss: float, df: list[float]) -> FTest:
    f = (ss / df[0]) / (error_ss / df[1])
    return {"f": f, "df": df, "p": float(stats.f.sf(f, *df))}


def _corrected(test: FTest, epsilon: float) -> CorrectedTest:
    df = [epsilon * value for value in test["df"]]
    return {**test, "df_gg": df, "p_gg": float(stats.f.sf(test["f"], *df))}
