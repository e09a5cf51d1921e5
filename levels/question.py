"""A question that is answered by a choice, a number or free text, and a statement of consent that is ticked."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from levels.files import Settings
from levels.language import Translated, translate

ID = r"^[a-z][a-z0-9_]{0,39}$"
ID_MEANING = "What the results call it: up to 40 small letters, digits and underscores. Subjects never see it."
MAX_OPTIONS = 20  # More would be too small for a finger.
_KEYS_OF_KIND = {
    "choice": {"choices", "multiple"},
    "number": {"min", "max", "decimals", "unit"},
    "text": {"max_length"},
}


class Choice(Settings):
    """One option of a question. A bare text is its own id."""

    id: str = Field(
        min_length=1, max_length=200, title="Recorded as", description="What the results hold, in every language."
    )
    text: Translated = Field(title="Text", description="What the subject reads.")

    @model_validator(mode="before")
    @classmethod
    def _a_bare_text_is_its_own_id(cls, value: object) -> object:
        return {"id": str(value), "text": str(value)} if type(value) in (str, int) else value


class Statement(Settings):
    """A sentence of the consent form that the subject ticks. A bare text will do."""

    id: str | None = Field(
        default=None,
        pattern=ID,
        title="Name",
        description=f"{ID_MEANING} By default it is statement_1, statement_2 and so on.",
    )
    text: Translated = Field(title="Statement", description="What the subject agrees to by ticking it.")
    optional: bool = Field(
        default=False, title="Optional", description="The subject may take part without ticking this one."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_a_bare_text(cls, value: object) -> object:
        return {"text": value} if isinstance(value, str) else value


def _ids(statements: Sequence[Statement]) -> list[str]:
    return [statement.id or f"statement_{number}" for number, statement in enumerate(statements, 1)]


def _each_its_own(statements: tuple[Statement, ...]) -> tuple[Statement, ...]:
    ids = _ids(statements)
    if twice := [name for name in ids if ids.count(name) > 1]:
        raise ValueError(f"two statements have the same id, {twice[0]!r}")
    return statements


Statements = Annotated[tuple[Statement, ...], AfterValidator(_each_its_own)]


def translated_statements(statements: Sequence[Statement], language: str, place: str) -> tuple[Statement, ...]:
    """Each with its id, and its text in one language."""
    return tuple(
        statement.model_copy(
            update={"id": name, "text": translate(statement.text, language, f"{place}[{number}].text")}
        )
        for number, (name, statement) in enumerate(zip(_ids(statements), statements, strict=True), 1)
    )


class Question(Settings):
    """A question that is not scored."""

    id: str = Field(pattern=ID, title="Name", description=ID_MEANING)
    kind: Literal["choice", "number", "text"] = Field(
        title="Kind", description="Whether the subject chooses, types a number or writes freely."
    )
    question: Translated = Field(title="Question", description="What the subject is asked.")
    optional: bool = Field(default=False, title="Optional", description="The subject may skip it.")
    choices: tuple[Choice, ...] = Field(
        default=(), max_length=MAX_OPTIONS, title="Choices", description=f"For a choice: 2 to {MAX_OPTIONS} options."
    )
    multiple: bool = Field(
        default=False, title="Several answers", description="For a choice: the subject may tick any number of them."
    )
    min: float = Field(default=0, ge=-1e9, le=1e9, title="Least", description="For a number: the smallest allowed.")
    max: float = Field(default=1e9, ge=-1e9, le=1e9, title="Most", description="For a number: the largest allowed.")
    decimals: int = Field(
        default=0, ge=0, le=4, title="Decimal places", description="For a number: how many are allowed, from 0 to 4."
    )
    unit: Translated = Field(default="", title="Unit", description="For a number: shown beside it, such as years.")
    max_length: int = Field(
        default=300, ge=1, le=2000, title="Longest answer", description="For free text: in characters, up to 2000."
    )

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        for key in sorted(set().union(*_KEYS_OF_KIND.values()) - _KEYS_OF_KIND[self.kind]):
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f"{key} is not a setting of a question of kind {self.kind!r}. Is `kind` right?")
        if self.kind == "choice" and len(self.choices) < 2:
            raise ValueError("a question of kind 'choice' needs two `choices` or more")
        if len({choice.id for choice in self.choices}) < len(self.choices):
            raise ValueError("two choices have the same id")
        if self.min >= self.max:
            raise ValueError("min must be less than max")
        if any(round(limit, self.decimals) != limit for limit in (self.min, self.max)):
            raise ValueError("min or max has more decimals than `decimals` allows")
        return self

    @property
    def bounded(self) -> bool:
        return self.max < 1e9

    def translated(self, language: str, place: str) -> Self:
        choices = tuple(
            choice.model_copy(update={"text": translate(choice.text, language, f"{place}.choices[{number}].text")})
            for number, choice in enumerate(self.choices, 1)
        )
        texts = {key: translate(getattr(self, key), language, f"{place}.{key}") for key in ("question", "unit")}
        return self.model_copy(update={**texts, "choices": choices})
