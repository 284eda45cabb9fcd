"""The thread that wakes the engine when its timers are due."""

import contextlib
import queue
import time
from threading import Lock

from bridge.engine.engine import Engine
from bridge.live.clock import now
from bridge.live.threads import MessageThread

_LONGEST_SLEEP = 60.0
_WORK, _PAUSE = 0.0002, 0.00005


class TimerThread:
    def __init__(self, engine: Engine, lock: Lock) -> None:
        self._engine, self._lock = engine, lock
        self._bell: queue.SimpleQueue[None] = queue.SimpleQueue()  # wakes the thread, for less than an Event
        self._ringing = True
        self._thread = MessageThread(self._run, "timers")
        engine.on_earlier(self._ring)
        self._thread.start()

    def _ring(self) -> None:
        if self._bell.empty():
            self._bell.put(None)

    def _run(self) -> None:
        engine, woke = self._engine, now()
        while self._ringing:
            with self._lock:
                engine.wake(now())
                wait = engine.next_due() - now()
            if wait > 0:
                with contextlib.suppress(queue.Empty):
                    self._bell.get(timeout=min(wait, _LONGEST_SLEEP))
            elif now() - woke > _WORK:
                time.sleep(_PAUSE)  # or this thread would have the lock again before a waiting hit woke up
            else:
                continue
            woke = now()

    def stop(self) -> None:
        self._ringing = False
        self._bell.put(None)
        self._thread.join(1)
