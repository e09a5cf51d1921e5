"""Whether the measures that an analysis plan names will be measured."""

import difflib
from collections.abc import Iterator

from holdshort.analysis.measures import MEASURES, SCORE, find_measure, score_column
from levels.plan import Plan


def unmeasured(plan: Plan) -> Iterator[str]:
    """A mistake, in words, for each that will not."""
    if not plan.analysis:
        return
    forms = [score_column(block.questionnaire.name, "").lower() for block in plan.blocks if block.questionnaire]
    for name in plan.analysis.measures:
        key = "analysis.outcome" if name == plan.analysis.outcome else "analysis.secondary"
        if find_measure(name) is None:
            close = difflib.get_close_matches(name, [*MEASURES, *(f"{form}raw" for form in forms)], n=1)
            hint = f"Did you mean {close[0]}?" if close else "Give a column of the exported games.csv."
            yield f"{key}: there is no measure {name!r}. {hint}"
        elif name not in MEASURES and SCORE.fullmatch(name) and not name.startswith(tuple(forms)):
            yield f"{key}: {name} is the score of a questionnaire that this protocol does not ask."
