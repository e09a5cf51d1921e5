import math

import matplotlib

from holdshort.reporting.drawing import Panel, Series, by_segment, house_style


def test_a_missing_bar_is_marked_and_the_users_settings_come_back():
    before = matplotlib.rcParams["svg.fonttype"]
    with house_style():
        svg = by_segment(
            [Panel("Strokes", ["E", "D"], [Series("", [[0.0, math.nan]])])], {"E": "easy", "D": "other"}, ""
        )
    assert svg.count(">n/a<") == 1
    assert matplotlib.rcParams["svg.fonttype"] == before != "none"
