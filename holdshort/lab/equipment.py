"""What is checked and opened around a live session."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from game.recording.manifest import Manifest, SignalName
from game.recording.writer import Recorder
from game.session import Session
from game.ui.live import LiveGame
from game.ui.sound import Tone
from game.ui.window import DisplayFacts, WindowSettings, open_window, start_video
from holdshort.lab.remote import listening
from holdshort.lab.sessions import versions
from holdshort_base.errors import InputError

if TYPE_CHECKING:
    from holdshort.lab.rig import LslRig


class Equipment:
    """All that is checked and opened around a session. Nothing is recorded until it has all worked."""

    def __init__(
        self,
        window: WindowSettings,
        sensor_check: bool,
        markers: bool,
        network: bool,
        on_warning: Callable[[str], None] | None,
    ) -> None:
        self._window, self.sensor_check, self._markers, self._network = window, sensor_check, markers, network
        self._on_warning = on_warning
        self.warnings: list[str] = []

    @contextmanager
    def prepared(
        self, streams: Mapping[SignalName, str], eda_unit: str | None, optional: bool = False
    ) -> Iterator[tuple["LslRig | None", DisplayFacts]]:
        start_video()
        rig = None
        if streams or self._markers:
            from holdshort.lab.rig import LslRig

            try:
                rig = LslRig(streams, eda_unit, self._network, self.warnings)
            except InputError as error:
                if not optional:
                    raise
                self.warnings.append(f"Going on without sensors. {error}")
        with rig or nullcontext():
            if rig and self.sensor_check:
                rig.check()
            with open_window(self._window) as facts:
                yield rig, facts

    def run(
        self, manifest: Manifest, session: Session, recorder: Recorder, rig: "LslRig | None", facts: DisplayFacts
    ) -> None:
        with recorder:
            tone = Tone()
            if tone.problem:
                self.warnings.append(
                    f"There is no sound ({tone.problem}), so the warning tone is missing. This is recorded."
                )
            if facts["driver"] == "dummy":
                self.warnings.append("SDL_VIDEODRIVER is dummy, so nobody can see the game.")
            if rig:
                rig.open_markers(manifest.id)
            if self._on_warning:
                for warning in self.warnings:
                    self._on_warning(warning)
            game = LiveGame(session, recorder, tone, rig)
            with listening(recorder.folder, game.send):
                game.run({"display": facts, "versions": versions()})
        recorder.raise_if_failed()
