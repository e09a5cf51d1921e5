import csv
import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holdshort.files.tables.reader import read_table
from holdshort.files.tables.writer import write_table
from holdshort_base.errors import InputError

IDS = st.text("'=+-@#`\t\r\n\",;| a1.é<(s)", min_size=1, max_size=6) | st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0\ufeff"), min_size=1
)


def test_ordinary_tables_are_written_plainly(tmp_path):
    path = tmp_path / "new" / "t.csv"
    rows = [["007", np.float64(-0.1), np.int64(-3)], ["O'Neil-2", np.nan, None]]
    write_table(path, ["subject", "x", "n"], iter(rows))
    assert path.read_bytes() == b"subject,x,n\r\n007,-0.1,-3\r\nO'Neil-2,,\r\n"


def test_other_letters_get_the_mark_that_excel_needs(tmp_path):
    write_table(tmp_path / "t.csv", ["subject"], [["José"]])
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(tmp_path / "t.csv").subject.tolist() == ["José"]


def test_formulas_stay_text_and_come_back(tmp_path):
    ids = ["=1+1", "+1", "-x", "@a", "\tb", "\rc", " =1", "'=1", "''-1"]
    write_table(tmp_path / "t.csv", ["=id", "x"], [[name, 1] for name in ids])
    with (tmp_path / "t.csv").open(newline="") as file:
        assert [row[0] for row in csv.reader(file)] == [f"'{name}" for name in ["=id", *ids]]
    assert read_table(tmp_path / "t.csv").text("=id").tolist() == ids


@settings(max_examples=200)
@given(st.lists(st.tuples(IDS, st.floats(allow_infinity=False, allow_nan=False)), min_size=1, max_size=6))
def test_any_id_and_float_round_trip(tmp_path_factory, rows):
    rows = [(unicodedata.normalize("NFC", name.strip()), value) for name, value in rows]
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    write_table(path, ["subject", "x"], rows)
    table = read_table(path, expect=["subject", "x"])
    assert list(zip(table.text("subject").tolist(), table.numbers("x").tolist(), strict=True)) == rows


def test_failure_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("old")
    with pytest.raises(ValueError, match="does not fit"):
        write_table(path, ["a"], [[1], [1, 2]])
    (tmp_path / "folder").mkdir()
    with pytest.raises(InputError, match="folder cannot be written"):
        write_table(tmp_path / "folder", ["a"], [[1]])
    assert path.read_text() == "old"
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["folder", "t.csv"]
