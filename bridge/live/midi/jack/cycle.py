"""What happens in each of JACK's cycles: events in, and whatever they cause out at the same frame.

This runs in the audio graph, where a late finish is a click in every program. So it waits for a lock only
briefly, and work that does not fit is left for the next cycle.
"""

import ctypes
from collections import deque
from collections.abc import Sequence
from math import inf
from operator import itemgetter
from threading import Lock
from typing import Any

from bridge import limits
from bridge.live.clock import now
from bridge.live.midi.driver import End, too_long
from bridge.live.midi.jack.client import LIBRARY
from bridge.live.threads import keep_thread_state
from bridge.midi.messages import Message

LONGEST = 16_371  # bytes of one message
_ROOM, _HEADER = 24_000, 32  # of a port's buffer, and an event's share. PipeWire drops what does not fit
_LOCK_WAIT, _WORK = 0.25, 0.5  # of a period
_AT_ONCE = 16  # events between looks at the clock
_FOLLOW = 0.002  # the part of a cycle's lateness that is taken for drift between JACK's clock and ours

_Arrival = tuple[float, "Inlet", bytes]
_by_time = itemgetter(0)


class _Event(ctypes.Structure):
    _fields_ = (
        ("frame", ctypes.c_uint32),
        ("size", ctypes.c_size_t),
        ("data", ctypes.POINTER(ctypes.c_char)),
    )


class _Buffer(ctypes.c_void_p):
    """As a result it stays a pointer, and so needs no converting for the next call."""


class _Sizes(dict[int, object]):
    def __missing__(self, size: int) -> object:
        made = ctypes.c_size_t.from_param(size)
        return self.setdefault(size, made) if size < 256 else made


class Inlet:
    __slots__ = "end", "late", "pointer", "port"

    def __init__(self, end: End, port: int) -> None:
        self.end, self.port, self.pointer = end, port, ctypes.c_void_p.from_param(port)
        self.late: deque[_Arrival] = deque()  # left from earlier cycles


class Outlet:
    """`send` only queues, from any thread, with the time that the message belongs to."""

    __slots__ = "_cycle", "_latest", "end", "pointer", "port", "queue"

    def __init__(self, end: End, port: int, cycle: "Cycle") -> None:
        self.end, self.port, self.pointer = end, port, ctypes.c_void_p.from_param(port)
        self.queue: deque[list[Any]] = deque()
        self._cycle, self._latest = cycle, -inf

    def send(self, message: Message) -> None:
        at = self._cycle.event_time or now()
        if at < self._latest:  # what a timer sent meanwhile must stay ahead, and so leaves sooner
            for waiting in list(self.queue):
                waiting[0] = min(waiting[0], at)
        self._latest = at
        self.queue.append([at, bytes(message)])

    def trim(self) -> None:
        """Call now and then, as nothing empties the queue while the server is stuck."""
        waiting = list(self.queue)
        if len(waiting) > limits.WAITING_MESSAGES or sum(len(m) for _, m in waiting) > limits.WAITING_BYTES:
            self.queue = deque()
            self.end.overflowed(len(waiting))


