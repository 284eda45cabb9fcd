"""Keeping Python's garbage collector brief: a search of a big mapping holds a drum hit for 30 ms."""

import contextlib
import gc
import sys
import threading
import time
from collections.abc import Iterator

_GROWTH = 1.25
_YOUNG_ONLY = 30, 2**30, 2**30  # a search after every thirty new objects, and of those alone


class Garbage:
    """Hides what is loaded from the collector, until reloads have left enough cycles to be worth it."""

    _blocks = 0

    def set_aside(self) -> None:
        gc.freeze()
        self._blocks = sys.getallocatedblocks()

    @contextlib.contextmanager
    def reloading(self) -> Iterator[None]:
        """Meanwhile, collect often and yield each time, or a hit on this core would wait milliseconds."""
        usual, thread = gc.get_threshold(), threading.get_ident()

        def nap(phase: str, _counts: object) -> None:
            if phase == "stop" and threading.get_ident() == thread:
                time.sleep(0)

        gc.set_threshold(*_YOUNG_ONLY)
        gc.callbacks.append(nap)
        try:
            yield
        finally:
            gc.callbacks.remove(nap)
            if sys.getallocatedblocks() > self._blocks * _GROWTH:
                gc.unfreeze()
                gc.collect()
                self.set_aside()
            gc.freeze()
            gc.set_threshold(*usual)
