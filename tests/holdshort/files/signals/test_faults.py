"""Damaged files, and files past the limits."""

import gzip
import json
import random
import struct
import tracemalloc

import numpy as np
import pytest

from holdshort.commands.physio import physio
from holdshort_base.errors import InputError
from tests.holdshort.files.signals.files import BIOGRAPH, START, e4, opensignals, table, xdf, zipped

T_S = np.arange(40) / 4
SAMPLES = {
    "table": table("time,bvp,eda", START + T_S, T_S % 1, 5 + T_S),
    "dates": table("time,eda", [f"2024-05-17 14:03:{s:05.2f}" for s in T_S], 5 + T_S),
    "biograph": BIOGRAPH,
    "opensignals": opensignals(),
    "xdf": xdf(("a", "EDA", 4, T_S[:9], 5 + T_S[:9]), ("m", "Markers", 0, [1.0], ["go"])),
    "zip": zipped(e4() | {"tags.csv": str(START + 1)}),
    "EDA.csv": e4()["EDA.csv"],
    "IBI.csv": e4()["IBI.csv"],
}
PIECES = [*(bytes([byte]) for byte in b'\n\r,;\t"#-.0\0\xff'), b"nan", b"1e308", b"1e-320", b"9" * 30, b""]


def damaged(content, rng):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        length = rng.choice([0, 1, 1, 1, 5, 40, len(data)])
        data[at : at + length] = rng.choice([*PIECES, rng.randbytes(min(length, 8))])
    return bytes(data)


def understated(archive):
    """A zip of one member that declares a size of 100 bytes."""
    at = archive.rindex(b"PK\1\2") + 24
    return archive[:at] + struct.pack("<I", 100) + archive[at + 4 :]


def test_a_zip_member_without_a_name(read):
    with pytest.raises(InputError, match="not an Empatica E4 export"):
        read(zipped({"BVP.csv": "1"}).replace(b"BVP.csv", b"\0VP.csv"))


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_sound_result_or_a_message_that_names_the_file(tmp_path, name):
    rng, path = random.Random(name), tmp_path / name
    for _ in range(60):
        path.write_bytes(damaged(SAMPLES[name], rng))
        try:
            result = physio(path)
        except InputError as error:
            assert str(path) in str(error)
        else:
            assert json.loads(json.dumps(result, allow_nan=False))["signals"]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("bvp\n1\n2\n", {"rate": 1e9}, "outside the limits"),
        ("bvp\n1\n2\n", {"rate": 0}, "outside the limits"),
        ("bvp\n1\n2\n", {"rate": float("nan")}, "outside the limits"),
        (table("time_s,bvp", T_S / 1e6, T_S), {}, "outside the limits"),
        (table("time_s,bvp", [*T_S, 1e9], [*T_S, 0]), {}, "limit of 48 hours"),
        (table("bvp", range(20_000)), {"rate": 0.1}, "limit of 48 hours"),
        (opensignals(**{"sampling rate": 1e-9}), {}, "outside the limits"),
        (zipped(e4() | {"ACC.csv": bytes(2**26)}), {}, "expands past the limit"),
        (understated(zipped({"BVP.csv": bytes(2**27)})), {}, "damaged"),
        (gzip.compress(b"1\n" * 2**22) * 500, {"rate": 64}, "expands past the limit"),
        (SAMPLES["xdf"].replace(struct.pack("<BI", 4, 9), struct.pack("<BI", 4, 2**31)), {}, "damaged"),
    ],
    ids=lambda value: None if isinstance(value, str) and len(value) < 25 and "\n" not in value else "",
)
def test_input_past_a_limit_is_refused_in_little_memory(read, content, options, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(content, **options)
        assert tracemalloc.get_traced_memory()[1] < 80 * 2**20
    finally:
        tracemalloc.stop()
