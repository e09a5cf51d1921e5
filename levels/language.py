"""Everything that a subject reads, and the palettes whose colours have names."""

import re
from pathlib import Path
from typing import Literal

from adaptation.formats import InputError
from levels import files

PaletteName = Literal["standard", "accessible"]
Translated = str | dict[str, str]  # One text for every language, or a text for each.

# The accessible three differ in lightness as well as hue, and none is near the blue of an assigned airplane.
PALETTES: dict[str, tuple[str, str, str]] = {
    "standard": ("red", "green", "yellow"),
    "accessible": ("red", "grey", "yellow"),
}
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Language(files.Settings):
    format: Literal[1] = 1
    font: str | None = None  # A font file beside the language file, for scripts that the bundled font lacks.
    text: dict[str, str]


def load_language(path: Path) -> Language:
    """A language that says everything English does, with the same placeholders."""
    language = files.load(path, "language", Language)
    english = files.load(files.find("language", "en", None), "language", Language).text
    for key in language.text.keys() - english.keys():
        raise InputError(f"{path}: text.{key}: there is no such text. Compare with en.toml.")
    for key, original in english.items():
        if not language.text.get(key, "").strip():
            raise InputError(f"{path}: text.{key}: this text is missing. In English it is {original!r}.")
        if set(_PLACEHOLDER.findall(language.text[key])) != (wanted := set(_PLACEHOLDER.findall(original))):
            names = ", ".join(f"{{{name}}}" for name in sorted(wanted)) or "none"
            raise InputError(f"{path}: text.{key}: its placeholders must be the English ones: {names}.")
    return language


def fill(template: str, **values: object) -> str:
    """Put values in for `{name}`. Unlike `str.format`, this leaves any other brace as text."""
    return _PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), template)


def translate(text: Translated, language: str, place: str) -> str:
    if isinstance(text, str):
        return text
    if language not in text:
        raise InputError(f'{place}: there is no text in the language {language!r}. Add {language} = "...".')
    return text[language]
