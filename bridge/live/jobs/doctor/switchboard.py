"""Every input at once and one output at a time, so that a message is heard wherever it comes back."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from bridge.faults import BridgeError, quoted
from bridge.live import clock
from bridge.live.jobs.inbox import Inbox
from bridge.live.midi.port_names import Direction, SystemPort
from bridge.live.midi.system import MidiSystem
from bridge.midi.messages import SENSING, SYSEX, Message
from bridge.midi.stream import StreamParser

_SENSING_HEARD = 0.6  # seconds: twice the longest gap that MIDI allows it


class Heard(NamedTuple):
    input: SystemPort
    message: bytes
    at: float


class Switchboard:
    def __init__(self, system: MidiSystem) -> None:
        self.system = system
        self.listed: dict[Direction, list[SystemPort]] = {"in": system.inputs(), "out": system.outputs()}
        self.refused: dict[SystemPort, BridgeError] = {}  # the inputs that could not be opened
        self._statuses: dict[SystemPort, set[int]] = {port: set() for port in self.listed["in"]}
        self._sysex: Inbox[Heard] = Inbox()
        self._failures: list[Exception] = []
        system.on_error = lambda _, error: self._failures.append(error)
        for number, port in enumerate(self.listed["in"], 1):
            hear = partial(self._hear, port, StreamParser())
            try:
                system.open_input(port, f"in {number}", hear, threading.Lock())
            except BridgeError as error:
                self.refused[port] = error
        self._opened_at = clock.now()

    def _hear(self, port: SystemPort, parser: StreamParser, data: Message, _when: float) -> None:
        for message in parser.feed(data):
            if message[0] != SYSEX:
                self._statuses[port].add(message[0])
            else:
                self._sysex.put(Heard(port, message, clock.now()))

    def heard_until(self, time: float) -> Iterator[Heard]:
        while (left := time - clock.now()) > 0 and (heard := self._next(left)):
            yield heard

    def _next(self, timeout: float) -> Heard | None:
        return self._sysex.take(timeout)

    def senses(self, port: SystemPort) -> bool:
        for _ in self.heard_until(self._opened_at + _SENSING_HEARD):
            pass
        return SENSING in self._statuses[port]

    def is_alive(self, port: SystemPort) -> bool:
        """Whether anything has come in that cannot be an echo of ours."""
        return self.senses(port) or bool(self._statuses[port])

    @contextlib.contextmanager
    def sending_to(self, port: SystemPort) -> Iterator[Callable[[bytes], None]]:
        output = self.system.open_output(port, "out")
        self._failures.clear()

        def send(message: bytes) -> None:
            if self.system.trouble or not output.connected:
                gone = f"{quoted(port.name)} has gone during the check; check its cable, and start again"
                raise BridgeError(self.system.trouble or gone)
            output.send(message)

        with contextlib.closing(output):  # which reports a send that failed
            yield send
        if self._failures:
            raise BridgeError(str(self._failures[0]))
