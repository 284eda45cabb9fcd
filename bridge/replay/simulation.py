"""The engine on a virtual clock, with every port connected from time 0."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from math import inf

from bridge.devices.device import Device
from bridge.devices.emulator import Emulator
from bridge.devices.habits import Cabled, Habits
from bridge.engine.engine import Engine
from bridge.engine.views import TraceEntry
from bridge.mapping.model import Mapping
from bridge.mapping.ports import MidiPort
from bridge.midi.messages import Message
from bridge.osc.packets import decode
from bridge.replay.events import PLUG, Event
from bridge.replay.narrator import Narrator

_TABLET = "tablet"  # the one sender on each OSC port


class Simulation:
    def __init__(
        self,
        mapping: Mapping,
        emulate: bool = False,
        scene: str | None = None,
        trace: "deque[TraceEntry] | None" = None,
        habits: Habits | None = None,
    ) -> None:
        self.now = 0.0
        self.sent: list[Event] = []
        self.engine, self._trace = Engine(mapping, trace), trace
        self.emulators: dict[str, Emulator] = {}
        self._habits = habits or (Habits() if emulate else None)
        self._cabled: dict[str, Cabled] = {}
        self._owners: dict[str, str] = {}  # each emulator goes by the first of the ports that lead to it
        self._unplugged: set[str] = set()
        for port in mapping.ports:
            self._plug(port)
        self.engine.start(0, scene)

    def feed(self, event: Event) -> None:
        self.advance(event.time)
        self._deliver(event)

    def advance(self, until: float) -> None:
        """Let time pass. With no end, until nothing more is waiting."""
        while self._step(until):
            pass
        if until < inf:
            self.now = max(self.now, until)

    def finish(self) -> None:
        self.advance(self.now)
        self.engine.wind_down(self.now)
        for cabled in self._cabled.values():
            cabled.stop_sensing()
        self.advance(inf)

    def run(self, events: Iterable[Event]) -> Iterator[tuple[bool, Event]]:
        """Everything that happens, as it happens, and whether it is the bridge's output."""
        for event in events:
            while self._step(event.time):
                yield from self._taken()
            yield from self._taken()
            yield False, event
            self.feed(event)
        self.finish()
        yield from self._taken()

    def lines(
        self, events: Iterable[Event], kept: dict[str, Callable[[Event], None]] | None = None
    ) -> Iterator[str]:
        """Event text, or if traced the monitor's lines. What a port in `kept` is sent goes there instead."""
        narrator, trace, kept = Narrator(self.engine), self._trace, kept or {}
        for is_output, event in self.run(events):
            if is_kept := is_output and event.port in kept:
                kept[event.port](event)
            if trace is not None:
                yield from narrator.monitor(trace)
                trace.clear()
            elif not is_output:
                narrator.overhear(event.port, event.payload)
            elif not is_kept:
                yield event.text(narrator.meaning(event.port, event.payload))
        yield from narrator.monitor(trace or ())

    def _taken(self) -> list[tuple[bool, Event]]:
        sent, self.sent = self.sent, []
        return [(True, event) for event in sent]

    def _step(self, until: float) -> bool:
        timer = self.engine.next_due()
        reply, port = min(((each.due, port) for port, each in self._cabled.items()), default=(inf, ""))
        if min(timer, reply) > until or min(timer, reply) == inf:
            return False
        self.now = max(self.now, min(timer, reply))
        if reply > timer:
            self.engine.wake(self.now)
        else:
            message = self._cabled[port].take()
            for name, owner in self._owners.items():
                if owner == port and name not in self._unplugged:
                    self._deliver(Event(self.now, name, message))
        return True

    def _deliver(self, event: Event) -> None:
        engine, port, payload = self.engine, event.port, event.payload
        if port not in engine.mapping.ports:
            return
        if isinstance(payload, bytes):
            engine.midi_handler(port)(payload, self.now)
        elif isinstance(payload, tuple):
            engine.osc_handler(port)(*payload, self.now, _TABLET)
        elif payload == PLUG:
            self._plug(port)
        else:
            self._unplugged.add(port)
            engine.unplug_input(port, self.now)
            engine.unplug_output(port, self.now)

    def _plug(self, name: str) -> None:
        port = self.engine.mapping.ports[name]
        if not isinstance(port, MidiPort):
            self.engine.plug_osc(name, partial(self._send_osc, name), self.now)
            return
        self._unplugged.discard(name)
        if self._habits and port.device and name not in self._owners:
            self._emulate(port, port.device, self._habits)
        if port.out_name:
            self.engine.plug_output(name, partial(self._send_midi, name), self.now)
        if port.in_name:
            self.engine.plug_input(name, self.now)

    def _emulate(self, port: MidiPort, device: Device, habits: Habits) -> None:
        for other, emulator in self.emulators.items():
            beside = self.engine.mapping.ports.get(other)
            is_beside = isinstance(beside, MidiPort) and beside.gear_at("out") == port.gear_at("out")
            if is_beside and (emulator.device.name, emulator.unit) == (device.name, port.unit):
                self._owners[port.name] = other
                return
        self._owners[port.name] = port.name
        self.emulators[port.name] = Emulator(device, port.unit, port.channel)
        self._cabled[port.name] = Cabled(self.emulators[port.name], habits, self.now)

    def _send_midi(self, port: str, message: Message) -> None:
        self.sent.append(Event(self.now, port, bytes(message)))
        if (owner := self._owners.get(port, "")) in self.emulators:
            self._cabled[owner].receive(bytes(message), self.now)

    def _send_osc(self, port: str, packet: bytes, *, but: Hashable | None = None) -> None:
        if but is None:
            self.sent += [Event(self.now, port, message) for message in decode(packet)]
