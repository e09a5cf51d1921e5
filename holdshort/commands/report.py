"""One self-contained page about a subject or a cohort."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from holdshort.analysis.cohorts.recordings import InputStatus, gather, read_each
from holdshort.analysis.results.details import Choices
from holdshort.analysis.results.reading import read_for_report
from holdshort.analysis.results.result_types import GroupResults, Summary
from holdshort.analysis.results.study import analyse
from holdshort.analysis.rows.recording import origin_of
from holdshort.exporting.folder import check_folder, replacing
from holdshort.files.arguments import PathLike, Paths, as_names, choice, output_file
from holdshort.lab.sessions import open_model
from holdshort.reporting.contents import detail_sections
from holdshort.reporting.drawing import house_style
from holdshort.reporting.page import number_parts, render
from holdshort.reporting.sections.summary import summary_parts
from holdshort.version import __version__
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import telling
from holdshort_base.phrases import counted
from holdshort_base.storage import write_bytes


class ReportedGroup(GroupResults):
    title: str
    protocol: str
    condition: str | None
    design: str
    simulated: bool
    subjects: list[str]
    segments: dict[str, list[str]]  # The blocks that each stands for.


class ReportResult(InputStatus):
    report: str
    figures: list[str]
    data: str
    note: str
    subjects: int
    recordings: int
    summary: Summary
    groups: list[ReportedGroup]


@telling
def report(
    inputs: Paths,
    out: PathLike = "report.html",
    *,
    model: PathLike | None = None,
    wider: bool = False,
    cms_weights: str = "published",
    segments: str | Iterable[str] | None = None,
    measure: str | None = None,
    each_game: bool = False,
    positive: str | None = None,
    jobs: int = 0,
) -> ReportResult:
    """Write the page as `out`, and its figures as SVG files in a folder beside it.

    Args:
        inputs: Recordings, or folders of them.
        out: The page. Its name must end in .html.
        model: Re-score the strokes with this model file, `bundled` or `personal`. Default: the live predictions.
        wider: Add the wider physiological measures.
        cms_weights: `published`, or `cohort` for the consistency rates of these subjects.
        segments: The segments to compare, in order. Default: every rest and scored game.
        measure: The column of the exported tables for the main comparison. Default: the plan's, or the design's.
        each_game: Keep the repeats of a game apart, instead of averaging them.
        positive: The unfamiliar label, where the labels are not easy and difficult.
        jobs: The number of processes, or 0 to choose it by the work. It never changes a result.

    Returns:
        report, figures: The paths of the page and of its figures.
        data, note: `human`, `simulated` or `mixed`, and a sentence that says so.
        subjects, recordings: How many were read.
        summary: The first screen: `took_part`, `left_out`, `flow`, `comparisons`, `detection`, `overlap` and
            `warnings`.
        groups: For each arm, its `title`, `protocol`, `condition`, `design`, `simulated`, `subjects` and `segments`;
            its `statistics`, `classifier`, `help`, `quality` and `methods`; and where they apply its `timing`,
            `by_level`, `cms`, `regression`, `changes` and `onsets`. `analysis.results.result_types` has their keys.
        ok, skipped, excluded, warnings: Whether every recording could be read; those that could not, each with its
            `reason`; what the study leaves out; and what else to know.
    """
    own_weights = choice(cms_weights, Literal["published", "cohort"], "--cms-weights") == "cohort"
    measure, positive = measure and measure.strip().casefold(), positive and positive.strip().lower()
    choices = Choices(measure, positive, each_game, own_weights, as_names(segments))
    path = output_file(out)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a web page. Give --out a name that ends in .html.")
    check_folder(folder := path.with_name(f"{path.stem}_figures"))
    found = replace(gather(inputs), apart=True)
    given = None if model is None else open_model(model, *found.folders[:1])
    each = read_each(found, read_for_report, "Reading recordings", jobs, given, wider)
    study = analyse(each, choices, given)
    with house_style():
        opening, sections = summary_parts(study), detail_sections(study)
    pictures = number_parts([*opening, *sections])
    origin, note = origin_of(each.results)
    marked = origin != "human" or any(reading.facts["synthetic_signals"] for reading in each.results)
    subjects = list(dict.fromkeys(reading.subject for reading in each.results))
    who = f"subject {subjects[0]}" if len(subjects) == 1 else f"{len(subjects)} subjects"
    page = render(
        title=f"Holdshort report: {who}",
        banner=f"{'Synthetic signals' if origin == 'human' else 'Simulated data'}. {note}" if marked else "",
        sessions=" ".join(member.session for member in each.census.members.values()),  # For `withdraw` to find.
        opening=opening,
        sections=sections,
        footer=f"Made by Holdshort {__version__} from {counted(len(each.results), 'recording')}. "
        f"{'' if marked else f'{note} '}The figures are also in the folder {folder.name}, as SVG.",
    )
    with replacing(folder, []) as draft:
        for picture in pictures:
            (draft / picture.file).write_bytes(picture.svg.encode())
    write_bytes(path, page.encode(errors="backslashreplace"))
    each.warnings += [text for text in dict.fromkeys(study.warnings) if text not in each.warnings]
    return {
        "report": str(path),
        "figures": [str(folder / picture.file) for picture in pictures],
        "data": origin,
        "note": note,
        "subjects": len(subjects),
        "recordings": len(each.results),
        "summary": study.summary,
        "groups": [
            {
                "title": group.title,
                "protocol": group.plan.protocol,
                "condition": group.plan.condition,
                "design": group.readings[0].member.design,
                "simulated": group.simulated,
                "subjects": [reading.subject for reading in group.readings],
                "segments": {name: [block.name for block in blocks] for name, blocks in group.segments.items()},
                **group.results,
            }
            for group in study.groups
        ],
        **each.status,
    }
