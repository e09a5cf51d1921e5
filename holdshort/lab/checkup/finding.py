"""What one check found."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Status = Literal["ok", "warning", "problem", "skipped"]  # With a problem, a session should not be run.


class Finding(NamedTuple):
    check: str
    status: Status
    detail: str
    remedy: str = ""
    figures: Mapping[str, object] | None = None
