"""Another program's pointer samples and events, as calls on a detector."""

import json
import math
from collections.abc import Iterator, Sequence

from adaptation.metrics import Point
from holdshort.lab.detector import Detector
from holdshort_base.errors import InputError

CHANNELS = ("x", "y", "down", "success", "waiting", "block", "label")
_EARLIER_BLOCK = object()
_LABELS = {0.0: "easy", 1.0: "difficult"}
News = dict[str, str | float | None]


class PointerStream:
    """A stroke runs from a sample with `down` above 0 to the next without. All that the host says is in that one
    stream, since two streams would not keep their order.
    """

    def __init__(self, detector: Detector, labels: Sequence[str]) -> None:
        names = [label.strip().casefold() for label in labels]
        if not set(names) & set(CHANNELS):
            names = list(CHANNELS[: len(labels)])
        if lacking := [name for name in CHANNELS[:3] if name not in names]:
            raise InputError(
                f"The pointer stream has no channel {lacking[0]}. It needs x, y and down, by these labels or as its "
                f"first three unlabelled channels. It has: {', '.join(label or '(unlabelled)' for label in labels)}."
            )
        self._detector, self._places = detector, [names.index(name) if name in names else None for name in CHANNELS]
        self._points: list[Point] = []
        self._block: object = _EARLIER_BLOCK
        self.strokes, self.paused = 0, False

    def take(self, t_s: float, sample: Sequence[float]) -> Iterator[News]:
        x, y, down, success, waiting, block, label = (math.nan if at is None else sample[at] for at in self._places)
        yield from self._follow(block)
        count = int(waiting) if 0 <= waiting < 1e9 else None
        if self.paused:
            return
        if math.isfinite(x + y) and (down > 0 or self._points):
            self._points.append((t_s, x, y))
        if down > 0 or not self._points:
            self._detector.advance(t_s, waiting=count)
            return
        points, self._points, self.strokes = self._points, [], self.strokes + 1
        outcome = success > 0 if success >= 0 else None
        reading = self._detector.add_stroke(points, success=outcome, waiting=count, label=_LABELS.get(label))
        scores = {"p_stroke": reading.p_stroke if reading else None, "p_state": reading.p_state if reading else None}
        yield {"type": "stroke", "stroke": self.strokes, **scores, **self._detector.status._asdict()}

    def _follow(self, block: float) -> Iterator[News]:
        """Its number is negative for practice, and 0 in a pause."""
        if block == 0 and not self.paused:
            self._points = []
            self._detector.pause()
        self.paused = block == 0
        if math.isfinite(block) and block and block != self._block:
            self._block, self._points = block, []
            self._detector.begin_block(practice=block < 0, name=f"{block:g}")
            yield {"type": "block", "block": block, "practice": block < 0}


def as_marker(news: News) -> str:
    return json.dumps(news, allow_nan=False)
