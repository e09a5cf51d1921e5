"""True and false, as spreadsheets save them."""

import pytest

from holdshort.files.tables.reader import read_table
from holdshort_base.errors import InputError

PAIRS = "True/False WAHR/FALSCH VRAI/FAUX VERDADERO/FALSO WAAR/ONWAAR ИСТИНА/ЛОЖЬ DOĞRU/YANLIŞ PRAWDA/FAŁSZ 1,0/0,0 1/0"


def truths(tmp_path, *cells):
    (path := tmp_path / "t.csv").write_text("x;simulated\n" + "".join(f"1;{cell}\n" for cell in cells), "utf-8")
    return read_table(path, expect=["simulated"]).truths("simulated").tolist()


@pytest.mark.parametrize("pair", PAIRS.split())
def test_a_spreadsheets_own_words_are_understood(tmp_path, pair):
    yes, no = pair.split("/")
    assert truths(tmp_path, yes, no, "", f" {yes.lower()} ") == [True, False, False, True]


@pytest.mark.parametrize("cell", ["perhaps", "2", "NA"])
def test_any_other_cell_is_named_with_its_line(tmp_path, cell):
    with pytest.raises(InputError, match=f"line 3, column 'simulated': '{cell}' must be true or false"):
        truths(tmp_path, "true", cell, "also")
