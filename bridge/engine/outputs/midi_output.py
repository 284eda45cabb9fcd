"""Sending to a MIDI port, and letting go of all that is held there."""

import contextlib
from collections.abc import Callable, Hashable, Iterator, Sequence

from bridge.engine.context import Cell, Context
from bridge.engine.outputs.pacer import SETTLE, Job, Pacer
from bridge.engine.views import Send
from bridge.faults import ignore
from bridge.mapping.ports import MidiPort
from bridge.midi import messages as midi
from bridge.midi.messages import BEND, CC, NOTE_OFF, NOTE_ON, PEDALS, PROGRAM, SYSEX, Message

_AT_REST = {BEND: (0, 64), midi.PRESSURE: (0,)}
_SILENCERS = (midi.ALL_NOTES_OFF, midi.ALL_SOUND_OFF)


class Voice:
    """One note on one channel of an output."""

    __slots__ = ("channel", "holders", "key", "note", "output")

    def __init__(self, output: "MidiOutput", channel: int, note: int) -> None:
        self.output, self.channel, self.note = output, channel, note
        self.key = NOTE_OFF | channel, note
        self.holders = output.context.held.hold(output.port.name, self.key, [*self.key, 0]).holders

    def start(self, holder: object, velocity: int) -> None:
        self.output.send([NOTE_ON | self.channel, self.note, velocity])
        self.holders.append(holder)

    def stop(self, holder: object, kind: int = NOTE_OFF, velocity: int = 0) -> None:
        """Sends the release unless another input holds the note. One struck twice gets both releases."""
        self.leave(holder)
        if self.holders.count(holder) == len(self.holders):
            self.output.send([kind | self.channel, self.note, velocity])

    def leave(self, holder: object) -> None:
        if holder in self.holders:
            self.holders.remove(holder)


