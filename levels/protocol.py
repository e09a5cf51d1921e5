"""The protocol file: which blocks a subject goes through, and what they are shown."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from adaptation.policy import CONTROLLED, Mode
from adaptation.situation import HelpSettings
from holdshort_base.schema import naming
from levels import legacy
from levels.analysis import Analysis
from levels.blocks import BLOCK_KINDS, COMMON_KEYS, WrittenKind
from levels.files import Settings
from levels.language import PaletteName, Translated
from levels.level import MAX_BLOCK_S
from levels.question import Statements

MOST_PROBES = 6
Word = Annotated[str, Field(pattern=r"^\w[\w -]{0,39}$")]


class Change(Settings):
    """An unannounced switch of level in mid-game."""

    at_s: float = Field(gt=0, le=MAX_BLOCK_S, title="Time", description="From the start of the game.")
    jitter_s: float = Field(
        default=0.0,
        ge=0,
        le=MAX_BLOCK_S,
        title="Jitter",
        description="Each subject's change comes up to this much earlier or later.",
    )
    level: str = Field(
        title="New level", description="A game with the same airplanes and airports.", json_schema_extra=naming("level")
    )


class Named(Settings):
    """A part: its name alone, or a table of its name and its settings."""

    model_config = ConfigDict(extra="allow")
    name: str

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, content: object) -> object:
        return {"name": content} if isinstance(content, str) else content


class Entry(Settings):
    """One `[[blocks]]` entry: a block, or a group of them."""

    kind: WrittenKind = Field(default="level", title="Kind", description="What the block is.")
    name: str | None = Field(
        default=None,
        min_length=1,
        max_length=60,
        title="Name",
        description="What the results call this block. Subjects never see it.",
    )
    only_with_sensors: bool = Field(
        default=False, title="Only with sensors", description="Skip it when no sensor is in use."
    )
    only_in: tuple[str, ...] = Field(
        default=(),
        title="Only in",
        description="The conditions that have this block. With none chosen, all do.",
        json_schema_extra=naming("condition"),
    )
    level: str = Field(
        default="", title="Level", description="The rules and the traffic.", json_schema_extra=naming("level")
    )
    duration_s: float | None = Field(
        default=None,
        ge=1,
        le=MAX_BLOCK_S,
        title="Duration",
        description="By default a game lasts as long as its level says, and a video to its end.",
    )
    practice: bool = Field(default=False, title="Practice", description="The subject's baseline. It never has help.")
    help: bool = Field(default=True, title="Help allowed", description="Turn this off for a control game.")
    changes: tuple[Change, ...] = Field(
        default=(),
        max_length=100,
        title="Changes of level",
        description="Unannounced, in mid-game, in the order of their times.",
    )
    probes: tuple[Named, ...] | None = Field(
        default=None,
        max_length=MOST_PROBES,
        title="Probes",
        description="For this game, in place of the protocol's.",
        json_schema_extra=naming("probe"),
    )
    factors: dict[Word, Word] = Field(
        default_factory=dict,
        max_length=2,
        title="Factors",
        description="This game's cell in a design that crosses two factors, such as rules = new and traffic = heavy.",
    )
    questionnaire: str = Field(
        default="", title="Questionnaire", description="The one to ask.", json_schema_extra=naming("questionnaire")
    )
    about: str | None = Field(
        default=None,
        title="About",
        description="The earlier game that the answers are about. By default, all played since it was last asked.",
        json_schema_extra=naming("game"),
    )
    title: Translated | None = Field(default=None, title="Title", description="The heading of the page.")
    text: Translated | None = Field(default=None, title="Text", description="What the subject reads.")
    statements: Statements = Field(
        default=(),
        max_length=50,
        title="Statements to tick",
        description="They follow the text. The subject can agree only when all but the optional ones are ticked.",
    )
    file: Translated = Field(default="", title="File", description="The picture or video, in the study folder.")
    order: Literal["fixed", "random", "counterbalanced"] = Field(
        default="fixed",
        title="Order",
        description="Random is drawn for each subject. Counterbalanced follows a balanced Latin square.",
    )
    repeat: int = Field(
        default=1, ge=1, le=200, title="Repeats", description="How many times the group is gone through."
    )
    blocks: tuple["Entry", ...] = Field(default=(), min_length=1, title="Blocks", description="What the group holds.")

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        kind = BLOCK_KINDS[self.kind]
        for key in sorted(self.model_fields_set - {*kind.required, *kind.optional, *COMMON_KEYS}):
            raise ValueError(f"{key} is not a setting of a block of kind {self.kind!r}. Is `kind` right?")
        for key in sorted({*kind.required} - self.model_fields_set):
            raise ValueError(f"a block of kind {self.kind!r} needs the setting {key}")
        return self


class Help(HelpSettings, Settings):
    """As a file gives them."""


class Display(Settings):
    palette: PaletteName = Field(
        default="standard", title="Colours", description="The accessible ones suit colour-vision deficiency."
    )
    show_trail: bool = Field(default=False, title="Show the stroke", description="A line follows the finger.")
    show_score: bool = Field(default=True, title="Show the score", description="The count of assigned airplanes.")
    show_reasons: bool = Field(default=False, title="Say why a stroke failed", description="Practice always does.")
    show_belief: bool = Field(default=False, title="Show the detector's belief", description="For demonstrations.")
    pause_button: bool = Field(default=False, title="Pause button", description="The subject may pause by touch.")


class Condition(Settings):
    """What one group of subjects gets in place of the protocol's own settings."""

    name: str = Field(pattern=r"^\w[\w -]{0,39}$", title="Name", description="What the results call this condition.")
    assist: Mode | None = Field(default=None, title="Mode of help", description="In place of the protocol's.")
    trigger: Named | None = Field(
        default=None, title="Trigger", description="In place of the protocol's.", json_schema_extra=naming("trigger")
    )
    policy: Named | None = Field(
        default=None, title="Policy", description="In place of the protocol's.", json_schema_extra=naming("policy")
    )
    model: str | None = Field(
        default=None, title="Model", description="In place of the protocol's.", json_schema_extra=naming("model")
    )
    probes: tuple[Named, ...] | None = Field(
        default=None,
        max_length=MOST_PROBES,
        title="Probes",
        description="In place of the protocol's.",
        json_schema_extra=naming("probe"),
    )
    yoked_to: str | None = Field(
        default=None,
        title="Yoked to",
        description="In the mode yoked: the condition that its subjects' partners come from.",
        json_schema_extra=naming("condition"),
    )
    help: Help = Field(
        default_factory=Help, title="Timing of help", description="Whatever differs from the protocol's."
    )
    display: Display = Field(
        default_factory=Display, title="Display", description="Whatever differs from the protocol's."
    )
    blocks: dict[str, dict[str, object]] = Field(
        default_factory=dict,
        title="Blocks that differ",
        description="By a block's name, the settings that differ in this condition.",
    )


