"""The report's first screen: the answer, who it rests on, the detector beside its rival, and the warnings."""

from collections.abc import Iterator, Sequence

from holdshort.analysis.results.result_types import Comparison, Detection, Flow, Mean, Summary
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.page import Columns, Part, Section, Table, Text, folded
from holdshort.reporting.sections.comparison import comparison_parts, stamp_of
from holdshort.reporting.sections.participants import whose
from holdshort.reporting.wording import fixed, ranged, short
from holdshort_base.phrases import counted, joined

_MOST_LEFT_OUT, _MOST_GROUPS = 3, 6
_WARNING_LINES, _LINE = 7, 80  # What the first screen has room for, and the letters in a line.


def summary_parts(study: StudyResults) -> list[Part]:
    found, main = study.summary, Section("Result", [Text("These recordings have no scored game.")])
    if study.compared:
        (cohort, first), others = study.compared[0], found["comparisons"][1:]
        title = f"{first['title']} · {first['of']}" if others else first["title"]
        verdicts = [Text(f"{own['title']} · {own['of']}. {own['verdict']}") for own in others]
        more = f"{counted(len(others), 'other comparison')}, analysed apart"
        parts = comparison_parts(first, stamp_of(cohort, first))
        main = Section(title, [*parts, *folded(more, verdicts)])
    design = study.compared[0][0].number if study.compared else 0
    return [Columns([[main], [_who(study), *_detector(found, design), _warnings(found["warnings"])]], "first")]


def _who(study: StudyResults) -> Section:
    parts: list[Part] = []
    for cohort in (cohort for cohort in study.cohorts if cohort.turn == 1):
        subjects = {reading.subject for reading in cohort.readings}
        who = counted(len(subjects), "simulated player" if cohort.simulated else "subject")
        sizes = {group.name: len(readings) for group, readings in cohort.counted.items()}
        split = joined(f"{name} ({size})" if len(sizes) > 1 else name for name, size in sizes.items())
        parts.append(Text(f"{who} in the p{cohort.title[1:]}: {split}."))
    if lost := list(_lost(study.summary["flow"])):
        parts.append(Text(" ".join(lost)))
    left_out = study.summary["left_out"]
    lines = [(whose(row), "see the warning" if row["how"] == "damaged" else row["reason"]) for row in left_out]
    brief = [f"{who}: {why if len(why) <= 60 else f'{why[:59]}…'}" for who, why in lines[:_MOST_LEFT_OUT]]
    if len(lines) > len(brief):
        brief[-1] = f"{len(lines) - len(brief) + 1} more, under “Participants”."
    if lines:
        parts += [Text("Left out:"), *(Text(line, style="item") for line in brief)]
    return Section("Who took part", parts if lines or lost else [*parts, Text("Nobody was left out.")])


def _lost(flow: Sequence[Flow]) -> Iterator[str]:
    if dropped := [row for row in flow if row["dropped_out"]]:
        yield f"Dropped out: {joined(_in_arm(row) if len(flow) > 1 else row['dropped_out'] for row in dropped)}."
    counts = {
        "Declined consent": sum(row["declined"] for row in flow),
        "Withdrew": sum(row["withdrawn"] for row in flow),
        "Excluded": sum(row["excluded"] for row in flow),
        "Pilots": sum(row["pilots"] for row in flow),
    }
    yield from (f"{what}: {count}." for what, count in counts.items() if count)


def _in_arm(row: Flow) -> str:
    return f"{row['dropped_out']} in {row['group']}"


def _detector(found: Summary, design: int) -> list[Section]:
    """Of the main comparison's groups. The section on the classifier has them all."""
    rows = [_detector_row(own) for own in found["detection"]]
    if not any(any(row[1:]) for row in rows):
        return [Section("The detector", [Text("There are no predictions. To score the strokes, add --model FILE.")])]
    header = ["", "Detector", "Rival", "Helped when difficult", "When easy"]
    kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
    if judged := 1 in kept:
        note = (
            "Balanced accuracy where no help was shown; chance is 50. The detector goes by how strokes are drawn, "
            "its rival by performance."
        )
    else:
        note = "The detector is set against its rival only in games that show no help and have both levels."
    note += " *Advised, not shown." * any(str(cell).endswith("*") for row in rows for cell in row[3:])
    caption = "Accuracy, and time with help, in %." if judged else "Time with help, in %."
    parts: list[Part] = [Table(caption, [header[at] for at in kept], [[r[at] for at in kept] for r in rows], note)]
    if len(rows) > _MOST_GROUPS:  # The warnings must stay in sight.
        parts = folded(f"In each of {len(rows)} groups", parts)
    title = "The detector beside its rival" + f", in design {design}" * bool(design)
    return [Section(title, [*parts, *_overlaps(found, found["comparisons"][0])])]


def _overlaps(found: Summary, main: Comparison) -> Iterator[Text]:
    for item in found["overlap"]:
        mine, theirs, chance = item["own_pct"], item["partner_pct"], item["chance_pct"]
        if mine["n"] and set(main["designs"]) & set(item["designs"]):
            partners = f"{theirs['mean']:.0f}% for their partners, " if theirs["n"] else ""
            yield Text(
                f"Overlap in {item['group']}: {mine['mean']:.0f}% of the help fell in the subjects' own difficult "
                f"stretches; {partners}{chance['mean']:.0f}% by chance."
            )


def _detector_row(found: Detection) -> list[str | None]:
    timing = found["timing"]
    shares = [fixed(timing[level]["mean"], 0) for level in ("difficult_pct", "easy_pct")] if timing else [None, None]
    helped = [share and share + "*" * (timing is not None and not timing["shown"]) for share in shares]
    return [short(found["group"], 30), _accuracy(found["detector_pct"]), _accuracy(found["rival_pct"]), *helped]


def _accuracy(found: Mean) -> str | None:
    return ranged(found["mean"], [min(100, max(0, end)) for end in found["ci95"] or ()], 0)


def _warnings(warnings: Sequence[str]) -> Section:
    parts: list[Part] = []
    lines = 0
    for text in warnings:
        lines += -(-len(text) // _LINE)
        if parts and lines > _WARNING_LINES:
            rest = [Text(text, caution=True) for text in warnings[len(parts) :]]
            parts += folded(f"{len(rest)} more", rest)
            break
        parts.append(Text(text, caution=True))
    return Section(f"Warnings ({len(warnings)})" if warnings else "Warnings", parts or [Text("There are none.")])
