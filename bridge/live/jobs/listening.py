"""Hearing every port at once, for jobs that watch and need no engine.

The ports' threads only queue what they hear. Whoever calls `next` does all the rest, printing included.
"""

import contextlib
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from bridge.faults import BridgeError, Say, ignore, quoted
from bridge.live import clock, signals
from bridge.live.jobs.inbox import Inbox
from bridge.live.midi.port_names import SystemPort
from bridge.live.midi.system import MidiSystem, OpenInput
from bridge.live.osc.sockets import open_osc
from bridge.mapping.ports import MidiPort, OscPort, Port
from bridge.midi.messages import CLOCK, SENSING, Message
from bridge.midi.stream import StreamParser
from bridge.osc.packets import Argument

_SCAN = 0.5  # seconds between looks for ports that have come or gone
_TIMING = (CLOCK, SENSING, 0xF1)  # the last is time code

# Names the system's inputs that are worth hearing.
Naming = Callable[[MidiSystem], dict[SystemPort, MidiPort]]


class HeardMidi(NamedTuple):
    time: float
    port: MidiPort
    message: bytes


class HeardOsc(NamedTuple):
    time: float
    port: OscPort
    address: str
    arguments: tuple[Argument, ...]


Heard = HeardMidi | HeardOsc


class Listening:
    def __init__(self, say: Say, timing: bool) -> None:
        self.system: MidiSystem | None = None
        self.naming: Naming = lambda system: {}
        self.closing = contextlib.ExitStack()
        self._say, self._hidden = say, () if timing else _TIMING
        self._heard: Inbox[Heard | str] = Inbox()
        self._inputs: dict[Hashable, tuple[MidiPort, OpenInput | None]] = {}  # None: it would not open
        self._lost_told = 0
        self._scanned = float("-inf")
        self._trouble: str | None = None

    def open(self, ports: Iterable[Port]) -> int:
        """Open those that are OSC or virtual ports, and say how many did. `scan` finds the others."""
        opened = 0
        for port in ports:
            try:
                if isinstance(port, OscPort) and port.listen:
                    self._open_osc(port)
                    opened += 1
                elif isinstance(port, MidiPort) and port.virtual and self.system:
                    self._open_midi(self.system, port.in_name, port)
                    opened += 1
            except BridgeError as error:
                self._say(str(error))
        return opened

    def next(self, timeout: float) -> Heard | None:
        """None once the time is up."""
        deadline = clock.now() + timeout
        while True:
            if clock.now() - self._scanned >= _SCAN:
                self.scan()
            heard = self._heard.take(min(deadline - clock.now(), _SCAN))
            if isinstance(heard, str):
                self._say(heard)
            elif heard or clock.now() >= deadline:
                return heard

    def scan(self) -> None:
        self._scanned = clock.now()
        if (lost := self._heard.lost) > self._lost_told:
            self._say(f"{lost - self._lost_told} messages came faster than they were read, and were missed")
            self._lost_told = lost
        if not (system := self.system):
            return
        system.refresh()
        if system.trouble and system.trouble != self._trouble:
            self._say(system.trouble)
        self._trouble = system.trouble
        present = {found.key: (found, port) for found, port in self.naming(system).items()}
        for key, (port, opened) in list(self._inputs.items()):
            if key not in present or (opened and not opened.connected):
                del self._inputs[key]
                if opened:
                    opened.close()
                    self._say(f"{port.name}: unplugged")
        for key, (found, port) in present.items():
            if key not in self._inputs:
                self._inputs[key] = port, None
                try:
                    self._inputs[key] = port, self._open_midi(system, found, port)
                except BridgeError as error:
                    self._say(f"{port.name}: {error}")

    def _open_midi(self, system: MidiSystem, found: SystemPort | str, port: MidiPort) -> OpenInput:
        parser = StreamParser()

        def hear(data: Message, time: float) -> None:
            for message in parser.feed(data):
                if message[0] not in self._hidden:
                    self._heard.put(HeardMidi(time, port, message))

        opened = system.open_input(found, port.name, hear, threading.Lock())
        name = quoted(found if isinstance(found, str) else found.name)
        gear = port.device or port.controller
        self._say(f"{port.name}: listening to {name}" + (f", a {gear.name}" if gear else ""))
        return opened

    def _open_osc(self, port: OscPort) -> None:
        def hear(address: str, arguments: Sequence[Argument], time: float, _: object) -> None:
            self._heard.put(HeardOsc(time, port, address, tuple(arguments)))

        with signals.put_off():
            socket = open_osc(port._replace(reply=None), threading.Lock(), hear, ignore, self._heard.put)
            self.closing.callback(socket.close)
        for line in socket.greeting():
            self._say(line)


@contextlib.contextmanager
def listening(backend: str | None, say: Say, needs_midi: bool, timing: bool = False) -> Iterator[Listening]:
    """Ctrl-C ends it quietly. Clock and sensing are heard only with `timing`."""
    listener = Listening(say, timing)
    with contextlib.suppress(KeyboardInterrupt), listener.closing:
        try:
            listener.system = listener.closing.enter_context(MidiSystem(backend))
        except BridgeError as error:
            if needs_midi:
                raise
            say(f"only OSC is heard, as {error}")
        yield listener
