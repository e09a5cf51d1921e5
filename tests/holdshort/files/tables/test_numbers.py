import numpy as np
import pytest

from holdshort.files.tables.options import TableOptions
from holdshort_base.errors import InputError


def column(cells, other="1", separator="\t"):
    return f"x{separator}y\n" + "".join(f"{cell}{separator}{other}\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["", "NA", "n/a", "NaN", "#N/A", ".", "2"], [np.nan] * 6 + [2]),
        (["1e3", "+.5", "-2.", "１２"], [1000, 0.5, -2, 12]),
        (["1,5E-03", "1,234"], [0.0015, 1.234]),
        (["1,234", "0,123"], [1.234, 0.123]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "1.234,5"], [1234, 1234.5]),
        (["1’234.5", "12 345"], [1234.5, 12345]),
        (["1.234", "2.345"], [1.234, 2.345]),
    ],
)
def test_spellings(read, cells, values):
    np.testing.assert_equal(read(column(cells)).numbers("x"), values)


@pytest.mark.parametrize("cell", ["inf", "1e999", "1_000", "10²", "12 s", "5%", "#DIV/0!", "1.2.3", "1 2", "(3)", "1-"])
def test_anything_else_names_line_column_and_value(read, cell):
    table = read(column(["1", "2", cell]))
    assert table.is_numeric("x")
    with pytest.raises(InputError, match="line 4, column 'x'") as caught:
        table.numbers("x")
    assert repr(cell) in str(caught.value)


@pytest.mark.parametrize(
    ("cells", "separator"),
    [(["1,234"], "\t"), (['"1,234"'], ","), (["1.234"], ";"), (["1.234", "987"], "\t"), (["0.85", "1,234"], "\t")],
)
def test_a_thousand_or_a_fraction_is_never_guessed(read, cells, separator):
    with pytest.raises(InputError, match=r"can mean 1\.234 or 1234\. Give --decimal"):
        read(column(cells, separator=separator)).numbers("x")


def test_the_option_or_another_column_settles_it(read):
    assert read(column(["1,234"]), decimal=",").numbers("x").tolist() == [1.234]
    assert read(column(["1,234"]), decimal="point").numbers("x").tolist() == [1234]
    assert read(column(["1,234"], other="0,5")).numbers("x").tolist() == [1.234]
    table = read(column(["1,234"], other="0.5"))
    assert table.numbers("x").tolist() == [1234]
    assert "'1,234' is read as 1234" in table.warnings[0]
    with pytest.raises(InputError, match="point or comma"):
        TableOptions(decimal=";")


def test_evidence_and_faults_are_found_deep_in_a_long_column(read):
    assert read(column(["1,234"] * 30_000 + ["0,5"])).numbers("x")[0] == 1.234
    with pytest.raises(InputError, match=r"line 30002, column 'x': '2,5' does not fit the decimal point"):
        read(column(["1.5"] * 30_000 + ["2,5"])).numbers("x")


def test_text_and_empty_columns_are_not_numeric(read):
    table = read("a,b,c\nx,,1\ny,NA,\n3,,\n", "a")
    assert [table.is_numeric(name) for name in "abc"] == [False, False, True]