class MidiOutput:
    def __init__(self, context: Context, port: MidiPort) -> None:
        self.context, self.port = context, port
        self.send: Send = ignore  # for notes. It is swapped as the port changes, so keep no copy
        self.pacer = Pacer(context, port.name, lambda message: self._direct(message), self._choose_send)
        self.observe: Callable[[Message, float], None] | None = None  # tells the instrument's memory
        self._in_turn = False
        self.latest: dict[Hashable, Sequence[Message]] = {}  # what a returning instrument is given, in order
        self.cells: dict[Hashable, Cell] = {}
        self._port_send: Send = ignore
        self._direct: Send = ignore
        self._tap: Callable[[str, Message], None] | None = None
        self._held = context.held
        self._numbers_waiting = 0
        self._owed: list[Message] = []  # releases that a pulled cable may have kept from the instrument

    @property
    def connected(self) -> bool:
        return self._port_send is not ignore

    def cell(self, key: Hashable) -> Cell:
        """The value last sent, by a message's `value_key` or a voice's key."""
        return self.cells.get(key) or self.cells.setdefault(key, Cell())

    @contextlib.contextmanager
    def in_turn(self) -> Iterator[None]:
        """Meanwhile short messages keep their place among the SysEx, as in a scene's entry."""
        self._in_turn = True
        try:
            yield
        finally:
            self._in_turn = False

    def emit(self, message: Message, now: float) -> None:
        """Send any message but a note or SysEx, and keep track of the pedals and wheels."""
        status, pacer = message[0], self.pacer
        kind = status & 0xF0
        key = (status, message[1]) if kind == CC else status
        numbered = kind == CC and message[1] in midi.PARAMETER_NUMBER_CCS
        if numbered and now < pacer.open_at and (self._in_turn or self._numbers_waiting):
            self._numbers_waiting += 1  # an NRPN has no one key, so a newer one goes behind it
            pacer.submit(None, Job(message, 0, self._number_left), now)
        elif self._in_turn and now < pacer.open_at:
            pacer.submit(key, Job(message, 0, in_patch=self._is_in_patch(message)), now)
        else:
            self.send(message)
            if pacer.waiting:
                pacer.cancel(key, now)
        if kind == CC:
            if message[1] in PEDALS:
                self._moved(message, [status, message[1], 0])
            elif message[1] in _SILENCERS:
                self._end_notes(now, status & 15)
        elif kind in _AT_REST:
            self._moved(message, [status, *_AT_REST[kind]])
        if self.observe and kind in (CC, PROGRAM):
            self.observe(message, now)

    def _number_left(self, _now: float) -> None:
        self._numbers_waiting -= 1

    def _is_in_patch(self, message: Message) -> bool:
        device, picks_patch = self.port.device, midi.picks_patch(message[0], message[1])
        return bool(device and not picks_patch and any(block.in_patch for block in device.blocks))

    def forward_sysex(self, message: Message, now: float) -> None:
        """Send it at the port's pace. It is never merged, and no later write overtakes it."""
        self.pacer.fence()
        self.pacer.submit(None, Job(message, self.port.pace.of(len(message))), now)
        if self.observe:
            self.observe(message, now)

    def remember(self, key: Hashable, messages: Sequence[Message]) -> None:
        self.latest.pop(key, None)
        self.latest[key] = messages

    def rest(self, now: float) -> None:
        self.pacer.fence()
        self.pacer.submit("rest", Job(b"", SETTLE), now)

    def replay(self, now: float) -> None:
        """Send the latest of each again, with a rest after a program."""
        for messages in list(self.latest.values()):
            for message in messages:
                (self.forward_sysex if message[0] == SYSEX else self.emit)(message, now)
            if messages[-1][0] & 0xF0 == PROGRAM:
                self.rest(now)

    def _moved(self, message: Message, at_rest: list[int]) -> None:
        """A pedal or wheel is held by the output itself, for as long as it is away from rest."""
        if list(message) == at_rest:
            self._held.forget(self.port.name, midi.value_key(message))
        else:
            self._held.hold(self.port.name, midi.value_key(message), at_rest).holders[:] = [self]

    def _end_notes(self, now: float, channel: int | None = None) -> list[Message]:
        """Strike off the sounding notes, and give their note-offs."""
        offs = [hold.release for hold in self._held.end_notes(self.port.name, channel)]
        for off in offs:
            if cell := self.cells.get((off[0], off[1])):
                self.context.store(cell, 0, None, now)
        return offs

    def release(self, now: float) -> list[Message]:
        """Pedals up, wheels home and notes off. Gives what it sent."""
        releases = self._held.pedals_and_wheels(self.port.name)
        for message in releases:
            self.emit(message, now)
        for message in releases:
            if cell := self.cells.get(midi.value_key(message)):
                self.context.store(cell, midi.BEND_CENTRE if message[0] & 0xF0 == BEND else 0, None, now)
        offs = self._end_notes(now)
        for message in offs:
            self.send(message)
        return [*releases, *offs]

    def panic(self, now: float) -> None:
        self.pacer.clear(now)
        channels = sorted({self.port.channel - 1, *self._held.channels(self.port.name)})
        for channel in channels:  # whatever put the sustain pedal down, it comes up
            self._moved([CC | channel, PEDALS[0], 127], [CC | channel, PEDALS[0], 0])
        self.release(now)
        for channel in channels:
            for controller in _SILENCERS:
                self.send([CC | channel, controller, 0])

    def plug(self, send: Send, now: float) -> None:
        self.release(now)  # what was played while it was away is not sounding
        self.pacer.clear(now)
        self._port_send = send
        self._choose_send()
        for message in self._owed:
            self.send(message)
        self._owed = []

    def unplug(self, now: float) -> None:
        if self.connected:
            # An unplug is noticed late, so releases that were sent just before it may be lost too.
            channels = sorted(self._held.channels(self.port.name))
            sweep = [[CC | channel, cc, 0] for channel in channels for cc in (PEDALS[0], midi.ALL_NOTES_OFF)]
            self._owed = [*self.release(now), *sweep]
        self._port_send = ignore
        self._choose_send()
        self.pacer.clear(now)

    def tap(self, tap: Callable[[str, Message], None] | None) -> None:
        """Show the loop guard every message that leaves."""
        self._tap = tap
        self._choose_send()

    def _choose_send(self) -> None:
        """Keeps `send` the port's own function whenever nothing else needs to see the message."""
        watched = self.connected and (self._tap or self.context.trace is not None)
        self._direct = self._send_watched if watched else self._port_send
        self.send = self._send_between if self.pacer.waiting and self.port.pace.per_byte else self._direct

    def _send_watched(self, message: Message) -> None:
        self._port_send(message)
        self.context.note("out", self.port.name, message)
        if self._tap:
            self._tap(self.port.name, message)

    def _send_between(self, message: Message) -> None:
        self._direct(message)
        self.pacer.yield_to(len(message) * self.port.pace.per_byte)
