"""Keeping Python's cycle collector off the stage: a search of a big mapping holds a drum hit for 30 ms."""

import contextlib
import gc
import sys
from collections.abc import Iterator

_GROWTH = 1.25


class Garbage:
    """What is loaded is never searched. It is freed when replaced, but for cycles, which wait to add up."""

    _blocks = 0

    def set_aside(self) -> None:
        gc.freeze()
        self._blocks = sys.getallocatedblocks()

    @contextlib.contextmanager
    def reloading(self) -> Iterator[None]:
        gc.disable()
        try:
            yield
        finally:
            if sys.getallocatedblocks() > self._blocks * _GROWTH:
                gc.unfreeze()
                gc.collect()
                self._blocks = sys.getallocatedblocks()
            gc.freeze()
            gc.enable()
