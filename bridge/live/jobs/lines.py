"""A two-way MIDI connection for jobs that wait for each message in turn, and so need no engine."""

import contextlib
import threading
from collections.abc import Iterator
from functools import partial

from bridge.faults import BridgeError
from bridge.live import clock
from bridge.live.jobs.inbox import Inbox
from bridge.live.midi.port_names import EMULATOR, LATENCY, SystemPort, choose, matches
from bridge.live.midi.system import MidiSystem
from bridge.mapping.ports import MidiPort
from bridge.midi.messages import CLOCK, Message
from bridge.midi.stream import StreamParser

_ON_WINDOWS = {
    EMULATOR: "make two with a loopback driver such as loopMIDI, and name them with --in and --out",
    LATENCY: "give --port an interface whose output is cabled to its input, or a port made with loopMIDI",
}
_GONE = "the MIDI port has gone; check its cable, and start again"
_ADVICE = "give --port a name that 'midi-bridge ports' lists", "choose one with --nth"
_choose = partial(choose, advice=_ADVICE)


class PortLine:
    def __init__(self, system: MidiSystem, out: SystemPort | str, back: SystemPort | str | None) -> None:
        self.heard_at = 0.0  # when the message last received came in
        self._system, self._parser = system, StreamParser()
        self._heard: Inbox[tuple[bytes, float]] = Inbox()
        self._output = system.open_output(out, "out")
        if back is not None:
            system.open_input(back, "in", self._hear, threading.Lock())

    def _hear(self, data: Message, when: float) -> None:
        for message in self._parser.feed(data):
            if message[0] < CLOCK:
                self._heard.put((message, when))

    def now(self) -> float:
        return clock.now()

    def send(self, message: bytes) -> None:
        self.check()
        self._output.send(message)

    def receive(self, timeout: float) -> bytes | None:
        if not (heard := self._heard.take(timeout)):
            return None
        message, self.heard_at = heard
        return message

    def check(self) -> None:
        """Raises if the port has gone, which a send alone would not show."""
        if self._system.trouble or not self._output.connected:
            raise BridgeError(self._system.trouble or _GONE)


@contextlib.contextmanager
def system_line(backend: str | None, name: str, nth: int | None, listen: bool) -> Iterator[PortLine]:
    """To the instrument on the ports of that name. If it has no input port, nothing is ever heard."""
    with MidiSystem(backend, None) as system:
        out = _choose(name, system.outputs(), "out", nth)
        inputs = system.inputs() if listen else []
        yield PortLine(system, out, _choose(name, inputs, "in", nth) if matches(name, inputs) else None)


@contextlib.contextmanager
def line_to(port: MidiPort, backend: str | None) -> Iterator[PortLine]:
    """Both ways to the instrument on a mapping's port, whose directions may be named apart."""
    if port.virtual or not (port.in_name and port.out_name):
        raise BridgeError("only a system port that goes both ways can be asked; write 'midi: NAME'")
    with MidiSystem(backend, None) as system:
        out = choose(port.out_name, system.outputs(), "out", port.nth)
        yield PortLine(system, out, choose(port.in_name, system.inputs(), "in", port.nth))


@contextlib.contextmanager
def two_ports(
    client: str, virtual: str, out: str | None, back: str | None, nth: int | None, backend: str | None
) -> Iterator[PortLine]:
    """Out by one port and in by another. A direction with no name is a virtual port."""
    with MidiSystem(backend, client) as system:
        if system.backend == "winmm" and not (out and back):
            raise BridgeError(f"Windows has no virtual ports; {_ON_WINDOWS[client]}")
        there = _choose(out, system.outputs(), "out", nth) if out else virtual
        yield PortLine(system, there, _choose(back, system.inputs(), "in", nth) if back else virtual)
