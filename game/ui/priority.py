"""Letting the live loop go first: before other threads, the garbage collector, and other programs."""

import gc
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_SWITCH_S = 0.0002  # The longest that another thread may keep the interpreter from the loop. Python's own is 5 ms.
_NICENESS = -10
_ABOVE_NORMAL_PRIORITY_CLASS = 0x8000


@contextmanager
def high_priority() -> Iterator[bool]:
    """Yields whether the system grants a higher priority. Windows does to anyone, Linux and macOS to few."""
    with ExitStack() as undo:
        undo.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_S)
        undo.callback(gc.unfreeze)
        gc.freeze()  # The collector then leaves alone all that start-up made.
        yield _raise_priority(undo)


if sys.platform == "win32":

    def _raise_priority(undo: ExitStack) -> bool:
        """Windows favours the window in front, which is the console's once the experimenter clicks there."""
        import ctypes

        kernel, process = ctypes.WinDLL("kernel32"), ctypes.c_void_p(-1)  # This one.
        undo.callback(kernel.SetPriorityClass, process, kernel.GetPriorityClass(process))
        return bool(kernel.SetPriorityClass(process, _ABOVE_NORMAL_PRIORITY_CLASS))

else:

    def _raise_priority(undo: ExitStack) -> bool:
        """Of every thread, as one that is put aside while it holds the interpreter holds up the loop too."""

        def set_niceness(who: int, niceness: int) -> bool:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, who, niceness)
                return True
            return False

        earlier = os.getpriority(os.PRIO_PROCESS, 0)
        threads = [thread.native_id or 0 for thread in threading.enumerate()] if sys.platform == "linux" else [0]
        raised = [who for who in threads if set_niceness(who, min(earlier, _NICENESS))]
        for who in raised:
            undo.callback(set_niceness, who, earlier)
        return bool(raised)
