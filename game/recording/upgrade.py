"""The one place that knows what earlier formats did. It says so in today's settings."""

from contextlib import suppress
from typing import Any

from levels import legacy
from levels.language import completed

_FORMAT_1 = {
    "trigger": {"name": "strokes", "settings": legacy.TRIGGER},
    "policy": {"name": "adaptive"},
    "physiology_method": 1,
    "contacts": {"still_px": 0, "bounce_s": 0, "strays": False, "fingers_first": False},
    "pages": {"paginated": False, "drag_answers": False, "practice_reasons": False},
}
_BEFORE_FORMAT_3: dict[str, dict[str, object]] = {  # By section of the plan.
    "pages": {"by_script": False, "any_digits": False, "names_games": False},
    "play": {"logs_advice": False, "held_pause": False},
}


def upgraded(manifest: dict[str, Any]) -> dict[str, Any]:
    if manifest.get("version") == 1:
        with suppress(KeyError, TypeError, AttributeError):  # Validation will name the damage.
            manifest["plan"] |= _FORMAT_1
            manifest["plan"]["help"] |= legacy.HELP
            for phase in (phase for block in manifest["plan"]["blocks"] for phase in block.get("phases", ())):
                phase["rules"] = {"name": phase["level"]["rules"]}
    if manifest.get("version") in (1, 2):
        with suppress(KeyError, TypeError, AttributeError):
            for section, settings in _BEFORE_FORMAT_3.items():
                manifest["plan"][section] = manifest["plan"].get(section, {}) | settings
    with suppress(KeyError, TypeError, AttributeError):  # The first recordings of format 3 lack it too.
        manifest["plan"]["play"].setdefault("reading_s", 0.0)
    with suppress(KeyError, TypeError, AttributeError):  # Texts that were added since it was played.
        manifest["plan"]["text"] = completed(manifest["plan"]["text"], manifest["plan"]["language"])
    return manifest
