"""Stand-ins for controllers and instruments, each a JACK client with real MIDI ports.

They need the GIL in every cycle, so the bridge's own port layer belongs in another process.
"""

import contextlib
import threading
import time
from collections import deque
from pathlib import Path
from typing import NamedTuple

import jack

from tests.servers import ON_PIPEWIRE
from tests.waiting import wait_for

unplugged = {}  # on PipeWire, by name: gear whose client is closed only once the server has stopped


def close_client(client):
    """libjack cancels a client's thread to close it, and hangs for ever if that thread is just then taking
    news of another client. So wait until this process's other threads are asleep."""

    def others_sleep():
        others = (
            each for each in Path("/proc/self/task").iterdir() if int(each.name) != threading.get_native_id()
        )
        with contextlib.suppress(OSError):  # a thread has just ended
            return all((each / "stat").read_text().rpartition(") ")[2][0] == "S" for each in others)

    with contextlib.suppress(TimeoutError):
        wait_for(others_sleep, 1)
    client.close()


def _let_link_start():
    """PipeWire lists a link a moment before it carries anything."""
    time.sleep(0.2 * ON_PIPEWIRE)


class Event(NamedTuple):
    nanoseconds: int  # by time.time_ns(), as the tablet's are
    frame: int
    message: bytes


class _Gear:
    """A JACK client with a MIDI output called `out`, an input called `in`, or both."""

    def __init__(self, name, plays, listens, per_cycle=1):
        self.per_cycle = per_cycle
        self.offset = lambda frames: 0  # the frame within a cycle at which its messages leave
        self.waiting, self.sent, self.received = deque(), [], []
        self.name, earlier = name, unplugged.pop(name, None)
        self.client = earlier.client if earlier else jack.Client(name, no_start_server=True)
        self._out = self.client.midi_outports.register("out") if plays else None
        self._in = self.client.midi_inports.register("in") if listens else None
        self._closed, self._in_cycle = False, threading.Lock()
        self._plugged = plugged = earlier._plugged if earlier else []
        plugged[:] = [self]
        if not earlier:
            self.client.set_process_callback(lambda frames: plugged[0]._process(frames))
            self.client.activate()

    def _process(self, frames):
        with self._in_cycle:
            self._cycle(frames)

    def _cycle(self, frames):
        frame = self.client.last_frame_time
        if self._in is not None:
            for offset, data in self._in.incoming_midi_events():
                self.received.append(Event(time.time_ns(), frame + offset, bytes(data)))
        if self._out is not None:
            self._out.clear_buffer()
            batch = [self.waiting[n] for n in range(min(self.per_cycle, len(self.waiting)))]
            offset = self.offset(frames)
            for message in batch:
                self._out.write_midi_event(offset, message)
            left = time.time_ns()
            for _ in batch:
                self.sent.append(Event(left, frame + offset, self.waiting.popleft()))

    @property
    def connected(self):
        is_joined = all(port.number_of_connections for port in (self._in, self._out) if port is not None)
        if is_joined:
            _let_link_start()
        return is_joined

    def connect(self, other):
        """To a port by its full name, such as a bridge's virtual port, once that exists."""

        def joined():
            with contextlib.suppress(jack.JackError):
                far = self.client.get_port_by_name(other)
                self.client.connect(*((self._out, far) if far.is_input else (far, self._in)))
                return True

        wait_for(joined, what=f"the port {other}")
        wait_for(lambda: any(p is not None and p.is_connected_to(other) for p in (self._in, self._out)))
        _let_link_start()

    def send(self, *messages):
        """Queue messages, as hex text or bytes; `per_cycle` of them leave in each cycle."""
        self.waiting.extend([bytes.fromhex(m) if isinstance(m, str) else bytes(m) for m in messages])

    def drain(self):
        wait_for(lambda: not self.waiting, what="the queued messages to leave")

    @property
    def messages(self):
        return [event.message for event in self.received[:]]

    def wait(self, count):
        """Every message received, once there are that many."""
        wait_for(
            lambda: len(self.received) >= count, what=lambda: f"{count} messages, not {len(self.received)}"
        )
        return self.messages

    def close(self):
        """Unplug it."""
        if self._closed:
            return
        self._closed = True
        if not ON_PIPEWIRE:
            self.client.deactivate()
            return close_client(self.client)
        # PipeWire kills a closing client's thread, which hangs Python if that is waiting for the GIL.
        with self._in_cycle:
            ports, self._in, self._out = (
                [each for each in (self._in, self._out) if each is not None],
                None,
                None,
            )
        for port in ports:
            port.unregister()
        unplugged[self.name] = self


class Source(_Gear):
    """A controller: `send`, `drain`, `sent`."""

    def __init__(self, name, per_cycle=1):
        super().__init__(name, True, False, per_cycle)


class Sink(_Gear):
    """Something that only listens: `wait`, `messages`, `received`."""

    def __init__(self, name):
        super().__init__(name, False, True)


class Instrument(_Gear):
    """A source and a sink under one name."""

    def __init__(self, name, per_cycle=1):
        super().__init__(name, True, True, per_cycle)


class Thru(Instrument):
    """It sends on whatever it is sent, as an instrument with MIDI thru does."""

    def __init__(self, name):
        self._passed = 0
        super().__init__(name, per_cycle=64)

    def _cycle(self, frames):
        super()._cycle(frames)
        self.waiting.extend(event.message for event in self.received[self._passed :])
        self._passed = len(self.received)
