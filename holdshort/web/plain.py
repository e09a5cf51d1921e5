"""Messages are written for the command line too. The console has no flags, so it leaves out the advice on them."""

import re

_MESSAGES = frozenset(
    {
        "warnings",
        "cautions",
        "seen",
        "error",
        "verdict",
        "problem",
        "problems",
        "detail",
        "remedy",
        "stale",
        "flags",
        "message",
    }
)
_ASIDE = re.compile(r" \(--[^)]*\)| with --out\b|: give --[a-z-]+ [A-Z]+")  # The advice holds without these.
_FLAG = re.compile(r"(?<![\w/\\-])--[a-z][a-z-]+|`holdshort \w")


def for_the_page(value: object, is_message: bool = False) -> object:
    """An answer with its messages reworded. What a user wrote is under other keys, and stays as it is."""
    if isinstance(value, dict):
        return {key: for_the_page(own, key in _MESSAGES) for key, own in value.items()}
    if isinstance(value, list):
        return [for_the_page(own, is_message) for own in value]
    return without_flags(value) if is_message and isinstance(value, str) else value


def without_flags(message: str) -> str:
    if not _FLAG.search(message := _ASIDE.sub("", message)):
        return message
    sentences: list[str] = []
    for sentence in re.split(r"(?<=[.?])\s+(?=[A-Z`])", message):
        first, *others = re.split(r"(?=; |, or )", sentence)
        if not (sentences and _FLAG.search(first)):  # The first sentence names the cause.
            sentences.append((first + "".join(own for own in others if not _FLAG.search(own))).removesuffix(".") + ".")
    return re.sub(r"(?<![\w/\\-])--([a-z-]+)", lambda m: m[1].replace("-", " "), " ".join(sentences).replace("?.", "?"))
