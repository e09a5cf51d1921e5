"""One channel of a stream, received by a thread of its own so that nothing else ever waits for it."""

import ctypes
import threading
import time
from collections import deque
from contextlib import suppress
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from adaptation.lsl.clock import SenderClock
from adaptation.lsl.retiming import HOLD_S, Retimer
from adaptation.lsl.streams import ANSWER_S, SEARCH_S, Stream
from adaptation.physiology.live import STALE_S
from adaptation.physiology.quality import UNPLACED
from holdshort_base.arrays import Floats

if TYPE_CHECKING:
    from pylsl import StreamInfo, StreamInlet

_PULL_S, _MOST_SAMPLES = 0.05, 8192
_LOOK_AROUND_S = 3.0  # After this much silence, see whether the sender has been started again.
_UNTIMED_S, _TIMED_S = 0.009, 0.006  # Of `Retimer.error_s`. The first adds 1.5 ms to an RMSSD of 28.
_BASES = {"unix": "its stamps are Unix time", "arrival": "its stamps fit no known clock, and are set by their arrival"}


class Chunk(NamedTuple):
    t_s: Floats  # On this machine's LSL clock.
    values: Floats
    arrived_s: float


class Inlet:
    """Take from `chunks` and `news`. A sender that is lost is looked for until it returns."""

    def __init__(self, lsl: ModuleType, stream: Stream, channel: int) -> None:
        self.stream, self.channel, self._lsl = stream, channel, lsl
        self.chunks: deque[Chunk] = deque()
        self.news: deque[tuple[str, str]] = deque()  # connected, lost, silent, clock, untimed or timed; and a detail
        self.blanked = 0  # Samples that arrived, and are given as missing because their times are unsure.
        self._untimed = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"LSL {stream.name}", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Waits only a moment: the thread may be waiting for a sender, and ends by itself."""
        self._closing.set()
        self._thread.join(2 * _PULL_S)

    def _run(self) -> None:
        while not self._closing.is_set():
            if (info := self._look()) is not None:
                retimer = Retimer(self.stream.rate_hz)
                try:
                    self._receive(info, retimer)
                except NotImplementedError as error:  # Before RuntimeError, of which it is a kind.
                    self.news.append(("lost", f"pylsl cannot read this stream here ({error}). Send it as double64"))
                    return
                except RuntimeError:  # pylsl's LostError and TimeoutError
                    self.news.append(("lost", "the sender has gone"))
                    self._closing.wait(_PULL_S)
                self._deliver(retimer, *retimer.flush())

    def _look(self) -> "StreamInfo | None":
        """The same sender. If it names a source anew each time it starts, the only such stream of its machine."""
        stream = self.stream
        shape = (stream.name, stream.type, len(stream.labels))
        like = [i for i in self._lsl.resolve_streams(SEARCH_S) if (i.name(), i.type(), i.channel_count()) == shape]
        same = [i for i in like if i.uid() == stream.uid] or [i for i in like if i.source_id() == stream.source_id]
        # Where a twin was running at the start, it is another person's sensor and must never stand in.
        found = same or [i for i in like if i.hostname() == stream.host and not stream.has_twin]
        return found[0] if len(found) == 1 and found[0].channel_format() != self._lsl.cf_string else None

    def _open(self, info: "StreamInfo") -> "StreamInlet":
        inlet = self._lsl.StreamInlet(info, recover=False)
        if info.channel_format() == self._lsl.cf_int64:
            # pylsl refuses to pull int64 on Windows. liblsl converts to whichever type is pulled.
            inlet.do_pull_chunk = self._lsl.lib.fmt2pull_chunk[self._lsl.cf_double64]
            inlet.value_type, inlet.np_dtype = ctypes.c_double, np.float64
        return inlet

    def _receive(self, info: "StreamInfo", retimer: Retimer) -> None:
        inlet, clock = self._open(info), SenderClock()
        inlet.open_stream(ANSWER_S)
        correction_s = inlet.time_correction(2 * ANSWER_S)
        self.news.append(("connected", self.stream.name))
        heard_s = looked_s = time.monotonic()
        silent = False
        while not self._closing.wait(_PULL_S):
            values, stamps = self._pull(inlet)
            if len(stamps):
                with suppress(RuntimeError):  # Keep the last correction while a new one is being measured.
                    correction_s = inlet.time_correction(0.0)
                basis, now_s = clock.basis, self._lsl.local_clock()
                self._deliver(retimer, *retimer.add(clock.convert(stamps, correction_s, now_s, time.time()), values))
                if clock.basis != basis:
                    self.news.append(("clock", _BASES[clock.basis]))
                if silent:
                    self.news.append(("connected", "samples arrive again"))
                heard_s, looked_s, silent = time.monotonic(), time.monotonic(), False
            elif time.monotonic() - heard_s > HOLD_S and retimer.held:
                self._deliver(retimer, *retimer.flush())
            elif not silent and time.monotonic() - heard_s > STALE_S:
                silent = True
                self.news.append(("silent", f"no samples for {STALE_S:g} s"))
            elif time.monotonic() - looked_s > _LOOK_AROUND_S:
                if (other := self._look()) is not None and other.uid() != info.uid():
                    self.news.append(("lost", "the sender was started again"))
                    return
                looked_s = time.monotonic()

    def _deliver(self, retimer: Retimer, t_s: Floats, values: Floats) -> None:
        self.blanked, retimer.blanked = self.blanked + retimer.blanked, 0
        if len(t_s):
            self.chunks.append(Chunk(t_s, values, self._lsl.local_clock()))
        if self._untimed != (retimer.error_s > (_TIMED_S if self._untimed else _UNTIMED_S)):
            self._untimed = not self._untimed
            self.news.append(("untimed", UNPLACED) if self._untimed else ("timed", "sample times are sure again"))

    def _pull(self, inlet: "StreamInlet") -> tuple[Floats, Floats]:
        """All that is waiting, in one piece: the newest stamp of a long burst then tells the clock."""
        values: list[Floats] = []
        stamps: list[Floats] = []
        while not stamps or len(stamps[-1]) == _MOST_SAMPLES:
            block, times = inlet.pull_chunk(0.0, _MOST_SAMPLES, as_numpy=True)
            values.append(block[:, self.channel].astype(float))
            stamps.append(times)
        all_stamps = np.concatenate(stamps)
        known = np.isfinite(all_stamps)
        return np.concatenate(values)[known], all_stamps[known]
