import math
from itertools import combinations

import numpy as np
import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.ui import theme
from game.ui.painting.field_painter import clear_of
from game.ui.painting.painter import Painter
from game.view import AirplaneView, Feedback
from levels.resolve import resolve
from levels.rules import COLOURS, Signs
from tests.making import Bench, write_protocol

AIRPORTS = np.s_[610:1310, 450:630]
# Dichromats' sight in linear RGB (Machado, Oliveira and Fernandes, 2009).
PROTAN = [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]]
DEUTAN = [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]]


@pytest.fixture(scope="module")
def look(tmp_path_factory):
    session = Bench(write_protocol(tmp_path_factory.mktemp("field"), {"level": "difficult"})).session
    painter, view = Painter(pygame.Surface((1920, 1080)), session.plan), session.view()

    def pixels(**changes):
        painter.draw(view._replace(**{"signs": Signs((0, 0, 0), (0, 1, 2)), "airplanes": (), **changes}))
        return pygame.surfarray.array3d(painter.canvas.surface)

    return pixels


def contrast(a, b, sight=None):
    linear = [((np.array(colour) / 255 + 0.055) / 1.055) ** 2.4 for colour in (a, b)]
    low, high = sorted(np.clip((sight or np.eye(3)) @ c, 0, 1) @ [0.2126, 0.7152, 0.0722] + 0.05 for c in linear)
    return high / low


@given(st.floats(-150, 150), st.floats(-150, 150))
def test_a_word_slides_clear_of_one_airplane_wherever_it_is(x, y):
    shift = clear_of([(x, y)], 46, 80, 64)
    assert abs(shift) <= 64 and math.hypot(max(0, abs(x) - 80), max(0, abs(y - shift) - 17)) >= 45


@pytest.mark.parametrize("palette", ["standard", "accessible"])
def test_an_airplane_on_an_airport_of_its_own_colour_is_whole_and_so_is_the_word(look, palette):
    def airplane_at(x, y):
        return look(palette=palette, airplanes=(AirplaneView(1, (x, y), (1, 0), 0, False, False, False),))

    disc = np.hypot(*np.mgrid[-46:46, -46:46]) < 43
    on, off = airplane_at(960, 540), airplane_at(300, 300)
    assert (on[914:1006, 494:586][disc] == off[254:346, 254:346][disc]).all()
    on[914:1006, 494:586][np.hypot(*np.mgrid[-46:46, -46:46]) < 47] = theme.ink(palette, 0)
    letters = [(p[885:1035, 458:622] == theme.on(theme.ink(palette, 0))).all(axis=2).sum() for p in (on, off)]
    assert letters[0] >= letters[1] > 500


@pytest.mark.parametrize("outcome", ["no_airport", "assigned", "too_soon"])
@pytest.mark.parametrize("at", [(960, 540), (700, 700), (1330, 660), (5, 5), (1915, 1075)])
def test_feedback_is_on_the_screen_and_never_on_an_airport(look, outcome, at):
    plain, told = look(), look(feedback=(Feedback(outcome, at, 0.1),), reasons=True)
    changed = (plain != told).any(axis=2)
    assert changed.sum() > (4000 if outcome == "assigned" else 15_000) and not changed[AIRPORTS].any()
    assert not (changed[[0, -1]].any() or changed[:, [0, -1]].any())


def test_a_labs_notice_stands_above_the_airports(look):
    changed = (look() != look(signs=Signs((0, 0, 0), (0, 1, 2), (), "Left only"))).any(axis=2)
    assert changed[:, :450].sum() > 1000 and not changed[:, 450:].any()


@pytest.mark.parametrize("palette", ["standard", "accessible"])
def test_words_and_rims_stand_out_from_every_ink(palette):
    for ink in (theme.ink(palette, colour) for colour in (None, *COLOURS)):
        assert contrast(ink, theme.on(ink)) >= 4.5 and contrast(ink, theme.DARK) >= 3


@pytest.mark.parametrize("sight", [PROTAN, DEUTAN])
def test_the_demos_colours_differ_in_lightness_for_red_green_deficiency(sight):
    def least(palette):
        return min(contrast(a, b, sight) for a, b in combinations([theme.ink(palette, c) for c in COLOURS], 2))

    assert least(resolve("demo").display.palette) >= 1.5 > least("standard")
