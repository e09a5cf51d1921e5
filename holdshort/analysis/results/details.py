"""All that the report says of a group below its first screen."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from holdshort.analysis.results.answers import tally_answers
from holdshort.analysis.results.factors import add_factors
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.help_effect import add_help_effect
from holdshort.analysis.results.help_timing import changes
from holdshort.analysis.results.questions import has_control
from holdshort.analysis.results.segments import add_games, add_physiology, add_questionnaires
from holdshort.analysis.results.workload import fit, rated_games
from holdshort.study.entries import Entries
from holdshort.study.notes import Note
from holdshort_base.errors import InputError
from holdshort_base.phrases import joined

FOLLOW_THE_TREATMENT = ("mostly_failed", "nothing_assigned", "no_strokes")  # Flags that help makes rarer or commoner.
_MOST_NAMED = 4


class Choices(NamedTuple):
    measure: str | None = None  # Of the main comparison, in place of the plan's or the design's.
    positive: str | None = None  # The unfamiliar label.
    each_game: bool = False
    own_weights: bool = False  # Of CMS.
    segments: tuple[str, ...] = ()  # In lower case.


def add_details(group: Group, groups: Sequence[Group], choices: Choices, outcome: str) -> None:
    """`groups` are the arms of its cohort, and `outcome` the measure that they are compared on."""
    order = group.order(choices.segments)
    add_games(group, order)
    add_questionnaires(group, order)
    add_factors(group)
    group.answered = tally_answers([row for reading in group.readings for row in reading.answers], group.segment_of)
    add_physiology(group, order, choices.own_weights)
    if len(group.readings) > 1 and group.forms:
        with suppress(InputError):  # It needs ratings of finished games from two subjects.
            group.results["regression"] = fit(rated_games(group.readings))
    if followed := changes(group):
        group.results["changes"] = followed
    if group.plan.shows_help and group.plan.assist == "adaptive":
        group.results["onsets"] = [onset for reading in group.readings for onset in reading.onsets]
    if group.helps and (group.decides or has_control(group)):
        add_help_effect(group, groups, outcome)
    group.results["quality"] = [reading.facts for reading in group.readings]
    _add_remarks(group)
    group.warnings += missing_repeats(group)


def flag_notes(groups: Sequence[Group]) -> list[str]:
    """One for each kind of flag, with whom it concerns."""
    found: dict[tuple[str, str], list[tuple[Group, str]]] = {}
    for group, reading in [(own, reading) for own in groups for reading in own.readings]:
        for flag in reading.flags:
            who = reading.subject + (f" ({flag.detail})" if flag.detail else "")
            found.setdefault((flag.code, flag.text), []).append((group, who))
    notes = []
    for (code, text), flagged in found.items():
        notes.append(f"{text}: {joined((who for _, who in flagged), _MOST_NAMED)}.")
        if code in FOLLOW_THE_TREATMENT and any(group.helps for group in groups):
            counts = joined(f"{n} in {label}" for label, n in Counter(group.label for group, _ in flagged).items())
            where = f" ({counts})" if len(groups) > 1 else ""
            notes[-1] += f" This flag follows the treatment{where}, so excluding by it would bias the result."
    return notes


def _add_remarks(group: Group) -> None:
    """Every flag in full, and the experimenter's notes."""
    notes = Entries(Note)
    for reading in group.readings:
        group.remarks += [(reading.subject, "flag", str(flag)) for flag in reading.flags]
        try:
            own = notes.about(reading.folder, reading.manifest.subject)
            group.remarks += [(reading.subject, "note", filed.entry.text) for filed in own]
        except InputError as error:  # They change no figure, so a mistake in them need not stop the report.
            group.warnings.append(f"The notes are left out. {error}")


def missing_repeats(group: Group) -> list[str]:
    return [
        f"For {reading.subject}, {name} rests on {count} of its {len(blocks)} games."
        for reading in group.readings
        for name, blocks in group.segments.items()
        if (reading.complete or len(group.readings) == 1)
        and 0 < (count := sum(block.name in reading.finished for block in blocks)) < len(blocks)
    ]
