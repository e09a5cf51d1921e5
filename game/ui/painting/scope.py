"""The radar scope behind the field. It is dim, still, and the same in every direction, so it points at nothing."""

import pygame

from game.ui import theme
from levels.level import HEIGHT, WIDTH

_RING_PX, _RINGS = 225, 4
_DIAL_PX = 2 * _RING_PX


def scope(surface: pygame.Surface, scale: float) -> pygame.Surface:
    """Drawn on a blank backdrop."""
    centre, line = pygame.Vector2(WIDTH, HEIGHT) * scale / 2, max(1, round(2 * scale))

    def spoke(degrees: float, inner: float, outer: float, colour: theme.Colour) -> None:
        way = pygame.Vector2(0, -scale).rotate(degrees)
        pygame.draw.aaline(surface, colour, centre + way * inner, centre + way * outer)

    pygame.draw.aacircle(surface, theme.SCOPE_FACE, centre, _DIAL_PX * scale)
    for degrees in range(0, 360, 30):
        spoke(degrees, _RING_PX, WIDTH + HEIGHT, theme.SCOPE_LINE)
    for ring in range(1, _RINGS + 1):
        colour = theme.SCOPE_DIAL if ring * _RING_PX == _DIAL_PX else theme.SCOPE_LINE
        pygame.draw.aacircle(surface, colour, centre, ring * _RING_PX * scale, line)
    for degrees in range(0, 360, 2):
        spoke(degrees, _DIAL_PX - (9 if degrees % 10 else 18 if degrees % 30 else 30), _DIAL_PX, theme.SCOPE_DIAL)
    return surface
