"""What happens in each of JACK's cycles: events in, and whatever they cause out at the same frame.

This runs in the audio graph, where a late finish is a click in every program. So it waits for a lock only
briefly, and work that does not fit is left for the next cycle.
"""

import ctypes
import queue
from collections import deque
from collections.abc import Sequence
from math import inf
from operator import itemgetter
from threading import get_ident

from bridge import limits
from bridge.live.clock import now
from bridge.live.midi.driver import End
from bridge.live.midi.jack.buffers import Calls, Event
from bridge.live.midi.jack.outlet import Moment, Outlet
from bridge.live.threads import keep_thread_state

_LOCK_WAIT, _WORK = 0.25, 0.5  # of a period
_AT_ONCE = 32  # events between looks at the clock
_FOLLOW = 0.002  # the part of a cycle's lateness that is taken for drift between JACK's clock and ours

_Arrival = tuple[int, "Inlet", bytes]  # the first is its frame
_by_frame = itemgetter(0)


class Inlet:
    __slots__ = "end", "late", "pointer", "port"

    def __init__(self, end: End, port: int) -> None:
        self.end, self.port, self.pointer = end, port, ctypes.c_void_p.from_param(port)
        self.late: deque[tuple[float, bytes]] = deque()  # left from earlier cycles, each with its time


class Cycle:
    def __init__(self, rate: int, room: int) -> None:
        self.moment, self.calls = Moment(rate, room), Calls()
        self.inlets: Sequence[Inlet] = ()  # each is replaced whole, by the main thread
        self.outlets: Sequence[Outlet] = ()
        self._waiting: list[queue.SimpleQueue[None]] = []
        self._is_first = True
        self._next_begins = -inf
        event = Event()
        self._reading = self.calls.get, event, ctypes.byref(event), event.data

    def process(self, frames: int, _: object) -> int:
        moment, calls, outlets = self.moment, self.calls, self.outlets
        woke, period = now(), frames / moment.rate
        # We are woken late by a varying amount, so a cycle's start is counted on from the last one's.
        lateness = woke - self._next_begins
        begins = self._next_begins + lateness * _FOLLOW if 0.0 < lateness < period else woke
        self._next_begins, moment.frame_0 = begins + period, begins - period
        fresh: list[_Arrival] = []
        behind: tuple[Inlet, ...] = ()
        for inlet in self.inlets:
            buffer = calls.buffer_of(inlet.pointer, frames)
            if count := calls.count(buffer):
                get, event, pointer, data = self._reading
                events = [] if fresh or inlet.late else fresh
                for index in range(count):
                    if not get(pointer, buffer, index):
                        events.append((event.frame, inlet, data[: event.size]))
                if inlet.late:
                    self._leave(events)
                elif events is not fresh:
                    fresh = sorted(fresh + events, key=_by_frame)
            if inlet.late:
                behind += (inlet,)
        for outlet in outlets:  # only now, as an input may be joined to one of them
            outlet.buffer, outlet.room, outlet.frame = calls.buffer_of(outlet.pointer, frames), moment.room, 0
            calls.clear(outlet.buffer)
        moment.thread, moment.frame = get_ident(), 0
        if fresh:  # first, so that a flood on one input holds up no hit on another
            self._handle(fresh, woke + period * _WORK, period * _LOCK_WAIT)
        if behind:
            self._catch_up(behind, woke + period * _WORK, period * _LOCK_WAIT)
        moment.thread = 0
        for outlet in outlets:
            if outlet.queue:
                outlet.write_queue(frames - 1)
        if self._is_first:
            self._is_first = False
            keep_thread_state()
        if self._waiting:
            self._waiting.pop().put(None)
        return 0

    def wait(self, seconds: float) -> bool:
        """Until the present cycle ends, or else the next. For one thread at a time."""
        self._waiting = [bell := queue.SimpleQueue[None]()]
        try:
            bell.get(timeout=seconds)
        except queue.Empty:
            return False
        return True

    def _handle(self, events: list[_Arrival], deadline: float, patience: float) -> None:
        moment, inlet, held = self.moment, None, None
        frame, time, unchecked = -1, 0.0, _AT_ONCE
        rest = iter(events)
        for arrival in rest:
            if arrival[1] is not inlet:
                inlet = arrival[1]
                end = inlet.end
                if end.lock is not held:
                    if held:
                        held.release()
                    held = end.lock
                    if not (held.acquire(False) or held.acquire(True, patience)):
                        return self._leave([arrival, *rest])
            if arrival[0] != frame:
                frame = moment.frame = arrival[0]
                time = moment.frame_0 + frame / moment.rate
            try:
                end.handle(arrival[2], time)
            except Exception as error:
                end.troubles.append(error)
            unchecked -= 1
            if not unchecked:
                unchecked = _AT_ONCE
                if now() > deadline:
                    self._leave(list(rest))
                    break
        if held:
            held.release()

    def _leave(self, events: list[_Arrival]) -> None:
        moment = self.moment
        for frame, inlet, message in events:
            inlet.late.append((moment.frame_0 + frame / moment.rate, message))

    def _catch_up(self, behind: Sequence[Inlet], deadline: float, patience: float) -> None:
        """A few of each input's at a time, in turn. They leave at the frame that has been reached."""
        for inlet in behind:
            if (excess := len(inlet.late) - limits.WAITING_MESSAGES) > 0:
                for _ in range(excess):
                    inlet.late.popleft()  # the oldest, so that the last value arrives
                inlet.end.overflowed(excess)
        while behind:
            for inlet in behind:
                late, end = inlet.late, inlet.end
                if not end.lock.acquire(True, max(min(patience, deadline - now()), 0)):
                    return
                for _ in range(min(len(late), _AT_ONCE)):
                    time, message = late.popleft()
                    try:
                        end.handle(message, time)
                    except Exception as error:
                        end.troubles.append(error)
                end.lock.release()
            behind = [inlet for inlet in behind if inlet.late] if now() < deadline else ()
