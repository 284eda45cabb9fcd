"""One of JACK's cycles at a time, on a stand-in for its buffers and a clock that the test moves."""

import ctypes
import threading
from types import SimpleNamespace

import pytest

from bridge import limits
from bridge.live.midi.driver import End
from bridge.live.midi.jack import cycle as cycles
from bridge.live.midi.jack import outlet as outlets
from bridge.live.midi.jack.cycle import Cycle, Inlet
from bridge.live.midi.jack.outlet import JACK_ROOM, LONGEST, PIPEWIRE_ROOM, Outlet
from tests.live.midi.relay import numbered

RATE, FRAMES = 1000, 100  # so a frame is a millisecond
ON, OFF = b"\x90\x3c\x40", b"\x80\x3c\x00"


class Lock:
    """It notes how long it was waited for."""

    def __init__(self):
        self.is_held, self.waits = False, []

    def acquire(self, blocking=True, timeout=-1):
        if self.is_held:
            self.waits += [timeout] * blocking
            return False
        self.is_held = True
        return True

    def release(self):
        self.is_held = False


class Graph:
    """Two inputs, which are passed on to one output. Each message takes `cost` seconds."""

    def __init__(self, monkeypatch, room=JACK_ROOM):
        self.time, self.cost, self.cycles, self.heard, self.lock = 50.0, 0.0, 0, [], Lock()
        calls = SimpleNamespace(buffer_of=lambda port, _: self.buffers[port], count=len, clear=list.clear)
        calls.get, calls.write = self._get, self._write
        monkeypatch.setattr(cycles, "Calls", lambda: calls)
        monkeypatch.setattr(cycles, "keep_thread_state", lambda: None)
        for module in cycles, outlets:
            monkeypatch.setattr(module, "now", lambda: self.time)
        self.cycle = Cycle(RATE, room)
        self.out = Outlet(End("out", "synth", "synth"), 1, self.cycle.moment, self._write)
        self.ins = [Inlet(End("in", name, name, self._handle, self.lock), 1) for name in ("a", "b")]
        self.cycle.inlets, self.cycle.outlets = self.ins, [self.out]
        for port in (*self.ins, self.out):
            port.pointer = port

    def _get(self, pointer, buffer, index):
        event, (frame, self._data) = pointer._obj, buffer[index]
        event.frame, event.size, event.data = (
            frame,
            len(self._data),
            ctypes.cast(self._data, type(event.data)),
        )
        return 0

    def _write(self, buffer, frame, data, size):
        assert size == len(data) and (buffer[-1][0] if buffer else 0) <= frame < FRAMES, (
            "JACK would refuse it"
        )
        buffer.append((frame, data))
        return 0

    def _handle(self, message, time):
        assert self.lock.is_held
        self.heard.append(round(time - 50, 4))
        self.time += self.cost
        self.out.send(message)

    def run(self, a=(), b=(), late=0.0):
        """The next cycle. Gives what left, each with its frame."""
        self.time, self.cycles = 50 + self.cycles * FRAMES / RATE + late, self.cycles + 1
        self.buffers = {self.ins[0]: list(a), self.ins[1]: list(b), self.out: [(0, b"stale")]}
        self.cycle.process(FRAMES, None)
        assert not any(inlet.end.troubles for inlet in self.ins if not inlet.end.dropped)
        return self.buffers[self.out]

    def send_at(self, time, message):
        self.time = 50 + time
        self.out.send(message)


@pytest.fixture
def graph(monkeypatch):
    return Graph(monkeypatch)


def test_events_keep_their_frames_and_times_however_late_the_thread_wakes(graph):
    graph.run()
    assert graph.run(a=[(70, OFF)], b=[(5, ON)], late=0.02) == [(5, ON), (70, OFF)]
    graph.run(a=[(99, ON)], late=0.005)
    assert graph.heard == pytest.approx([0.005, 0.07, 0.199], abs=0.0002)


