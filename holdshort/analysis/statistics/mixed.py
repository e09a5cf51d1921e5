"""Groups of subjects by segments: the mixed ANOVA, for groups of any sizes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import linalg, stats

from holdshort.analysis.statistics.anova import MAUCHLY, ROUNDING, greenhouse_geisser, mauchly
from holdshort.analysis.statistics.pairs import compare_groups, compare_pairs, corrected, welch_anova
from holdshort.analysis.statistics.repeated import complete_cases, describe, described_cases
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

MAX_GROUPS = 30
EFFECT = ("f", "df", "p", "partial_eta_squared", "generalised_eta_squared")
_SPHERICITY = ("epsilon", "df_gg", "p_gg")


def mixed_design(
    subjects: Iterable[str],
    segments: Iterable[str],
    values: Iterable[float | None],
    group_of: Mapping[str, str],
    *,
    order: Sequence[str] | None = None,
) -> dict[str, Any]:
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
    result["groups"] = [
        describe(name, own.mean(axis=1), cases.unit)
        | {"n": len(own), "subjects": [subject for subject in cases.subjects if group_of[subject] == name]}
        | {"segments": [describe(segment, own[:, at], cases.unit) for at, segment in enumerate(cases.segments)]}
        for name, own in groups.items()
    ]
    means = {name: own.mean(axis=1) for name, own in groups.items()}
    simple = [
        pair | {"segment": segment}
        for at, segment in enumerate(cases.segments if len(cases.segments) > 1 else ())
        for pair in compare_groups({name: own[:, at] for name, own in groups.items()}, cases.unit)
    ]
    families = {
        "between": corrected(compare_groups(means, cases.unit)),
        "within": compare_pairs(cases.matrix, cases.segments, cases.unit),
        "interaction": corrected(simple),
    }
    pairs = [{"effect": effect, "segment": None, **pair} for effect, own in families.items() for pair in own]
    return result | _effects(list(groups.values()), len(cases.segments)) | {"pairs": pairs}


def _effects(groups: Sequence[Floats], k: int) -> dict[str, Any]:
    """The sums of squares weight each group by its size (type II)."""
    sizes, g = np.array([len(own) for own in groups]), len(groups)
    result: dict[str, Any] = dict.fromkeys(MAUCHLY)
    repeated = (*EFFECT, *_SPHERICITY)
    keys = {"between": (*EFFECT, "welch"), "within": (*repeated, "type_iii"), "interaction": repeated}
    result |= {effect: dict.fromkeys(own) | {"reason": None} for effect, own in keys.items()}
    if (spare := int(sizes.sum()) - g) < 1:
        return result | {effect: result[effect] | {"reason": "no group has two subjects"} for effect in keys}
    cells = np.array([own.mean(axis=0) for own in groups])
    residuals = np.concatenate([own - cell for own, cell in zip(groups, cells, strict=True)])
    overall, floor = sizes @ cells / sizes.sum(), ROUNDING**2 * residuals.size

    def test(effect: str, ss: float, error_ss: float, df: list[int]) -> bool:
        lacking = "groups" if g < 2 and effect != "within" else "segments" if df[0] < 1 else ""
        if lacking or error_ss <= floor:
            why = f"a comparison needs at least two {lacking}" if lacking else "there is no error variance"
            result[effect]["reason"] = why
            return False
        result[effect] |= _f_test(ss, error_ss, df) | {
            "partial_eta_squared": ss / (ss + error_ss),
            "generalised_eta_squared": ss / (ss + float(np.sum(residuals**2))),
        }
        return True

    between_ss = float(k * sizes @ (cells.mean(axis=1) - overall.mean()) ** 2)
    if test("between", between_ss, float(k * np.sum(residuals.mean(axis=1) ** 2)), [g - 1, spare]):
        result["between"]["welch"] = welch_anova([own.mean(axis=1) for own in groups])
    contrasts = linalg.helmert(k).T
    singular = np.linalg.svd(residuals @ contrasts, compute_uv=False) if k > 1 else np.zeros(0)
    error_ss, error_df = float(np.sum(singular**2)), (k - 1) * spare
    for effect, ss, df in (
        ("within", sizes.sum() * np.sum((overall @ contrasts) ** 2), k - 1),
        ("interaction", sizes @ np.sum(((cells - overall) @ contrasts) ** 2, axis=1), (k - 1) * (g - 1)),
    ):
        if test(effect, float(ss), error_ss, [df, error_df]):
            epsilon = greenhouse_geisser(singular**2, k)
            result[effect] |= {"epsilon": epsilon, **_corrected(result[effect], epsilon)}
    if result["within"]["f"] is not None:
        ss = float(np.sum((cells.mean(axis=0) @ contrasts) ** 2) * g**2 / np.sum(1 / sizes))
        equal = _f_test(ss, error_ss, [k - 1, error_df])
        result["within"]["type_iii"] = equal | _corrected(equal, result["within"]["epsilon"])
    if 2 < k <= spare + 1 and np.all(singular > math.sqrt(floor)):
        result |= mauchly(spare, singular**2)
    return result


def _f_test(ss: float, error_ss: float, df: list[int]) -> dict[str, Any]:
    f = (ss / df[0]) / (error_ss / df[1])
    return {"f": f, "df": df, "p": float(stats.f.sf(f, *df))}


def _corrected(test: dict[str, Any], epsilon: float) -> dict[str, Any]:
    df = [epsilon * value for value in test["df"]]
    return {"df_gg": df, "p_gg": float(stats.f.sf(test["f"], *df))}
