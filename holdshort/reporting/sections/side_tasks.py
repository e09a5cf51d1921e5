"""The sections on probes, on reliance, and on crossed factors."""

from collections.abc import Collection

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import CALLED
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.page import Part, Section, stacked
from holdshort.reporting.sections.segments import measure_parts
from holdshort.reporting.wording import fixed, heading, places_for, ranged, scaled, sentence_p

LEADING = (*CALLED.values(), "workload_in_play")  # What the first screen has room for.


def side_task_sections(study: StudyResults) -> list[Section]:
    sections = {
        "Crossed factors": factor_parts(study.groups),
        "Probes": measure_parts(study, "probes"),
        "Reliance, requests and play after help": _reliance(study.groups),
    }
    return [Section(title, parts) for title, parts in sections.items() if parts]


def _reliance(groups: Collection[Group]) -> list[Part]:
    rows = {
        group.label: [
            [heading(name), own["n"], ranged(own["mean"], own["ci95"] or (), 1), describe_measure(name).meaning]
            for name, own in group.results.get("reliance", {}).items()
            if own["n"]
        ]
        for group in groups
    }
    caption = "Means over subjects, with 95% confidence intervals."
    return stacked(caption, ["Measure", "n", "Mean", "Meaning"], rows, words=(0, 3))


def factor_parts(groups: Collection[Group], only: Collection[str] = ()) -> list[Part]:
    """With `only`, those measures' effects without their means."""
    alike: dict[tuple[str, ...], dict[str, list[list[object]]]] = {}
    for group in groups:
        if not (found := group.results.get("factorial")):
            continue
        header = ("Measure", *([] if only else ["n", *found["cells"]]), *found["effects"])
        rows = alike.setdefault(header, {}).setdefault(group.label, [])
        for name, own in found["measures"].items():
            if only and name not in only:
                continue
            places = places_for(means := [scaled(name, mean) for mean in own["means"]])
            rows.append([heading(name), *([] if only else [own["n"], *(fixed(mean, places) for mean in means)])])
            for pair in own["effects"]:
                cell = ranged(scaled(name, pair["difference"]), [scaled(name, x) for x in pair["ci95"] or ()], places)
                rows[-1].append(cell if pair["p"] is None else f"{cell}, {sentence_p(pair['p'])}")
    caption = "Main effects and the interaction, with 95% confidence intervals."
    note = "Paired t tests, with no p adjusted. The interaction is the difference between the two simple effects."
    return [part for header, rows in alike.items() for part in stacked(caption, header, rows, note)]
