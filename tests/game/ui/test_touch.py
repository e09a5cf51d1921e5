import pygame
import pytest

from adaptation.metrics import stroke_features
from game.ui.touch import Touch

SIZE = (1280, 800)
_FINGER = {"down": pygame.FINGERDOWN, "move": pygame.FINGERMOTION, "up": pygame.FINGERUP}
_MOUSE = {"down": pygame.MOUSEBUTTONDOWN, "move": pygame.MOUSEMOTION, "up": pygame.MOUSEBUTTONUP}
PATH = [("down", (320, 220)), ("move", (480, 300)), ("up", (640, 400))]


def finger(action, at, size=SIZE, **more):
    fields = {"touch_id": 5, "finger_id": 9, "x": at[0] / size[0], "y": at[1] / size[1], "pressure": -0.3}
    return pygame.event.Event(_FINGER[action], fields | more)


def mouse(action, at, **more):
    return pygame.event.Event(
        _MOUSE[action], {"pos": at, "touch": False, **({} if action == "move" else {"button": 1}), **more}
    )


def samples(events, size=SIZE, gap_s=0.01):
    touch = Touch()
    return [found for index, event in enumerate(events) if (found := touch.translate(event, index * gap_s, size))]


def test_finger_and_mouse_agree_under_letterboxing():
    for make in (finger, mouse):
        assert [(s.x, s.y) for s in samples([make(*step) for step in PATH])] == [(480, 270), (720, 390), (960, 540)]


@pytest.mark.parametrize(
    "events",
    [
        [event for step in PATH for event in (finger(*step), mouse(*step, touch=True))],
        [event for step in PATH for event in (finger(*step), mouse(*step))],
        [event for step in PATH for event in (mouse(*step), finger(*step))],
        [event for step in PATH for event in (mouse(*step), finger(*step, touch_id=-1))],
        [finger(*step) for step in PATH] + [mouse(*step) for step in PATH],
    ],
)
def test_a_touch_that_also_arrives_as_the_mouse_is_one_stroke(events):
    assert [sample.action for sample in samples(events)] == ["down", "move", "up"]


def test_the_mouse_works_again_a_moment_after_a_finger_and_other_buttons_never_do():
    assert len(samples([make(*step) for make in (finger, mouse) for step in PATH], gap_s=0.5)) == 6
    assert not samples([mouse("down", (5, 5), button=3), mouse("move", (9, 9)), mouse("up", (9, 9), button=3)])


def test_a_finger_outside_the_window_is_held_at_its_edge():
    assert samples([finger("down", (-30, 900))])[0][3:] == (0, 1080)


def test_one_gesture_gives_the_same_features_at_any_resolution():
    found = []
    for width, height in ((1920, 1080), (3840, 2160), (1280, 1024), (2560, 1080)):
        scale = min(width / 1920, height / 1080)
        places = [(action, (width / 2 + (x - 960) * scale, height / 2 + (y - 540) * scale)) for action, (x, y) in PATH]
        points = samples([finger(*step, size=(width, height)) for step in places], (width, height), 0.2)
        found.append(stroke_features([point[2:] for point in points], None))
    assert all(features == pytest.approx(found[0]) for features in found)
