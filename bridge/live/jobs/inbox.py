"""What other threads have heard, kept for a job on the main thread."""

import queue
from typing import Generic, TypeVar

from bridge import limits

_T = TypeVar("_T")
_WAKE = 0.25  # on Windows, Ctrl-C does not end a wait


class Inbox(Generic[_T]):
    """`queue.Queue` is not used: Ctrl-C can break its lock, and a port's thread would wait for that lock."""

    def __init__(self) -> None:
        self.lost = 0  # for lack of room
        self._items: queue.SimpleQueue[_T] = queue.SimpleQueue()

    def __len__(self) -> int:
        return self._items.qsize()

    def put(self, item: _T) -> None:
        if len(self) < limits.WAITING_MESSAGES:
            self._items.put(item)
        else:
            self.lost += 1

    def take(self, timeout: float) -> _T | None:
        """None once the time is up."""
        while True:
            try:
                return self._items.get(timeout=min(max(timeout, 0), _WAKE))
            except queue.Empty:
                if (timeout := timeout - _WAKE) <= 0:
                    return None
