import pygame

from game.ui import window


def test_the_window_that_macos_needs_is_drawn_on_and_takes_the_mouse_in_pixels(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(window, "COUNTS_IN_POINTS", True)
    with window.open_window(window.WindowSettings(True, (640, 360))) as facts:
        window.window_surface().blit(pygame.Surface((9, 9), pygame.SRCALPHA).convert_alpha(), (0, 0))
        window.present([])
        assert facts["size"] == [640, 360] and window.in_pixels((10, 20)) == (10, 20)
        monkeypatch.setattr(window, "window_surface", lambda: pygame.Surface((1280, 720)))
        assert window.in_pixels((10, 20)) == (20, 40)
