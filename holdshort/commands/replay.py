"""Verifying, re-scoring and showing recordings."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, cast

from adaptation.ticks import TICK_HZ
from classifiers.evaluation.scoring import score_table
from classifiers.models.model import Model, Origin
from classifiers.models.table import overall_origin
from game import replay as engine
from game.recording.recording import Recording
from holdshort.analysis.cohorts.recorded_strokes import stroke_events, strokes_of
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, Found, InputStatus, gather, read_each, together
from holdshort.analysis.cohorts.summary import RecordingSummary, summarise
from holdshort.files.arguments import PathLike, Paths, as_paths, output_file
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.lab.sessions import open_model, own_model
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import telling

if TYPE_CHECKING:
    from holdshort.analysis.rescoring import Compared, Judged


class FirstDifference(TypedDict):
    tick: int
    message: str


class Verification(TypedDict):
    recording: str
    subject: str
    simulated: bool
    verified: bool
    ticks: int
    seconds: float
    complete: bool
    stopped: bool
    taken_on_trust: list[str]
    samples_cut_short: bool
    first_difference: FirstDifference | None


class Written(TypedDict):
    file: str
    rows: int


class Replay(InputStatus, total=False):
    """It has the keys of whatever was asked for."""

    recordings: list[RecordingSummary]
    verification: list[Verification]
    models: list["Judged"]
    comparisons: list["Compared"]
    predictions: Written
    data: Origin
    note: str
    shown: str
    png: str | None


@telling
def replay(
    inputs: Paths,
    *,
    verify: bool = False,
    model: Paths | None = None,
    predictions: PathLike | None = None,
    positive: str | None = None,
    watch: bool = False,
    png: PathLike | None = None,
    at: float = 0.0,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
) -> Replay:
    """Summarise recordings; or verify them, re-score them with one model or several, or show one.

    Args:
        inputs: Recordings or folders of them. Tables can be re-scored too.
        verify: Whether to work everything out again from the recorded inputs, and compare.
        model: One model or several to re-score with: files, "personal" or "bundled".
        predictions: A CSV file for each stroke's `p_stroke` and `p_state`, by `model` or else the one played with.
        positive: The unfamiliar label, where it is not the model's.
        watch: Whether to show one recording in a window, as the subject saw it.
        png: A file for the frame at `at`. It needs no display.
        at: The seconds into the recording for `png`, or at which `watch` starts.
        options: How to read a table: its encoding, decimal mark and sheet.
        jobs: The number of processes, which never changes a result. With 0, it is chosen by the work.

    Returns:
        A dict, with the keys of whatever was asked for.

        - By default, `recordings`: each one's subject, protocol, condition and `games`.
        - With `verify`, `verification`: for each `recording`, its `subject`, whether it is `simulated` and `verified`,
          or else its `first_difference` (`tick`, `message`); its length in `ticks` and `seconds`; whether it is
          `complete` or was `stopped`; the stages that were `taken_on_trust`; and `samples_cut_short`.
        - With `model`, `models`: each has the accuracy, timing, `rivals` and `by_subject` that `calibrate` describes;
          its name as `model`, `preset`, `classifier`, who it was `fitted_on`, the subjects here who were among them
          (`calibration_overlap`), and the strokes that went to each of its `scorers`. `comparisons` holds each later
          model's `gain` against the first, for `stroke` and `state`. `data` and `note` say who made the strokes.
        - With `predictions`, `predictions`: its `file` and the number of `rows`.
        - With `watch` or `png`: the recording that was `shown`, and the `png`.

        `ok` is false if a recording differs, or was damaged and `skipped`. `excluded` lists what the study's
        exclusions left out, and `warnings` all else to be aware of.
    """
    found = gather(inputs, tables=True)
    models = {str(path): open_model(path, *found.folders[:1], *found.tables) for path in as_paths(model)}
    if found.tables and (verify or watch or png or not models):
        raise InputError(f"{found.tables[0]}: a table can only be re-scored. Give --model FILE, or give a recording.")
    target = None if predictions is None else output_file(predictions, [*found.tables, *as_paths(model)])
    parts: list[Replay] = [_verify_all(inputs, jobs)] if verify else []
    if watch or png:
        parts.append(_show(found, models, watch, png, at))
    if target or (models and not (watch or png)):
        parts.append(_rescore(found, models, target, positive and positive.strip().lower(), options, jobs))
    if not parts:
        each = read_each(replace(found, everything=True), summarise, "Reading recordings", jobs)
        parts.append(_begun(each.status) | {"recordings": each.results})
    result = parts[0].copy()
    for part in parts[1:]:
        result |= part
    return result | _begun(together(parts))


def _begun(status: InputStatus) -> Replay:
    return cast(Replay, status)  # It has every key that a result must have.


def _nothing_yet(*warnings: str) -> Replay:
    return Replay(ok=True, skipped=[], excluded=[], warnings=list(warnings))


def _verify_all(inputs: Paths, jobs: int) -> Replay:
    each = read_each(gather(inputs, copies=True), _verify, "Verifying", jobs)
    each.warnings += [
        f"{row['recording']} ends at {row['seconds']:.0f} s, before the session's end. If the subject finished, "
        "this copy is cut short."
        for row in each.results
        if row["verified"] and not (row["complete"] or row["stopped"])
    ]
    each.warnings += [
        f"{row['recording']}: its {stage} was measured by an earlier method, so those logged features were taken on "
        "trust. All that follows from them was checked."
        for row in each.results
        for stage in row["taken_on_trust"]
    ]
    passed = all(row["verified"] for row in each.results) and not each.skipped
    return _begun(each.status) | {"verification": each.results, "ok": passed}


def _verify(recording: Recording) -> Verification:
    session, reader, difference, _ = engine.verify(recording)
    return {
        "recording": str(recording.folder),
        "subject": recording.manifest.subject,
        "simulated": recording.manifest.simulated,
        "verified": difference is None,
        "ticks": session.tick,
        "seconds": session.tick / TICK_HZ,
        "complete": session.complete,
        "stopped": session.stopped,
        "taken_on_trust": recording.taken_on_trust,
        "samples_cut_short": reader.samples_missing,
        "first_difference": {"tick": difference.tick, "message": str(difference)} if difference else None,
    }


def _rescore(
    found: Found, models: dict[str, Model], target: Path | None, positive: str | None, options: TableOptions, jobs: int
) -> Replay:
    from holdshort.analysis.cohorts.strokes import (
        load_strokes,  # These bring in scipy, which verifying can do without.
    )
    from holdshort.analysis.rescoring import compare, judge, rescore, write_predictions

    named, items, data, sources = bool(models), [], set(), []
    result = _nothing_yet(*found.warnings)
    groups = [(models, found.folders)] if named else _by_own_model(found, jobs, result)
    for group, folders in groups:
        wanted = [name for model in group.values() for name in model.features]
        metrics = list(dict.fromkeys(part for model in group.values() for part in model.metrics))
        strokes = load_strokes(replace(found, folders=folders, warnings=[]), wanted, options, jobs, metrics)
        sources += strokes.sources
        result["skipped"] += strokes.status["skipped"]
        result["excluded"] += strokes.status["excluded"] if named else []
        result["warnings"] += strokes.status["warnings"]
        items += [rescore(name, model, strokes.table) for name, model in group.items()]
        data.add(strokes.table.data)
    origin = overall_origin(data)
    result |= {"data": origin, "note": ORIGIN_NOTES[origin], "ok": not result["skipped"]}
    result["models"] = [judge(item, positive, result["warnings"], sources) for item in items]
    result["comparisons"] = [compare(items[0], item, positive) for item in items[1:] if named]
    if target:
        result["predictions"] = {"file": str(target), "rows": write_predictions(target, items, len(models) > 1)}
    return result


def _by_own_model(found: Found, jobs: int, result: Replay) -> list[tuple[dict[str, Model], list[Path]]]:
    each = read_each(found, _own_model, "Reading models", jobs)
    result |= _begun(each.status)
    groups: dict[str, tuple[dict[str, Model], list[Path]]] = {}
    for folder, model in each.results:
        groups.setdefault(model.to_json(), ({f"the model of {folder.name}": model}, []))[1].append(folder)
    return list(groups.values())


def _own_model(recording: Recording) -> tuple[Path, Model]:
    return recording.folder, own_model(recording)


def _show(found: Found, models: dict[str, Model], watch: bool, png: PathLike | None, at_s: float) -> Replay:
    from game.ui.timeline import Overlay
    from game.ui.viewer import Viewer

    if len(found.folders) != 1 or len(models) > 1:
        raise InputError(
            "--watch and --png show one recording, with at most one --model. Name the recording's own folder."
        )
    recording, overlay = Recording(found.folders[0]), None
    for name, model in models.items():
        scored = score_table(model, strokes_of(recording, model.features, metrics=model.metrics))
        ticks = [event["tick"] for (_, event), kept in zip(stroke_events(recording), scored.rows, strict=True) if kept]
        overlay = Overlay(Path(name).name, list(zip(ticks, scored.p_state.tolist(), strict=True)))
    viewer = Viewer(recording, overlay)
    if not 0 <= at_s <= (length_s := viewer.playhead.length / TICK_HZ):
        raise InputError(f"--at must lie between 0 and {length_s:.1f}, the recording's length in seconds.")
    viewer.seek(round(at_s * TICK_HZ))
    if png:
        viewer.save(output_file(png))
    if watch:
        viewer.watch()
    return _nothing_yet() | {"shown": str(recording.folder), "png": str(png) if png else None}
