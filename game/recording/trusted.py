"""A stage whose method has been corrected since a recording was made. Replay takes its logged output as an input."""

from collections.abc import Iterable, Sequence

from adaptation.physiology.live import LivePhysiology, Reading, signal_of
from levels.events import StrokeRecord


class LoggedPhysiology(LivePhysiology):
    """Strokes that the log does not hold, such as those after a resume, are measured by today's method."""

    def __init__(self, window_s: float, strokes: Iterable[StrokeRecord]) -> None:
        super().__init__(window_s)
        self._logged = {
            stroke["t_up"]: Reading(
                {name: value for name, value in stroke["features"].items() if signal_of(name)},
                stroke.get("unavailable", {}),
            )
            for stroke in strokes
        }

    def read(self, now_s: float, extra: Sequence[str] = ()) -> Reading:
        return self._logged.get(now_s) or super().read(now_s, extra)
