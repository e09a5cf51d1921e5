"""One self-contained page about a subject or a cohort."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from holdshort.analysis.cohorts.recordings import Each, gather, read_each
from holdshort.analysis.results.detection import Models, judge_group
from holdshort.analysis.results.findings import findings
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.pooling import form_groups
from holdshort.analysis.results.reading import Reading, read_for_report
from holdshort.analysis.rows.recording import origin_of
from holdshort.exporting.folder import check_folder, replacing
from holdshort.files.arguments import PathLike, Paths, as_names, choice, output_file
from holdshort.lab.sessions import open_model
from holdshort.reporting.chapters import Choices, chapters
from holdshort.reporting.drawing import house_style
from holdshort.reporting.page import number_parts, render
from holdshort.reporting.sections.quality import flag_notes
from holdshort.reporting.sections.summary import summary_chapters, summary_parts
from holdshort.version import __version__
from holdshort_base.errors import InputError
from holdshort_base.phrases import counted, joined
from holdshort_base.storage import write_bytes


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
) -> dict[str, Any]:
    """Write the page as `out`, and its figures as SVG files in a folder beside it.

    `measure` is the column of the exported tables for the main comparison; by default the design chooses it.
    """
    own_weights = choice(cms_weights, Literal["published", "cohort"], "--cms-weights") == "cohort"
    choices = Choices(wider, own_weights, as_names(segments))
    path = output_file(out)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a web page. Give --out a name that ends in .html.")
    check_folder(folder := path.with_name(f"{path.stem}_figures"))
    found = gather(inputs)
    given = None if model is None else open_model(model, *found.folders[:1])
    each = read_each(found, read_for_report, "Reading recordings", jobs, given, wider)
    groups = form_groups(each.results, each_game, pooling := list[str]())
    _check_segments(groups, choices.segments)
    models = Models(each.results, given)
    for group in groups:
        judge_group(group, models, positive and positive.strip().lower())
    summary = findings(each, groups, measure and measure.strip().casefold(), choices.segments)
    each.warnings += [warning for reading in each.results for warning in reading.warnings] + pooling
    with house_style():
        sections = chapters(groups, models, choices)
        cautions = summary["warnings"]
        summary["warnings"] = _foremost_first(each, [*pooling, *cautions], groups)
        opening = summary_parts(summary, groups)
    sections = summary_chapters(summary) + sections
    pictures = number_parts([*opening, *sections])
    origin, note = origin_of(each.results)
    marked = origin != "human" or any(reading.facts["synthetic_signals"] for reading in each.results)
    subjects = list(dict.fromkeys(reading.subject for reading in each.results))
    who = f"subject {subjects[0]}" if len(subjects) == 1 else f"{len(subjects)} subjects"
    page = render(
        title=f"Holdshort report: {who}",
        banner=f"{'Synthetic signals' if origin == 'human' else 'Simulated data'}. {note}" if marked else "",
        opening=opening,
        sections=sections,
        footer=f"Made by Holdshort {__version__} from {counted(len(each.results), 'recording')}. "
        f"{'' if marked else f'{note} '}The figures are also in the folder {folder.name}, as SVG.",
    )
    with replacing(folder, []) as draft:
        for picture in pictures:
            (draft / picture.file).write_bytes(picture.svg.encode())
    write_bytes(path, page.encode(errors="backslashreplace"))
    each.warnings += cautions
    for group in groups:
        each.warnings += [
            f"{group.title}: {text}" if len(groups) > 1 else text for text in dict.fromkeys(group.warnings)
        ]
    return {
        "report": str(path),
        "figures": [str(folder / picture.file) for picture in pictures],
        "data": origin,
        "note": note,
        "subjects": len(subjects),
        "recordings": len(each.results),
        "summary": summary,
        "groups": [
            {
                "title": group.title,
                "protocol": group.plan.protocol,
                "condition": group.plan.condition,
                "simulated": group.simulated,
                "subjects": [reading.subject for reading in group.readings],
                "segments": {name: [block.name for block in blocks] for name, blocks in group.segments.items()},
                **{"statistics": {}, "classifier": [], "help": [], **group.results},
            }
            for group in groups
        ],
        **each.status,
    }


def _foremost_first(each: Each[Reading], foremost: Sequence[str], groups: Sequence[Group]) -> list[str]:
    """The page's warnings. Exclusions and unfinished sessions are told elsewhere, and flags gathered over groups."""
    inputs = [text for text in each.warnings if not text.startswith("Excluded by ")]
    unfinished = {text for reading in each.results if not reading.facts["complete"] for text in reading.warnings[:1]}
    flags, protocols = flag_notes(each.results), {(group.plan.protocol, group.simulated) for group in groups}
    whose: dict[str, list[str]] = {}
    for group in groups:
        own_flags = flag_notes(group.readings)
        for text in (text for text in group.warnings if text not in own_flags):
            whose.setdefault(text, []).append(group.name if len(protocols) == 1 else group.title)
    others = [text if len(set(own)) == len(groups) else f"{joined(own)}: {text}" for text, own in whose.items()]
    skips, rest = [text for text in inputs if text.startswith("Skipped ")], [t for t in inputs if t not in unfinished]
    return list(dict.fromkeys([*skips, *foremost, *rest, *flags, *others]))


def _check_segments(groups: Sequence[Group], wanted: Sequence[str]) -> None:
    known = {name.casefold(): name for group in groups for name in group.segments}
    if absent := [name for name in wanted if name not in known]:
        raise InputError(f"There is no segment {joined(absent)}. Give --segments from {joined(known.values())}.")
