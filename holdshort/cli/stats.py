"""`holdshort stats`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from holdshort.cli.options import (
    AsJson,
    Decimal,
    Encoding,
    Sheet,
)
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions
from holdshort_base.errors import InputError

if TYPE_CHECKING:
    from holdshort.analysis.statistics.mixed import Effect
    from holdshort.analysis.statistics.pairs import FTest, Pair
    from holdshort.commands.stats import MixedStats, WithinStats


def stats(
    table: Annotated[Path, typer.Argument(help="CSV or xlsx with the columns subject, segment and the measure.")],
    measure: Annotated[str, typer.Option(metavar="COLUMN", help="The column to analyse.")],
    segments: Annotated[
        list[str] | None, typer.Option(metavar="A,B,...", help="The segments to compare, in order. Default: all.")
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Use only these rows. May be repeated.")
    ] = None,
    between: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column of the subjects' groups, for a mixed ANOVA.")
    ] = None,
    contrast: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Test and correct for this pair alone. May be repeated.")
    ] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    as_json: AsJson = False,
) -> None:
    """Compare a measure across segments and groups: repeated-measures or mixed ANOVA, and pairs."""
    from holdshort.commands.stats import stats as analyse

    result = analyse(
        table,
        measure,
        segments=[name for names in segments or () for name in names.split(",") if name.strip()],
        where=_conditions(where or []),
        between=between,
        contrasts=[_pair(given) for given in contrast or ()],
        options=TableOptions(encoding, decimal, sheet),
    )
    emit(result, as_json, _show)


def _pair(given: str) -> tuple[str, str]:
    names = [name.strip() for name in given.split(",")]
    if len(names) != 2 or not all(names):
        raise InputError(f"--contrast needs two names, such as adaptive,none, not {given!r}.")
    return names[0], names[1]


def _conditions(given: list[str]) -> dict[str, str]:
    conditions = {}
    for condition in given:
        column, equals, value = (part.strip() for part in condition.partition("="))
        if not column or not equals:
            raise InputError(f"--where needs COLUMN=VALUE, such as cohort=1, not {condition!r}.")
        if column in conditions:
            raise InputError(f"--where names {column!r} twice. Give one value a column.")
        conditions[column] = value
    return conditions


def _show(result: "WithinStats | MixedStats") -> None:
    scope = "".join(f", {column} = {value}" for column, value in result["where"].items())
    left_out = ", ".join(entry["subject"] for entry in result["left_out"])
    print(f"{result['measure']}{scope}: n = {result['n']}" + (f" (left out: {left_out})" if left_out else ""))
    for name, own in result["averaged"].items():
        print(f"{name} is each subject's mean of {', '.join(own)}.")
    if "between" in result:
        _show_mixed(result)
    else:
        _show_repeated(result)
    for pair in result["pairs"]:
        if pair["reason"]:
            print(f"No test of {_pair_name(pair)}: {pair['reason']}.")


def _show_repeated(result: "WithinStats") -> None:
    print_table(
        "Segments",
        ["segment", "mean", "SD", "SE"],
        ([row["name"], *map(_number, (row["mean"], row["sd"], row["se"]))] for row in result["segments"]),
    )
    _show_anova(result)
    _show_pairs("Paired comparisons", result["pairs"])


def _show_mixed(result: "MixedStats") -> None:
    column, segments = result["between_column"], [row["name"] for row in result["segments"]]
    print_table(
        "Mean (SD)",
        [column, "n", *segments],
        (
            [group["name"], group["n"], *(f"{_number(s['mean'])} ({_number(s['sd'])})" for s in group["segments"])]
            for group in result["groups"]
        ),
    )
    tests: dict[str, Effect] = {column: result["between"]}
    if len(segments) > 1:
        tests |= {"segment": result["within"], f"{column} x segment": result["interaction"]}
    print_table(
        "Mixed ANOVA" if len(segments) > 1 else "One-way ANOVA",
        ["effect", "F", "df", "p", "p (Greenhouse-Geisser)", "partial eta squared", "generalised"],
        (
            [
                title, _fixed(test["f"]), _df(test["df"]), _p(test["p"]), _p(test.get("p_gg")),
                _fixed(test["partial_eta_squared"]), _fixed(test["generalised_eta_squared"]),
            ]
            for title, test in tests.items()
        ),
    )  # fmt: skip
    for title, test in tests.items():
        if test["reason"]:
            print(f"No test of {title}: {test['reason']}.")
    if welch := result["between"]["welch"]:
        print(f"Not assuming equal variances (Welch), {column} has {_f_test(welch)}.")
    if (equal := result["within"]["type_iii"]) and len({group["n"] for group in result["groups"]}) > 1:
        print(f"With the groups weighted equally (type III), segment has {_f_test(equal)}.")
    for effect, title in (
        ("between", "Groups compared (Welch)"),
        ("within", "Segments compared (paired)"),
        ("interaction", "Groups compared in each segment (Welch)"),
    ):
        _show_pairs(title, [pair for pair in result["pairs"] if pair["effect"] == effect])


def _show_pairs(title: str, pairs: "list[Pair]") -> None:
    if pairs:
        header = [
            "pair",
            "difference",
            "95% CI",
            "t",
            "df",
            "p (LSD)",
            "p (Holm)",
            "dz" if "cohen_dz" in pairs[0] else "g",
        ]
        print_table(title, header, map(_pair_row, pairs))


def _show_anova(result: "WithinStats") -> None:
    reasons = result["reasons"]
    if result["f"] is None:
        print(f"\nNo ANOVA: {reasons['f']}.")
        return
    tests = [
        ("Sphericity assumed", result["f"], result["df"], result["p"], result["observed_power"]),
        ("Greenhouse-Geisser", result["f"], result["df_gg"], result["p_gg"], result["observed_power_gg"]),
        (
            "Multivariate", result["multivariate_f"], result["multivariate_df"], result["multivariate_p"],
            result["multivariate_power"],
        ),
    ]  # fmt: skip
    print_table(
        "Repeated-measures ANOVA",
        ["test", "F", "df", "p", "observed power"],
        ([name, _fixed(f), _df(df), _p(p), _fixed(power)] for name, f, df, p, power in tests if f is not None),
    )
    if result["multivariate_f"] is None:
        print(f"No multivariate test: {reasons['multivariate_f']}.")
    if result["mauchly_w"] is None:
        print(f"No Mauchly's test: {reasons['mauchly_w']}.")
    else:
        print(
            f"Mauchly's test: W {_fixed(result['mauchly_w'])}, "
            f"chi-square({result['mauchly_df']}) {_fixed(result['mauchly_chi2'])}, "
            f"p {_p(result['mauchly_p'])}."
        )
    print(f"Greenhouse-Geisser epsilon {_fixed(result['epsilon'])}.")
    print(
        f"Eta squared: partial {_fixed(result['partial_eta_squared'])}, "
        f"generalised {_fixed(result['generalised_eta_squared'])}."
    )
    print("Observed power is as SPSS defines it, at alpha 0.05. It follows from p and adds no evidence.")


def _pair_row(pair: "Pair") -> list[object]:
    return [
        _pair_name(pair),
        _number(pair["difference"]),
        pair["ci95"] and " to ".join(map(_number, pair["ci95"])),
        _fixed(pair["t"]),
        _fixed(pair["df"]),
        _p(pair["p"]),
        _p(pair["p_holm"]),
        _fixed(pair.get("cohen_dz", pair.get("hedges_g"))),
    ]


def _pair_name(pair: "Pair") -> str:
    return f"{pair['a']} - {pair['b']}" + (f" in {pair['segment']}" if pair.get("segment") else "")


def _f_test(test: "FTest") -> str:
    return f"F({_df(test['df'])}) {_fixed(test['f'])}, p {_p(test['p'])}"


def _df(values: list[float] | None) -> str:
    return ", ".join(map(_fixed, values)) if values else "-"


def _fixed(value: float | None) -> str:
    if value is None:
        return "-"
    return str(value) if isinstance(value, int) else f"{value:.3f}"


def _number(value: float | None) -> str:
    """A measure can be of any size: energies reach 1e8."""
    return f"{value:.4g}" if value and not 0.1 <= abs(value) < 1e6 else _fixed(value)


def _p(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else _fixed(value)
