"""Active Sensing, which on a MIDI cable is the only sign of an instrument being switched on or unplugged."""

from collections.abc import Callable
from math import inf

from bridge.engine.context import Context
from bridge.engine.timers import Action
from bridge.faults import ignore

_APART = 0.3  # MIDI 1.0 allows no longer between two messages, once sensing has been sent
_FIRST = 0.4  # from gear that was on already, the first comes within this
# A busy computer may wake the timer before it delivers what has come meanwhile, so one look is not enough.
_LOOKS, _BETWEEN_LOOKS = 3, 0.1


class Sensing:
    def __init__(self, context: Context, count: Callable[[], int]) -> None:
        self.on_start: Action = ignore
        self.on_stop: Action = ignore
        self._context, self._count = context, count
        self.has_stopped = self._is_on = False
        self._listening_since = inf
        self._counted = self._looks = 0
        self._timer = context.timer(self._look)

    def listen(self, now: float) -> None:
        self._listening_since, self._is_on, self.has_stopped = now, False, False
        self._timer.cancel()

    def close(self) -> None:
        self.listen(inf)

    def hear(self, now: float) -> None:
        was_on, self._is_on, self.has_stopped = self._is_on, True, False
        self._wait(now)
        if not was_on and now - self._listening_since > _FIRST:
            self.on_start(now)

    def _wait(self, now: float) -> None:
        self._counted, self._looks = self._count(), 0
        self._timer.at(now + _APART)

    def _look(self, now: float) -> None:
        self._looks += 1
        if self._context.ending:
            return
        if self._count() != self._counted:  # any message will do
            self._wait(now)
        elif self._looks < _LOOKS:
            self._timer.at(now + _BETWEEN_LOOKS)
        else:
            self._is_on, self.has_stopped = False, True
            self.on_stop(now)
