"""Listing LSL streams."""

from typing import TypedDict

from adaptation.lsl import library
from adaptation.lsl.streams import discover


class StreamChannel(TypedDict):
    label: str
    unit: str


class FoundStream(TypedDict):
    name: str
    type: str
    source_id: str
    rate_hz: float
    numeric: bool
    channels: list[StreamChannel]


class StreamsResult(TypedDict):
    searched: str
    streams: list[FoundStream]


def streams(*, network: bool = False) -> StreamsResult:
    """List the LSL streams in reach.

    Args:
        network: Search the whole network, not this machine alone.

    Returns:
        searched: How far the search reached, in words.
        streams: For each, its `name`, `type` and `source_id`; the `rate_hz` that it declares, which is 0 if it is
            irregular; whether it is `numeric`; and its `channels`, each with a `label` and a `unit` that may be empty.
    """
    found: list[FoundStream] = [
        {
            "name": stream.name,
            "type": stream.type,
            "source_id": stream.source_id,
            "rate_hz": stream.rate_hz,
            "numeric": stream.numeric,
            "channels": [
                {"label": label, "unit": unit} for label, unit in zip(stream.labels, stream.units, strict=True)
            ],
        }
        for stream in discover(library.load(network))
    ]
    return {"searched": library.reach(network), "streams": found}
