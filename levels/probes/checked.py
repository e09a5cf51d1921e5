"""The game's one way to a probe: every answer is checked, and a fault is blamed on its file and line."""

import json
import re
from collections.abc import Sequence
from numbers import Real
from typing import get_args

from pydantic import ValidationError

from holdshort_base.errors import InputError
from holdshort_base.parts.faults import FAULTS, PartError, nonsense, raised
from holdshort_base.parts.part import Part
from holdshort_base.schema import describe
from levels.language import Translated
from levels.probes import PROBES
from levels.probes.probe import Place, ProbeField, Prompt, Response


def kind_of(part: Part) -> str:
    """What the results call a probe: a built-in one's name, or a lab's class in small letters."""
    name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", part.name).lower()
    return f"own_{name}" if part.origin and name in PROBES.built_in else name


class CheckedProbe:
    def __init__(self, part: Part, field: ProbeField | None = None) -> None:
        self._probe = probe = PROBES.make(part)
        self._own, self.kind, self.place = bool(part.origin), kind_of(part), probe.place
        if probe.place not in get_args(Place):
            raise nonsense(probe, "place", probe.place, '"panel", "lamp" or "page"')
        if field:
            probe.field = field
        self.wait_s(0.0)

    def wait_s(self, share: float) -> float:
        """Until the next asking. `share` runs from -1, the shortest wait, to 1."""
        every_s, jitter_s = self._probe.every_s, self._probe.jitter_s
        if isinstance(every_s, Real) and isinstance(jitter_s, Real) and 0 <= float(jitter_s) < float(every_s) < 1e6:
            return float(every_s) + share * float(jitter_s)
        if not self._own:
            raise PartError(f"{self.kind}: jitter_s is {jitter_s:g}, and must be less than every_s, {every_s:g}.")
        raise nonsense(self._probe, "every_s", every_s, f"a number of seconds above jitter_s, which is {jitter_s!r}")

    def ask(self) -> list[Prompt]:
        asked = self._call("ask")
        prompts = [] if asked is None else list(asked) if isinstance(asked, list | tuple) else [asked]
        if len(prompts) > 1 and self.place != "page":
            raise nonsense(self._probe, "ask", asked, 'one Prompt, or set place = "page" to ask several')
        return self._checked("ask", prompts)

    def example(self) -> Prompt | None:
        example = self._call("example")
        return None if example is None else self._checked("example", [example])[0]

    def briefing(self) -> Translated:
        text = self._call("briefing")
        if isinstance(text, str) or (isinstance(text, dict) and all(isinstance(one, str) for one in text.values())):
            return text
        raise nonsense(self._probe, "briefing", text, 'a text, or one for each language: {"en": "..."}')

    def hear(self, response: Response) -> dict[str, object]:
        """The probe's own values, as the recording will give them back."""
        values = self._call("on_response", response)
        try:
            plain = {} if values is None else json.loads(json.dumps(values, allow_nan=False))
        except (TypeError, ValueError):
            plain = None
        if not isinstance(plain, dict):
            raise nonsense(self._probe, "on_response", values, "None, or a dict of names and plain values")
        return plain

    def _checked(self, method: str, prompts: Sequence[object]) -> list[Prompt]:
        checked = [prompt for prompt in prompts if isinstance(prompt, Prompt)]
        if len(checked) < len(prompts):
            raise nonsense(self._probe, method, prompts[0], "a holdshort.Prompt, or None")
        for prompt in checked:
            if (self.place == "lamp") == bool(prompt.choices):
                wanted = "a Prompt with choices, unless the place is the lamp, which has none"
                raise nonsense(self._probe, method, prompt, wanted)
        return checked

    def _call(self, method: str, *arguments: object) -> object:
        try:
            return getattr(self._probe, method)(*arguments)
        except ValidationError as error:  # Of a Prompt.
            if not self._own:
                raise PartError(f"{self.kind}: {describe(error)}.") from None
            raise raised(ValueError(describe(error)).with_traceback(error.__traceback__), self._probe) from None
        except FAULTS as error:
            if isinstance(error, InputError) and not self._own:
                raise PartError(f"{self.kind}: {error}.") from None
            raise raised(error, self._probe) from None
