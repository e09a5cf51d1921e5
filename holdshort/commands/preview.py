"""What the next subject would get."""

from pathlib import Path
from typing import Any

from game.recording.manifest import check_subject
from holdshort.files.arguments import PathLike
from holdshort.lab.cautions import overview
from holdshort.lab.enrolment import Choices, Desk
from holdshort.study.sessions import earlier_sessions


def preview(
    protocol: PathLike,
    *,
    subject: str,
    out: PathLike = "recordings",
    model: PathLike | None = None,
    condition: str | None = None,
) -> dict[str, Any]:
    """The condition, order, partner and model that `play` would give this subject now. It starts nothing."""
    desk, subject = Desk(protocol, Choices(condition, model)), check_subject(subject)
    earlier = earlier_sessions(Path(out))
    return overview(desk.book(subject, 0, desk.allocate(subject, earlier)), desk.path, earlier)
