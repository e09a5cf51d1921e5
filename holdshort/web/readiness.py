"""What Set up knows that speaks against starting a subject."""

from functools import lru_cache
from pathlib import Path
from typing import cast

from pydantic import JsonValue

import holdshort
from holdshort.study.seeds import SHIPPED_SEED
from holdshort.web.design.routes import DRAWING
from holdshort.web.design.saving import version_of
from holdshort.web.study import Study
from levels.conditions import load_protocol
from levels.places import at, list_at


def unready(study: Study, protocol: Path, first_subject: bool) -> list[str]:
    stamp = version_of(protocol), study.stamp("*.py", "parts/*", "media/*", "languages/*")
    cautions = list(_problems(protocol, stamp))
    doctor = study.jobs.state("doctor")
    checks = list_at(cast(JsonValue, doctor.get("result")), ("checks",))
    failed = [str(at(own, ("detail",))) for own in checks if at(own, ("status",)) == "problem"]
    failed += [doctor["error"]] if doctor.get("status") == "failed" else []
    cautions += [f"The last check of the equipment failed: {detail}" for detail in failed]
    if first_subject and (loaded := load_protocol(protocol)).conditions and loaded.allocation_seed == SHIPPED_SEED:
        cautions.append(
            "The allocation seed is still the shipped one, so anybody can tell the next subject's condition. "
            "Choose a number of your own in Design, under Settings."
        )
    return cautions


@lru_cache(8)
def _problems(protocol: Path, stamp: object) -> list[str]:
    """It takes seconds, so it is done once for each state of the files."""
    with DRAWING:
        result = holdshort.check(protocol)
    problems = [f"The check of the protocol fails: {own}" for file in result["files"] for own in file["problems"]]
    return problems + [warning for warning in result["warnings"] if "not translated" in warning]