def test_after_a_stall_the_time_is_taken_afresh(graph):
    graph.run()
    graph.run(a=[(0, ON)], late=5)
    assert graph.heard == [5]


def test_what_other_threads_send_keeps_its_spacing_and_its_order(graph):
    graph.run()
    for time, message in (0.01, b"\xf8"), (0.06, b"\xfa"):
        graph.send_at(time, message)
    assert graph.run() == [(10, b"\xf8"), (60, b"\xfa")]
    for time, message in (0.11, b"\xf8"), (0.19, OFF):
        graph.send_at(time, message)
    assert graph.run(a=[(30, ON)]) == [(10, b"\xf8"), (30, OFF), (30, ON)]


def test_another_threads_send_during_a_cycle_never_touches_its_buffer(graph):
    def handle(*_):
        other = threading.Thread(target=graph.out.send, args=(ON,))
        other.start()
        other.join()
        seen.append(list(graph.out.buffer))

    graph.ins[0].end.handle, seen = handle, []
    assert (graph.run(a=[(3, OFF)]), seen) == ([(99, ON)], [[]])


def test_a_held_lock_is_waited_for_briefly_and_the_events_keep_their_order_and_times(graph):
    graph.run()
    graph.lock.is_held = True
    assert graph.run(a=[(10, ON)]) == graph.run(a=[(20, OFF)]) == []
    assert graph.lock.waits == [0.025, 0.025]
    graph.lock.is_held = False
    assert graph.run(a=[(30, ON)]) == [(0, ON), (0, OFF), (0, ON)]
    assert graph.heard == pytest.approx([0.01, 0.12, 0.23]) and not graph.lock.is_held


def test_a_flood_takes_about_half_of_each_cycle_and_holds_up_no_other_input(graph):
    graph.cost, flood = 0.0002, numbered(1000)
    left = graph.run(a=[(0, message) for message in flood])
    assert 250 <= len(left) <= 300
    left += graph.run(b=[(40, ON)])
    assert (40, ON) in left
    left += graph.run() + graph.run()
    assert [message for _, message in left if message != ON] == flood


def test_an_input_that_stays_behind_loses_its_oldest_and_they_are_counted(graph):
    graph.lock.is_held, flood = True, numbered(limits.WAITING_MESSAGES + 100)
    graph.run(a=[(0, message) for message in flood])
    graph.run()
    assert graph.ins[0].end.dropped == 100 and [m for _, m in graph.ins[0].late] == flood[100:]
    assert "faster than the bridge can handle" in str(graph.ins[0].end.troubles[0])


@pytest.mark.parametrize("room", [JACK_ROOM, PIPEWIRE_ROOM])
def test_what_a_buffer_cannot_hold_waits_in_order_and_only_too_long_a_message_is_refused(monkeypatch, room):
    graph = Graph(monkeypatch, room)
    longest, longer = (bytes([0xF0, *[1] * (size - 2), 0xF7]) for size in (LONGEST, LONGEST + 1))
    messages = [*numbered(600), longest, *numbered(5)]
    buffers = [graph.run(a=[(0, m) for m in (longer, *messages)]), *(graph.run() for _ in range(8))]
    assert [message for buffer in buffers for _, message in buffer] == messages
    assert all(len(buffer) == 1 or sum(len(m) + 24 for _, m in buffer) <= room for buffer in buffers)
    assert ["16,371 bytes" in str(each) for each in graph.out.end.troubles] == [True]


def test_a_stuck_server_costs_bounded_memory_and_what_is_dropped_is_counted(graph):
    for message in numbered(limits.WAITING_MESSAGES):
        graph.out.send(message)
    graph.out.trim()
    assert not graph.out.end.dropped
    graph.out.send(ON)
    graph.out.trim()
    assert (graph.out.end.dropped, len(graph.out.queue)) == (limits.WAITING_MESSAGES + 1, 0)
