"""A two-way MIDI connection for jobs that wait for each message in turn, and so need no engine."""

import contextlib
import queue
import signal
import threading
from collections.abc import Iterator
from functools import partial

from bridge import limits
from bridge.faults import BridgeError
from bridge.live import clock
from bridge.live.midi.port_names import SystemPort, choose, matches
from bridge.live.midi.system import MidiSystem
from bridge.mapping.ports import MidiPort
from bridge.midi.messages import CLOCK, Message
from bridge.midi.stream import StreamParser

EMULATOR = "emulator"  # a client name of its own, so that a bridge does not take its ports for the bridge's
LOOP = "Latency"
_GONE = "the MIDI port has gone; check its cable, and start again"
_ADVICE = "give --port a name that 'midi-bridge ports' lists", "choose one with --nth"
_choose = partial(choose, advice=_ADVICE)


class PortLine:
    def __init__(self, system: MidiSystem, out: SystemPort | str, back: SystemPort | str | None) -> None:
        self.heard_at = 0.0  # when the message last received came in
        self._system, self._parser = system, StreamParser()
        self._heard: queue.Queue[tuple[bytes, float]] = queue.Queue(limits.WAITING_MESSAGES)
        self._output = system.open_output(out, "out")
        if back is not None:
            system.open_input(back, "in", self._hear, threading.Lock())

    def _hear(self, data: Message, when: float) -> None:
        for message in self._parser.feed(data):
            if message[0] < CLOCK:
                with contextlib.suppress(queue.Full):
                    self._heard.put_nowait((message, when))

    def now(self) -> float:
        return clock.now()

    def send(self, message: bytes) -> None:
        self.check()
        self._output.send(message)

    def receive(self, timeout: float) -> bytes | None:
        try:
            message, self.heard_at = self._heard.get(timeout=timeout)
        except queue.Empty:
            return None
        return message

    def check(self) -> None:
        """Raises if the port has gone, which a send alone would not show."""
        if self._system.trouble or not self._output.connected:
            raise BridgeError(self._system.trouble or _GONE)


@contextlib.contextmanager
def system_line(backend: str | None, name: str, nth: int | None, listen: bool) -> Iterator[PortLine]:
    """To the instrument on the ports of that name. If it has no input port, nothing is ever heard."""
    with ending_cleanly(), MidiSystem(backend) as system:
        out = _choose(name, system.outputs(), "out", nth)
        inputs = system.inputs() if listen else []
        yield PortLine(system, out, _choose(name, inputs, "in", nth) if matches(name, inputs) else None)


@contextlib.contextmanager
def line_to(port: MidiPort, backend: str | None) -> Iterator[PortLine]:
    """Both ways to the instrument on a mapping's port, whose directions may be named apart."""
    if port.virtual or not (port.in_name and port.out_name):
        raise BridgeError("only a system port that goes both ways can be asked; write 'midi: NAME'")
    with ending_cleanly(), MidiSystem(backend) as system:
        out = choose(port.out_name, system.outputs(), "out", port.nth)
        yield PortLine(system, out, choose(port.in_name, system.inputs(), "in", port.nth))


@contextlib.contextmanager
def virtual_line(backend: str | None, name: str) -> Iterator[PortLine]:
    with ending_cleanly(), MidiSystem(backend, EMULATOR) as system:
        yield PortLine(system, name, name)


@contextlib.contextmanager
def loop_line(backend: str | None, out: str | None, back: str | None, nth: int | None) -> Iterator[PortLine]:
    """Out by one port and back by another. A direction with no name is a virtual port."""
    with ending_cleanly(), MidiSystem(backend, LOOP.lower()) as system:
        there = _choose(out, system.outputs(), "out", nth) if out else LOOP
        yield PortLine(system, there, _choose(back, system.inputs(), "in", nth) if back else LOOP)


@contextlib.contextmanager
def ending_cleanly() -> Iterator[None]:
    """Being told to end counts as Ctrl-C, since a JACK client that just vanishes can stall its server."""
    with contextlib.ExitStack() as undo:
        for number in signal.SIGINT, signal.SIGTERM:  # a script's background job starts with SIGINT ignored
            undo.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
