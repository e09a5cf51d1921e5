"""The section on physiology and the Combined Metric Score."""

from adaptation.physiology.cms import PUBLISHED_WEIGHTS
from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.page import Part, Section, Table, Text, folded, stacked
from holdshort.reporting.sections.segments import measure_parts
from holdshort.reporting.wording import fixed
from holdshort_base.phrases import joined

_WIDER_DRAWN = ("sdnn_ms", "hf_ms2", "lf_hf", "scl_abs_slope_us_s", "scr_per_min", "scr_amplitude_us")


def physiology_sections(study: StudyResults) -> list[Section]:
    if not (groups := [group for group in study.groups if "cms" in group.results]):
        return [Section("Physiology", [Text("No sensor was recorded, so there is no physiology and no CMS.")])]
    parts = measure_parts(study, "physiology", lambda name: name in (*PUBLISHED_WEIGHTS, "cms"))
    if scored := [group for group in groups if "cms" in group.results["statistics"]]:
        parts += _weights(study, scored)
    elif parts:
        rows = [row for group in groups for reading in group.readings for row in reading.physiology]
        why = joined(row["reasons"]["cms"] for row in rows if "cms" in row["reasons"])
        parts.append(Text(f"There is no CMS: {why}.", caution=True))
    parts = parts or [Text("The signals gave no measure in any finished segment.", caution=True)]
    sections = [Section("Physiology", parts + _remarks(groups))]
    if wider := measure_parts(study, "wider", lambda name: name in _WIDER_DRAWN):
        text = (
            "These measures are exploratory. Among so many, some differ by chance; and a band of the "
            "spectrum is unsteady in a segment shorter than it needs (HF 60 s, LF 120 s, VLF 300 s)."
        )
        sections.append(Section("Wider physiology", [Text(text, caution=True), *wider]))
    return sections


def _weights(study: StudyResults, groups: list[Group]) -> list[Part]:
    parts: list[Part] = []
    if own := any(group.results["cms"]["source"] == "cohort" for group in groups):
        text = (
            "CMS is weighted by each group's own consistency rates. They favour whatever differed in the "
            "difficult game, so tests of CMS on the same subjects are optimistic."
        )
        parts.append(Text(text, caution=True))
    rows = {
        group.label: [
            [
                describe_measure(name).title,
                fixed(PUBLISHED_WEIGHTS[name]),
                fixed(group.results["cms"]["rates"][name]),
                n,
            ]
            for name, n in group.weighed.items()
        ]
        for group in study.groups
    }
    return parts + stacked(
        f"The weights of CMS. This report uses {'the cohort’s own' if own else 'the published ones'}.",
        ["Measure", "Published", "This cohort", "n"],
        rows,
        "A weight is the share of subjects whose measure was most extreme, in the expected "
        "direction, in a difficult game. A low CMS means a high workload.",
    )


def _remarks(groups: list[Group]) -> list[Part]:
    found: dict[tuple[str, str], list[str]] = {}
    for row in (row for group in groups for reading in group.readings for row in reading.physiology):
        why: dict[str, list[str]] = {}
        for name, reason in row["reasons"].items():
            if (measure := describe_measure(name)).topic == "physiology":
                why.setdefault(reason, []).append(measure.title)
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
    return folded(f"Remarks on the signals ({len(who)})", [table]) if who else []
