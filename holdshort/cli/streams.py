"""`holdshort streams`."""

from typing import TYPE_CHECKING

import holdshort
from holdshort.cli.options import (
    AsJson,
    Network,
)
from holdshort.cli.output import emit, print_table

if TYPE_CHECKING:
    from holdshort.commands.streams import StreamChannel, StreamsResult


def streams(network: Network = False, as_json: AsJson = False) -> None:
    """List the LSL streams in reach."""
    emit(holdshort.streams(network=network), as_json, _show)


def _show(result: "StreamsResult") -> None:
    print(f"Searched {result['searched']}: {len(result['streams'])} found.")
    if result["streams"]:
        print_table(
            "Give one to `play` as --bvp STREAM[:CHANNEL] or --eda STREAM[:CHANNEL]",
            ["Name", "Type", "Source ID", "Declared Hz", "Channels"],
            ([s["name"], s["type"], s["source_id"], s["rate_hz"], _channels(s["channels"])] for s in result["streams"]),
        )


def _channels(channels: list["StreamChannel"]) -> str:
    named = (
        f"{at} {c['label']}".strip() + (f" ({c['unit']})" if c["unit"] else "") for at, c in enumerate(channels, 1)
    )
    return ", ".join(named)
