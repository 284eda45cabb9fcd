"""The one clock of the live bridge, in seconds."""

import functools
import sys
import time

# Before Python 3.13, Windows' monotonic clock moves in steps of 16 ms.
now = time.perf_counter if sys.platform == "win32" else time.monotonic


@functools.cache
def use_fine_timers() -> None:
    """Unless asked, Windows ends a wait only on one of 64 ticks a second. Asking once is enough."""
    if sys.platform == "win32":
        import ctypes

        ctypes.WinDLL("winmm").timeBeginPeriod(1)
