"""The chosen sensors' traces before any session: a process that prints a line of JSON for each look."""

import json
import sys
import time
from collections.abc import Iterator, Mapping
from typing import TypedDict

from pydantic_core import to_json

from adaptation.lsl import library
from adaptation.lsl.inlet import Inlet
from adaptation.physiology.live import LivePhysiology
from holdshort.files.sensors.channels import conductance_unit, find_sensor
from holdshort.files.signals.names import in_microsiemens
from holdshort.lab.priority import give_way
from holdshort.web.scene import SensorTrace, trace_of
from holdshort_base.errors import InputError

_LOOK_S = 0.2


class Look(TypedDict):
    sensors: list[SensorTrace]
    warnings: list[str]


def looks(named: Mapping[str, str], eda_unit: str | None, network: bool) -> Iterator[Look]:
    lsl, warnings = library.load(network), list[str]()
    chosen = {signal: find_sensor(lsl, signal, name, library.reach(network)) for signal, name in named.items()}
    unit = conductance_unit(*chosen["eda"], eda_unit, warnings) if "eda" in chosen else "us"
    inlets = {signal: Inlet(lsl, *choice) for signal, choice in chosen.items()}
    physiology, start_s, lost = LivePhysiology(), lsl.local_clock(), dict.fromkeys(inlets, False)
    while True:
        time.sleep(_LOOK_S)
        sensors = []
        for signal, inlet in inlets.items():
            while inlet.chunks:
                chunk = inlet.chunks.popleft()
                values = in_microsiemens(chunk.values, unit) if signal == "eda" else chunk.values
                physiology.add(signal, chunk.t_s - start_s, values)
            while inlet.news:
                lost[signal] = inlet.news.popleft()[0] in ("lost", "silent")
            now_s = lsl.local_clock() - start_s
            sensors.append(trace_of(physiology, signal, now_s, simulated=bool(inlet.stream.origin), lost=lost[signal]))
        yield {"sensors": sensors, "warnings": warnings}


def _say(content: Mapping[str, object]) -> None:
    sys.stdout.buffer.write(to_json(content, inf_nan_mode="null") + b"\n")
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    give_way()
    try:
        for look in looks(**json.loads(sys.argv[1])):  # It ends when nobody reads the pipe any more.
            _say(look)
    except InputError as error:
        _say({"error": str(error)})
