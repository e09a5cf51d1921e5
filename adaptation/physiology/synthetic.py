"""A synthetic subject's pulse wave and skin conductance, for trying a set-up with no hardware.

The cohort's means follow Parsinejad's third cohort from the easy game to the difficult one: 79.3 to 91.7 bpm,
RMSSD 44.5 to 27.1 ms, and 8.85 to 10.16 µS. The spread between people, the lags, the drift and the noise are
our own choices. Nothing measured on these signals is evidence about people.
"""

import math

import numpy as np

from holdshort_base.arrays import Floats

EASY_LOAD = 0.3
STEP_S = 0.25
PULSE_LASTS_S = 1.5


class SyntheticBody:
    """Load 0 is rest, 0.3 the easy game and 1 the difficult one.

    The body moves in fixed steps with random streams of its own, so under a steady load the samples don't
    depend on how the calls divide the time.
    """

    def __init__(self, seed: int, bvp_hz: float = 64.0, eda_hz: float = 4.0) -> None:
        self.rates_hz = {"bvp": bvp_hz, "eda": eda_hz}
        person, self._body, bvp_noise, eda_noise = (
            np.random.RandomState([seed % 2**32, seed // 2**32 % 2**32, stream]) for stream in range(4)
        )
        self._noise = {"bvp": bvp_noise, "eda": eda_noise}

        def around(mean: float, spread: float) -> float:
            return mean * math.exp(spread * min(max(person.standard_normal(), -2.5), 2.5) - spread**2 / 2)

        self._easy_bpm, self._easy_rmssd_s = around(79.3, 0.11), around(0.0445, 0.3)
        self._easy_us = around(8.85, 0.4)
        # The logarithm of each measure's ratio, difficult to easy. Some people barely respond.
        self._hr_gain, self._rmssd_gain = around(0.142, 0.55), -around(0.52, 0.45)
        self._scl_gain, self._squeeze_gain = around(0.095, 0.7), around(0.15, 0.7)
        self._breath_hz, self._height = around(0.26, 0.12), around(1.0, 0.3)
        self._echo, self._responses_hz = around(0.35, 0.2), around(0.06, 0.4)

        self._sent = {"bvp": 0, "eda": 0}
        self._steps = 0
        self._heart_load = self._skin_load = 0.0
        self._drift = [float(value) for value in self._body.standard_normal(4)]
        self._sweat_us = self._sweat_rise_us = 0.0
        self._next_beat_s = -person.random_sample()
        self._beats: list[tuple[float, float]] = []  # Time and height.
        self._levels: list[tuple[float, float]] = []  # Time and conductance.

    def advance(self, until_s: float, load: float) -> dict[str, tuple[Floats, Floats]]:
        """Each signal's times and values since the last call, up to but without `until_s`."""
        while (self._steps - 1) * STEP_S < until_s:
            self._step(self._steps * STEP_S, load)
            self._steps += 1
        samples: dict[str, tuple[Floats, Floats]] = {}
        for signal, draw, noise in (("bvp", self._pulse, 0.015), ("eda", self._conductance, 0.003)):
            count = max(math.ceil(until_s * self.rates_hz[signal] - 1e-9), self._sent[signal])
            t_s: Floats = np.arange(self._sent[signal], count) / self.rates_hz[signal]
            samples[signal] = (t_s, draw(t_s) + noise * self._noise[signal].standard_normal(len(t_s)))
            self._sent[signal] = count
        self._beats = [beat for beat in self._beats if beat[0] > until_s - PULSE_LASTS_S]
        self._levels = self._levels[-3:]
        return samples

    def _step(self, now_s: float, load: float) -> None:
        self._heart_load += (load - self._heart_load) * STEP_S / (8 if load > self._heart_load else 20)
        self._skin_load += (load - self._skin_load) * STEP_S / (12 if load > self._skin_load else 45)
        # Unit-variance wandering that has nothing to do with load: rate, variability, height, conductance.
        shocks = self._body.standard_normal(4).tolist()
        self._drift = [
            value * (1 - STEP_S / memory_s) + math.sqrt(2 * STEP_S / memory_s) * shock
            for value, memory_s, shock in zip(self._drift, (60, 90, 40, 400), shocks, strict=True)
        ]
        while self._next_beat_s < now_s + STEP_S:
            self._beat(self._next_beat_s, (self._heart_load - EASY_LOAD) / (1 - EASY_LOAD))

        strain = (self._skin_load - EASY_LOAD) / (1 - EASY_LOAD)
        tonic_us = 0.97 * self._easy_us * math.exp(self._scl_gain * strain + 0.06 * self._drift[3])
        if self._body.random_sample() < self._responses_hz * (0.5 + 2 * max(load, 0)) * STEP_S:
            self._sweat_rise_us += 0.06 * self._easy_us * math.exp(0.6 * self._body.standard_normal())
        risen_us = self._sweat_rise_us * STEP_S / 0.9
        self._sweat_rise_us -= risen_us
        self._sweat_us += risen_us - self._sweat_us * STEP_S / 5
        self._levels.append((now_s, tonic_us + self._sweat_us))

    def _beat(self, at_s: float, strain: float) -> None:
        mean_s = 60 / min(self._easy_bpm * math.exp(self._hr_gain * strain + 0.03 * self._drift[0]), 165)
        rmssd_s = self._easy_rmssd_s * math.exp(self._rmssd_gain * strain + 0.15 * self._drift[1])
        rmssd_s = min(rmssd_s, 0.12 * mean_s)
        breath = math.sin(2 * math.pi * self._breath_hz * at_s)
        # Breathing gives 70% of the squared successive differences, and chance the rest.
        swing_s = rmssd_s * math.sqrt(0.7 / 2) / math.sin(math.pi * self._breath_hz * mean_s)
        chance_s = rmssd_s * math.sqrt(0.3 / 2) * self._body.standard_normal()
        pressure_s = 0.02 * mean_s * math.sin(2 * math.pi * 0.095 * at_s)
        height = self._height * math.exp(0.12 * self._drift[2] + 0.05 * breath - self._squeeze_gain * strain)
        self._beats.append((at_s, height))
        self._next_beat_s = at_s + max(mean_s + swing_s * breath + chance_s + pressure_s, 0.33)

    def _pulse(self, t_s: Floats) -> Floats:
        wave = 0.08 * self._height * np.sin(2 * np.pi * self._breath_hz * t_s)
        for at_s, height in self._beats:
            first, last = t_s.searchsorted((at_s, at_s + PULSE_LASTS_S))
            wave[first:last] += height * pulse_shape(t_s[first:last] - at_s, self._echo)
        return np.asarray(wave)

    def _conductance(self, t_s: Floats) -> Floats:
        return np.asarray(np.interp(t_s, *np.array(self._levels).T)) if len(t_s) else t_s


def pulse_shape(since_s: Floats, echo: float = 0.35) -> Floats:
    """One beat: a quick rise, a slow fall, and the reflected wave on the way down."""
    rise = since_s / 0.15
    return np.asarray(rise**2 * np.exp(2 - 2 * rise) + 0.6 * echo * np.exp(-(((since_s - 0.42) / 0.09) ** 2)))
