from itertools import combinations

import pygame
import pytest

from game.tour import every_page
from game.ui.proofing import proofread
from game.view import Box
from levels.files import shipped_names
from levels.resolve import resolve
from tests.making import Bench, write_protocol


@pytest.mark.parametrize("size", [(1920, 1080), (1280, 800)])
@pytest.mark.parametrize("language", shipped_names("language"))
def test_every_text_fits_legibly(language, size):
    for palette in ("standard", "accessible"):
        assert proofread(resolve("workload", language=language, assist="adaptive", palette=palette), size) == []


@pytest.mark.parametrize("protocol", shipped_names("protocol"))
def test_nothing_on_a_page_overlaps_leaves_the_screen_or_is_too_small_for_a_finger(protocol):
    for page in set(every_page(resolve(protocol))):
        boxes = [pygame.Rect(part.box) for part in (*page.labels, *page.buttons)]
        assert all(pygame.Rect(Box(0, 0, 1920, 1080)).contains(box) for box in boxes), page.name
        assert not any(a.colliderect(b) for a, b in combinations(boxes, 2)), page.name
        assert all(min(button.box.width, button.box.height) >= 80 for button in page.buttons), page.name


def test_no_page_before_a_game_gives_its_level_away():
    pages = [
        [p for p in every_page(resolve("validation", seed=seed)) if p.name in ("countdown", "break")] for seed in (1, 2)
    ]
    assert pages[0] == pages[1]


def test_confusing_the_colours_brings_the_second_palette(tmp_path):
    bench = Bench(write_protocol(tmp_path, {"kind": "colour-check"}))
    for _ in range(12):
        bench.tap("0")
    assert [event["palette"] for event in bench.of("colour_check")] == ["standard", "accessible"]
    assert bench.session.complete and bench.session.view().palette == "accessible"


def test_declining_consent_ends_the_session(tmp_path):
    bench = Bench(write_protocol(tmp_path, {"kind": "consent"}, {"level": "easy"}))
    bench.tap("consent_no")
    assert bench.session.view().name == "declined" and not bench.session.stopped
    bench.tap("close")
    assert bench.session.stopped and not bench.of("arrival")


def test_declining_by_a_slip_can_be_taken_back(tmp_path):
    bench = Bench(write_protocol(tmp_path, {"kind": "consent"}, {"level": "easy"}))
    for button in ("consent_no", "back", "consent_yes"):
        bench.tap(button)
    assert [event["given"] for event in bench.of("consent")] == [False, True] and bench.session.index == 1


def test_a_labs_own_scale_can_be_corrected_and_is_reverse_scored(tmp_path):
    scale = '[[scales]]\nid = "{}"\ntitle = "t"\nquestion = "q"\nlow = "l"\nhigh = "h"\n'
    scale += "min = 1\nmax = 7\nstep = 1\nreverse = {}\n"
    (tmp_path / "mood.toml").write_text(
        'name = "mood"\nintroduction = "i"\n' + scale.format("a", "false") + scale.format("b", "true")
    )
    bench = Bench(write_protocol(tmp_path, {"kind": "questionnaire", "questionnaire": "mood"}))
    for button in ("start", "next", "rate:2", "next", "back", "rate:3", "next", "rate:1", "next"):
        bench.tap(button)
    (answers,) = bench.of("questionnaire")
    assert (answers["ratings"], answers["raw"], answers["weighted"]) == ({"a": 3, "b": 1}, 5, None)
