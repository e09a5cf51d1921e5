"""From the keyboard to the engine's inputs."""

import sys

import pygame

from game.inputs import Action, Control, Input, Key, pointer
from game.screens.screen import KEY_NAMES
from game.session import Session
from game.ui.painting.canvas import Letterbox
from game.view import Page, View

_KEYBOARD = -1  # The contact number of a tap made with a key.
_TAP: tuple[Action, Action] = ("down", "up")
_CHARACTERS = {name: character for character, name in reversed(KEY_NAMES.items())}
_NAMES = {
    pygame.K_BACKSPACE: "Backspace", pygame.K_RETURN: "Enter", pygame.K_KP_ENTER: "Enter", pygame.K_LEFT: "Left",
    pygame.K_RIGHT: "Right", pygame.K_UP: "Up", pygame.K_DOWN: "Down", pygame.K_PAGEUP: "PageUp",
    pygame.K_PAGEDOWN: "PageDown",
}  # fmt: skip
_PIECE_BYTES = 28  # SDL's event holds 31 bytes, and a character takes up to four.


class InputMethod:
    """What Chinese, Japanese or Korean typing has composed so far. It is shown, but is no input until it is settled."""

    def __init__(self) -> None:
        self.composing = ""
        self._last_piece = ""

    def inputs(self, event: pygame.event.Event, now_s: float, session: Session) -> list[Input]:
        """As `key_inputs`, but while a word is composed the keys are the input method's, and turn no page."""
        if event.type == pygame.TEXTEDITING:
            # Linux sends a long composition in pieces, each with its place.
            full = sys.platform == "linux" and len(self._last_piece.encode()) >= _PIECE_BYTES
            earlier = self.composing if full and event.start == len(self.composing) else ""
            self.composing, self._last_piece = earlier + event.text if _asking(session) else "", event.text
            return []
        if event.type == pygame.TEXTINPUT:
            self.composing = ""
        elif self.composing and not _commanded(getattr(event, "mod", 0)):
            return []
        return key_inputs(event, now_s, session)

    def settle(self) -> list[Input]:
        """At a touch, take what stands on the screen as typed, or a tap on Next would lose it."""
        composed, self.composing = self.composing, ""
        if not composed:
            return []
        pygame.key.stop_text_input()  # This makes the input method forget it.
        pygame.key.start_text_input()
        return [Key(composed)]

    @staticmethod
    def point_at(view: View, letterbox: Letterbox) -> None:
        """Have the list of candidates appear beside the typed text."""
        if isinstance(view, Page) and view.entry:
            x, y, width, height = (letterbox.scale * length for length in view.entry.box)
            pygame.key.set_text_input_rect(pygame.Rect(letterbox.left + x, letterbox.top + y, width, height))


def key_inputs(event: pygame.event.Event, now_s: float, session: Session) -> list[Input]:
    """Escape pauses. While paused, Escape and Enter press the left and the right button. Ctrl+Q ends at once.

    Ctrl+Enter ends even the experimenter's pause, for when the console is out of reach. Other keys are recorded only
    in a questionnaire, or if they turn a page or answer a probe: nothing typed astray is kept.
    """
    if event.type == pygame.TEXTINPUT:  # It knows the keyboard's layout, and accents that take two keys.
        return [Key(event.text)] if _asking(session) else []
    if event.key == pygame.K_q and _commanded(getattr(event, "mod", 0)):
        return [Control("quit")]
    if session.pause and event.key == pygame.K_RETURN and _commanded(getattr(event, "mod", 0)):
        return [Control("continue")]
    if session.pause and event.key in (pygame.K_ESCAPE, pygame.K_RETURN):
        side = 1 if event.key == pygame.K_RETURN else 0
        buttons = session.pause.view().buttons[side : side + 1]
        return [pointer(action, _KEYBOARD, now_s, *button.box.centre) for button in buttons for action in _TAP]
    if event.key == pygame.K_ESCAPE:
        return [Control("pause")]
    # Not from the text that follows a key, which repeats while the key is held.
    pressed = _CHARACTERS[_NAMES[event.key]] if event.key in _NAMES else getattr(event, "unicode", "")
    if pressed and not session.pause and session.activity.takes_key(pressed):
        return [Key(pressed, round(now_s, 5))]
    named = event.key in _NAMES and session.block.kind != "game" and not session.pause
    return [Key(_CHARACTERS[_NAMES[event.key]])] if named else []


def _asking(session: Session) -> bool:
    return session.block.kind == "questionnaire" and not session.pause


def _commanded(modifiers: int) -> bool:
    """Windows sends AltGr as Ctrl and Alt, and on a German keyboard AltGr+Q is @."""
    return bool(modifiers & (pygame.KMOD_CTRL | pygame.KMOD_META)) and not modifiers & (
        pygame.KMOD_ALT | pygame.KMOD_MODE
    )
