"""Reading and writing the small versioned files: models, manifests and settings."""

import codecs
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from holdshort_base.errors import InputError

MAX_BYTES = 50_000_000


def read_text(path: Path, what: str, limit_bytes: int = MAX_BYTES) -> str:
    """A file's text, in UTF-8 or whatever its byte-order mark declares."""
    if not path.is_file():
        problem = "this is not a file" if path.exists() else "there is no such file"
        raise InputError(f"{path}: {problem}. Give the path of a {what} file.")
    if path.stat().st_size > limit_bytes:
        raise InputError(f"{path}: a {what} file may hold at most {limit_bytes / 1e6:g} MB. Is this the right file?")
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    else:
        encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this {what} file is not UTF-8 text. Save it as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{path}: this {what} file is not UTF-8 text. Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_json(path: Path, what: str, format_name: str, version: int, remedy: str) -> dict[str, Any]:
    """A JSON object that declares itself to be this format, at this version or an earlier one."""
    text = read_text(path, what)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: the {what} is damaged or is not JSON ({error}). {remedy}") from None
    if not isinstance(content, dict) or content.get("format") != format_name:
        raise InputError(f"{path}: this is not a Holdshort {what}. {remedy}")
    refuse_newer(path, content.get("version"), version)
    return content


def refuse_newer(path: Path, found: object, known: int) -> None:
    if isinstance(found, int) and found > known:
        raise InputError(
            f"{path}: this file has format version {found}, from a newer Holdshort; "
            f"this one reads up to version {known}. Upgrade Holdshort."
        )


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    try:
        with replacing(path) as file:
            file.write(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a whole file or nothing: a failure leaves an earlier file as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.parent / f".{os.urandom(16).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
