"""Checks of the LSL streams: their true rates, and the quality of those that carry pulse or skin conductance."""

from collections.abc import Mapping

from adaptation.lsl import library
from adaptation.lsl.delivery import LEAST_SHARE, Delivery, listen
from adaptation.lsl.inlet import Inlet
from adaptation.lsl.streams import Stream, discover
from adaptation.physiology.live import SIGNALS, LivePhysiology
from adaptation.physiology.quality import GOOD
from holdshort.files.sensors.channels import conductance_unit, find_sensor, is_signal
from holdshort.files.signals.names import in_microsiemens
from holdshort.lab.checkup.finding import Finding
from holdshort_base.errors import InputError

_RATE_S, _QUALITY_S = 3.0, 10.0
_RADIO = "Bring the sensor nearer to its receiver, and check its cable, battery and program."
_REMEDIES = {
    "bvp": "Seat the sensor again on a warm finger of the hand that does not play, and keep that hand still.",
    "eda": "Check that both electrodes touch the skin, and that the unit is right (--eda-unit).",
}


def check_streams(named: Mapping[str, str], eda_unit: str | None, network: bool) -> list[Finding]:
    """The named sensors; or, if none is named, every stream in reach."""
    try:
        lsl, where = library.load(network), library.reach(network)
        chosen = [(signal, *find_sensor(lsl, signal, name, where)) for signal, name in named.items()]
    except InputError as error:
        return [Finding("sensors", "problem" if named else "warning", "LSL cannot be used", str(error))]
    channels = chosen or [channel for stream in discover(lsl) if stream.numeric for channel in _recognised(stream)]
    if not channels:
        return [
            Finding("sensors", "skipped", f"no signal stream {where}", "If sensors are wanted, start their program.")
        ]
    inlets = [Inlet(lsl, stream, channel) for _, stream, channel in channels]
    try:
        deliveries = listen(inlets, _QUALITY_S if any(signal for signal, _, _ in channels) else _RATE_S)
    finally:
        for inlet in inlets:
            inlet.close()
    return [_judge(c[0], inlet, got, eda_unit) for c, inlet, got in zip(channels, inlets, deliveries, strict=True)]


def _recognised(stream: Stream) -> list[tuple[str, Stream, int]]:
    """Its channels that look like a signal we use; else just its first, for the rate."""
    names = [f"{stream.labels[0]} {stream.type}"] if len(stream.labels) == 1 else stream.labels
    found = [(signal, stream, at) for at, name in enumerate(names) for signal in SIGNALS if is_signal(signal, name)]
    return list(found) or [("", stream, 0)]


def _judge(signal: str, inlet: Inlet, delivery: Delivery, eda_unit: str | None) -> Finding:
    stream = inlet.stream
    name = f"stream {stream.name}" + (f":{inlet.channel + 1}" if len(stream.labels) > 1 else "")
    detail = f"{delivery.rate_hz:.4g} samples a second, {stream.rate_hz:g} declared"
    figures: dict[str, object] = {"signal": signal or None, "rate_hz": delivery.rate_hz, "declared_hz": stream.rate_hz}
    if delivery.share < LEAST_SHARE:
        remedy = f"Under {LEAST_SHARE:.0%} arrive. Check the sensor's cable, battery and program."
        return Finding(name, "problem" if signal else "warning", detail, remedy, figures)
    if not signal:
        return Finding(name, "ok", detail, "", figures)
    notes: list[str] = []
    try:
        unit = conductance_unit(stream, inlet.channel, eda_unit, notes) if signal == "eda" else None
    except InputError as error:
        return Finding(name, "problem", detail, str(error), figures)
    physiology, chunks = LivePhysiology(), list(inlet.chunks)
    for chunk in chunks:
        physiology.add(
            signal, chunk.t_s - chunks[0].t_s[0], in_microsiemens(chunk.values, unit) if unit else chunk.values
        )
    quality, reason = physiology.quality(signal, float(chunks[-1].t_s[-1] - chunks[0].t_s[0]))
    figures["quality"] = quality
    detail += f"; {signal} quality {quality or 0:.0%}" + (
        "; from `holdshort stream`, not a sensor" if stream.origin else ""
    )
    if (quality or 0) < GOOD:
        remedy = _RADIO if reason.endswith("samples are missing") else _REMEDIES[signal]
        return Finding(name, "problem", f"{detail} ({reason})", remedy, figures)
    return Finding(name, "warning" if notes else "ok", detail, " ".join(notes), figures)
