from holdshort.reporting.wording import fixed, p_value, percent


def test_numbers_round_as_spreadsheets_do_and_zero_has_no_sign():
    assert [fixed(value, 1) for value in (8.25, -8.25, -0.01, 1e8)] == ["8.3", "−8.3", "0.0", "100000000.0"]
    assert [fixed(None), fixed(float("nan"))] == [None, None]
    assert [p_value(0.0009), p_value(0.0496)] == ["< 0.001", "0.050"]


def test_an_interval_of_no_width_is_not_printed():
    assert percent(0.8, [0.7, 0.9]) == "80.0 [70.0, 90.0]"
    assert percent(1.0, [1.0, 1.0]) == "100.0"
