"""A session's LSL side: the chosen sensors, their check before play, and the marker outlet."""

import json
import time
from collections.abc import Mapping, Sequence
from typing import Any, Self

from adaptation.lsl import library
from adaptation.lsl.delivery import LEAST_SHARE, listen
from adaptation.lsl.inlet import Inlet
from adaptation.lsl.outlets import code_outlet, marker_outlet
from game.inputs import Samples
from game.recording.manifest import Sensor, SignalName
from game.recording.marker_codes import CODES, code_of
from game.recording.records import MARKED, session_s
from holdshort.files.sensors.channels import conductance_unit, find_sensor
from holdshort.files.signals.model import MAX_RATE_HZ
from holdshort.files.signals.names import in_microsiemens
from holdshort_base.errors import CheckFailed, InputError
from levels.events import Event

CHECK_S, _SECOND_CHECK_S = 3.0, 12.0
_RELEASE_S = 0.2  # For the last markers to leave before the outlet closes.


class LslRig:
    def __init__(
        self, wanted: Mapping[SignalName, str], eda_unit: str | None, network: bool, warnings: list[str]
    ) -> None:
        self._lsl = library.load(network)
        self._wanted = wanted
        chosen = {
            signal: find_sensor(self._lsl, signal, name, library.reach(network)) for signal, name in wanted.items()
        }
        if len({(stream.uid, channel) for stream, channel in chosen.values()}) < len(chosen):
            raise InputError("--bvp and --eda name the same channel. Give each its own, as STREAM:CHANNEL.")
        for stream, _ in chosen.values():
            if stream.rate_hz > MAX_RATE_HZ:
                raise InputError(f"The stream {stream.name!r} is faster than the limit of {MAX_RATE_HZ:,.0f} Hz.")
            if stream.origin:
                warnings.append(f"The stream {stream.name!r} comes from `holdshort stream`, not from a sensor.")
        self._eda_unit = conductance_unit(*chosen["eda"], eda_unit, warnings) if "eda" in chosen else "us"
        self.inlets = {signal: Inlet(self._lsl, *choice) for signal, choice in chosen.items()}
        self._markers: Any = None
        self._codes: Any = None
        self._origin_s = self._start_s = 0.0
        self._recording = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for inlet in self.inlets.values():
            inlet.close()
        if self._markers is not None and (self._markers.have_consumers() or self._codes.have_consumers()):
            time.sleep(_RELEASE_S)
        self._markers = self._codes = None

    @property
    def sensors(self) -> dict[SignalName, Sensor]:
        return {
            signal: Sensor(
                source=self._wanted[signal],
                rate_hz=inlet.stream.rate_hz,
                unit="µS" if signal == "eda" else inlet.stream.units[inlet.channel],
                sent_as=self._eda_unit if signal == "eda" else "",
                simulated=bool(inlet.stream.origin),
            )
            for signal, inlet in self.inlets.items()
        }

    def check(self) -> None:
        """Refuse to start on a sensor that loses samples."""
        inlets = list(self.inlets.values())
        deliveries = listen(inlets, CHECK_S)
        if all(delivery.share > 0.5 for delivery in deliveries) and any(d.share < LEAST_SHARE for d in deliveries):
            deliveries = listen(inlets, _SECOND_CHECK_S)  # In so short a time, two lost packets may be chance.
        for inlet, (rate_hz, share) in zip(inlets, deliveries, strict=True):
            if share < LEAST_SHARE:
                raise CheckFailed(
                    f"Only {int(100 * share)}% of the expected samples of {inlet.stream.name!r} arrive ({rate_hz:.4g} "
                    f"a second; it declares {inlet.stream.rate_hz:g}); {LEAST_SHARE:.0%} are needed. Check the "
                    "sensor's cable, battery and program, or play regardless with --no-sensor-check."
                )

    def open_markers(self, recording: str) -> None:
        self._markers, self._recording = marker_outlet(self._lsl), recording
        self._codes = code_outlet(self._lsl, CODES)

    def start(self, session_s: float) -> None:
        self._start_s = self._lsl.local_clock()
        self._origin_s = self._start_s - session_s

    def poll(self) -> tuple[list[Samples], list[dict[str, str]]]:
        samples, news = [], []
        for signal, inlet in self.inlets.items():
            while inlet.chunks:
                t_s, values, _ = inlet.chunks.popleft()
                values = in_microsiemens(values, self._eda_unit) if signal == "eda" else values
                if (since := t_s >= self._start_s).any():  # What came before this run has no session time.
                    samples.append(Samples(signal, t_s[since] - self._origin_s, values[since]))
            while inlet.news:
                status, detail = inlet.news.popleft()
                news.append({"signal": signal, "status": status, "detail": detail})
        return samples, news

    def publish(self, events: Sequence[Event]) -> None:
        """A stroke is stamped at its lift; all else at the end of its tick, when it is drawn."""
        for event in events if self._markers is not None else ():
            if event["type"] in MARKED:
                at_s = session_s(event)
                marker = json.dumps({**event, "recording": self._recording, "session_s": at_s})
                self._markers.push_sample([marker], self._origin_s + at_s)
                if code := code_of(event):
                    self._codes.push_sample([code], self._origin_s + at_s)
