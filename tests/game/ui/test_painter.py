import gc
import os
import sys

import numpy as np
import pygame
import pytest

import holdshort
from adaptation.chance import Chance
from game.players.traits import Traits
from game.recording.recording import Recording
from game.ui import theme, timeline
from game.ui.painting.painter import Painter
from game.ui.priority import high_priority
from game.ui.sound import tone_bytes
from game.ui.viewer import Viewer
from tests.making import SHORT, Bench, bundled, folder_of, write_protocol


def count(surface, colour):
    return int((pygame.surfarray.array3d(surface) == colour).all(axis=2).sum())


def test_repainting_only_what_changed_gives_the_same_picture(tmp_path):
    head = "[display]\nshow_trail = true\nshow_belief = true\nshow_reasons = true"
    bench = Bench(write_protocol(tmp_path, SHORT[2], head=head), 1, bundled(), assist="always")
    running, whole = (Painter(pygame.Surface((640, 400)), bench.session.plan) for _ in range(2))

    def look():
        running.draw(view := bench.session.view())
        if bench.session.tick % 37 == 0:
            whole.canvas.forget()
            whole.draw(view)
            assert pygame.image.tobytes(running.canvas.surface, "RGB") == pygame.image.tobytes(
                whole.canvas.surface, "RGB"
            )

    bench.play(Traits.draw(Chance(1)), each=look)
    assert count(running.canvas.surface, theme.HELP) > 100


def test_a_whole_repaint_lets_the_loop_poll_between_its_bands(tmp_path):
    session, polls = Bench(write_protocol(tmp_path, SHORT[2])).session, []
    painter = Painter(pygame.Surface((1920, 1080)), session.plan)
    painter.draw(session.view(), between=lambda: polls.append(count(painter.canvas.surface, theme.BACKGROUND)))
    assert len(polls) > 3 and polls == sorted(set(polls))


def test_the_timeline_draws_the_pace(tmp_path):
    protocol = write_protocol(tmp_path, *SHORT[::2], head='assist = "adaptive"\npolicy = "staircase"')
    recording = Recording(folder_of(holdshort.simulate(protocol, subjects=1, out=tmp_path)))
    strip, drawn = pygame.Surface((1280, timeline.HEIGHT_PX)), []
    for played in recording.blocks[:2]:
        timeline.Timeline(recording, [], None).draw(strip, played.start_tick + 60, "")
        drawn.append((bool(played.of("pace")), count(strip, timeline.PACE) > 1280))
    assert drawn == [(False, False), (True, True)]


def test_precedence_is_given_back():
    def state():
        return sys.getswitchinterval(), gc.get_freeze_count(), getattr(os, "nice", int)(0)

    before = state()
    with high_priority():
        assert sys.getswitchinterval() < 0.001
    assert state() == before


@pytest.mark.parametrize(
    ("rate_hz", "size", "channels", "kind", "middle", "full"),
    [(44100, -16, 2, "i2", 0, 32767), (48000, -32, 6, "f4", 0, 1), (22050, 8, 1, "u1", 127, 127)],
)
def test_the_tone_is_built_for_the_format_that_the_device_opened_in(rate_hz, size, channels, kind, middle, full):
    wave = (np.frombuffer(tone_bytes(rate_hz, size, channels), kind)[::channels].astype(float) - middle) / full
    assert np.abs(np.fft.rfft(wave)).argmax() * rate_hz / len(wave) == pytest.approx(880, abs=5)
    assert wave.max() == pytest.approx(0.5, abs=0.02)


def test_the_viewer_pauses_steps_changes_speed_and_seeks(tmp_path):
    folder = folder_of(holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=1, assist="always", out=tmp_path))
    viewer, size = Viewer(Recording(folder)), (1280, 896)
    for key in (pygame.K_PAGEDOWN, pygame.K_RIGHT, pygame.K_PERIOD, pygame.K_UP):
        assert viewer.take(pygame.event.Event(pygame.KEYDOWN, key=key), size)
    assert (viewer.tick, viewer.playing, viewer.speed) == (1800 + 300 + 1, False, 2)
    viewer.take(pygame.event.Event(pygame.MOUSEBUTTONDOWN, button=1, pos=(640, 855)), size)
    assert viewer.tick == pytest.approx(viewer.playhead.length / 2, abs=1)
    assert not viewer.take(pygame.event.Event(pygame.KEYDOWN, key=pygame.K_ESCAPE), size)

    lift_s = Recording(folder).events("stroke")[-1]["t_up"]
    holdshort.replay(folder, png=tmp_path / "frame.png", at=lift_s, model="bundled")
    frame = pygame.image.load(tmp_path / "frame.png")
    field, strip = frame.subsurface(0, 0, 1920, 1080), frame.subsurface(0, 1110, 1920, 90)
    assert min(count(field, theme.NOTICE), count(strip, theme.NOTICE), count(strip, theme.TEXT)) > 200
