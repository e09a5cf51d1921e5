"""Listing LSL streams."""

from typing import Any

from adaptation.lsl import library
from adaptation.lsl.streams import discover


def streams(*, network: bool = False) -> dict[str, Any]:
    """The LSL streams in reach, with their channels."""
    found = [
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
