"""What the experimenter is shown before the window opens, and the slips that would cost a subject's hour."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from holdshort.lab.enrolment import Booking
from holdshort.lab.sessions import times_help
from holdshort.study.sessions import Earlier
from levels import files
from levels.language import load_language
from levels.plan import Plan


def overview(booking: Booking, protocol: Path, earlier: Sequence[Earlier]) -> dict[str, Any]:
    """`cautions` are worth a question; `warnings` only a mention."""
    plan, (condition, position, partner, how) = booking.plan, booking.allocation
    cautions, warnings = _used_before(booking.subject, plan.protocol, earlier), list(booking.warnings)
    met = dict(pair for session in earlier if session.protocol == plan.protocol for pair in session.hashes)
    for file in {str(part.file) for _, part in plan.parts if met.get(str(part.file), part.sha256) != part.sha256}:
        cautions.append(
            f"{file} has changed since an earlier subject met it. Their recordings verify only with the earlier file, "
            "and are not pooled with later ones."
        )
    shipped, placeholder = files.SHIPPED in protocol.parents, has_placeholder_consent(plan)
    if shipped and plan.protocol != "demo":
        cautions.append(
            f"This is the shipped {protocol.name}{', with placeholder consent' * placeholder}, and no file of yours. "
            "Go to your study folder, or give the path of your protocol."
        )
    elif placeholder:
        warnings.append(f"{protocol.name} still shows the placeholder consent. Put in your approved wording.")
    if booking.model_name is None and times_help(plan) and not (shipped and plan.protocol == "demo"):
        warnings = [warning for warning in warnings if not warning.startswith("The bundled model")]
        cautions.append(
            "No model was chosen, so help would be timed by the bundled one, which was fitted on simulated players. "
            "Give --model FILE or --model personal, or set `model` in the protocol."
        )
    return {
        "subject": booking.subject,
        "protocol": plan.protocol,
        "protocol_file": files.describe_source(protocol),
        "condition": condition,
        "allocation": how,
        "order": position + 1,
        "partner": partner.subject if partner else None,
        "assist": plan.assist,
        "trigger": plan.trigger.name,
        "model": (booking.model_name or "bundled") if booking.model else None,
        "cautions": cautions,
        "warnings": warnings,
    }


def _used_before(subject: str, protocol: str, earlier: Sequence[Earlier]) -> list[str]:
    cautions = []
    for session in earlier:
        if session.protocol != protocol or session.subject.casefold() != subject.casefold():
            continue
        where = f"{protocol} in {session.folder}"
        cautions.append(
            {
                "complete": f"{session.subject} has already finished {where}. That recording is kept. Is the ID right?",
                "running": f"{session.subject} is playing {where} right now.",
                "dropped": f"{session.subject} has already begun {where}. It is kept; --resume goes on with it.",
            }[session.standing]
        )
    return cautions


def has_placeholder_consent(plan: Plan) -> bool:
    if not any(block.kind == "consent" and not block.text for block in plan.blocks):
        return False
    shipped = (load_language(files.find("language", name, None)) for name in files.shipped_names("language"))
    return any(language.text["consent_text"] == plan.text.get("consent_text") for language in shipped)
