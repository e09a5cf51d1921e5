"""The number of subjects that a study needs."""

import math
from pathlib import Path
from typing import Literal, TypedDict

from holdshort.analysis.cohorts.recordings import SIMULATED_NOTE
from holdshort.analysis.results.sample_size import Layout, Pilot, layout_of, pilot_of
from holdshort.analysis.statistics.anova import ALPHA
from holdshort.analysis.statistics.power import MOST_PER_GROUP, per_group_for, power_of
from holdshort.files.arguments import PathLike, Paths
from holdshort_base.errors import InputError
from levels import files


class PowerResult(TypedDict):
    design: Literal["between", "within"]
    effect: float
    correlation: float | None
    groups: int
    contrasts: int
    alpha: float
    power: float
    per_group: int
    total: int
    subjects: int | None
    power_at_subjects: float | None
    warnings: list[str]


def power(
    protocol: PathLike,
    *,
    effect: float | None = None,
    power: float = 0.8,
    correlation: float | None = None,
    subjects: int | None = None,
    pilot: Paths | None = None,
    difference: float | None = None,
) -> PowerResult:
    """The subjects that a two-sided t test of each contrast needs, once it is corrected for the others.

    Args:
        protocol: A protocol file, or the name of one in the current folder or of a shipped one. Or a folder of
            recordings, which is then the pilot too.
        effect: Cohen's d: the difference to be found, in standard deviations between subjects.
        power: The wanted chance of finding it.
        correlation: Within subjects, that between a subject's two values. Default: the pilot's, or 0.5, at which d
            is also d_z.
        subjects: A total whose power is wanted too. Default: the `subjects` of the analysis plan.
        pilot: Recordings to take the effect from, in place of `effect`.
        difference: With a pilot, the least difference worth finding, in the outcome's unit. Default: the pilot's own.

    Returns:
        per_group, total: The subjects who must finish, in each condition and in all.
        design, groups: `between` and the number of conditions, or `within` and 1.
        effect, correlation, power: What was assumed. `correlation` is None between subjects.
        contrasts, alpha: How many comparisons are made, and the level of each by Bonferroni's correction.
        subjects, power_at_subjects: The planned or given total and its power, or None.
        warnings: What speaks against the figures, or would lower them.
    """
    if not 0.5 <= power < 1:
        raise InputError(f"--power must be from 0.5 to below 1, such as 0.8; {power:g} is not.")
    if correlation is not None and not -1 < correlation < 1:
        raise InputError(f"--correlation must lie between -1 and 1; {correlation:g} does not.")
    tried: Pilot | None
    if Path(protocol).is_dir() and not Path(f"{protocol}.toml").is_file():
        tried = pilot_of(pilot or protocol, difference=difference)
        layout = tried.layout
    else:
        layout = layout_of(files.find("protocol", str(protocol), Path()))
        tried = pilot_of(pilot, layout.plan, difference) if pilot else None
    if difference is not None and (effect is not None or not tried):
        raise InputError("--difference takes its standard deviation from --pilot, and stands in place of --effect.")
    said = list(tried.warnings) if tried else []
    if effect is None and tried:
        effect = (tried.difference if difference is None else difference) / tried.sd
        said += _of_the_pilot(tried, difference is None)
    if effect is None:
        raise InputError("Give the effect to be found as Cohen's d, such as --effect 0.8, or give --pilot FOLDER.")
    if not math.isfinite(effect) or effect == 0:
        raise InputError(f"The effect must be a Cohen's d other than 0, such as --effect 0.8; {effect:g} is not.")
    if correlation is None:
        correlation = 0.5 if tried is None or tried.correlation is None else tried.correlation
    result = _sized(layout, abs(effect), power, correlation if layout.paired else None, subjects)
    result["warnings"][:0] = said
    return result


def _of_the_pilot(pilot: Pilot, own_difference: bool) -> list[str]:
    said = [
        f"In the pilot, {' and '.join(pilot.contrast)} differ in {pilot.measure} by {pilot.difference:.3g}, with a "
        f"standard deviation of {pilot.sd:.3g}, over {pilot.subjects} subjects."
    ]
    if own_difference:
        said.append("A pilot's difference is very uncertain. Better give the least that matters, with --difference.")
    return [*[SIMULATED_NOTE] * pilot.simulated, *said]


def _sized(layout: Layout, effect: float, power: float, correlation: float | None, subjects: int | None) -> PowerResult:
    plan, alpha = layout.plan, ALPHA / layout.contrasts
    subjects = plan.subjects if plan and subjects is None else subjects
    if subjects is not None and subjects < 2 * layout.groups:
        raise InputError(f"A test needs at least {2 * layout.groups} subjects in this design; {subjects} are too few.")
    tested = effect if correlation is None else effect / math.sqrt(2 * (1 - correlation))
    per_group = per_group_for(tested, power, layout.paired, alpha)
    if per_group is None:
        raise InputError(f"An effect of {effect:g} would need more than {MOST_PER_GROUP:,} subjects a group.")
    warnings = []
    if layout.factorial:
        warnings.append(
            "This is for a difference between two of the four games. A main effect of that size needs about half as "
            "many subjects, and an interaction about twice as many."
        )
    if layout.contrasts > 1 and not (plan and plan.contrasts):
        fewer = (per_group_for(tested, power, layout.paired, ALPHA) or 0) * layout.groups
        warnings.append(
            f"The protocol plans no contrasts, so all {layout.contrasts} pairs are compared and corrected for. "
            f"With one contrast in the analysis plan, {fewer} subjects would do."
        )
    if subjects is not None and subjects < per_group * layout.groups:
        warnings.append(f"{subjects} subjects are fewer than the {per_group * layout.groups} that this effect needs.")
    return {
        "design": "within" if layout.paired else "between",
        "effect": effect,
        "correlation": correlation,
        "groups": layout.groups,
        "contrasts": layout.contrasts,
        "alpha": alpha,
        "power": power,
        "per_group": per_group,
        "total": per_group * layout.groups,
        "subjects": subjects,
        "power_at_subjects": subjects and power_of(tested, subjects / layout.groups, layout.paired, alpha),
        "warnings": warnings,
    }
