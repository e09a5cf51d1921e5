"""What Hide conditions keeps from the page: beside their names, whatever only some conditions have."""

import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from holdshort.commands.roster import RosterRow
from holdshort.web.design.saving import plans_of, version_of
from holdshort.web.study import Study
from holdshort_base.errors import InputError

_OF_HELP = ("condition", "assist", "help", "belief", "threshold", "field", "page", "assigned", "pace")
_OF_THE_COURSE = ("block", "label", "place", "places", "block_s", "left_s")


def live(study: Study, state: Mapping[str, object]) -> dict[str, object]:
    differs = state["condition"] and _courses_differ(study, str(state["protocol"]))
    hidden = dict.fromkeys(_OF_HELP + _OF_THE_COURSE if differs else _OF_HELP)
    return {**state, **hidden, "blind": True, "beliefs": [], "strokes": []}


def listed(study: Study, rows: list[RosterRow]) -> list[Mapping[str, object]]:
    """The roster has left out the conditions already."""
    differing = {name for name in {row["protocol"] for row in rows} if name and _courses_differ(study, name)}
    return [_without_course(row) if row["protocol"] in differing else row for row in rows]


def _without_course(row: RosterRow) -> dict[str, object]:
    flags = [re.sub(r" \(.*\)$", "", flag) for flag in row["flags"]]
    return {**row, **dict.fromkeys(("block", "blocks", "blocks_done")), "games": [], "flags": flags}


def _courses_differ(study: Study, protocol: str) -> bool:
    """Whether a condition can be told by its blocks. Where the protocol cannot be read, it may be."""
    try:
        return _courses(path := study.protocol(protocol), version_of(path)) > 1
    except InputError:
        return True


@lru_cache(16)
def _courses(protocol: Path, _version: str) -> int:
    return len({tuple((own.name, own.label, own.ticks) for own in plan.blocks) for plan in plans_of(protocol, True)})
