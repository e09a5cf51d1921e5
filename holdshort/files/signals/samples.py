"""One channel's samples made sound: their true times, their unit, and a word on what is wrong with them."""

from dataclasses import replace

import numpy as np

from adaptation.physiology.timing.recovery import Timing, recover
from adaptation.physiology.trace import GAP_S
from holdshort.files.signals.model import MAX_DURATION_S, Channel, Samples, Signal, check_rate, typical_rate_hz
from holdshort.files.signals.names import TO_MEGOHMS, TO_MICROSIEMENS, in_microsiemens, words
from holdshort.files.signals.padding import padding
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

EDA_UNITS = "uS, nS, mS, S, kohm or ohm"
_SHORTEST_REPEAT_S = 10.0


def signal_of(place: str, kind: str, channel: Channel, eda_unit: str | None, notes: list[str]) -> Signal:
    """Its times are still on the file's own clock, and its `origin_s` is its own start."""
    samples = channel.load()
    if not len(samples.t_s):
        raise InputError(f"{place} has no samples. Leave it out with --{kind} none.")
    if not np.ptp(samples.t_s) <= MAX_DURATION_S or not np.isfinite(samples.t_s[0]):
        raise InputError(
            f"{place}: a time is missing, or lies past the limit of {MAX_DURATION_S / 3600:g} hours. "
            "Look for a wrong timestamp, check --rate or --time-unit, or split the recording."
        )
    values = np.where(np.isfinite(samples.values), samples.values, np.nan)
    if missing := int(np.isnan(values).sum()):
        notes.append(f"{place}: {missing:,} of {len(values):,} samples are missing.")
    if kind != "ibi" and (filler := padding(kind, values, samples.rate_hz or typical_rate_hz(samples.t_s))).any():
        first = int(filler.argmax())
        notes.append(
            f"{place}: {filler.sum():,} of {len(values):,} values are padding, or a sensor that gave nothing, and are "
            f"left out. The first is {values[first]:g}, at {samples.t_s[first] - samples.t_s[0]:.2f} s."
        )
        values = np.where(filler, np.nan, values)
    signal = _timed(place, kind, replace(samples, values=values), notes)
    if repeated := _repeated(values, signal.rate_hz):
        first, lag = repeated
        from_s, again_s = signal.t_s[[first - lag, first]] - signal.t_s[0]
        notes.append(
            f"{place}: from {again_s:.1f} s to the end, it repeats its own samples from {from_s:.1f} s exactly. "
            f"The export is probably doubled: use only the first {again_s:.1f} s."
        )
    if kind == "eda":
        values = _microsiemens(signal.values, eda_unit or samples.unit, channel.name, place, notes)
        signal = replace(signal, values=values, unit="µS")
    start_s = float(signal.t_s[0]) if samples.start_s is None else samples.start_s
    return replace(signal, channel=channel.name, origin_s=start_s, simulated=samples.simulated)


def _timed(place: str, kind: str, samples: Samples, notes: list[str]) -> Signal:
    t_s, values, rate_hz, error_s, recovered = samples.t_s, samples.values, samples.rate_hz, 0.0, False
    if samples.stamped:
        timing = recover(t_s, values, rate_hz)
        if timing.cause == "bursts":
            notes.append(f"{place}: samples were stamped in bursts, so they are spread evenly at the device's rate.")
        elif timing.cause and not rate_hz and kind in ("eda", "temp"):
            timing = Timing(t_s)  # So slow a signal cannot show whether uneven stamps are true, and they do no harm.
        elif timing.cause and not rate_hz and (jitter_s := float(np.std(timing.t_s - t_s))) > 0.002:
            notes.append(f"{place}: its stamps jitter by {1000 * jitter_s:.0f} ms, which is smoothed away.")
        t_s, recovered = timing.t_s, bool(timing.cause)
        if kind == "bvp":  # Only beats need times so exact.
            error_s = timing.error_s
            if timing.unsure is not None:
                values = np.where(timing.unsure, np.nan, values)
                count = int(timing.unsure.sum())
                notes.append(f"{place}: {count:,} samples beside losses are left out, as their times are unsure.")
    if back := int((np.diff(t_s) < 0).sum()):
        order = np.argsort(t_s, kind="stable")
        t_s, values = t_s[order], values[order]
        if not recovered:
            notes.append(f"{place}: the time steps back {back:,} times. The samples are put in order of time.")
    if samples.stamped or rate_hz is None:
        found_hz = typical_rate_hz(t_s)
        if not rate_hz and len(t_s) < 2:
            raise InputError(f"{place} has only one sample. Export the whole recording.")
        if not rate_hz or abs(found_hz - rate_hz) > 0.01 * found_hz > 0:
            rate_hz = check_rate(found_hz, place, "Check the unit of time, or give --time-unit.")
        _note_losses(place, np.diff(t_s) * rate_hz, rate_hz, notes)
    return Signal(t_s, values, rate_hz, samples.unit or "", timing_error_s=error_s)


def _note_losses(place: str, steps: Floats, rate_hz: float, notes: list[str]) -> None:
    """Short holes in an even signal. Long ones show in the quality, and these would not."""
    holes = steps[(steps > 1.5 + 0.0011 * rate_hz) & (steps < GAP_S * rate_hz)]
    if len(holes) and np.mean(np.abs(steps - 1) < 0.3) > 0.8:
        lost = round(float((holes - 1).sum()))
        notes.append(
            f"{place}: {lost:,} samples ({lost / (len(steps) + 1 + lost):.1%}) were lost, in {len(holes):,} places. "
            "Later samples keep their true times."
        )


def _repeated(values: Floats, rate_hz: float) -> tuple[int, int] | None:
    """Where the end begins to be an exact copy of an earlier stretch, and how many samples earlier that is."""
    least = max(round(_SHORTEST_REPEAT_S * rate_hz), 32)
    if len(values) < 2 * least or len(np.unique(values[-least:])) < 8:
        return None
    values = np.nan_to_num(values)
    ends = least - 1 + np.flatnonzero(values[least - 1 : -1] == values[-1])
    for back in np.linspace(1, least - 1, 31).astype(int):
        ends = ends[values[ends - back] == values[-1 - back]]
    if not len(ends) or (lag := len(values) - 1 - int(ends[-1])) < least:  # A test signal repeats all the time.
        return None
    first = lag + 1 + int(np.flatnonzero(values[lag:] != values[:-lag]).max(initial=-1))
    return (first, lag) if len(values) - first >= least else None


def _microsiemens(values: Floats, unit: str | None, name: str, place: str, notes: list[str]) -> Floats:
    if unit is None and "resistance" in words(name):
        raise InputError(f"{place} is a resistance, and states no unit. Give --eda-unit kohm or --eda-unit ohm.")
    if unit is None:
        notes.append(f"{place}: no unit is stated, so it is read as µS. If that is wrong, give --eda-unit.")
        return values
    if unit not in TO_MICROSIEMENS | TO_MEGOHMS:
        raise InputError(
            f"{place} is in converter counts or volts, whose scale in µS is not known. Export it in µS, "
            f"state its unit with --eda-unit ({EDA_UNITS}), or leave it out with --eda none."
        )
    if unit != "us":
        notes.append(f"{place}: converted to µS from {unit.replace('s', 'S')}.")
    return in_microsiemens(values, unit)
