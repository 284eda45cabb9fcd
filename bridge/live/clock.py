"""The one clock of the live bridge, in seconds."""

import sys
import time

# Before Python 3.13, Windows' monotonic clock moves in steps of 16 ms.
now = time.perf_counter if sys.platform == "win32" else time.monotonic
