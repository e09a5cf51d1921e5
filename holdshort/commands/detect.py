"""The detector over LSL, for a task in another program."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NotRequired, TypedDict

from adaptation.lsl import library, streams
from adaptation.lsl.outlets import belief_outlets
from holdshort.files.arguments import PathLike, output_file
from holdshort.lab.detector import Detector
from holdshort.lab.pointer_stream import News, PointerStream, as_marker
from holdshort_base.errors import InputError

if TYPE_CHECKING:
    from pylsl import StreamOutlet

_WAIT_S, _EVERY_S = 0.02, 0.1  # For a sample; and between two samples of the belief.
_RELEASE_S = 0.2  # For the last samples to leave before the outlets close.


class Detection(TypedDict):
    streams: list[str]
    strokes: int
    warnings: list[str]
    out: NotRequired[str | None]


def detect(
    pointer: str = "Pointer",
    *,
    model: PathLike = "personal",
    trigger: str | None = None,
    practice: int = 0,
    subject: str | None = None,
    shown: bool = True,
    out: PathLike | None = None,
    name: str = "Holdshort",
    seconds: float | None = None,
    network: bool = False,
    on_start: Callable[[Detection], None] | None = None,
    stop: threading.Event | None = None,
) -> Detection:
    """Read a task's LSL stream, and send the belief and the help, until it ends, `seconds` pass, or Ctrl+C.

    Args:
        pointer: The name or type of the task's stream.
        model: A file from `calibrate`, "personal" or "bundled".
        trigger: What decides that help is due. By default, "both".
        practice: How many strokes at the start are practice, for a stream that has no channel `block`.
        subject: The ID to write in `out`.
        shown: Whether the task acts on the help that is decided.
        out: Where to save the strokes at the end, as a point table. The file must not exist.
        name: The streams that it sends are NAME-belief and NAME-events.
        seconds: How long to run at most.
        network: Whether to look for the stream beyond this machine.
        on_start: Called with the result so far, once its own streams are open.
        stop: Set it to end the run from another thread.

    Returns:
        A dict of the names of the `streams` that it sent, the number of `strokes`, the table that it saved as `out`
        (or None), and `warnings`.
    """
    if practice < 0 or (seconds is not None and not seconds > 0) or not (name.strip() and name.isprintable()):
        raise InputError("--practice counts strokes from 0, --seconds lies above 0, and --name is plain text.")
    detector, target = (
        Detector(model, subject=subject, trigger=trigger, shown=shown),
        None if out is None else output_file(out),
    )
    if target and target.exists():
        raise InputError(f"{target}: this file exists, and may be another subject's. Choose another name.")
    lsl = library.load(network)
    outlets = belief_outlets(lsl, name)
    result: Detection = {"streams": [f"{name}-belief", f"{name}-events"], "strokes": 0, "warnings": []}
    if on_start:
        on_start(result)
    end_s = time.monotonic() + (seconds or math.inf)

    def going() -> bool:
        return time.monotonic() < end_s and not (stop and stop.is_set())

    try:
        with suppress(KeyboardInterrupt):
            if found := _wait_for(lsl, pointer, going):
                source = PointerStream(detector, found.labels)
                try:
                    _serve(lsl, found, source, detector, outlets, practice, going, result["warnings"])
                finally:
                    result["strokes"] = source.strokes
                    result["warnings"] += detector.warnings or ["No stroke came: `down` never rose and fell."] * (
                        not source.strokes
                    )
            else:
                result["warnings"].append(f"No LSL stream {pointer!r} appeared {library.reach(network)}.")
    finally:
        if target and result["strokes"]:
            detector.save(target)
        time.sleep(_RELEASE_S)
    return {**result, "out": str(Path(target)) if target and result["strokes"] else None}


def _wait_for(lsl: ModuleType, wanted: str, going: Callable[[], bool]) -> streams.Stream | None:
    while going():
        # Any channel will do for choosing, as all are read.
        if found := streams.choose(streams.discover(lsl), f"{wanted}:1", lambda _: True):
            return found[0]
    return None


def _serve(
    lsl: ModuleType,
    stream: streams.Stream,
    source: PointerStream,
    detector: Detector,
    outlets: tuple["StreamOutlet", "StreamOutlet"],
    practice: int,
    going: Callable[[], bool],
    warnings: list[str],
) -> None:
    beliefs, events = outlets
    scores, step, ahead_s, sent_s = [math.nan, math.nan], 0, math.nan, -math.inf

    def send(news: News) -> None:
        events.push_sample([as_marker(news)])

    def send_belief() -> None:
        nonlocal sent_s, step
        status, sent_s = detector.status, lsl.local_clock()
        beliefs.push_sample([*scores, *status, source.strokes], sent_s)
        if status.step != step:
            send({"type": "help", "step": (step := status.step), "belief": status.belief})

    if practice:
        detector.begin_block(practice=True)
    try:
        infos = lsl.resolve_byprop("uid", stream.uid, timeout=streams.ANSWER_S)
        inlet = lsl.StreamInlet(infos[0], recover=False)
        inlet.open_stream(streams.ANSWER_S)
        send({"type": "listening", "stream": stream.name})
        while going():
            # The sender's own stamps, uncorrected: only their differences count.
            sample, t_s = inlet.pull_sample(timeout=_WAIT_S)
            if sample is not None:
                ahead_s = t_s - lsl.local_clock()
                for news in _taken(source, t_s, sample, warnings):
                    scores = [p if isinstance(p, float) else math.nan for p in map(news.get, ("p_stroke", "p_state"))]
                    send(news)
                    if news["type"] == "stroke":
                        send_belief()
                    if news.get("stroke") == practice:
                        detector.begin_block()
            elif math.isfinite(ahead_s) and not source.paused:
                detector.advance(lsl.local_clock() + ahead_s)
            if lsl.local_clock() - sent_s >= _EVERY_S:
                send_belief()
    except (IndexError, RuntimeError):  # pylsl's errors for a stream that is gone or does not answer.
        send({"type": "ended", "stream": stream.name})


def _taken(source: PointerStream, t_s: float, sample: list[float], warnings: list[str]) -> list[News]:
    """One bad stroke must not end a subject's session."""
    try:
        return list(source.take(t_s, sample))
    except InputError as error:
        if (warning := f"A stroke was left out. {error}") not in warnings and len(warnings) < 10:
            warnings.append(warning)
        return []
