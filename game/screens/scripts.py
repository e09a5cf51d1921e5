"""What laying out a text must know of the world's scripts: its direction, and where a line may end.

The pages of a long text depend on these rules, so they are part of the recording format.
"""

import re
import unicodedata

# Chinese and Japanese, with their punctuation. Korean has spaces, and is broken at them.
_SQUARE = re.compile("[\u2e80-\u312f\u3190-\ua4cf\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff9f\U00020000-\U0003ffff]")
# Thai, Lao, Burmese and Khmer have spaces only between phrases.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]")
_NEVER_FIRST = (
    "、。，．・：；？！）］｝〕〉》」』】〙〗〟ー〜～…‥々ゝゞヽヾ％℃”’｡､｣ｰ,.:;?!)]}%"
    "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ"
)
_NEVER_LAST = "（［｛〔〈《「『【〘〖〝“‘｢([{￥＄$€£"
_ENDS_A_WORD = " \u200b\u0f0b"  # A space, one of no width, and Tibetan's dot.
_JOINERS = "\u200c\u200d"
_VOWELS_BEFORE, _VOWELS_AFTER = "เแโใไເແໂໃໄ", "ะาำๅๆະາຳໆ"  # Thai's and Lao's are letters, not marks.
_VIRAMA = 9  # The combining class of a sign that joins two consonants.


def direction_of(letter: str) -> str | None:
    """`L` or `R`, or None for a digit, a space or punctuation."""
    return {"L": "L", "R": "R", "AL": "R"}.get(unicodedata.bidirectional(letter))


def runs_from_right(paragraph: str, in_such_a_language: bool) -> bool:
    """Not by its first letter, since a Hebrew sentence may well begin with an English name."""
    if paragraph.isascii():
        return False
    directions = [direction_of(letter) for letter in paragraph]
    from_right = directions.count("R")
    return from_right > 0 and (in_such_a_language or from_right >= directions.count("L"))


def is_unspaced(letter: str) -> bool:
    """Whether its script has no spaces between words."""
    return bool(_SQUARE.match(letter) or _UNSPACED.match(letter))


def within_a_syllable(text: str, at: int) -> bool:
    """Whether the characters on the two sides of `at` are drawn as one, and so may never be parted."""
    before, after = text[at - 1], text[at]
    return (
        unicodedata.category(after).startswith("M")
        or after in _JOINERS + _VOWELS_AFTER
        or before in _JOINERS + _VOWELS_BEFORE
        or (unicodedata.combining(before) == _VIRAMA and after.isalpha())
    )


def may_break(text: str, at: int) -> bool:
    """Whether a line may begin with `text[at]`."""
    before, after = text[at - 1], text[at]
    if after == " ":
        return False
    if before in _ENDS_A_WORD:
        return True
    square = _SQUARE.match(before) or _SQUARE.match(after)
    parted = after in _NEVER_FIRST or before in _NEVER_LAST or (before.isdigit() and after.isdigit())
    return bool(square) and not parted and not within_a_syllable(text, at)


def words(text: str) -> list[str]:
    """The pieces between which a line may end, each with the spaces after it."""
    return _cut(text, [at for at in range(1, len(text)) if may_break(text, at)])


def syllables(word: str) -> list[str]:
    """The smallest pieces, for a word that is longer than a line."""
    return _cut(word, [at for at in range(1, len(word)) if not within_a_syllable(word, at)])


def _cut(text: str, places: list[int]) -> list[str]:
    return [text[start:end] for start, end in zip([0, *places], [*places, len(text)], strict=True)]
