"""A probe of a lab's own: can the subject tell whether the backlog is growing?"""

from dataclasses import dataclass

import holdshort


@dataclass
class Trend(holdshort.Probe):
    every_s: float = 20.0
    jitter_s: float = 5.0

    def __post_init__(self) -> None:
        self._before = self._now = 0

    def ask(self) -> holdshort.Prompt:
        self._before, self._now = self._now, len(self.field.waiting)
        return self._prompt(right=0 if self._now > self._before else 1)

    def on_response(self, response: holdshort.Response) -> dict[str, int]:
        return {"before": self._before, "now": self._now}

    def briefing(self) -> str:
        return "Now and then you are asked whether more airplanes wait than the last time. The game goes on meanwhile."

    def example(self) -> holdshort.Prompt:
        return self._prompt(right=0)

    def _prompt(self, right: int) -> holdshort.Prompt:
        return holdshort.Prompt(
            name="trend", text="Do more airplanes wait than before?", choices=("Yes", "No"), right=right
        )
