"""All that is settled before a session: its condition, order, partner, plan and model. Nothing is started here."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypedDict

from adaptation.policy import Mode
from classifiers.models.model import Model
from game.recording.manifest import Allocated, Site
from game.recording.recording import Recording
from game.yoking import yoke as yoke_to
from holdshort.files.arguments import PathLike, choice
from holdshort.lab.amending import Standing
from holdshort.lab.renaming import Succession
from holdshort.lab.sessions import session_model
from holdshort.study.allocation import Allocation, allocate, distinct_orders
from holdshort.study.designs.design import Design
from holdshort.study.designs.drafting import draft_design
from holdshort.study.folder import find_recordings, study_for, whole_study
from holdshort.study.sessions import Session, sessions_at
from holdshort.study.sites import mark_as, site_of
from holdshort_base.errors import InputError
from levels import files
from levels.conditions import load_protocol, named
from levels.language import PaletteName
from levels.plan import Plan
from levels.resolve import resolve


@dataclass(frozen=True)
class Choices:
    """What the command line may set over the protocol."""

    condition: str | None = None
    model: PathLike | None = None
    assist: str | None = None
    trigger: str | None = None
    yoke: PathLike | None = None
    order: int | None = None
    language: str | None = None
    palette: str | None = None
    sensors: bool = False
    pilot: bool = False


class Recorded(TypedDict):
    """What the manifest holds of an enrolment."""

    subject: str
    seed: int
    position: int
    allocation: Allocated | None
    yoked_to: str | None
    has_model: bool
    plan: Plan
    pilot: bool
    visit: int
    site: Site | None
    home: str | None


@dataclass
class Enrolment:
    subject: str
    seed: int
    allocation: Allocation
    plan: Plan
    model: Model | None
    model_name: str | None  # None where nobody chose one.
    warnings: list[str] = field(default_factory=list)
    pilot: bool = False
    visit: int = 1
    site: Site | None = None
    home: str | None = None

    def recorded(self) -> Recorded:
        _, position, partner, how = self.allocation
        return Recorded(
            subject=self.subject, seed=self.seed, position=position, allocation=how, plan=self.plan, pilot=self.pilot,
            yoked_to=partner.id if partner else None, has_model=self.model is not None, visit=self.visit,
            site=self.site, home=self.home,
        )  # fmt: skip


class Enroller:
    """Books subjects into one protocol. `play`, `preview` and `simulate` all come here.

    With `out`, the folder to be recorded in, it knows who came before. It reads that once, so make a new one to see
    later sessions or edits.
    """

    def __init__(self, protocol: PathLike, choices: Choices, out: Path | None = None) -> None:
        self.path = files.find("protocol", str(protocol), Path())
        self.protocol, self._choices = load_protocol(self.path), choices
        self._mode: Mode | None = choice(choices.assist, Mode, "--assist") or ("yoked" if choices.yoke else None)
        self._wanted = named(self.protocol, choices.condition, self.path) if choices.condition else None
        self._models: dict[tuple[str | None, str], tuple[Model | None, list[str]]] = {}
        if self.protocol.conditions and self._mode and not (self._wanted and self._wanted.yoked_to and choices.yoke):
            raise InputError(
                f"{self.path.name} has conditions, and each has its own mode, so --assist or --yoke would mislabel a "
                "subject. Choose with --condition."
            )
        if choices.yoke and self._mode != "yoked":
            raise InputError("--yoke goes with the mode `yoked`. Leave --assist out.")
        self._partners = _partners(Path(choices.yoke)) if choices.yoke else []
        self.out, self.study = out, study_for(out, self.path) if out else None
        self.everybody = sessions_at(whole_study(out, self.path)) if out else []
        self._people = [session for session in self.everybody if not session.simulated]  # A rehearsal holds no place.

    @cached_property
    def succession(self) -> Succession:
        """By the design of a new study, since this one's takes its `personal` from the earlier subjects."""
        return Succession(self.path, self._people, lambda: Enroller(self.path, self._choices).design)

    @property
    def earlier(self) -> list[Session]:
        """The people so far."""
        return self.succession.sessions

    @cached_property
    def design(self) -> Design:
        design = draft_design(self.path, self._choices.language, self._any_subjects_plan, self._model_of)
        given = {"--model": self._choices.model, "--assist": self._mode, "--trigger": self._choices.trigger}
        design.flags = {flag: Path(value).name for flag, value in given.items() if value}
        return design

    @cached_property
    def standing(self) -> Standing:
        return Standing(self.path, self.design, self.earlier)

    def next(self, subject: str, seed: int) -> Enrolment:
        """Of a person, after everybody who has come so far."""
        site = site_of(self.study, (session.site for session in self.earlier)) if self.study else None
        homes = [s.home for s in self.earlier if s.subject == subject and s.took_part and s.home]
        home = str(site) if str(site) in homes or not homes else homes[-1]
        # Whoever was given the same ID at another site is somebody else.
        namesakes = [s for s in self.earlier if s.subject == subject and s.home not in (None, home)]
        earlier = [replace(s, subject=f"{subject} ({s.home})") if s in namesakes else s for s in self.earlier]
        enrolment = self.enrol(subject, seed, self.allocate(subject, earlier, site))
        own = [s for s in earlier if s.subject == subject and s.took_part and s.is_of(self.path.stem)]
        visits = [session.visit for session in own if session.finished]
        enrolment.pilot, enrolment.site, enrolment.home = self._choices.pilot, site, home
        enrolment.visit = max(len(visits), *visits, 0) + 1 if not enrolment.pilot else 1
        if visits and enrolment.plan.condition not in {session.condition for session in own}:
            enrolment.warnings.append(f"{subject} cannot be given the condition that they had before.")
        return enrolment

    def settle(self, enrolment: Enrolment) -> None:
        """Keep what has been worked out about the study: which site this is, and any new name of the protocol."""
        if self.study and enrolment.site:
            mark_as(self.study, enrolment.site)
        self.succession.file()

    def allocate(self, subject: str, earlier: Sequence[Session], site: Site | None = None) -> Allocation:
        """Without a `site`, `earlier` are a simulated cohort, which has one design throughout."""
        earlier, partners = [session for session in earlier if session.is_of(self.path.stem)], self._partners
        if (self._mode or self.protocol.assist) == "yoked" and not (partners or self.protocol.conditions):
            partners = [one for one in earlier if one.can_be_followed and one.subject != subject]
            partners = [one for one in partners if not site or self.standing.can_follow(one)]
            if not partners:
                raise InputError("The mode `yoked` needs a partner's finished recording: give --yoke RECORDING.")
        if site:  # Under other conditions it was another study, whose arms need not be caught up with.
            earlier = [one for one in earlier if one.subject == subject or self.standing.had_these_conditions(one)]
        allocation = allocate(
            self.protocol, earlier, subject, self._wanted, partners, site.number if site else 0,
            lambda session: not site or self.standing.can_follow(session),
            lambda session: not site or self.standing.is_pooled_with(session),
        )  # fmt: skip
        return allocation._replace(position=self._choices.order - 1) if self._choices.order else allocation

    def enrol(self, subject: str, seed: int, allocation: Allocation) -> Enrolment:
        choices, (condition, position, partner, _) = self._choices, allocation
        plan = resolve(
            self.path, seed=seed, order_seed=partner.seed if partner else None, position=position, condition=condition,
            assist=self._mode, trigger=choices.trigger, language=choices.language,
            palette=choice(choices.palette, PaletteName, "--palette"), sensors=choices.sensors,
        )  # fmt: skip
        warnings: list[str] = []
        model_name = self._model_name(condition, warnings)
        model, about = self._model(plan, model_name)
        if model:
            plan = plan.model_copy(update={"metrics": model.metrics_beside(plan.metrics)})
        if partner:
            plan = yoke_to(plan, Recording(partner.folder))
            if (position - partner.position) % distinct_orders(self.protocol):
                warnings.append(f"--order gives {subject} another order than their partner {partner.subject} had.")
        return Enrolment(subject, seed, allocation, plan, model, model_name, warnings + about)

    def _any_subjects_plan(
        self, condition: str | None, language: str, sensors: bool, read: dict[Path, files.FileKind]
    ) -> Plan:
        plan = resolve(
            self.path, condition=condition, assist=None if condition else self._mode, trigger=self._choices.trigger,
            language=language, sensors=sensors, read=read,
        )  # fmt: skip
        with suppress(InputError):  # That is said to the subject of this condition, and holds up nobody else.
            if model := self._model(plan, self._model_name(condition, []))[0]:
                return plan.model_copy(update={"metrics": model.metrics_beside(plan.metrics)})
        return plan

    def _model_of(self, plan: Plan) -> tuple[str | None, str | None]:
        name = self._model_name(plan.condition, [])
        try:
            model = self._model(plan, name)[0]
        except InputError:
            return "unreadable", Path(str(name)).name
        return (model.fingerprint, Path(name or "bundled").name) if model else (None, None)

    def _model(self, plan: Plan, name: str | None) -> tuple[Model | None, list[str]]:
        if (key := (plan.condition, str(name))) not in self._models:
            about: list[str] = []
            model = session_model(plan, name, self.path, self._choices.sensors, about)
            if model and name == "personal" and (kept := self._personal_so_far):
                model = kept
            self._models[key] = model, about
        return self._models[key]

    @cached_property
    def _personal_so_far(self) -> Model | None:
        """A study that is under way keeps the `personal` that it began with, whatever a later release has."""
        last = {s.condition: s for s in self.earlier if s.is_of(self.path.stem) and s.took_part and not s.excluded}
        for session in last.values():
            with suppress(InputError, OSError):
                if (model := Recording(session.folder).model) and model.preset == "personal":
                    return model
        return None

    def _model_name(self, condition: str | None, warnings: list[str]) -> str | None:
        """A condition's own, since that is part of the design; else the one asked for; else the protocol's."""
        given, own = self._choices.model, named(self.protocol, condition, self.path).model if condition else None
        if own and given:
            warnings.append(f"The condition {condition} has a model of its own, {own}, so --model has no effect.")
        if given and not own:
            return str(given)
        if (name := own or self.protocol.model) is None or name.casefold() in ("bundled", "personal"):
            return name and name.casefold()
        return str(files.study_of(self.path) / name)


def former_name(protocol: PathLike, out: Path) -> str | None:
    """What people know a protocol as, if its file has been renamed and nobody has played it since."""
    with suppress(InputError, OSError):
        if renaming := Enroller(protocol, Choices(), out).succession.renaming:
            return renaming.was
    return None


def _partners(given: Path) -> list[Session]:
    if not (folders := find_recordings(given)):
        raise InputError(f"{given}: there is no recording here to yoke to.")
    if len(folders) == 1:
        Recording(folders[0])  # It names any damage. Whether it fits is said when it is followed.
    found = sessions_at(folders)
    if not (partners := found if len(folders) == 1 else [session for session in found if session.can_be_followed]):
        raise InputError(f"{given}: no recording here is finished, had adaptive help, and is not excluded.")
    return partners
