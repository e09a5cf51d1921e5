"""One measure compared across arms, and what that shows in one sentence."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

import numpy as np

from holdshort.analysis.statistics.anova import ALPHA
from holdshort.analysis.statistics.mixed import mixed_design
from holdshort.analysis.statistics.pairs import Pair, corrected, paired_t, welch_t
from holdshort.analysis.statistics.repeated import Described, describe, repeated_measures, unit_of
from holdshort_base.phrases import joined

Arms = Mapping[str, Mapping[str, float]]  # By arm, then by subject.
_NAMES = {
    False: ("Welch's t test", "one-way ANOVA"),
    True: ("paired t test", "repeated-measures ANOVA, Greenhouse-Geisser corrected"),
}
_MOST_NAMED = 3


class DescribedArm(Described):
    n: int
    values: dict[str, float]  # By subject.


class OverallTest(TypedDict):
    name: str
    f: float | None
    df: list[float] | None
    p: float | None
    partial_eta_squared: float | None
    reason: str | None


class Answer(TypedDict):
    paired: bool
    groups: list[DescribedArm]
    test: OverallTest
    pairs: list[Pair]
    effect: bool


def answer(arms: Arms, paired: bool, contrasts: Sequence[tuple[str, str]] = ()) -> Answer:
    """With the very tests of `stats`. Paired arms must all have the same subjects, and others none in common.

    Planned `contrasts` are the only pairs, and are corrected among themselves. They alone then decide `effect`.
    """
    arms = {name: own for name, own in arms.items() if own}
    test, pairs = _overall(arms, paired)
    if len(pairs) == 1 and (t := pairs[0]["t"]) is not None and (df := pairs[0]["df"]) is not None:
        test.update({"f": t**2, "df": [1, df], "p": pairs[0]["p"]})  # Two arms have one test, whose interval is shown.
    if contrasts:
        pairs = _planned(arms, paired, contrasts)
    deciding = [pair["p_holm"] for pair in pairs] if contrasts else [test["p"]]
    return {
        "paired": paired,
        "groups": [
            {**describe(name, np.array(list(own.values()), dtype=float)), "n": len(own), "values": dict(own)}
            for name, own in arms.items()
        ],
        "test": test,
        "pairs": pairs,
        "effect": any(p is not None and p < ALPHA for p in deciding),
    }


def _overall(arms: Arms, paired: bool) -> tuple[OverallTest, list[Pair]]:
    name = _NAMES[paired][len(arms) > 2]
    test = OverallTest(name=name, f=None, df=None, p=None, partial_eta_squared=None, reason=None)
    if len(arms) < 2:
        return {**test, "reason": "there is nothing to compare"}, []
    subjects, names, values = zip(*((who, arm, own[who]) for arm, own in arms.items() for who in own), strict=True)
    if paired:
        within = repeated_measures(subjects, names, values)
        test.update({"f": within["f"], "df": within["df_gg"], "p": within["p_gg"]})
        test.update({"partial_eta_squared": within["partial_eta_squared"], "reason": within["reasons"].get("f")})
        pairs = within["pairs"]
    else:
        mixed = mixed_design(subjects, ["all"] * len(values), values, dict(zip(subjects, names, strict=True)))
        between, pairs = mixed["between"], mixed["pairs"]
        test.update({"f": between["f"], "df": between["df"], "p": between["p"]})
        test.update({"partial_eta_squared": between["partial_eta_squared"], "reason": between["reason"]})
        for pair in pairs:
            del pair["effect"], pair["segment"]
    if all(len(own) == 1 for own in arms.values()):
        test["reason"] = f"there is only one subject{'' if paired else ' in each group'}"
    return test, pairs


def _planned(arms: Arms, paired: bool, contrasts: Sequence[tuple[str, str]]) -> list[Pair]:
    """A contrast whose arm is still empty stays one of the family."""
    unit = unit_of(np.array([value for own in arms.values() for value in own.values()], dtype=float))
    pairs: list[Pair] = []
    for a, b in contrasts:
        first, second = arms.get(a, {}), arms.get(b, {})
        if paired:
            differences = [first[who] - second[who] for who in first if who in second]
            pairs.append(paired_t((a, b), np.array(differences) / unit, unit))
        else:
            pairs.append(welch_t((a, b), np.array([*first.values()]) / unit, np.array([*second.values()]) / unit, unit))
    return corrected(pairs)


def verdict(result: Answer, measure: str, planned: bool = False) -> str:
    """A pair is named only if the overall test finds an effect too. Of `planned` contrasts, each is stated."""
    groups, test = result["groups"], result["test"]
    if not groups:
        return "There is no result yet: nobody has finished the games that it needs."
    if planned and result["pairs"]:
        known = [pair["p_holm"] for pair in result["pairs"] if pair["p_holm"] is not None]
        if len(known) == len(result["pairs"]) > 1 and not result["effect"]:
            least = said_p(min(known))
            return f"{measure}: no difference is shown in the {len(known)} planned contrasts (least {least})."
        holm = ", by Holm's method" * (len(known) > 1)
        return f"{measure}: {'; '.join(map(_contrast, result['pairs']))}{holm}."
    if test["p"] is None:
        means = joined(f"{group['name']} {group['mean']:.3g}" for group in groups)
        return f"{measure}: {means}. No test is possible: {test['reason']}."
    p = said_p(test["p"])
    if not result["effect"]:
        return f"{measure}: no difference is shown ({p}). The intervals say how large one could still be."
    above: dict[str, list[str]] = {}
    for pair in result["pairs"]:
        if pair["p_holm"] is not None and pair["p_holm"] < ALPHA:
            high, low = (pair["a"], pair["b"])[:: 1 if (pair["difference"] or 0) > 0 else -1]
            above.setdefault(high, []).append(low)
    alike: dict[tuple[str, ...], list[str]] = {}
    for high, lows in above.items():
        alike.setdefault(tuple(lows), []).append(high)
    found = [f"higher in “{_names(highs)}” than in “{_names(lows)}”" for lows, highs in alike.items()]
    if not found or len(found) > _MOST_NAMED:
        return f"{measure}: there is a difference ({p}){'' if found else ', but no pair shows it after correction'}."
    return f"{measure}: {'; '.join(found)} ({'overall ' * (len(groups) > 2)}{p})."


def _contrast(pair: Pair) -> str:
    a, b, p = f"“{pair['a']}”", f"“{pair['b']}”", pair["p_holm"]
    if p is None:
        return f"{a} and {b} cannot be compared yet"
    if p >= ALPHA:
        return f"no difference is shown between {a} and {b} ({said_p(p)})"
    return f"{'higher' if (pair['difference'] or 0) > 0 else 'lower'} in {a} than in {b} ({said_p(p)})"


def said_p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _names(names: list[str] | tuple[str, ...]) -> str:
    return "” and “".join(names)
