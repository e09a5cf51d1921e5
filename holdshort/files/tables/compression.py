"""Reading files, gzip, bzip2 and zip archives without letting a small file fill the memory."""

import bz2
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO

from holdshort_base.errors import InputError

MIB = 2**20
MAX_BYTES = 512 * MIB
# Real tables shrink 3 to 30 times. A flat signal shrinks far more, so small files are exempt.
MAX_RATIO = 200
ALWAYS_ALLOWED_BYTES = 32 * MIB
MAX_MEMBERS = 10_000

_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


def read_bytes(path: Path) -> bytes:
    """The content of a file, expanded if it is gzip or bzip2, whatever its name."""
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise InputError(f"{path} {problem}. Check the path.")
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_BYTES // MIB} MiB. Split the file.")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Close it in other programs and check its permissions."
        ) from None
    stream: gzip.GzipFile | bz2.BZ2File
    packed = io.BytesIO(data)
    if data.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=packed)
    elif data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        stream = bz2.BZ2File(packed)
    else:
        return data
    with stream:
        # By the part read so far, so that a large file that expands hugely is refused as soon as a small one.
        return _drain(stream, lambda: _allowance(packed.tell()), path)


def read_zip(data: bytes, source: Path | str) -> dict[str, bytes]:
    """Every file of a zip archive by name. Nothing is written to disk, so no name can be a harmful path."""
    members = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            if len(entries) > MAX_MEMBERS:
                raise InputError(f"{source} holds more than {MAX_MEMBERS:,} files. Unpack the ones you need.")
            # zipfile reads no more of a member than the size that it declares.
            if sum(entry.file_size for entry in entries) > _allowance(len(data)):
                raise _too_large(source)
            for entry in entries:
                # zipfile expands its other methods in one step, which no limit can interrupt.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(f"{source} uses an unusual kind of compression. Unpack it first.")
                with archive.open(entry) as stream:
                    members[entry.filename] = _drain(stream, lambda: MAX_BYTES, source)
    except InputError:
        raise
    except _DAMAGE:
        raise _damaged(source) from None
    return members


def _allowance(packed_bytes: int) -> int:
    return min(MAX_BYTES, max(ALWAYS_ALLOWED_BYTES, MAX_RATIO * packed_bytes))


def _drain(stream: IO[bytes] | io.BufferedIOBase, limit_bytes: Callable[[], int], source: Path | str) -> bytes:
    content = io.BytesIO()
    try:
        while content.tell() <= limit_bytes() and (block := stream.read(MIB)):
            content.write(block)
    except _DAMAGE:
        raise _damaged(source) from None
    if content.tell() > limit_bytes():
        raise _too_large(source)
    return content.getvalue()


def _too_large(source: Path | str) -> InputError:
    return InputError(
        f"{source} expands past the limit ({MAX_RATIO} times its size, at most {MAX_BYTES // MIB} MiB). "
        "If it is real data, unpack or split it first."
    )


def _damaged(source: Path | str) -> InputError:
    return InputError(f"{source} is damaged, cut short or protected by a password. Copy or export it again.")
