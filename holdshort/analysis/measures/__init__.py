"""Every measure, declared once. The export, its dictionary, the report and the console all read these."""

import re
from typing import Literal

from holdshort.analysis.measures.games import GAME_MEASURES
from holdshort.analysis.measures.measure import Measure
from holdshort.analysis.measures.physiology import PHYSIOLOGY_MEASURES
from holdshort.analysis.measures.side_tasks import SIDE_MEASURES

LAB_METRIC, LAB_OUTCOME = "mean_of_", "failed_as_"  # Before a lab's own names in `games`, so that none can clash.
SCORE = re.compile(rf"(?!{LAB_METRIC}|{LAB_OUTCOME})(.+?)_(raw|weighted|score|subscale_.+|rating_(.+))")

# By who calls a stroke unfamiliar. They are taken in games with `factors`.
CALLED = {"detector": "detector_called_pct", "performance": "performance_called_pct", "backlog": "backlog_called_pct"}
_CALLERS = {"detector": "the detector", "performance": "performance", "backlog": "the backlog"}

# These are taken over all of a subject's games at once, or by a model, so no table of games has them.
# fmt: off
_OF_A_SUBJECT = (
    Measure("helped_pct", "The share of the time with help on the screen.", title="Time with help", unit="%"),
    Measure(
        "advised_pct", "The share of the time in which help was advised, and not shown.", title="Time advised", unit="%"
    ),
    Measure("overlap_pct", "The share of the help that fell in the subject's difficult stretches.", unit="%"),
    Measure("chance_pct", "The difficult share of the time, which is the overlap of help at random times.", unit="%"),
    Measure(
        "balanced_pct",
        "How often the running belief was right in the games that showed no help, with easy and difficult strokes "
        "weighted equally. Chance is 50.",
        title="Balanced accuracy", unit="%", better="higher",
    ),
    Measure("level_delay_s", "The mean delay before a stroke, over all strokes of one level.", unit="s"),
    *(
        Measure(
            name, f"The share of the strokes that {_CALLERS[by]} calls unfamiliar.",
            title=f"Unfamiliar by {_CALLERS[by]}", unit="%", role="outcome",
        )
        for by, name in CALLED.items()
    ),
)
# fmt: on
MEASURES = {measure.name: measure for measure in (*GAME_MEASURES, *SIDE_MEASURES, *PHYSIOLOGY_MEASURES, *_OF_A_SUBJECT)}


def find_measure(name: str) -> Measure | None:
    """A declared measure, or one that takes its name from a lab's metric, rules or questionnaire."""
    if name in MEASURES:
        return MEASURES[name]
    if (own := name.removeprefix(LAB_METRIC)) != name:
        return Measure(
            name, f"The mean of the lab's metric {own}.", title=f"Mean {own}", role="outcome", topic="strokes"
        )
    if (own := name.removeprefix(LAB_OUTCOME)) != name:
        return Measure(name, f"Strokes that the lab's rules refused as {own}.", count=True, better="lower")
    if not (score := SCORE.fullmatch(name)):
        return None
    form, scale = form_title(score[1]), score[3]
    if scale:
        meaning = f"The game's rating on the scale {scale} of {form}."
        return Measure(name, meaning, title=f"{form} {scale}", role="outcome", topic="ratings")
    kind = {"raw": "unweighted", "score": "overall"}.get(score[2], score[2].removeprefix("subscale_"))
    meaning = f"The game's {kind} score on {form}."
    better: Literal["lower"] | None = "lower" if form == "NASA-TLX" else None
    return Measure(name, meaning, title=f"{form}, {kind}", role="outcome", better=better, topic="ratings", key=True)


def score_column(questionnaire: str, score: str) -> str:
    """`score` is a key of `Questionnaire.ranges`, such as `raw` or `rating_effort`."""
    return f"{questionnaire.replace('-', '_')}_{score}"


def form_title(name: str) -> str:
    return "NASA-TLX" if name in ("nasa-tlx", "nasa_tlx") else name