class Protocol(Settings):
    format: Literal[1, 2, 3] = 3
    assist: Mode = Field(
        default="shadow",
        title="Mode of help",
        description="Off predicts nothing. Shadow predicts but never helps. Adaptive helps when the trigger says "
        "so. Always helps throughout. Yoked helps when a partner was helped. Requested helps when the subject "
        "asks. Offered lets the subject accept or refuse what the trigger proposes.",
    )
    metrics: tuple[Named, ...] = Field(
        default=(),
        max_length=20,
        title="Extra metrics",
        description="Your lab's own measures of a stroke.",
        json_schema_extra=naming("metric"),
    )
    probes: tuple[Named, ...] = Field(
        default=(),
        max_length=MOST_PROBES,
        title="Probes",
        description="What every game asks beside the airplanes: a rating, a detection task, or awareness of the field.",
        json_schema_extra=naming("probe"),
    )
    trigger: Named = Field(
        default_factory=lambda: Named(name="both"),
        title="Trigger",
        description="What decides that help is due: the strokes, the performance, or both.",
        json_schema_extra=naming("trigger"),
    )
    policy: Named = Field(
        default_factory=lambda: Named(name="adaptive"),
        title="Policy",
        description="What is done then: adaptive gives help, and staircase changes the pace.",
        json_schema_extra=naming("policy"),
    )
    model: str | None = Field(
        default=None,
        title="Model",
        description="A calibrated model of this study, personal, or by default the bundled one.",
        json_schema_extra=naming("model"),
    )
    conditions: tuple[Condition, ...] = Field(
        default=(), max_length=50, title="Conditions", description="Each subject gets one, by permuted blocks."
    )
    allocation_seed: int = Field(
        default=1,
        title="Allocation seed",
        description="It decides who gets which condition. Keep it once the study has begun.",
    )
    language: str = Field(
        default="en",
        title="Language",
        description="Of everything that the subject reads.",
        json_schema_extra=naming("language"),
    )
    countdown_s: int = Field(default=3, ge=0, le=30, title="Countdown", description="Before each game; 0 for none.")
    sensor_window_s: float = Field(
        default=30.0,
        ge=10,
        le=300,
        title="Sensor window",
        description="The stretch from which live physiological features are computed.",
    )
    display: Display = Field(
        default_factory=Display, title="Display", description="What the subject sees beside the airplanes."
    )
    help: Help = Field(
        default_factory=Help,
        title="Timing of help",
        description="How help rises and ends. Its steps are 1 cue, 2 guide and 3 take over.",
    )
    analysis: Analysis | None = Field(
        default=None, title="Analysis plan", description="What the report will test, fixed before anybody plays."
    )
    blocks: tuple[Entry, ...] = Field(
        min_length=1, title="Blocks", description="What a subject goes through, in order."
    )

    @property
    def entries(self) -> list[Entry]:
        """Every block and group, however deep it lies."""
        entries = list(self.blocks)
        for entry in entries:
            entries += entry.blocks
        return entries

    @model_validator(mode="before")
    @classmethod
    def _as_its_format_meant(cls, content: object) -> object:
        return legacy.protocol(content)

    @model_validator(mode="after")
    def _conditions_fit(self) -> Self:
        modes = {condition.name: condition.assist or self.assist for condition in self.conditions}
        if len({name.casefold() for name in modes}) < len(self.conditions):
            raise ValueError("conditions: two have the same name")
        for number, condition in enumerate(self.conditions, 1):
            if (modes[condition.name] == "yoked") != (condition.yoked_to is not None):
                raise ValueError(f'conditions[{number}]: assist = "yoked" and yoked_to = "CONDITION" go together')
            if condition.yoked_to is not None and modes.get(condition.yoked_to) not in ("adaptive", *CONTROLLED):
                raise ValueError(
                    f"conditions[{number}].yoked_to: it must name an adaptive, requested or offered condition"
                )
        for entry in self.entries:
            for name in set(entry.only_in) - modes.keys():
                raise ValueError(f"only_in: there is no condition {name!r}")
        return self
