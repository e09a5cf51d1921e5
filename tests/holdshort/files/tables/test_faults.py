"""Damaged and oversized input gives a message: no traceback, no hang, no flood of memory."""

import bz2
import gzip
import io
import random
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

from holdshort.files.tables import compression, delimited, grid, table, workbook
from holdshort_base.errors import InputError

TEXTS = [
    b"Title\nsubject,segment,x\n007,E1,1.5\n007,D,2\nNA,E1,-3e2\nNA,D,\n",
    b'sep=;\r\nsubject;x\r\n"a;b";1.234,5\r\n#c;2,5\r\n',
    b"# t x\n0 1.5\n1 2.5\n",
    b"x\n1,5\n2\n",
]
PIECES = [*(bytes([byte]) for byte in b",;\t| \"'#\r\n.-0\0\x1f\xe9"), b"sep=", b"\xff\xfe", b"1,234", b"x", b"NA"]


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook_parts():
    book = openpyxl.Workbook()
    for row in (["subject", "x"], ["a", 1.5], ["b", 2]):
        book.active.append(row)
    book.save(content := io.BytesIO())
    parts = compression.read_zip(content.getvalue(), "sample")
    return {name: data for name, data in parts.items() if "theme" not in name}


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice([b"", rng.randbytes(1), *PIECES]) + data[at + rng.choice([0, 0, 1, 5]) :]
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


def damaged_workbook(rng, parts):
    name = rng.choice(["xl/worksheets/sheet1.xml", "xl/workbook.xml", None])
    return zipped(parts | {name: mutated(parts[name], rng)}) if name else mutated(zipped(parts), rng)


@pytest.mark.parametrize(
    ("damage", "rounds"),
    [
        (lambda rng, _: mutated(rng.choice(TEXTS), rng), 800),
        (lambda rng, _: b"".join(rng.choices(PIECES, k=rng.randrange(12))), 600),
        (lambda rng, _: mutated(rng.choice([gzip.compress(TEXTS[0], mtime=0), bz2.compress(TEXTS[0])]), rng), 200),
        (damaged_workbook, 80),
    ],
    ids=["text", "scraps", "compressed", "xlsx"],
)
def test_fuzz(read, damage, rounds):
    rng, parts = random.Random(0), workbook_parts()
    for _ in range(rounds):
        try:
            found = read(damage(rng, parts), *rng.choice([(), ("x",), ("subject", "x")]))
            for name in found.columns:
                assert len(found.text(name)) == len(found) > 0
                if found.is_numeric(name):
                    assert len(found.numbers(name)) == len(found)
                    assert not np.isinf(found.numbers(name)).any()
        except InputError as error:
            assert "t.csv" in str(error)


@pytest.mark.parametrize(
    "bomb",
    [
        lambda: gzip.compress(b"0" * 2**24) * 16,
        lambda: bz2.compress(b"0" * 2**22) * 2000,
        lambda: zipped({"[Content_Types].xml": b"0" * 2**26}),
    ],
    ids=["gzip", "bzip2", "zip"],
)
def test_huge_expansion_is_refused_in_little_memory(read, bomb):
    content = bomb()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="expands past the limit"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 80 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet', "XML entities"),
        (b'<row r="3"', b'<row r="3"><c r="XFD3"><v>1</v></c></row><row r="4"', "2,000 columns"),
    ],
)
def test_workbooks_built_to_exhaust_are_refused(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(zipped({name: data.replace(old, new) for name, data in workbook_parts().items()}))


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (compression, "MAX_BYTES"),
        (delimited, "MAX_ROWS"),
        (delimited, "MAX_LINE_CHARACTERS"),
        (grid, "MAX_COLUMNS"),
        (grid, "MAX_CELLS"),
        (table, "MAX_TEXT_CHARACTERS"),
        (workbook, "MAX_SHEET_CELLS"),
        (workbook, "MAX_WORKBOOK_BYTES"),
    ],
)
def test_each_limit_is_enforced(read, monkeypatch, module, limit):
    content = zipped(workbook_parts()) if module is workbook else "subject,x,y\n" + "a,1,2\n" * 600
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read(content).text("subject")
