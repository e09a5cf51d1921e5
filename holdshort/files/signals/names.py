"""What a channel's name says about its signal and its unit."""

import re
import unicodedata

import numpy as np

from holdshort_base.arrays import Floats

_KINDS = {
    "bvp": {
        "bvp",
        "ppg",
        "pleth",
        "plet",
        "plethysmogram",
        "plethysmograph",
        "photoplethysmogram",
        "photoplethysmograph",
    },
    "eda": {"eda", "gsr", "sc", "scl", "conductance", "electrodermal", "edabit", "edabitrev"},
    "resp": {"resp", "rsp", "respiration", "breathing", "pzt", "rip", "respbit"},
    "temp": {"temp", "temperature"},
}
# Measures that other programs derive from a signal, and name after it.
_DERIVED = {"rate", "hr", "hrv", "ibi", "rr", "phasic", "tonic", "peak", "peaks", "quality", "amplitude"}
_DERIVED |= {"time", "timestamp", "range", "mean", "from", "id", "label", "differentiated", "derivative"}

TO_MICROSIEMENS = {"us": 1.0, "ns": 1e-3, "ms": 1e3, "s": 1e6}
TO_MEGOHMS = {"kohm": 1e-3, "ohm": 1e-6, "megohm": 1.0}
TO_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
_SPELLINGS = {
    "us": "usec usiemens microsiemens microsiemen umho umhos micromho micromhos micros microsec microsecond "
    "microseconds",
    "ns": "nsec nsiemens nanosiemens nanomho nanomhos nanosecond nanoseconds",
    "ms": "msec msecs msiemens mmho millimho millimhos millis millisec millisiemens millisecond milliseconds",
    "s": "sec secs second seconds siemens mho mhos",
    "min": "mins minute minutes",
    "kohm": "kohms kω kiloω kiloohm kiloohms kilohm kilohms",
    "ohm": "ohms ω",
    "megohm": "mohm mohms mω megohms megaohm megaohms megaω",
    "counts": "count adc v mv uv volt volts millivolt millivolts microvolt microvolts mvolts",
}
_UNITS = {word: unit for unit, others in _SPELLINGS.items() for word in (unit, *others.split())}
_PREFIXES = {"k", "m", "u", "n", "kilo", "meg", "mega", "milli", "micro", "nano"}
# Before the capital in SkinConductance and GSRResistance, and before the unit in EDAuS; but not within kOhm or uS.
_CAPITAL = re.compile(
    r"(?<=[a-z]{3})(?=[A-Z])|(?<=[A-Z][a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{3}|[kmnu](?:S|Ohm))"
)


def words(name: str) -> list[str]:
    """The words of a name, whether spaces, signs or capitals part them, in lower case and with µ as u."""
    plain = unicodedata.normalize("NFKC", name).replace("μ", "u")
    return re.findall(r"[^\W\d_]+", _CAPITAL.sub(" ", plain).casefold().replace("μ", "u"))


def kind_of(name: str) -> str | None:
    found = set(words(name))
    found |= {"eda"} if {"skin", "resistance"} <= found else set()
    kinds = [kind for kind, known in _KINDS.items() if found & known]
    return kinds[0] if len(kinds) == 1 and not found & _DERIVED else None


def unit_of(name: str) -> str | None:
    """The unit anywhere in a name, such as "EDA (µS) left", "time_ms" or "GSR_kOhm_CAL", in its plain spelling."""
    name = re.sub(r"(?i)(?<![^\W\d_])[sv][0-9]+", "", name)  # Subject S01 or version v2, not siemens or volts.
    for part in re.findall(r"[(\[]([^()\[\]]*)[)\]]", name):
        if bracketed := [unit for unit in map(_UNITS.get, _unit_words(part)) if unit]:
            return bracketed[0]
    found = _unit_words(name)
    # Within a name, a lone letter is more likely an initial, and "min" or "adc" part of a description.
    inside = {_UNITS[word] for word in found if word in _UNITS and word not in ("s", "v", "min", "adc", "count")}
    return inside.pop() if len(inside) == 1 else _UNITS.get("".join(found[-1:]))


def _unit_words(name: str) -> list[str]:
    """With "k Ohm" and "micro-siemens" as one word."""
    found: list[str] = []
    for word in words(name):
        if found and found[-1] in _PREFIXES and found[-1] + word in _UNITS:
            word = found.pop() + word
        found.append(word)
    return found


def in_microsiemens(values: Floats, unit: str) -> Floats:
    with np.errstate(all="ignore"):
        converted = values * TO_MICROSIEMENS[unit] if unit in TO_MICROSIEMENS else 1 / (values * TO_MEGOHMS[unit])
    return np.where(np.isfinite(converted), converted, np.nan)


def is_time(name: str) -> bool:
    found = words(name)
    if not found or set(found) & set().union(*_KINDS.values()):
        return False
    known = {"time", "timestamp", "timestamps", "datetime", "unixtime", "elapsed", "zeit", "tiempo", "temps"}
    brief = found[0] in ("t", "ts") or unit_of(found[0]) in TO_SECONDS
    # T7 and T8 are EEG electrodes.
    plain = not re.search(r"\d", name) and all(unit_of(word) in TO_SECONDS for word in found[1:])
    return bool(set(found) & known) or (brief and plain)
