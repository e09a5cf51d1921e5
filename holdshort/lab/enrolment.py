"""All that is settled before a session: its condition, order, partner, plan and model. Nothing is started here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adaptation.policy import Mode
from classifiers.models.model import Model
from game.recording.recording import Recording, find_recordings
from game.yoking import yoke as yoke_to
from holdshort.files.arguments import PathLike, choice
from holdshort.lab.sessions import session_model
from holdshort.study.allocation import Allocation, allocate
from holdshort.study.sessions import Earlier, sessions_at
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


@dataclass
class Booking:
    subject: str
    seed: int
    allocation: Allocation
    plan: Plan
    model: Model | None
    model_name: str | None  # None where nobody chose one.
    warnings: list[str] = field(default_factory=list)

    def recorded(self) -> dict[str, Any]:
        """What the manifest holds of it."""
        _, position, partner, how = self.allocation
        return {
            "subject": self.subject,
            "seed": self.seed,
            "position": position,
            "allocation": how,
            "yoked_to": partner.id if partner else None,
            "has_model": self.model is not None,
            "plan": self.plan,
        }


class Desk:
    """Books subjects into one protocol. `play`, `preview` and `simulate` all come here."""

    def __init__(self, protocol: PathLike, choices: Choices) -> None:
        self.path = files.find("protocol", str(protocol), Path())
        self.protocol, self._choices = load_protocol(self.path), choices
        self._mode: Any = choice(choices.assist, Mode, "--assist") or ("yoked" if choices.yoke else None)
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

    def allocate(self, subject: str, earlier: Sequence[Earlier]) -> Allocation:
        earlier, partners = [session for session in earlier if session.protocol == self.path.stem], self._partners
        if (self._mode or self.protocol.assist) == "yoked" and not (partners or self.protocol.conditions):
            partners = [one for one in earlier if one.can_be_followed and one.subject != subject]
            if not partners:
                raise InputError("The mode `yoked` needs a partner's finished recording: give --yoke RECORDING.")
        allocation = allocate(self.protocol, earlier, subject, self._wanted, partners)
        return allocation._replace(position=self._choices.order - 1) if self._choices.order else allocation

    def book(self, subject: str, seed: int, allocation: Allocation) -> Booking:
        choices, (condition, position, partner, _) = self._choices, allocation
        plan = resolve(
            self.path, seed=seed, order_seed=partner.seed if partner else None, position=position, condition=condition,
            assist=self._mode, trigger=choices.trigger, language=choices.language,
            palette=choice(choices.palette, PaletteName, "--palette"), sensors=choices.sensors,
        )  # fmt: skip
        warnings: list[str] = []
        model_name = self._model_name(condition, warnings)
        if (key := (condition, str(model_name))) not in self._models:
            about: list[str] = []
            self._models[key] = session_model(plan, model_name, self.path, choices.sensors, about), about
        model, about = self._models[key]
        if model:
            plan = plan.model_copy(update={"metrics": model.metrics_beside(plan.metrics)})
        if partner:
            plan = yoke_to(plan, Recording(partner.folder))
            if position != partner.position:
                warnings.append(f"--order gives {subject} another order than their partner {partner.subject} had.")
        return Booking(subject, seed, allocation, plan, model, model_name, warnings + about)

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


def _partners(given: Path) -> list[Earlier]:
    if not (folders := find_recordings(given)):
        raise InputError(f"{given}: there is no recording here to yoke to.")
    if len(folders) == 1:
        Recording(folders[0])  # It names any damage. Whether it fits is said when it is followed.
    found = sessions_at(folders)
    if not (partners := found if len(folders) == 1 else [session for session in found if session.can_be_followed]):
        raise InputError(f"{given}: no recording here is finished, had adaptive help, and is not excluded.")
    return partners
