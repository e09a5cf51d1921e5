import bz2
import gzip
import unicodedata

import numpy as np
import pandas as pd
import pytest

from holdshort.files.tables.reader import read_table
from holdshort_base.errors import InputError

PLAIN = "subject,label,delay\n007,easy,1.5\nNA,difficult,-0.25\nJosé,easy,1234.5\n"
HEADER, BODY = PLAIN.split("\n", 1)
SEMICOLONS = PLAIN.replace(",", ";")
FORMS = {
    "plain": PLAIN,
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(PLAIN.encode("utf-16")),
    "bzip2": bz2.compress(PLAIN.encode()),
    "decomposed": unicodedata.normalize("NFD", PLAIN),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "double spaced": PLAIN.replace("\n", "\r\r\n"),
    "tabs": PLAIN.replace(",", "\t"),
    "pipes": PLAIN.replace(",", " | "),
    "spaces": PLAIN.replace(",", "   ").replace("\n", " \n  "),
    "spaces and decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "padded": PLAIN.replace(",", " , "),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1234", "1.234"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1234", "1\u202f234"),
    "thousands commas": PLAIN.replace("1234.5", '"1,234.5"'),
    "minus sign": PLAIN.replace("-", "−"),
    "sep line": "sep=:\n" + PLAIN.replace(",", ":"),
    "capitals": f"{HEADER.upper()}\n{BODY}",
    "titles": f'"Pilot" study, May\nRate,2048\n\n{PLAIN}',
    "padded titles": f"Pilot study,,\nRate,2048,\n,,\n{PLAIN},,\n",
    "group names": f"Who,,Values\n{PLAIN}",
    "comments": f"# a, b, c\n{HEADER}\n# first day\n{BODY}# end",
    "commented header": f"# {PLAIN}",
    "commented header with spaces": "# " + PLAIN.replace(",", " "),
    "code fence": f"```csv\n{PLAIN}```\n",
    "units": f"{HEADER}\n,,(s)\n{BODY}",
    "totals": f"{PLAIN}Total,,1235.75\n",
    "empty columns": "".join(f",{line.replace(',', ',,')},\n" for line in PLAIN.splitlines()),
    "separator after data only": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "separator after header only": f"{HEADER},\n{BODY}",
}


@pytest.mark.parametrize("expect", [(), ("Delay",), ("subject", "label", "delay")], ids=len)
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(read, form, expect):
    table = read(FORMS[form], *expect)
    assert table.columns == ("subject", "label", "delay")
    assert table.text("Subject").tolist() == ["007", "NA", "José"]
    assert table.numbers("delay").tolist() == [1.5, -0.25, 1234.5]
    assert bool(table.warnings) == (form in ("cp1252", "units", "totals"))


def test_lines_and_preamble_point_into_the_file(read):
    table = read('My study\n\na,b\n"two\nlines",1\n\nx,2\n')
    assert (table.preamble, len(table), table.line(0), table.line(1)) == (["My study"], 2, 4, 7)
    assert table.has(" B ")
    assert not table.has("c")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("1\t2.5\n3\t4\n", {"1": [1, 3], "2": [2.5, 4]}),
        ("1,5;2,5\n3,5;4,5\n", {"1": [1.5, 3.5], "2": [2.5, 4.5]}),
        ("1,5 2,5\n3,5 4,5\n", {"1": [1.5, 3.5], "2": [2.5, 4.5]}),
        ("1, 2\n3, 4\n", {"1": [1, 3], "2": [2, 4]}),
        ("Device A\n1,,2\n3,,4\n", {"1": [1, 3], "3": [2, 4]}),
        ("NaN,1.5\n3,4\n", {"1": [np.nan, 3], "2": [1.5, 4]}),
        ("1.5\n2\n", {"1": [1.5, 2]}),
        ("skin conductance\n1.5\n2\n", {"skin conductance": [1.5, 2]}),
        ("eda\n1,5\n2\n2,25\n", {"eda": [1.5, 2, 2.25]}),
        ("eda\n1\n2\n3\n2,25\n4\n5\n6\n7\n", {"eda": [1, 2, 3, 2.25, 4, 5, 6, 7]}),
        ('eda\n1\n""\n3\n', {"eda": [1, np.nan, 3]}),
        (",eda\n0,1\n1,5\n", {"1": [0, 1], "eda": [1, 5]}),
        ("t,eda\ns,µS\n0,1\n1,5\n", {"t": [0, 1], "eda": [1, 5]}),
    ],
)
def test_signal_files(read, text, columns):
    table = read(text)
    np.testing.assert_equal({name: table.numbers(name).tolist() for name in table.columns}, columns)


