"""Letting the game have the processor first."""

import os
import sys


def give_way() -> None:
    """For good, and for every child too: so never in a process that may start a game."""
    if sys.platform == "win32":
        import ctypes

        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        os.nice(10)
