"""What the next subject would get."""

from pathlib import Path

from game.recording.manifest import check_subject
from holdshort.files.arguments import PathLike
from holdshort.lab.cautions import Preview, overview
from holdshort.lab.enrolment import Choices, Enroller
from holdshort_base.parts.trust import telling


@telling
def preview(
    protocol: PathLike,
    *,
    subject: str,
    out: PathLike = "recordings",
    model: PathLike | None = None,
    condition: str | None = None,
    pilot: bool = False,
) -> Preview:
    """The condition, order, partner and model that `play` would give this subject now. It starts nothing.

    Args:
        protocol: A protocol file, or the name of one in the current folder or of a shipped one.
        subject: The subject's ID.
        out: The folder that `play` would record in. Everybody in the study around it counts.
        model: A model file, `personal` or `bundled`, in place of the protocol's.
        condition: A condition, in place of the one that is next.
        pilot: As for a session that takes no place and joins no analysis.

    Returns:
        subject, protocol, protocol_file: Who would play what.
        condition: The subject's condition, or None if the protocol has none.
        allocation: `scheduled`, or `override` if `condition` was given.
        order: The row of the counterbalanced order, from 1.
        partner: The ID of the subject whose help would be repeated.
        assist, trigger, model: How help would be timed. `model` is None if none is used.
        design: The name of the design that the subject would be analysed under.
        changes: How it differs from the last subject's, in words.
        decisions: What `amend` could decide about that: `back`, `together`, `apart`. Empty if nothing is open.
        pilot, visit: Whether it is a pilot, and which of the subject's visits it would be.
        cautions: Likely slips, which `play` asks about.
        warnings: What is only worth a mention.
    """
    enroller = Enroller(protocol, Choices(condition, model, pilot=pilot), Path(out))
    return overview(enroller.next(check_subject(subject), 0), enroller)
