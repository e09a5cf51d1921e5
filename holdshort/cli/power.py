"""`holdshort power`."""

from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.options import AsJson, Protocol, option
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.power import PowerResult


def power(
    protocol: Protocol,
    effect: Annotated[float | None, option("D", "The difference to be found, as Cohen's d.")] = None,
    power: Annotated[float, option("SHARE", "The wanted chance of finding it.")] = 0.8,
    correlation: Annotated[
        float | None, option("R", "Of a subject's two values. Default: the pilot's, or 0.5.")
    ] = None,
    subjects: Annotated[int | None, option("N", "Also give the power of this total. Default: the plan's.")] = None,
    pilot: Annotated[str | None, option("FOLDER", "Recordings to take the effect from.")] = None,
    difference: Annotated[float | None, option("X", "With a pilot: the least difference worth finding.")] = None,
    as_json: AsJson = False,
) -> None:
    """Work out how many subjects a protocol needs."""
    result = holdshort.power(
        protocol,
        effect=effect,
        power=power,
        correlation=correlation,
        subjects=subjects,
        pilot=pilot,
        difference=difference,
    )
    emit(result, as_json, _show)


def _show(result: "PowerResult") -> None:
    if result["design"] == "between":
        print(
            f"{result['total']} subjects must finish, {result['per_group']} in each of {result['groups']} conditions."
        )
    else:
        print(f"{result['total']} subjects must finish. Each is compared with themselves.")
    related = "" if result["correlation"] is None else f" and a correlation of {result['correlation']:.2g}"
    shared = f", which is 0.05 shared among {result['contrasts']} contrasts" * (result["contrasts"] > 1)
    print(
        f"That gives a power of {result['power']:g} for d = {result['effect']:.3g}{related}, "
        f"in a two-sided t test at alpha {result['alpha']:.2g}{shared}."
    )
    if result["power_at_subjects"] is not None:
        print(f"With {result['subjects']} subjects, the power is {result['power_at_subjects']:.2f}.")
