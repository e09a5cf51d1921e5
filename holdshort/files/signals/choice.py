"""Choosing among a file's channels: those that the user names, and those whose names say what they are."""

from collections.abc import Sequence
from pathlib import Path

from holdshort.files.signals.model import Channel, Contents
from holdshort.files.tables.cells import fold, listed
from holdshort_base.errors import InputError

MEANINGS = {"bvp": "the pulse", "eda": "skin conductance", "resp": "breathing", "temp": "temperature"}
MEANINGS["ibi"] = "beat intervals"


def choose(
    path: Path, contents: Contents, wanted: dict[str, str | None], eeg: Sequence[str], wider: bool
) -> dict[str, Channel]:
    channels = contents.channels
    chosen = {}
    for kind, name in wanted.items():
        if name is not None and fold(name) != "none":
            found = _named(path, channels, name, kind)
            if len(found) > 1:
                raise _several(path, found, kind)
            chosen["ibi" if kind == "bvp" and found[0].kind == "ibi" else kind] = found[0]
    for name in eeg:
        chosen |= {f"eeg:{channel.name}": channel for channel in _named(path, channels, name, "eeg")}
    for kind, channel in chosen.items():
        if others := [other for other in chosen if other != kind and chosen[other] is channel]:
            raise InputError(f"{path}: {channel.name!r} is given as both {kind} and {others[0]}. Choose one.")
        if channel.kind not in (None, kind):
            contents.warnings.append(
                f"{path}: {channel.name!r} is used as {kind}, though its name suggests {channel.kind}."
            )

    named = bool(chosen)
    for kind in ("bvp", "ibi", "eda", *(("resp", "temp") if wider else ())):
        if wanted["bvp" if kind == "ibi" else kind] is not None or (kind == "ibi" and "bvp" in chosen):
            continue
        found = [channel for channel in channels if channel.kind == kind and channel not in chosen.values()]
        found = [channel for channel in found if not channel.spare]
        if len(found) == 1:
            chosen[kind] = found[0]
        elif found and not named and kind in ("bvp", "ibi", "eda"):
            raise _several(path, found, kind)
        elif found:
            contents.warnings.append(f"{_several(path, found, kind)} None of them is used.")
    if not chosen:
        raise InputError(
            f"{path} holds no pulse or skin conductance signal by name. {_inventory(channels)} "
            "If one of them is such a signal, name it with --bvp or --eda."
        )
    return chosen


def _named(path: Path, channels: list[Channel], name: str, kind: str) -> list[Channel]:
    found = [channel for channel in channels if fold(channel.name) == fold(name)]
    if not found or any(channel.name == f"{fold(name)} (2)" for channel in channels):  # A name that a table repeats.
        found = [channel for channel in channels if fold(name) in map(fold, filter(None, channel.aliases))]
    found = [channel for channel in found if channel.kind == kind] or found
    if not found and fold(name) == kind:  # Plain `--eda eda` needs no knowledge of the device's own name.
        found = [channel for channel in channels if channel.kind == kind and not channel.spare]
    if not found and fold(name) == kind and len(channels) == 1 and channels[0].kind is None:
        found = channels
    if not found:
        raise InputError(
            f"{path} has no channel {name!r} for --{kind}. {_inventory(channels)} "
            "Give one of those names, or a column's number, counted from 1."
        )
    return found


def _inventory(channels: list[Channel]) -> str:
    names = [channel.name for channel in channels]
    return f"Its channels are {listed(names)}." if names else "It has no channel with samples."


def _several(path: Path, found: list[Channel], kind: str) -> InputError:
    names = listed([channel.name for channel in found])
    by = " and its number" if len({channel.name for channel in found}) < len(found) or "(2)" in names else ""
    option = kind.replace("ibi", "bvp")
    return InputError(f"{path}: any of {names} could be {MEANINGS[kind]}. Choose with --{option}{by}.")
