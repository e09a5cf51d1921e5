"""The sections on probes, on reliance, and on crossed factors."""

from collections.abc import Collection, Mapping

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.result_types import Factorial, FactorialMeasure
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.page import Part, Section, stacked
from holdshort.reporting.sections.segments import measure_parts
from holdshort.reporting.wording import fixed, heading, places_for, ranged, scaled, with_p


def side_task_sections(study: StudyResults) -> list[Section]:
    factorials = {group.label: group.results["factorial"] for group in study.groups if "factorial" in group.results}
    sections = {
        "Crossed factors": factor_parts(factorials),
        "Probes": measure_parts(study, "probes"),
        "Reliance, requests and play after help": _reliance(study.groups),
    }
    return [Section(title, parts) for title, parts in sections.items() if parts]


def _reliance(groups: Collection[Group]) -> list[Part]:
    rows = {
        group.label: [
            [heading(name), own["n"], ranged(own["mean"], own["ci95"] or (), 1), describe_measure(name).explained]
            for name, own in group.results.get("reliance", {}).items()
            if own["n"]
        ]
        for group in groups
    }
    caption = "Means over subjects, with 95% confidence intervals."
    note = "A subject's value is the mean over those of their games that have one."
    return stacked(caption, ["Measure", "n", "Mean", "Meaning"], rows, note, words=(0, 3))


def factor_parts(factorials: Mapping[str, Factorial], with_means: bool = True) -> list[Part]:
    """`factorials` go by the label of their group."""
    alike: dict[tuple[tuple[str, ...], tuple[str, ...]], dict[str, list[list[object]]]] = {}
    for label, found in factorials.items():
        rows = [_factor_row(name, own, with_means) for name, own in found["measures"].items()]
        alike.setdefault((tuple(found["cells"]), tuple(found["effects"])), {})[label] = rows
    parts: list[Part] = []
    for (cells, effects), by_group in alike.items():
        parts += stacked(
            "Main effects and the interaction, with 95% confidence intervals.",
            ["Measure", "n", *(cells if with_means else ()), *effects],
            by_group,
            "Paired t tests, with no p adjusted. The interaction is ({3} − {2}) − ({1} − {0}).".format(*cells),
        )
    return parts


def _factor_row(name: str, found: FactorialMeasure, with_means: bool) -> list[object]:
    places = places_for(means := [scaled(name, mean) for mean in found["means"]])
    effects = [
        with_p(ranged(scaled(name, own["difference"]), [scaled(name, x) for x in own["ci95"] or ()], places), own["p"])
        for own in found["effects"]
    ]
    return [heading(name), found["n"], *(fixed(mean, places) for mean in means if with_means), *effects]
