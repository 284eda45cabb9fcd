"""Things to do later, on whatever clock the host keeps."""

import heapq
import itertools
import weakref
from collections.abc import Callable
from math import inf
from types import MethodType

Action = Callable[[float], object]


class Timers:
    def __init__(self, fault: Callable[[Exception], None]) -> None:
        self.on_earlier: Callable[[], object] = lambda: None  # the host should look at `next_due` again
        self._fault = fault
        self._heap: list[tuple[float, int, Timer, object]] = []  # the last keeps the timer's owner alive
        self._serial = itertools.count()

    def next_due(self) -> float:
        """When the next timer is due; infinite if none is waiting."""
        heap = self._heap
        while heap:
            due, _, timer, owner = heap[0]
            if timer.due == due == timer.queued_for:
                return due
            heapq.heappop(heap)
            if timer.queued_for == due:  # it was cancelled or put off
                timer.queued_for = timer.due
                if timer.due < inf:
                    heapq.heappush(heap, (timer.due, next(self._serial), timer, owner))
        return inf

    def run_next(self, now: float) -> bool:
        """Run one timer that is due, so that the host can let messages in between two."""
        if self.next_due() > now:
            return False
        due, _, timer, _owner = heapq.heappop(self._heap)
        timer.was_due, timer.due, timer.queued_for = due, inf, inf
        try:
            if action := timer.action():
                action(now)
        except Exception as error:
            self._fault(error)
        return True

    def add(self, timer: "Timer") -> None:
        timer.queued_for = timer.due
        heapq.heappush(self._heap, (timer.due, next(self._serial), timer, timer.action()))
        if self._heap[0][2] is timer:
            self.on_earlier()


class Timer:
    """One thing to do later. Putting it off or cancelling it only changes a number, so both are cheap."""

    __slots__ = ("_timers", "action", "due", "queued_for", "was_due")

    def __init__(self, timers: Timers, action: Action) -> None:
        self._timers = timers
        self.due = self.queued_for = self.was_due = inf
        self.will_do(action)

    def will_do(self, action: Action) -> None:
        """An idle timer does not hold its owner, so a replaced rule is freed with no search for garbage."""
        self.action: Callable[[], Action | None] = (
            weakref.WeakMethod(action) if isinstance(action, MethodType) else lambda: action
        )

    def at(self, due: float) -> None:
        self.due = due
        if due < self.queued_for:
            self._timers.add(self)

    def by(self, due: float) -> None:
        """As `at`, unless it is set for earlier."""
        if due < self.due:
            self.at(due)

    def next_beat(self, interval: float, now: float) -> float:
        """Counted from when it was due, so that a repeating timer does not drift. Missed beats are lost."""
        late = now - self.was_due
        return now - late % interval + interval if late > 0 else now + interval

    def cancel(self) -> None:
        self.due = inf
