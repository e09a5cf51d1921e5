"""All that is kept of somebody whose data were erased."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from holdshort.study.entries import Entries, Entry


class Withdrawal(Entry):
    FILE: ClassVar[str] = "withdrawals.toml"
    KEY: ClassVar[str] = "withdrawal"
    HEADING: ClassVar[str] = """\
# Subjects whose data were erased by `holdshort withdraw`. The report counts them from this file.
"""

    subject: str
    protocol: str
    condition: str | None = None
    simulated: bool = False
    counted_as: str = "withdrawn"  # Or `declined` or `pilot`, for those who had not taken part anyway.
    sessions: tuple[str, ...] = ()  # Their random IDs, so that a copy which comes back from a backup is known.
    models: tuple[str, ...] = ()  # The fingerprints of the models that had learnt from them.


def erased_among(recordings: Iterable[Path]) -> set[str]:
    """The IDs of the sessions that the studies of these recordings have erased. A backup can bring them back."""
    filed = Entries(Withdrawal).in_order(folder.resolve().parent for folder in recordings)
    return {session for _, _, entry in filed for session in entry.sessions}
