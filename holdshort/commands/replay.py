"""Verifying, re-scoring and showing recordings."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptation.ticks import TICK_HZ
from classifiers.evaluation.scoring import score_table
from classifiers.models.model import Model
from classifiers.models.table import overall_origin
from game import replay as engine
from game.recording.recording import Recording
from holdshort.analysis.cohorts.recorded_strokes import stroke_events, strokes_of
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, Found, gather, read_each
from holdshort.analysis.cohorts.summary import summarise
from holdshort.files.arguments import PathLike, Paths, as_paths, output_file
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.lab.sessions import open_model, own_model
from holdshort_base.errors import InputError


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
) -> dict[str, Any]:
    """Summarise recordings; or verify them, re-score them with one model or several, or show one."""
    found = gather(inputs, tables=True)
    models = {str(path): open_model(path, *found.folders[:1], *found.tables) for path in as_paths(model)}
    if found.tables and (verify or watch or png or not models):
        raise InputError(f"{found.tables[0]}: a table can only be re-scored. Give --model FILE, or give a recording.")
    target = None if predictions is None else output_file(predictions, [*found.tables, *as_paths(model)])
    parts = [_verify_all(inputs, jobs)] if verify else []
    if watch or png:
        parts.append(_show(found, models, watch, png, at))
    if target or (models and not (watch or png)):
        parts.append(_rescore(found, models, target, positive and positive.strip().lower(), options, jobs))
    if not parts:
        each = read_each(replace(found, everything=True), summarise, "Reading recordings", jobs)
        parts.append({"recordings": each.results, **each.status})
    result = {key: value for part in parts for key, value in part.items()}
    result["warnings"] = list(dict.fromkeys(warning for part in parts for warning in part.get("warnings", ())))
    return result | {"ok": all(part.get("ok", True) for part in parts)}


def _verify_all(inputs: Paths, jobs: int) -> dict[str, Any]:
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
    return {"verification": each.results, **each.status, "ok": passed}


def _verify(recording: Recording) -> dict[str, Any]:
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
        "first_difference": difference and {"tick": difference.tick, "message": str(difference)},
    }


def _rescore(
    found: Found, models: dict[str, Model], target: Path | None, positive: str | None, options: TableOptions, jobs: int
) -> dict[str, Any]:
    from holdshort.analysis.cohorts.strokes import (
        load_strokes,  # These bring in scipy, which verifying can do without.
    )
    from holdshort.analysis.rescoring import compare, judge, rescore, write_predictions

    named, items, data, sources = bool(models), [], set(), []
    result: dict[str, Any] = {"ok": True, "skipped": [], "excluded": [], "warnings": list(found.warnings)}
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


def _by_own_model(found: Found, jobs: int, result: dict[str, Any]) -> list[tuple[dict[str, Model], list[Path]]]:
    each = read_each(found, _own_model, "Reading models", jobs)
    result |= each.status
    groups: dict[str, tuple[dict[str, Model], list[Path]]] = {}
    for folder, model in each.results:
        groups.setdefault(model.to_json(), ({f"the model of {folder.name}": model}, []))[1].append(folder)
    return list(groups.values())


def _own_model(recording: Recording) -> tuple[Path, Model]:
    return recording.folder, own_model(recording)


def _show(found: Found, models: dict[str, Model], watch: bool, png: PathLike | None, at_s: float) -> dict[str, Any]:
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
    return {"shown": str(recording.folder), "png": png and str(png)}
