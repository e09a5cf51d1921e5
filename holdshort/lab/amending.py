"""What has changed since the last subject, and the experimenter's decision on it."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from pathlib import Path
from typing import Literal, NamedTuple

from game.media_store import STORE
from game.recording.manifest import MODEL
from holdshort.study.designs.amendments import Amendment, Analyse
from holdshort.study.designs.design import Design, read_design
from holdshort.study.designs.history import Edition, History
from holdshort.study.designs.restoring import restorable, restore
from holdshort.study.designs.scales import mixed_scale
from holdshort.study.designs.versions import in_brief
from holdshort.study.designs.wording import in_words
from holdshort.study.entries import Entries, add
from holdshort.study.sessions import Session
from holdshort_base.errors import InputError
from holdshort_base.phrases import joined
from levels import files

Decision = Literal["back", "together", "apart"]


class Decided(NamedTuple):
    decision: Decision
    reason: str = ""


@dataclass
class Standing:
    """Where a protocol, as its files are now, stands in the history of its study."""

    protocol: Path
    design: Design
    earlier: Sequence[Session]  # Of the whole study, in the order in which they came.
    simulated: bool = False

    @cached_property
    def counted(self) -> list[Session]:
        """Pilots do not count, since editing after them is what they are for."""
        return [s for s in self.earlier if s.took_part and not s.excluded and s.simulated == self.simulated]

    @cached_property
    def history(self) -> History:
        return History(self.counted)

    @cached_property
    def edition(self) -> Edition:
        return self.history.place(self.design, self.protocol.stem, self.simulated)

    @cached_property
    def last(self) -> Session | None:
        """The last subject of this protocol; or the last in the same mode, where modes take turns."""
        own = [s for s in self.counted if s.is_of(self.protocol.stem) and self.history.edition_of(s)]
        alike = [s for s in own if (edition := self.history.edition_of(s)) and edition.modes == self.edition.modes]
        return (own if self.design.arms[0].condition else alike or own)[-1] if own else None

    @cached_property
    def before(self) -> Edition | None:
        """The last subject's edition, unless it is this one."""
        edition = self.history.edition_of(self.last) if self.last else None
        return None if edition is self.edition else edition

    @cached_property
    def changes(self) -> list[str]:
        return self.before.words_to(self.edition) if self.before else []

    @cached_property
    def fellows(self) -> list[Edition]:
        """The editions that this one is analysed with."""
        return next(pool for pool in self.history.pooled([self.edition]) if self.edition in pool)

    @property
    def undecided(self) -> bool:
        if not self.before or self.before in self.fellows or self.before.is_other_arm_of(self.edition):
            return False
        # To return to a design that was left is a new change, though the two are known to be apart.
        filed = self.history.decision(self.before, self.edition)
        return not (filed and self.edition.is_called(*filed.entry.names_of_design))

    @cached_property
    def last_design(self) -> Design | None:
        with suppress(InputError, OSError):
            return read_design(self.last.folder) if self.last and self.last.design else None
        return None

    @property
    def way_back(self) -> dict[str, str | None]:
        if not (self.changes and self.last and (design := self.last_design)):
            return {}
        own = self.protocol.relative_to(files.study_of(self.protocol))
        now = {f"{own.as_posix().removesuffix(own.name)}{name}.toml": own.as_posix() for name in self.last.names}
        texts = {now.get(name, name): text for name, text in design.files.items()}
        return restorable(replace(design, files=texts), self.design)

    def can_follow(self, session: Session) -> bool:
        """Whether somebody who plays now can be yoked to it. A partner has to be in the same analysis."""
        if (edition := self.history.edition_of(session)) is None:
            return False
        comparable = edition in self.fellows or edition.is_other_arm_of(self.edition)
        return comparable and self._lengths(self.edition, session) <= self._lengths(edition, session)

    def is_pooled_with(self, session: Session) -> bool:
        """A recording whose design cannot be read is taken to be."""
        return self.history.edition_of(session) in (None, *self.fellows)

    def had_these_conditions(self, session: Session) -> bool:
        edition = self.history.edition_of(session)
        if edition is None or edition in self.fellows:
            return True
        return not any(change.key == "conditions" for change in edition.changes_to(self.edition))

    @property
    def decisions(self) -> list[str]:
        """Those that can be taken on the change since the last subject."""
        poolable = bool(self.before and not self._against_pooling(self.before, self.edition))
        return [*["back"] * bool(self.way_back), *["together"] * poolable, "apart"]

    def told(self) -> list[str]:
        """In words, for whoever starts the next subject."""
        said = []
        if self.last and self.before and self.changes:
            text = f"The design has changed since {self.last.subject} played: {in_brief(self.changes)}."
            if self.last_design and (flags := self.last_design.flags) and flags != self.design.flags:
                text += f" That session was started with {joined(f'{flag} {own}' for flag, own in flags.items())}."
            if self.before.is_other_arm_of(self.edition) and not self.history.decision(self.before, self.edition):
                said.append(f"{text} The report compares the modes as groups.")
            elif self.before in self.fellows:
                said.append(f"{text} As was decided, the subjects before and after are analysed together.")
            else:
                unless = " unless you amend the study" if self.undecided else ", as was decided"
                said.append(f"{text} The subjects before and after are analysed apart{unless}.")
        if not self.edition.sessions and not self.last and (others := [e for e in self.fellows if e.sessions]):
            names = joined(edition.protocol for edition in others)
            said.append(f"This differs from {names} only in the order of its blocks, so they are analysed together.")
        seeds = self.last_design and self.last_design.allocation_seed, self.design.allocation_seed
        if self.design.arms[0].condition and seeds[0] not in (None, seeds[1]):
            said.append(f"allocation_seed is {seeds[1]}, and was {seeds[0]}. The conditions stay balanced.")
        return said

    def near_misses(self) -> list[str]:
        """Before its first subject, whether this is another protocol reordered, but for an edit that one lacks."""
        if self.last or any(edition.sessions for edition in self.fellows):
            return []
        said, latest = [], {e.protocol: e for e in self.history.editions if e.simulated == self.simulated}
        for name, other in latest.items():
            reordered = any(change.key == "order" for change in other.changes_to(self.edition, in_order=True))
            beside = [change for change in other.changes_to(self.edition) if change.key != "order"]
            if reordered and beside and not other.is_other_arm_of(self.edition):
                said.append(
                    f"This is {name} in another order, but it differs in more "
                    f"({in_brief(in_words(beside, other.conditions))}), so the two would be analysed apart."
                )
        return said

    def partings(self) -> list[str]:
        """A new copy of a protocol can be nearer in name to its reverse than the original is."""
        now = [] if self.edition.sessions else self.history.pooled([self.edition])
        parted = [pool for pool in self.history.pooled() if now and not any({*pool} <= {*own} for own in now)]
        return [
            f"{joined(edition.protocol for edition in pool)} are analysed together. By its name, {self.protocol.name} "
            "would take the place of one of them. If that is not meant, give it another name."
            for pool in parted
        ]

    def decide(self, decided: Decided) -> list[Path]:
        """Returns the edited files that going back has set aside."""
        if not self.before or not self.last:
            raise InputError(f"{self.protocol.name}: the design is the one that the last subject had.")
        if decided.decision != "back":
            self.amend(self.before, self.edition, decided.decision, decided.reason)
            return []
        if not self.way_back:
            raise InputError(
                f"The recording of {self.last.subject} holds no study file that would undo this "
                f"({in_brief(self.changes)}). Undo it by hand, and try again. The model that they had is {MODEL} in "
                f"{self.last.folder}, and any pictures and videos are in {STORE} beside that folder."
            )
        return restore(files.study_of(self.protocol), self.way_back)

    def amend(self, earlier: Edition, later: Edition, analyse: Analyse, reason: str) -> None:
        if not reason.strip():
            raise InputError('An amendment needs its reason, which the report prints. Give --reason "...".')
        if analyse == "together" and (why := self._against_pooling(earlier, later)):
            raise InputError(f"These designs cannot be analysed together: {why}. Go back, or analyse them apart.")
        entry = Amendment.to_save(
            design=later.label, earlier=earlier.label, analyse=analyse, reason=reason, changes=earlier.words_to(later),
            design_aliases=later.labels[1:], earlier_aliases=earlier.labels[1:], time=datetime.datetime.now().time(),
        )  # fmt: skip
        for file in Entries(Amendment).files_for(session.folder for session in earlier.sessions + later.sessions):
            add(file, entry)

    def _against_pooling(self, earlier: Edition, later: Edition) -> str | None:
        """Each brings along those that it is already analysed with."""
        editions = [own for pool in self.history.pooled([later]) if earlier in pool or later in pool for own in pool]
        for one, other in combinations(editions, 2):
            if {change.kind for change in one.changes_to(other) if change.key == "conditions"} == {"added", "removed"}:
                return "a condition was renamed or replaced, which would split its arm"
        designs = (design for edition in editions for design in edition.designs.values())
        if name := mixed_scale(variant.plan for design in designs for variant in design.variants):
            return f"the scale of {name} has changed, so its scores would be averaged over two ranges"
        return None

    @staticmethod
    def _lengths(edition: Edition, partner: Session) -> set[tuple[str, int]]:
        plans = (variant.plan for design in edition.designs.values() for variant in design.variants)
        return {
            (g.name, g.ticks) for plan in plans if plan.condition == partner.condition for g in plan.games if g.help
        }
