"""Everything that a subject reads, and the palettes whose colours have names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import Field

from holdshort_base.errors import InputError
from levels import files

PaletteName = Literal["standard", "accessible"]
Translated = str | dict[str, str]  # One text for every language, or a text for each.

# The accessible three differ in lightness as well as hue, and none is near the blue of an assigned airplane.
PALETTES: dict[str, tuple[str, str, str]] = {
    "standard": ("red", "green", "yellow"),
    "accessible": ("red", "grey", "yellow"),
}
KEYBOARDS = ("keyboard", "keyboard_more")
_FROM_RIGHT = {"ar", "ckb", "dv", "fa", "he", "iw", "ks", "prs", "ps", "sd", "syr", "ug", "ur", "yi"}
_MOST_ROWS, _MOST_KEYS = 4, 20
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Language(files.Settings):
    """The game's own words in one language."""

    format: Literal[1, 2, 3] = Field(default=1, title="Format", description="The version of this kind of file.")
    font: str | None = Field(
        default=None,
        title="Font",
        description="A .ttf or .otf file beside this one, for any script but Latin, Greek and Cyrillic.",
    )
    direction: Literal["ltr", "rtl"] | None = Field(
        default=None,
        title="Direction",
        description="Pages are mirrored for rtl, right to left. By default it follows from the language and its texts.",
    )
    text: dict[str, str] = Field(
        title="Texts", description="By the keys of en.toml, with the same {placeholders}. One left out is in English."
    )

    def written_from_right(self, code: str) -> bool:
        """A language such as Kurdish is written in several scripts, so its own texts speak before its code."""
        if self.direction:
            return self.direction == "rtl"
        own = "".join(text for key, text in self.text.items() if text != _shipped(_stand_in(code)).get(key))
        kinds = Counter(map(unicodedata.bidirectional, _PLACEHOLDER.sub("", own)))
        from_right = kinds["R"] + kinds["AL"]
        return from_right > kinds["L"] if from_right or kinds["L"] else _base(code) in _FROM_RIGHT


def load_language(path: Path) -> Language:
    """A language that says everything English does, with the same placeholders."""
    language, english = files.load(path, "language", Language), _shipped("en")
    for key, text in language.text.items():
        if key not in english:
            raise InputError(f"{path}: text.{key}: there is no such text. Compare with en.toml.")
        wanted = set(_PLACEHOLDER.findall(english[key]))
        if text.strip() and set(_PLACEHOLDER.findall(text)) != wanted:
            names = ", ".join(f"{{{name}}}" for name in sorted(wanted)) or "none"
            raise InputError(f"{path}: text.{key}: its placeholders must be the English ones: {names}.")
        rows = text.split()
        if key in KEYBOARDS and (len(rows) > _MOST_ROWS or any(len(row) > _MOST_KEYS for row in rows)):
            raise InputError(f"{path}: text.{key}: it may have {_MOST_ROWS} rows of {_MOST_KEYS} keys at most.")
    return language.model_copy(update={"text": completed(language.text, path.stem)})


def completed(texts: Mapping[str, str], language: str) -> dict[str, str]:
    """`texts`, and for each that it lacks the shipped one: in the same language if that is shipped, else English."""
    return _shipped(_stand_in(language)) | {key: text for key, text in texts.items() if text.strip()}


def untranslated(path: Path) -> list[str]:
    """The texts of a language file that its readers would get in English, which is not their language."""
    if _stand_in(path.stem) == _base(path.stem):
        return []
    own = files.load(path, "language", Language).text
    return [key for key in _shipped("en") if not own.get(key, "").strip()]


def _base(language: str) -> str:
    """`de` of `de-CH` or `de_formal`."""
    return re.split("[-_]", language.lower())[0]


def _stand_in(language: str) -> str:
    return _base(language) if _base(language) in files.shipped_names("language") else "en"


@cache
def _shipped(language: str) -> dict[str, str]:
    return files.load(files.find("language", language, None), "language", Language).text


def fill(template: str, **values: object) -> str:
    """Put values in for `{name}`. Unlike `str.format`, this leaves any other brace as text."""
    return _PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), template)


def translate(text: Translated, language: str, place: str) -> str:
    if isinstance(text, str):
        return text
    if language not in text:
        raise InputError(f'{place}: there is no text in the language {language!r}. Add {language} = "...".')
    return text[language]
