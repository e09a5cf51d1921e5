import datetime
import io

import openpyxl
import pytest

from holdshort_base.errors import InputError

DATA = [["Subject", "x"], ["007", 1.234], [8, 2]]


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("expect", [(), ("subject", "x")])
def test_table_is_found_behind_notes_and_titles(read, expect):
    table = read(workbook(notes=[["Read me"]], data=[["Pilot"], [], *([None, *row] for row in DATA)]), *expect)
    assert (table.columns, table.preamble, table.line(1)) == (("subject", "x"), ["Pilot"], 5)
    assert table.text("subject").tolist() == ["007", "8"]
    assert table.numbers("x").tolist() == [1.234, 2]


def test_decimal_mark_applies_to_typed_text_and_never_to_stored_numbers(read):
    content = workbook(data=[*DATA, ["9", "2,5"]])
    assert read(content).numbers("x").tolist() == [1.234, 2, 2.5]
    assert read(content, decimal=",").numbers("x").tolist() == [1.234, 2, 2.5]


def test_leading_zeros_that_the_format_shows_are_kept(read):
    content = workbook(lambda book: setattr(book["data"]["A3"], "number_format", "000"), data=DATA)
    assert read(content).text("subject").tolist() == ["007", "008"]


def test_two_tables_need_the_sheet_option(read):
    content = workbook(first=DATA, second=DATA[:2])
    with pytest.raises(InputError, match=r"'first', 'second'.*--sheet"):
        read(content, "x")
    assert len(read(content, sheet="Second")) == len(read(content, sheet="2")) == 1
    with pytest.raises(InputError, match="no sheet 'third'"):
        read(content, sheet="third")


def test_a_number_that_became_a_date_is_an_error(read):
    with pytest.raises(InputError, match="line 4, column 'x': '2024-05-01"):
        read(workbook(data=[*DATA, ["9", datetime.date(2024, 5, 1)]])).numbers("x")


def test_formula_without_a_result_is_reported(read):
    assert "no stored result" in read(workbook(data=[*DATA, ["9", "=1+1"]])).warnings[0]
