"""From wall time to ticks, so that the game is the same at any frame rate."""

from collections import deque
from collections.abc import Iterator

from adaptation.ticks import TICK_HZ
from game.inputs import Control, Input

LONGEST_STALL_S = 2.0


class Pacer:
    """Gives each input to the tick in which it was stamped, however late the ticks are run."""

    def __init__(self, first_tick: int = 0) -> None:
        self.tick = first_tick
        self._waiting: deque[tuple[float, Input]] = deque()

    @property
    def next_due_s(self) -> float:
        return (self.tick + 1) / TICK_HZ

    def add(self, t_s: float, item: Input) -> None:
        self._waiting.append((t_s, item))

    def due(self, now_s: float) -> Iterator[list[Input]]:
        """The inputs of each tick that has fully passed."""
        # After a long stall, such as a sleeping laptop, catching up would play the game with nobody watching.
        inputs: list[Input] = [Control("pause")] if now_s - self.next_due_s > LONGEST_STALL_S else []
        while (end_s := self.next_due_s) <= now_s:
            while self._waiting and self._waiting[0][0] < end_s:
                inputs.append(self._waiting.popleft()[1])
            self.tick += 1
            yield inputs
            inputs = []
