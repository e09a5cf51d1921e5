"""The warning tone."""

import numpy as np
import pygame

_PITCH_HZ, _LENGTH_S, _RAMP_S, _VOLUME = 880.0, 0.22, 0.015, 0.5
# `get_init` gives the bits of a sample, negative where it is signed. Floating point comes back as ±32.
_TYPES = {8: np.uint8, -8: np.int8, 16: np.uint16, -16: np.int16, 32: np.float32, -32: np.float32}


def tone_bytes(rate_hz: int, size: int, channels: int) -> bytes:
    """The tone in the format that the device opened in, which need not be the one asked for."""
    t_s = np.arange(round(_LENGTH_S * rate_hz)) / rate_hz
    wave = _VOLUME * np.sin(2 * np.pi * _PITCH_HZ * t_s) * np.minimum(1, np.minimum(t_s, _LENGTH_S - t_s) / _RAMP_S)
    if abs(size) < 32:
        wave = np.round((wave + (size > 0)) * (2 ** (abs(size) - 1) - 1))
    return np.repeat(wave.astype(_TYPES[size]), channels).tobytes()


class Tone:
    """`problem` says why it cannot be heard, and is empty if it can."""

    def __init__(self) -> None:
        self._sound: pygame.mixer.Sound | None = None
        self.problem = self.device = ""
        try:
            # Only the rate and the channels may change: SDL converts the rest, and 32-bit integers are then never met.
            changes = pygame.AUDIO_ALLOW_FREQUENCY_CHANGE | pygame.AUDIO_ALLOW_CHANNELS_CHANGE
            pygame.mixer.init(44100, -16, 2, 512, allowedchanges=changes)
            rate_hz, size, channels = pygame.mixer.get_init() or (44100, -16, 2)
            self._sound = pygame.mixer.Sound(buffer=tone_bytes(rate_hz, size, channels))
            self.device = f"{pygame.mixer.get_driver()}, {rate_hz} Hz, {channels} channels"
            if pygame.mixer.get_driver() in ("dummy", "disk"):
                self.problem = "SDL's audio driver is one that plays nothing"
        except (pygame.error, NotImplementedError) as error:
            self.problem = str(error) or "there is no audio device"

    def play(self) -> None:
        if self._sound:
            self._sound.play()
