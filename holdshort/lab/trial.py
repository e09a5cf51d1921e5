"""The experimenter's try of a protocol, from any block. Nothing of it is kept."""

import secrets
import tempfile
import uuid
from pathlib import Path

from game.media_store import keep
from game.recording.manifest import Manifest
from game.recording.writer import Recorder, create_folder
from game.session import Session
from game.ui.window import WindowSettings
from holdshort.lab.enrolment import Choices, Enroller
from holdshort.lab.equipment import Equipment
from holdshort.lab.sessions import versions
from holdshort.study.allocation import Allocation


def trial(
    protocol: str, block: str, condition: str | None, language: str, display: int, windowed: bool
) -> dict[str, list[str]]:
    enroller = Enroller(protocol, Choices(language=language, sensors=True))
    enrolment = enroller.enrol("trial", secrets.randbelow(10**9), Allocation(condition, 0, None, None))
    blocks = enrolment.plan.blocks
    first = next(at for at, own in enumerate(blocks) if own.name == block)
    while first and blocks[first - 1].kind in ("countdown", "overlay-briefing"):
        first -= 1
    enrolment.plan, enrolment.pilot = enrolment.plan.model_copy(update={"blocks": blocks[first:]}), True
    equipment = Equipment(WindowSettings(windowed, None, display), False, False, False, None)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        keep(enrolment.plan.blocks, Path(scratch))
        with equipment.prepared({}, None) as (_, facts):
            about = enrolment.recorded()
            manifest = Manifest(
                id=uuid.uuid4().hex, simulated=False, sensors={}, versions=versions(), display=dict(facts), **about
            )
            recorder = Recorder(create_folder(Path(scratch), manifest, enrolment.model), [], live=True)
            equipment.run(manifest, Session(enrolment.plan, manifest.seed, enrolment.model), recorder, None, facts)
    return {"warnings": equipment.warnings}
