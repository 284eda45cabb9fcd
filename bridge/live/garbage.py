"""Keeping Python's garbage collector brief: a search of a big mapping would hold a drum hit for 30 ms.

What is loaded is hidden from the collector for good. So a mapping must hold no cycle once it is taken apart.
"""

import contextlib
import gc
import threading
import time
from collections.abc import Iterator

from bridge.live.clock import now

_NEVER = 2**30
_PLAYING = 300, 3, _NEVER  # the oldest objects are left to `collect`
_RELOADING = 30, _NEVER, _NEVER
_MOST_SEARCHED = 2_000  # objects
_WORK, _REST = 0.001, 0.0005


@contextlib.contextmanager
def _thresholds(young: int, middle: int, old: int) -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(young, middle, old)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextlib.contextmanager
def kept_brief() -> Iterator[None]:
    gc.freeze()
    with _thresholds(*_PLAYING):
        yield


def collect() -> None:
    """Call often. Searches all that is not hidden, and hides what lasts before it is enough to take long."""
    if gc.get_count()[2]:
        gc.collect()
        if len(gc.get_objects()) > _MOST_SEARCHED:
            gc.freeze()


@contextlib.contextmanager
def reloading() -> Iterator[None]:
    """Meanwhile, collect often and yield each time. It rests too, or it would pass for a flood."""
    thread, rested_at = threading.get_ident(), now()

    def give_way(phase: str, _counts: object) -> None:
        nonlocal rested_at
        if phase == "stop" and threading.get_ident() == thread:
            is_due = now() - rested_at > _WORK
            time.sleep(_REST if is_due else 0)
            rested_at = now() if is_due else rested_at

    with _thresholds(*_RELOADING):
        gc.callbacks.append(give_way)
        try:
            yield
        finally:
            gc.callbacks.remove(give_way)
            gc.freeze()
            gc.collect()  # with nothing to search, it only gives back Python's spare tuples, which pile up
