"""What the experimenter is shown before the window opens, and the slips that would cost a subject's hour."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TypedDict

from game.recording.manifest import Allocated
from holdshort.analysis.measures.planned import unmeasured
from holdshort.lab.enrolment import Enroller, Enrolment
from holdshort.lab.sessions import times_help
from holdshort.study.census import unmatched_renamings
from holdshort.study.designs.scales import mixed_scale
from holdshort.study.entries import Entries
from holdshort.study.exclusions import Exclusion
from holdshort.study.folder import recordings_in
from holdshort.study.names import as_spoken
from holdshort.study.sessions import Session
from holdshort.study.stale_models import LeftSince
from holdshort.study.withdrawals import Withdrawal
from holdshort_base.errors import InputError
from levels import files
from levels.conditions import load_protocol
from levels.language import load_language
from levels.plan import Plan
from levels.resolve import resolve

_ORDERS_TRIED = 12


class Preview(TypedDict):
    subject: str
    protocol: str
    protocol_file: str
    condition: str | None
    allocation: Allocated | None
    order: int
    partner: str | None
    assist: str
    trigger: str
    model: str | None
    design: str
    changes: list[str]
    decisions: list[str]
    pilot: bool
    visit: int
    cautions: list[str]
    warnings: list[str]


def overview(enrolment: Enrolment, enroller: Enroller) -> Preview:
    """`cautions` are worth a question; `warnings` only a mention."""
    plan, (condition, position, partner, how) = enrolment.plan, enrolment.allocation
    protocol, earlier, standing = enroller.path, enroller.earlier, enroller.standing
    asks = standing.undecided and not enrolment.pilot
    pooled = {plan.protocol, *(edition.protocol for edition in standing.fellows)}
    cautions, warnings = _used_before(enrolment, earlier, pooled), list(enrolment.warnings)
    (cautions if asks else warnings).extend([] if enrolment.pilot else standing.told())
    cautions += _of_those_who_left(enrolment, enroller.study, enroller.out) if enroller.study and enroller.out else []
    warnings += _of_the_place(enrolment, enroller)
    cautions += enroller.succession.told() + unmatched_renamings(earlier) + standing.near_misses() + standing.partings()
    cautions += [f"{protocol.name}: {mistake}" for mistake in unmeasured(plan)]
    met = dict(pair for session in earlier if session.is_of(plan.protocol) for pair in session.hashes)
    for file in {str(part.file) for _, part in plan.parts if met.get(str(part.file), part.sha256) != part.sha256}:
        cautions.append(
            f"{file} has changed since an earlier subject met it. Their recordings verify only with the earlier file."
        )
    shipped, placeholder = files.SHIPPED in protocol.parents, has_placeholder_consent(plan)
    if shipped and plan.protocol != "demo":
        cautions.append(
            f"This is the shipped {protocol.name}{', with placeholder consent' * placeholder}, and no file of yours. "
            "Go to your study folder, or give the path of your protocol."
        )
    elif placeholder:
        warnings.append(f"{protocol.name} still shows the placeholder consent. Put in your approved wording.")
    if enrolment.model_name is None and times_help(plan) and not (shipped and plan.protocol == "demo"):
        warnings = [warning for warning in warnings if not warning.startswith("The bundled model")]
        cautions.append(
            "No model was chosen, so help would be timed by the bundled one, which was fitted on simulated players. "
            "Give --model FILE or --model personal, or set `model` in the protocol."
        )
    return {
        "subject": enrolment.subject,
        "protocol": plan.protocol,
        "protocol_file": files.describe_source(protocol),
        "condition": condition,
        "allocation": how,
        "order": position + 1,
        "partner": partner.subject if partner else None,
        "assist": plan.assist,
        "trigger": plan.trigger.name,
        "model": (enrolment.model_name or "bundled") if enrolment.model else None,
        "design": standing.fellows[0].label,
        "changes": standing.changes,
        "decisions": standing.decisions if asks else [],
        "pilot": enrolment.pilot,
        "visit": enrolment.visit,
        "cautions": cautions,
        "warnings": warnings,
    }


def _of_the_place(enrolment: Enrolment, enroller: Enroller) -> list[str]:
    """Said once, to the first subject in a copy of the study, and to the first who is recorded outside it."""
    said, out, study = [], enroller.out, files.study_of(enroller.path).resolve()
    if enrolment.site and enrolment.site.number and enrolment.site not in (own.site for own in enroller.earlier):
        said.append(
            "This folder is a copy of the study, so it allocates from places of its own, as a second computer does. "
            "If the original is still in use, copy the recordings back to it."
        )
    is_outside = out and files.SHIPPED not in enroller.path.parents and not out.resolve().is_relative_to(study)
    if out and is_outside and not recordings_in(out):
        said.append(
            f"{out.resolve()} lies outside the study's folder, {study}. The study's roster, results and later starts "
            "will overlook this subject unless you give them that folder."
        )
    return said


def _of_those_who_left(enrolment: Enrolment, study: Path, out: Path) -> list[str]:
    subject, cautions = enrolment.subject, []
    for gone in dict.fromkeys(filed.entry.subject for filed in Entries(Withdrawal).over(study)):
        if as_spoken(gone) == as_spoken(subject):
            cautions.append(f"{gone} has withdrawn from this study. Is the ID right?")
    for _, _, entry in Entries(Exclusion).over(out):
        covers = entry.subject == subject and not entry.recording and entry.home in (None, enrolment.home)
        if covers and not enrolment.pilot:
            what = f"The game {entry.game} of {subject}" if entry.game else subject
            cautions.append(
                f"{what} is excluded, and would be in this session too. Give a new person a new ID. For a second "
                "try, take the exclusion back, and exclude the first recording alone."
            )
    if enrolment.model and enrolment.model_name not in (None, "bundled", "personal"):
        cautions += LeftSince(study).warnings([(enrolment.model_name, enrolment.model)])
    return cautions


def _used_before(enrolment: Enrolment, earlier: Sequence[Session], pooled: Collection[str]) -> list[str]:
    """`pooled` are the protocols that are analysed as one, in which an ID counts once."""
    subject, cautions = enrolment.subject, []
    for session in earlier:
        if not any(map(session.is_of, pooled)) or as_spoken(session.subject) != as_spoken(subject):
            continue
        if session.pilot and enrolment.pilot:
            continue
        where = f"{session.protocol} in {session.folder}"
        if session.pilot:
            cautions.append(f"{session.subject} was a pilot of {where}, and so knows the game. Is the ID right?")
        elif session.status == "complete":
            visit = f", and this would be their visit {enrolment.visit}" * (enrolment.visit > 1)
            cautions.append(
                f"{session.subject} has already finished {where}. That recording is kept{visit}. Is the ID right?"
            )
        elif session.status == "declined":
            cautions.append(f"{session.subject} has declined {where}, and would be asked again. Is the ID right?")
        elif session.status == "running":
            cautions.append(f"{session.subject} is playing {where} right now.")
        else:
            cautions.append(f"{session.subject} has already begun {where}. It is kept; --resume goes on with it.")
        if session.subject != subject:
            cautions[-1] += f" As it is typed, {subject} would be counted as another person."
    return cautions


def try_for_everybody(path: Path) -> None:
    """Raises for what one plan does not show, such as a questionnaire that some subjects meet before its game."""
    plans = []
    for condition in [own.name for own in load_protocol(path).conditions] or [""]:
        entries = load_protocol(path, condition or None).entries
        varies = any(entry.about for entry in entries) and any(entry.order != "fixed" for entry in entries)
        for position in range(_ORDERS_TRIED if varies else 1):
            plans.append(resolve(path, seed=position, position=position, condition=condition or None, sensors=True))
    if name := mixed_scale(plans):
        raise InputError(f"{path}: {name} is rated on two scales, which cannot be compared. Use one, or two names.")


def has_placeholder_consent(plan: Plan) -> bool:
    if not any(block.kind == "consent" and not block.text for block in plan.blocks):
        return False
    shipped = (load_language(files.find("language", name, None)) for name in files.shipped_names("language"))
    return any(language.text["consent_text"] == plan.text.get("consent_text") for language in shipped)
