"""Telling that a protocol is an earlier one under a new name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from holdshort.study.designs.changes import Change
from holdshort.study.designs.design import Design
from holdshort.study.designs.history import Edition, History
from holdshort.study.entries import Entries, add
from holdshort.study.folder import protocols_in
from holdshort.study.renamings import Renaming
from holdshort.study.sessions import Session, renamed
from levels import files


def _of_model(change: Change) -> bool:
    """That may be the release's doing. If it is not, it is told as a change of design."""
    return (change.place[:1] or (change.key,))[0] in ("model", "metrics")


@dataclass
class Succession:
    """A protocol that nobody has played takes over from one of the same design whose file is gone."""

    protocol: Path
    recorded: Sequence[Session]  # People alone, or simulated players alone, in the order in which they came.
    draft: Callable[[], Design]

    @cached_property
    def orphans(self) -> list[Session]:
        """Those whose protocol has no file, unless this one has subjects of its own."""
        subjects, name = [session for session in self.recorded if session.took_part], self.protocol.stem
        if files.SHIPPED in self.protocol.parents or any(s.protocol.casefold() == name.casefold() for s in subjects):
            return []
        known = [session for session in subjects if session.is_of(name)]  # Then it has an earlier name again.
        return [session for session in known or subjects if session.protocol.casefold() not in self._present]

    @cached_property
    def renaming(self) -> Renaming | None:
        name = self.protocol.stem
        found = [session for session in self.orphans if session.is_of(name)]
        # A pilot under this name would have filed it, so it was a copy then, or has been taken back.
        if self.orphans and not found and not any(session.is_of(name) for session in self.recorded):
            design = self.draft()
            new = Edition(name, self.orphans[0].simulated, {design.fingerprint: design})
            found = [e.sessions[0] for e in History(self.orphans).editions if all(map(_of_model, e.changes_to(new)))]
        return Renaming(was=found[-1].protocol, now=name, simulated=found[-1].simulated) if found else None

    @cached_property
    def _present(self) -> set[str]:
        return {path.stem.casefold() for path in protocols_in(files.study_of(self.protocol))}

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
        for now in {session.protocol for session in self.recorded if session.is_of(self.protocol.stem)}:
            if now.casefold() != self.protocol.stem.casefold():
                return [
                    f"{now} used to be called {self.protocol.stem}, so this subject joins its study. If this is "
                    "another study, give its file another name."
                ]
        return [
            f"The protocol {session.protocol}, which earlier subjects played, has no file any more. If this is it "
            "renamed, give it its name back. Otherwise a new study begins here."
            for session in self.orphans[-1:]
        ]

    def file(self) -> None:
        """Before anybody plays, since after the next edit the designs would no longer show it."""
        if self.renaming:
            for file in Entries(Renaming).files_for(s.folder for s in self.orphans if s.is_of(self.renaming.was)):
                add(file, self.renaming)
