"""The section on the effect of help."""

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.groups import Contrast, Group
from holdshort.analysis.results.questions import unbalanced
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.drawing import Panel, Series, by_segment
from holdshort.reporting.page import Part, Picture, Section, Text, cautions, folded, stacked
from holdshort.reporting.sections.segments import mean_cells, measure_parts, pair_cells, spread
from holdshort.reporting.wording import divisor, fixed, heading
from holdshort_base.phrases import counted

_MOST_DRAWN = 3


def help_sections(study: StudyResults) -> list[Section]:
    named, notes = len(study.groups) > 1, list[str]()
    contrasts = {f"{g.label}: " * named + own.title: (g, own) for g in study.groups for own in g.contrasts}
    for group in study.groups:
        if any(own.result["control"] == "within" for own in group.contrasts) and (first := unbalanced(group)):
            text = f"Every subject began {first} help, so order and learning are not balanced against it."
            notes.append(f"{group.label}: " * named + text)
        notes += [f"{group.label}: " * named + text for text in group.help_notes]
    parts: list[Part] = [_picture(t, *found) for t, found in contrasts.items() if found[1].result["label"] != "easy"]
    parts += stacked(
        f"{next(iter(contrasts))}." if len(contrasts) == 1 else "Help against its control.",
        ["Measure", "n", "Help, or partner", "No help, or yoked", "Difference [95% CI]", "t", "df", "dz", "p"],
        {title: _rows(own) for title, (_, own) in contrasts.items()},
        "Means a game, with SDs in brackets. Own assignments leave out those taken over. The paired t tests are "
        "two-sided, and not adjusted for the number of measures. The amount of help is not tested.",
        of="Games",
    )
    parts += [*cautions("Cautions", notes), *folded("Overlap of yoked help", _overlap(study))]
    if amounts := measure_parts(study, "dose", lambda _: False):
        text = (
            "Help has no control below, so its effect cannot be estimated. That needs conditions, the same games "
            "without help as in the protocol adaptive, or yoked partners among the inputs."
        )
        parts += [Text(text, caution=True), *amounts]
    return [Section("Effect of help", parts)] if parts else []


def _rows(contrast: Contrast) -> list[list[object]]:
    rows: list[list[object]] = []
    for measure, result in contrast.result["measures"].items():
        means, places = mean_cells(measure, result)
        difference, *test = pair_cells(measure, result["pairs"][0], places)
        test = [None] * len(test) if describe_measure(measure).role == "dose" else test
        rows.append([heading(measure), result["n"], *means, difference, *test])
    return rows


def _picture(title: str, group: Group, contrast: Contrast) -> Picture:
    found = contrast.result
    sides, unit = found["sides"], "subject" if found["control"] == "within" else "pair"
    drawn, count = [], 0
    for name, result in list(found["measures"].items())[:_MOST_DRAWN]:
        rows = [[contrast.values[name][who][side] for side in sides] for who in result["subjects"]]
        drawn.append(Panel(heading(name), sides, [Series(group.name, rows, result["segments"])], divisor(name)))
        count = max(count, len(rows))
    svg = by_segment(drawn, dict.fromkeys(sides, found["label"]), group.stamp(bodily=True))
    return Picture(f"help {found['control']}", f"{title}, in {counted(count, unit)}.{spread(unit, count)}", svg)


def _overlap(study: StudyResults) -> list[Part]:
    rows = [
        [pair["subject"], pair["partner"], *(fixed(pair[key], 1) for key in ("own_pct", "partner_pct", "chance_pct"))]
        for overlap in study.summary["overlap"]
        for pair in overlap["pairs"]
    ]
    return stacked(
        "The share of help that fell in a subject's own difficult stretches, in %.",
        ["Yoked subject", "Partner", "Own", "Partner's", "Chance"],
        {"": rows},
        "Chance is the difficult share of the time. A dash means no help, or no partner among the inputs.",
        words=(0, 1),
    )
