import pytest

from holdshort.web.plain import for_the_page


@pytest.mark.parametrize("key", ["error", "problems", "detail", "remedy", "flags", "message"])
@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("Choose another folder with --out.", "Choose another folder."),
        ("Check that the unit is right (--eda-unit).", "Check that the unit is right."),
        ("The mode needs a partner: give --yoke RECORDING.", "The mode needs a partner."),
        ("No display. Use the machine's own. `replay --png` needs none.", "No display. Use the machine's own."),
    ],
)
def test_advice_outlives_its_flag(key, said, shown):
    assert for_the_page({key: said}) == {key: shown}
