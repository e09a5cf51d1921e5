"""The section on physiology and the Combined Metric Score."""

from collections.abc import Sequence

from adaptation.physiology.cms import PUBLISHED_WEIGHTS, cms, consistency_rates
from holdshort.analysis.dictionary import describe_column
from holdshort.analysis.results.groups import Group
from holdshort.analysis.rows.recording import Row
from holdshort.reporting.measures import Measure, measure_parts
from holdshort.reporting.page import Part, Section, Table, Text
from holdshort.reporting.wording import fixed
from holdshort_base.phrases import joined

CORE = (*PUBLISHED_WEIGHTS, "cms", "pnn50_stft_pct")
_WIDER_DRAWN = ("sdnn_ms", "hf_ms2", "lf_hf", "scl_abs_slope_us_s", "scr_per_min", "scr_amplitude_us")


def physiology_sections(group: Group, order: Sequence[str], own_weights: bool, wider: bool) -> list[Section]:
    if not any(reading.sensors for reading in group.readings):
        return [Section("Physiology", [Text("No sensor was recorded, so there is no physiology and no CMS.")])]
    weights = _weigh(group, own_weights)
    rows = group.rows("physiology")
    measures = [Measure(name, group.values(rows, name), name != "pnn50_stft_pct") for name in CORE]
    parts = measure_parts(group, "Physiology", measures, order, bodily=True)
    if "cms" in group.results.get("statistics", {}):
        parts += weights
    elif parts:
        why = joined(row["reasons"]["cms"] for row in rows if "cms" in row["reasons"])
        parts.append(Text(f"There is no CMS: {why}.", caution=True))
    parts = parts or [Text("The signals gave no measure in any finished segment.", caution=True)]
    sections = [Section("Physiology", parts + _remarks(rows, CORE))]
    if wider:
        names = [n for n in dict.fromkeys(n for row in rows for n in row) if n not in CORE and describe_column(n).title]
        measures = [Measure(name, group.values(rows, name), name in _WIDER_DRAWN) for name in names]
        text = (
            "These measures are exploratory. Among so many, some differ by chance; and a band of the "
            "spectrum is unsteady in a segment shorter than it needs (HF 60 s, LF 120 s, VLF 300 s)."
        )
        parts = measure_parts(group, "Wider physiological measures", measures, order, bodily=True)
        sections.append(Section("Wider physiology", [Text(text, caution=True), *parts]))
    return sections


def _weigh(group: Group, own_weights: bool) -> list[Part]:
    """Settle the weights. With the cohort's own, each row's CMS is taken again."""
    cohort = {
        reading.subject: [row | {"name": row["segment"]} for row in reading.tables["physiology"]]
        for reading in group.readings
        if len(reading.tables["physiology"]) == len(group.segment_of)
    }
    hard = [name for name, segment in group.segment_of.items() if group.label(segment) == "difficult"]
    rates = consistency_rates(cohort, hard)
    weights = rates.weights if own_weights and len(cohort) > 1 else None
    parts: list[Part] = []
    if weights:
        for reading in group.readings:
            if (rows := reading.tables["physiology"]) and rows[0]["cms"] is not None:
                for row, score in zip(rows, cms(rows, weights), strict=True):
                    row["cms"] = score
        text = (
            "CMS is weighted by this cohort's own consistency rates. They favour whatever differed in the "
            "difficult game, so tests of CMS on the same cohort are optimistic."
        )
        parts.append(Text(text, caution=True))
    elif own_weights:
        text = "The cohort's own CMS weights need a difficult game, and two subjects with both signals."
        group.warnings.append(f"{text} The published weights are used.")
    source = "cohort" if weights else "published"
    group.results["cms"] = {"source": source, "weights": weights or PUBLISHED_WEIGHTS, "rates": rates.rates}
    if len(cohort) > 1 and hard:
        table = [
            [
                describe_column(name).title,
                fixed(weight),
                fixed(rates.rates[name]),
                len(cohort) - len(rates.left_out[name]),
            ]
            for name, weight in PUBLISHED_WEIGHTS.items()
        ]
        parts.append(
            Table(
                f"The weights of CMS. This report uses {'the cohort’s own' if weights else 'the published ones'}.",
                ["Measure", "Published", "This cohort", "n"],
                table,
                "A weight is the share of subjects whose measure was most extreme, in the expected "
                "direction, in a difficult game. A low CMS means a high workload.",
            )
        )
    return parts


def _remarks(rows: Sequence[Row], names: Sequence[str]) -> list[Part]:
    found: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        why: dict[str, list[str]] = {}
        for name in (name for name in names if name in row["reasons"]):
            why.setdefault(row["reasons"][name], []).append(describe_column(name).title)
        for remark in (*(f"no {joined(titles)}: {reason}" for reason, titles in why.items()), *row["flags"]):
            found.setdefault((remark, row["subject"]), []).append(row["segment"])
    who: dict[str, list[str]] = {}
    for (remark, subject), segments in found.items():
        who.setdefault(remark, []).append(f"{subject} ({', '.join(segments)})")
    table = Table(
        "Measures that were withheld, and cautions about those given.",
        ["Remark", "Subjects and segments"],
        [[remark, "; ".join(places)] for remark, places in who.items()],
        words=(0, 1),
    )
    return [Section(f"Remarks on the signals ({len(who)})", [table], folded=True)] if who else []
