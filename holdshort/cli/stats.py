"""`holdshort stats`."""

from pathlib import Path
from typing import Annotated, Any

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
        options=TableOptions(encoding, decimal, sheet),
    )
    emit(result, as_json, _show)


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


def _show(result: dict[str, Any]) -> None:
    scope = "".join(f", {column} = {value}" for column, value in result["where"].items())
    left_out = ", ".join(entry["subject"] for entry in result["left_out"])
    print(f"{result['measure']}{scope}: n = {result['n']}" + (f" (left out: {left_out})" if left_out else ""))
    for name, own in result["averaged"].items():
        print(f"{name} is each subject's mean of {', '.join(own)}.")
    (_show_mixed if "between" in result else _show_repeated)(result)
    for pair in result["pairs"]:
        if pair["reason"]:
            print(f"No test of {_pair_name(pair)}: {pair['reason']}.")


def _show_repeated(result: dict[str, Any]) -> None:
    print_table(
        "Segments",
        ["segment", "mean", "SD", "SE"],
        ([row["name"], *(_number(row[key]) for key in ("mean", "sd", "se"))] for row in result["segments"]),
    )
    _show_anova(result)
    _show_pairs("Paired comparisons", result["pairs"], "cohen_dz")


def _show_mixed(result: dict[str, Any]) -> None:
    column, segments = result["between_column"], [row["name"] for row in result["segments"]]
    print_table(
        "Mean (SD)",
        [column, "n", *segments],
        (
            [group["name"], group["n"], *(f"{_number(s['mean'])} ({_number(s['sd'])})" for s in group["segments"])]
            for group in result["groups"]
        ),
    )
    titles = {"between": column, "within": "segment", "interaction": f"{column} x segment"}
    tests = {title: result[effect] for effect, title in titles.items() if effect == "between" or len(segments) > 1}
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
    for effect, title, size in (
        ("between", "Groups compared (Welch)", "hedges_g"),
        ("within", "Segments compared (paired)", "cohen_dz"),
        ("interaction", "Groups compared in each segment (Welch)", "hedges_g"),
    ):
        _show_pairs(title, [pair for pair in result["pairs"] if pair["effect"] == effect], size)


def _show_pairs(title: str, pairs: list[dict[str, Any]], size: str) -> None:
    if pairs:
        header = ["pair", "difference", "95% CI", "t", "df", "p (LSD)", "p (Holm)", size.split("_")[1]]
        print_table(title, header, ([*_pair_row(pair), _fixed(pair[size])] for pair in pairs))


def _show_anova(result: dict[str, Any]) -> None:
    reasons = result["reasons"]
    if result["f"] is None:
        print(f"\nNo ANOVA: {reasons['f']}.")
        return
    tests = [
        ("Sphericity assumed", "f", "df", "p", "observed_power"),
        ("Greenhouse-Geisser", "f", "df_gg", "p_gg", "observed_power_gg"),
        ("Multivariate", "multivariate_f", "multivariate_df", "multivariate_p", "multivariate_power"),
    ]
    print_table(
        "Repeated-measures ANOVA",
        ["test", "F", "df", "p", "observed power"],
        (
            [name, _fixed(result[f]), _df(result[df]), _p(result[p]), _fixed(result[power])]
            for name, f, df, p, power in tests
            if result[f] is not None
        ),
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


def _pair_row(pair: dict[str, Any]) -> list[object]:
    return [
        _pair_name(pair),
        _number(pair["difference"]),
        pair["ci95"] and " to ".join(map(_number, pair["ci95"])),
        _fixed(pair["t"]),
        _fixed(pair["df"]),
        _p(pair["p"]),
        _p(pair["p_holm"]),
    ]


def _pair_name(pair: dict[str, Any]) -> str:
    return f"{pair['a']} - {pair['b']}" + (f" in {pair['segment']}" if pair.get("segment") else "")


def _f_test(test: dict[str, Any]) -> str:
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
