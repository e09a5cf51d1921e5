"""One measure compared across arms, and what that shows in one sentence."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from holdshort.analysis.statistics.anova import ALPHA
from holdshort.analysis.statistics.mixed import mixed_design
from holdshort.analysis.statistics.repeated import describe, repeated_measures
from holdshort_base.phrases import joined

Arms = Mapping[str, Mapping[str, float]]  # By arm, then by subject.
_TEST = ("f", "df", "p", "partial_eta_squared", "reason")
_NAMES = {
    False: ("Welch's t test", "one-way ANOVA"),
    True: ("paired t test", "repeated-measures ANOVA, Greenhouse-Geisser corrected"),
}
_MOST_NAMED = 3


def answer(arms: Arms, paired: bool) -> dict[str, Any]:
    """With the very tests of `stats`. Paired arms must all have the same subjects, and others none in common."""
    arms = {name: own for name, own in arms.items() if own}
    test: dict[str, Any] = dict.fromkeys(_TEST) | {"reason": "there is nothing to compare"}
    pairs = []
    if len(arms) > 1:
        cells = [(who, name, value) for name, own in arms.items() for who, value in own.items()]
        subjects, names, values = zip(*cells, strict=True)
        if paired:
            result = repeated_measures(subjects, names, values)
            test = result | {"df": result["df_gg"], "p": result["p_gg"], "reason": result["reasons"].get("f")}
        else:
            result = mixed_design(subjects, ["all"] * len(cells), values, dict(zip(subjects, names, strict=True)))
            test = result["between"]
        pairs = [{k: v for k, v in pair.items() if k not in ("effect", "segment")} for pair in result["pairs"]]
    if all(len(own) == 1 for own in arms.values()) and len(arms) > 1:
        test = test | {"reason": f"there is only one subject{'' if paired else ' in each group'}"}
    if len(pairs) == 1 and pairs[0]["p"] is not None:  # Two arms have one test: the one whose interval is shown.
        test = test | {"f": pairs[0]["t"] ** 2, "df": [1, pairs[0]["df"]], "p": pairs[0]["p"]}
    return {
        "paired": paired,
        "groups": [
            describe(name, np.array(list(own.values()), dtype=float)) | {"n": len(own), "values": dict(own)}
            for name, own in arms.items()
        ],
        "test": {"name": _NAMES[paired][len(arms) > 2], **{key: test[key] for key in _TEST}},
        "pairs": pairs,
        "effect": test["p"] is not None and test["p"] < ALPHA,
    }


def verdict(result: Mapping[str, Any], measure: str) -> str:
    """A pair is named only if the overall test finds an effect too."""
    groups, test = result["groups"], result["test"]
    if not groups:
        return "There is no result yet: nobody has finished the games that it needs."
    if test["p"] is None:
        means = joined(f"{group['name']} {group['mean']:.3g}" for group in groups)
        return f"{measure}: {means}. No test is possible: {test['reason']}."
    p = "p < 0.001" if test["p"] < 0.001 else f"p = {test['p']:.3f}"
    if not result["effect"]:
        return f"{measure}: no difference is shown ({p}). The intervals say how large one could still be."
    above: dict[str, list[str]] = {}
    for pair in result["pairs"]:
        if pair["p_holm"] is not None and pair["p_holm"] < ALPHA:
            high, low = (pair["a"], pair["b"])[:: 1 if pair["difference"] > 0 else -1]
            above.setdefault(high, []).append(low)
    alike: dict[tuple[str, ...], list[str]] = {}
    for high, lows in above.items():
        alike.setdefault(tuple(lows), []).append(high)
    found = [f"higher in “{_names(highs)}” than in “{_names(lows)}”" for lows, highs in alike.items()]
    if not found or len(found) > _MOST_NAMED:
        return f"{measure}: there is a difference ({p}){'' if found else ', but no pair shows it after correction'}."
    return f"{measure}: {'; '.join(found)} ({'overall ' * (len(groups) > 2)}{p})."


def _names(names: list[str] | tuple[str, ...]) -> str:
    return "” and “".join(names)
