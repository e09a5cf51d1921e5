"""Telling that a protocol is an earlier one under a new name."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from holdshort.study.designs.design import Design
from holdshort.study.designs.history import History
from holdshort.study.entries import Entries, add
from holdshort.study.folder import protocols_in
from holdshort.study.renamings import Renaming
from holdshort.study.sessions import Session, renamed
from levels import files


@dataclass
class Succession:
    """A protocol that nobody has played takes over from one of the same design whose file is gone."""

    protocol: Path
    design: Design
    recorded: Sequence[Session]  # People alone, or simulated players alone, in the order in which they came.

    @cached_property
    def orphans(self) -> list[Session]:
        """Those whose protocol has no file, unless this one has subjects of its own."""
        subjects, name = [session for session in self.recorded if session.took_part], self.protocol.stem
        if files.SHIPPED in self.protocol.parents or any(s.protocol.casefold() == name.casefold() for s in subjects):
            return []
        present = {path.stem.casefold() for path in protocols_in(files.study_of(self.protocol))}
        known = [session for session in subjects if session.is_of(name)]  # Then it has an earlier name again.
        return [session for session in known or subjects if session.protocol.casefold() not in present]

    @cached_property
    def renaming(self) -> Renaming | None:
        history, name = History(self.orphans), self.protocol.stem
        for session in reversed(self.orphans):
            if session.is_of(name) or history.place(self.design, session.protocol, session.simulated).sessions:
                return Renaming(was=session.protocol, now=name, simulated=session.simulated)
        return None

    @cached_property
    def sessions(self) -> list[Session]:
        """As they will stand once the renaming is filed."""
        return renamed(self.recorded, [self.renaming] if self.renaming else [])

    def told(self) -> list[str]:
        if self.renaming:
            return [
                f"{self.protocol.name} is taken for {self.renaming.was} under a new name, and goes on with its "
                f"subjects. If it is a new study, first put {self.renaming.was}.toml back beside it."
            ]
        return [
            f"The protocol {session.protocol}, which earlier subjects played, has no file any more. If this is it "
            "renamed, give it its name back. Otherwise a new study begins here."
            for session in self.orphans[-1:]
        ]

    def file(self) -> None:
        """Before anybody plays, since after the next edit the designs would no longer show it."""
        if self.renaming:
            entries, own = Entries(Renaming), (s for s in self.orphans if s.is_of(self.renaming.was))
            for file in {entries.file_for(session.folder) for session in own}:
                add(file, self.renaming)