def test_a_first_row_without_a_value_is_not_a_header(read):
    assert read("10:00,NA\n10:01,2\n10:02,3\n").text("1").tolist() == ["10:00", "10:01", "10:02"]


def test_positions_can_be_expected(read):
    assert read("1\t2\n3\t4\n", "1", "2").numbers("2").tolist() == [2, 4]


def test_one_number_or_two_columns_is_settled_by_the_option(read):
    with pytest.raises(InputError, match=r"line 1: '1,5' can be one number or two columns.*--decimal"):
        read("1,5\n2,25\n")
    assert read("1,5\n2,25\n", decimal="comma").numbers("1").tolist() == [1.5, 2.25]
    assert read("1,5\n2,25\n", decimal="point").numbers("2").tolist() == [5, 25]


@pytest.mark.parametrize(
    ("text", "rows", "warning"),
    [
        ("1.5\n\n2\n", 2, "line 2: empty rows are skipped"),
        ("s,x\n#3,1\n4,2\n", 2, "line 2: looks like a comment"),
        ("s,x,y\n#3,1\n4,2,2\n", 1, "line 2: skipped as a comment"),
        ("1\t2\n1\t2\t3\n1\t2\t3\n1\t2\t3\n", 3, "line 1: numbers above the table"),
        ("1\t2\tx\n1\t2\t3\n1\t2\t3\n", 2, "line 1: read as the header"),
        ("x,note\n1,5,\n2,\n3,\n", 3, "line 2: has more separators"),
    ],
)
def test_doubtful_rows_are_never_passed_in_silence(read, text, rows, warning):
    table = read(text)
    assert len(table) == rows
    assert warning in table.warnings[0]


def test_data_that_resembles_units_or_totals_is_kept(read):
    assert read("name,start_s,end_s\nrest,0,60\ntotal,0,300\n").text("name").tolist() == ["rest", "total"]
    assert read("subject,x\nF,\nG,2\n").text("subject").tolist() == ["F", "G"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows of data"),
        ("a,c\n1,2\n", "no column 'b'. Its columns are 'a', 'c'"),
        ("a,b,B\n1,2,3\n", "line 1: more than one column is named 'b'"),
        ("a,b\n1,2\n3\n4,5\n", "line 3: 1 cells"),
        ("a,b\n1,2,5\n3,4,5\n", "line 2: 3 cells.*decimal comma"),
        ("a,b,\n1,2,5,\n3,4,\n", "line 2: 4 cells"),
        ("a,b\n1\n2\n", "line 2: 1 cells"),
        ('a,b\n1,2\n"3,4\n5,6\n', "line 3: a quotation mark"),
        ("a,b\n1,2\n3,4\0\0\0", "line 3: holds a NUL"),
        ("a,b\n1,2\nИван,3\n".encode("cp1251"), "line 3: .*--encoding"),
        ("a,b\né,2\n".encode() + b"\xe9,3\n", "line 3: .*--encoding"),
        (b"\x89PNG\0\0\0\r", "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (gzip.compress(PLAIN.encode())[:-9], "cut short"),
    ],
    ids=range(15),
)
def test_bad_files_get_a_message_with_the_place(read, content, message):
    with pytest.raises(InputError, match=rf"t\.csv.*{message}"):
        read(content, "a", "b")


def test_encoding_option(read):
    assert read("a,b\nИван,3\n".encode("cp1251"), encoding="cp1251").text("a").tolist() == ["Иван"]
    for name in ("klingon", "hex", "ascii", "idna", "a\0"):
        with pytest.raises(InputError, match="--encoding"):
            read(PLAIN, encoding=name)


def test_path_that_is_no_file(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is not a file"):
        read_table(tmp_path)


@pytest.mark.parametrize(
    ("name", "layout"),
    [("mouse-stress/strokes.csv.gz", {}), ("ppg-2048hz/medical.txt.bz2", {"sep": "\t", "names": list("1234")})],
)
def test_real_files_agree_with_pandas(shared_data, name, layout):
    table = read_table(shared_data / name)
    frame = pd.read_csv(shared_data / name, **layout)
    assert table.columns == tuple(frame.columns)
    assert not table.warnings
    for column in table.columns:
        ours = table.numbers(column) if table.is_numeric(column) else table.text(column)
        pd.testing.assert_series_equal(
            pd.Series(ours.tolist(), name=column), frame[column], check_dtype=False, rtol=1e-12
        )
