"""Which columns hold the points and say whose they are, in each program's own names."""

from dataclasses import dataclass

from holdshort.files.tables.cells import clean, listed
from holdshort.files.tables.table import Table

OWN, JSPSYCH, PSYCHOPY, MOUSETRAP = "a point table", "jsPsych", "PsychoPy", "mousetrap"
# The first of each that a table has is taken.
NAMES = {
    "subject": ("subject", "participant", "subject_nr", "subject_id", "participant_id", "prolific_pid", "run_id"),
    "label": ("label", "condition"),
    "block": ("block", "block_nr", "blocks.thisn"),
    "stroke": ("stroke", "mt_id", "trial", "trials.thisn", "count_trial", "trial_index", "thisn"),
}


@dataclass(frozen=True)
class Layout:
    program: str
    columns: tuple[str, ...]
    """Those of t, x and y; or the one that holds all three."""
    unit_s: float = 1.0


def column_for(table: Table, key: str) -> str | None:
    """However its words are joined: R and spreadsheets rewrite `trials.thisN` and `subject_nr`.

    An empty column is passed over, such as one that was filled only on a page of instructions.
    """
    columns = {_letters(name): name for name in reversed(table.columns)}
    found = (name if table.has(name) else columns.get(_letters(name)) for name in NAMES[key])
    return next((name for name in found if name and any(map(clean, table.cells(name)))), None)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name))


def find_layout(table: Table) -> Layout | None:
    """None if the table holds no points. Of several mice, that with the most data is the task's."""
    found = [Layout(OWN, ("t", "x", "y")), Layout(OWN, ("t_ms", "x", "y"), 0.001)]
    found.append(Layout(JSPSYCH, ("mouse_tracking_data",), 0.001))
    for name in table.columns:
        if name.endswith(".x"):
            found.append(Layout(PSYCHOPY, tuple(name.removesuffix("x") + part for part in ("time", "x", "y"))))
        elif name.startswith("xpos"):
            item = name.removeprefix("xpos")
            found.append(Layout(MOUSETRAP, tuple(part + item for part in ("timestamps", "xpos", "ypos")), 0.001))
    found = [layout for layout in found if all(map(table.has, layout.columns))]
    if len(found) < 2 or found[0].program == OWN:
        return next(iter(found), None)
    chosen = max(found, key=lambda layout: sum(map(len, table.cells(layout.columns[0]))))
    table.warnings.append(
        f"{table.path}: of {listed([layout.columns[0] for layout in found])}, {chosen.columns[0]!r} holds the most "
        "points, and is used. To use another, delete that column."
    )
    return chosen
