"""The base of every validated file format, and its errors in plain words."""

import difflib
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.config import JsonDict


class Schema(BaseModel):
    """Frozen, finite, and intolerant of unknown keys, so that a misspelt setting is never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __deepcopy__(self, memo: dict[int, object] | None = None) -> Self:
        return self  # Frozen, so the snapshots of a replay can share it.


def naming(what: str) -> JsonDict:
    """For the `json_schema_extra` of a setting that names a level, a condition, a trigger or the like.

    The console makes its forms from the schemas, with each setting's `title` and `description`. For such a setting
    it offers those that the study has.
    """
    return {"names": what}


def describe(error: ValidationError, known_keys: tuple[str, ...] = ()) -> str:
    """The first mistake, as `key: what is wrong`. Positions in lists count from 1."""
    # A misspelt key also shows up as a missing one; the misspelling is the cause.
    mistake = min(error.errors(include_url=False), key=lambda found: found["type"] != "extra_forbidden")
    parts = [
        f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in mistake["loc"] if "[" not in str(part)
    ]
    key = "".join(parts).lstrip(".")
    given = text if len(text := repr(mistake["input"])) <= 60 else f"{text[:56]}...{text[-1]}"
    if mistake["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(mistake["loc"][-1]).lower(), known_keys, n=1)
        if close == [mistake["loc"][-1]]:
            problem = "this setting does not belong in this section"
        else:
            problem = "there is no such setting" + (f"; did you mean {close[0]!r}?" if close else "")
    elif mistake["type"] == "missing":
        problem = "this setting is required"
    elif mistake["type"] == "value_error":
        problem = mistake["msg"].removeprefix("Value error, ")
    elif mistake["type"] == "string_pattern_mismatch":
        letters = "small letters" if "[a-z" in mistake["msg"] else "letters"
        problem = f"it should be a short, plain name of {letters} and digits, but is {given}"
    else:
        expected = mistake["msg"].replace("Input should", "it should").replace("a valid tuple", "a list")
        problem = f"{expected}, but is {given}"
    return f"{key}: {problem}" if key else problem
