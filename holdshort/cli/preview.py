"""`holdshort preview`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.options import AsJson, Condition, ModelFile, Pilot, Protocol, RecordingsFolder, option
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.lab.cautions import Preview


def preview(
    protocol: Protocol,
    subject: Annotated[str, option("ID", "Who would play.")],
    model: ModelFile = None,
    condition: Condition = None,
    out: RecordingsFolder = Path("recordings"),
    pilot: Pilot = False,
    as_json: AsJson = False,
) -> None:
    """Show the condition, order and model that the next subject would get. Start nothing."""
    result = holdshort.preview(protocol, subject=subject, out=out, model=model, condition=condition, pilot=pilot)
    emit(result, as_json, lambda result: print(describe(result)))


def describe(session: "Preview") -> str:
    condition = session["condition"] and session["condition"] + ", chosen by you" * (
        session["allocation"] == "override"
    )
    rows = {
        "Subject": session["subject"] + ", a pilot" * session["pilot"],
        "Protocol": session["protocol_file"],
        "Condition": condition or f"none; the mode is {session['assist']}",
        "Yoked to": session["partner"],
        "Order": session["order"],
        "Design": session["design"],
        "Model": session["model"] or "none",
    }
    lines = [f"{name + ':':11}{value}" for name, value in rows.items() if value]
    return "\n".join(lines + [f"Caution:   {caution}" for caution in session["cautions"]])
