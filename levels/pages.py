"""How the subject's pages behave."""

from pydantic import Field

from holdshort_base.schema import Schema


class PageSettings(Schema):
    """What a recording's pages showed, and did with a touch or a key. No protocol sets these.

    The defaults are today's; game/recording/upgrade.py has those of earlier formats.
    """

    paginated: bool = Field(
        default=True, description="Consent and messages are typeset in pages, rather than shrunk onto one."
    )
    drag_answers: bool = Field(default=True, description="A stroke from an airplane answers the briefing's questions.")
    practice_reasons: bool = Field(
        default=True, description="Practice says why a stroke failed, whatever `display.show_reasons` is."
    )
    by_script: bool = Field(
        default=True, description="Lines are measured and broken by the rules of their script, rather than as Latin."
    )
    any_digits: bool = Field(
        default=True, description="A number is typed in any script's digits, and a sign that is none is never dropped."
    )
    names_games: bool = Field(default=True, description="A questionnaire with no `about` says which games it is about.")
    from_right: bool = Field(
        default=False, description="The language is written from the right, so pages are mirrored."
    )