class Cycle:
    """A cycle carries the period that has just passed, so everything keeps its spacing, a period late."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self.inlets: Sequence[Inlet] = ()  # each is replaced whole, by the main thread
        self.outlets: Sequence[Outlet] = ()
        self.finished = 0  # cycles
        self.event_time = 0.0  # of the event that is being handled, if one is
        self._next_begins = -inf
        jack = ctypes.PyDLL(LIBRARY)  # which keeps the GIL, as these calls never wait
        self._buffer_of, self._count = jack.jack_port_get_buffer, jack.jack_midi_get_event_count
        self._get, self._write = jack.jack_midi_event_get, jack.jack_midi_event_write
        self._clear = jack.jack_midi_clear_buffer
        self._buffer_of.restype, self._clear.restype = _Buffer, None
        self._event, self._sizes = _Event(), _Sizes()
        self._event_pointer, self._event_data = ctypes.byref(self._event), self._event.data

    def process(self, frames: int, _: object) -> int:
        woke, period = now(), frames / self.rate
        if not self.finished:
            keep_thread_state()
        # We are woken late by a varying amount, so a cycle's start is counted on from the last one's.
        lateness = woke - self._next_begins
        begins = self._next_begins + lateness * _FOLLOW if 0 < lateness < period else woke
        self._next_begins, frame_0 = begins + period, begins - period
        fresh: list[_Arrival] = []
        behind: tuple[Inlet, ...] = ()
        for inlet in self.inlets:
            buffer = self._buffer_of(inlet.pointer, frames)
            if count := self._count(buffer):
                events = self._read(inlet, buffer, count, frame_0)
                if inlet.late:
                    inlet.late += events
                else:
                    fresh = sorted(fresh + events, key=_by_time) if fresh else events
            if inlet.late:
                behind += (inlet,)
        if fresh:  # first, so that a flood on one input holds up no hit on another
            for arrival in self._handle(fresh, woke, period):
                arrival[1].late.append(arrival)
        if behind:
            self._catch_up(behind, woke, period)
        for outlet in self.outlets:
            buffer = self._buffer_of(outlet.pointer, frames)
            self._clear(buffer)
            if outlet.queue:
                self._empty(outlet, buffer, frame_0, frames - 1)
        self.finished += 1
        return 0

    def _read(self, inlet: Inlet, buffer: _Buffer, count: int, frame_0: float) -> list[_Arrival]:
        get, rate = self._get, self.rate
        event, pointer, data = self._event, self._event_pointer, self._event_data
        events = []
        for index in range(count):
            if not get(pointer, buffer, index) and event.size:
                events.append((frame_0 + event.frame / rate, inlet, data[: event.size]))
        return events

    def _handle(self, events: list[_Arrival], woke: float, period: float) -> list[_Arrival]:
        """Gives those that there was no time for."""
        held: Lock | None = None
        try:
            for done, (time, inlet, message) in enumerate(events):
                end = inlet.end
                if end.lock is not held:
                    if held:
                        held.release()
                        held = None
                    if not (end.lock.acquire(False) or end.lock.acquire(True, period * _LOCK_WAIT)):
                        return events[done:]
                    held = end.lock
                elif not done % _AT_ONCE and now() - woke > period * _WORK:
                    return events[done:]
                self.event_time = time
                try:
                    end.handle(message, time)
                except Exception as error:
                    end.troubles.append(error)
            return []
        finally:
            self.event_time = 0.0
            if held:
                held.release()

    def _catch_up(self, behind: Sequence[Inlet], woke: float, period: float) -> None:
        for inlet in behind:
            if (excess := len(inlet.late) - limits.WAITING_MESSAGES) > 0:
                for _ in range(excess):
                    inlet.late.popleft()  # the oldest, so that the last value arrives
                inlet.end.overflowed(excess)
        while behind:
            for inlet in behind:
                late = inlet.late
                some = [late.popleft() for _ in range(min(len(late), _AT_ONCE))]
                if left := self._handle(some, woke, period):
                    late.extendleft(reversed(left))
                    return
            behind = [inlet for inlet in behind if inlet.late] if now() - woke < period * _WORK else ()

    def _empty(self, outlet: Outlet, buffer: _Buffer, frame_0: float, last_frame: int) -> None:
        queue, write, sizes = outlet.queue, self._write, self._sizes
        room, frame, placed = _ROOM, 0, -inf
        while queue:
            at, message = waiting = queue.popleft()
            if at > placed:
                placed, frame = at, min(max(round((at - frame_0) * self.rate), frame), last_frame)
            size = len(message)
            if size <= LONGEST and size + _HEADER <= room and not write(buffer, frame, message, sizes[size]):
                room -= size + _HEADER
            elif size > LONGEST or room == _ROOM:  # the second, on a server with small buffers
                outlet.end.send_failed(too_long("JACK", min(size - 1, LONGEST)))
            else:
                queue.appendleft(waiting)
                return
