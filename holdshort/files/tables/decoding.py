"""Bytes to text: byte-order marks, UTF-16 and legacy code pages."""

import codecs
import re
from pathlib import Path

from holdshort_base.errors import InputError

_BOMS = (  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Read as cp1252, other scripts turn into long runs of accents, or into signs that nobody types.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0À-ÿŒœŠšŽžµ°ºª²³€£–—‘’“”„«»…±·§©®™]|[À-ÿ]{4}")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_GLIMPSE_BYTES = 32_768
_REMEDY = (
    "Save it as UTF-8, or name its encoding with --encoding "
    "(such as cp1252, cp1250, cp1251, gbk, shift_jis or mac_roman)."
)


def decode(data: bytes, source: Path | str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding was a guess. A byte-order mark outranks `encoding`."""
    known = next((name for bom, name in _BOMS if data.startswith(bom)), None) or encoding or _bare_utf16(data)
    warnings = []
    try:
        text = data.decode(known or "utf-8")
        if known:
            text.encode()  # Some codecs let half a surrogate pair through.
    except UnicodeDecodeError as error:
        _refuse_binary(not known and b"\0" in data, source)
        before = data[: error.start].decode(known if known and "utf" in known.lower() else "latin-1", "ignore")
        place = f"{source}, line {line_count(before)}"
        text = data.decode("cp1252", "replace")
        if known or _NOT_WESTERN.search(text) or _UTF8_LETTER.search(data):
            raise InputError(f"{place}: the text is not valid {known or 'UTF-8'}. {_REMEDY}") from None
        sample = text[max(0, error.start - 10) : error.start + 10]
        warnings.append(
            f"{place}: not UTF-8, so read as Western European (cp1252), which gives {sample!r}. "
            "If those letters are wrong, name the encoding with --encoding."
        )
    except (LookupError, ValueError):
        raise InputError(f"{source}: {known!r} is not a usable text encoding. {_REMEDY}") from None
    # Files joined end to end keep their marks, and DOS programs close a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\0" in text:
        _refuse_binary("\n" not in text[: text.index("\0")], source)
        raise InputError(
            f"{source}, line {line_count(text[: text.index(chr(0))])}: holds a NUL character, "
            "so the file may be damaged. Export it again as CSV."
        )
    return text, warnings


def glimpse(data: bytes, encoding: str | None = None) -> str:
    """The start of what may be text, read leniently: enough to tell a format by."""
    start = data[:_GLIMPSE_BYTES]
    known = next((name for bom, name in _BOMS if start.startswith(bom)), None) or encoding or _bare_utf16(start)
    try:
        text = start.decode(known, "replace") if known else codecs.getincrementaldecoder("utf-8")().decode(start)
    except (LookupError, ValueError):
        text = start.decode("cp1252", "replace")
    return text.replace("\ufeff", "")


def line_count(text: str) -> int:
    """Lines in `text`, with any mixture of line ends."""
    return 1 + text.count("\n") + text.count("\r") - text.count("\r\n")


def _bare_utf16(data: bytes) -> str | None:
    """Without a mark, UTF-16 shows as a zero in every other byte of digits and separators."""
    even, odd = data[0:4000:2], data[1:4000:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return name
    return None


def _refuse_binary(is_binary: bool, source: Path | str) -> None:
    if is_binary:
        raise InputError(f"{source} is not a text file. Save the table as CSV or xlsx.")
