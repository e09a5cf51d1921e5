"""The parts of what `report` returns. Figures are unrounded, and in the units of the exported tables."""

from typing import Literal, NotRequired, TypedDict

from classifiers.models.validation import Judgement
from holdshort.analysis.explaining import Onset
from holdshort.analysis.rescoring import Judged
from holdshort.analysis.results.workload import Fitted
from holdshort.analysis.rows.recording import Facts

# Reporting may not import the statistics, and takes the shapes of their results from here.
from holdshort.analysis.statistics.anova import ALPHA as ALPHA
from holdshort.analysis.statistics.answer import Answer as Answer
from holdshort.analysis.statistics.pairs import Pair as Pair
from holdshort.analysis.statistics.repeated import Described as Described
from holdshort.analysis.statistics.repeated import RepeatedMeasures as RepeatedMeasures

QuestionKind = Literal["between", "within", "pace", "changes", "detector", "segments", "levels"]


class Lacking(TypedDict):
    subject: str
    reason: str


class FollowedPlan(TypedDict):
    """The protocol's `[analysis]`."""

    outcome: str | None
    contrasts: list[list[str]]
    subjects: int | None
    secondary: list[str]
    departures: list[str]  # Where this comparison is not what was planned, in words.


class YokedTest(Answer):
    """Each partner against whoever was given their help. The values go by the partner's ID."""

    partners: str  # The names of the two arms.
    yoked: str


class Comparison(Answer):
    design: QuestionKind
    title: str
    of: str  # Whose results these are.
    protocol: str
    simulated: bool
    measure: str
    definition: str
    games: list[str]  # The segments that it rests on.
    verdict: str
    left_out: list[Lacking]
    cautions: list[str]
    further: dict[str, Answer]  # The same comparison on other measures.
    designs: list[str]  # The values of the column `design` that it rests on.
    columns: list[str]  # Of `subjects.csv`: one for a comparison between subjects, and else one a side.
    plan: FollowedPlan | None
    planned: bool  # Whether `pairs` are the contrasts of the plan, which then alone decide `effect`.
    secondary: dict[str, Answer]  # The planned comparison on the plan's secondary outcomes.
    yoked: list[YokedTest]
    # In a 2 × 2 design with no planned contrasts, these effects take the place of `pairs`, and decide `effect`.
    factorial: "Factorial | None"
    orders: dict[str, Answer]  # The same comparison within each order of play, if there are a few.


class TookPart(TypedDict):
    group: str
    protocol: str
    condition: str | None
    simulated: bool
    subjects: list[str]
    finished: int  # How many of them finished every scored game.
    designs: list[str]


class Flow(TypedDict):
    """How many people came to one arm, and what became of them. `began` is the sum of the counts after it."""

    protocol: str
    group: str | None  # None for those who cannot be placed in an arm.
    simulated: bool
    pilots: int
    began: int
    declined: int
    withdrawn: int
    excluded: int
    dropped_out: int
    analysed: int


class LeftOut(TypedDict):
    subject: str  # A damaged recording is named by its folder.
    condition: str | None
    game: str | None
    how: str  # excluded, damaged, incomplete or repeated
    reason: str


class Mean(TypedDict):
    """Over subjects."""

    mean: float | None
    ci95: list[float] | None
    n: int


class YokedPair(TypedDict):
    subject: str
    partner: str | None
    own_pct: float | None  # The share of the help that fell in the subject's own difficult stretches,
    partner_pct: float | None  # and in the partner's.
    chance_pct: float | None  # The difficult share of the time.


class Overlap(TypedDict):
    group: str
    protocol: str
    designs: list[str]
    own_pct: Mean
    partner_pct: Mean
    chance_pct: Mean
    pairs: list[YokedPair]


class Detection(TypedDict):
    """One arm of the main comparison's cohort, in %."""

    group: str
    detector_pct: Mean  # Balanced accuracy in the games that showed no help,
    rival_pct: Mean  # and that of the rival that goes by performance.
    timing: "Timing | None"


class Summary(TypedDict):
    """The first screen."""

    took_part: list[TookPart]
    left_out: list[LeftOut]
    comparisons: list[Comparison]  # The main one is first.
    overlap: list[Overlap]
    flow: list[Flow]
    detection: list[Detection]
    warnings: list[str]


class Timing(TypedDict):
    shown: bool  # If not, these are shares of advice.
    difficult_pct: Mean  # The share of difficult time with help,
    easy_pct: Mean  # and of easy time.
    overlap_pct: Mean
    chance_pct: Mean


class JudgedModel(Judged):
    positive: str  # The unfamiliar label.
    cautions: list[str]
    unassisted: NotRequired[Judgement]  # In the games that allow no help, where there are both kinds.
    source: NotRequired[Literal["live", "rescored"]]


class HelpEffect(TypedDict):
    control: Literal["within", "yoked"]
    label: str
    sides: list[str]
    measures: dict[str, RepeatedMeasures]


class Change(TypedDict):
    """How help followed the unannounced changes to one level."""

    change: str
    changes: int
    already: int
    followed: int
    median_s: float | None


class CmsWeights(TypedDict):
    source: Literal["published", "cohort"]
    weights: dict[str, float]
    rates: dict[str, float | None]


class FactorialMeasure(TypedDict):
    n: int
    means: list[float]  # One a cell.
    effects: list[Pair]


class Factorial(TypedDict):
    cells: list[str]
    effects: list[str]  # The two main effects, and the interaction.
    measures: dict[str, FactorialMeasure]


class GroupResults(TypedDict, total=False):
    """`statistics`, `classifier`, `help`, `quality` and `methods` are always there."""

    factorial: Factorial
    reliance: dict[str, "Mean"]  # By measure, over the subjects' values in `subjects.csv`.
    statistics: dict[str, RepeatedMeasures]  # By measure.
    classifier: list[JudgedModel]
    help: list[HelpEffect]
    timing: Timing
    by_level: dict[str, RepeatedMeasures]  # Strokes by level, in games whose level changed.
    cms: CmsWeights
    regression: Fitted
    changes: list[Change]
    onsets: list[Onset]
    quality: list[Facts]
    methods: str
