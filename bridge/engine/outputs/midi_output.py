"""Sending to a MIDI port, and letting go of all that is held there."""

import contextlib
from collections.abc import Callable, Hashable, Iterator, Sequence

from bridge.engine.context import Context
from bridge.engine.outputs.echoes import Echoes
from bridge.engine.outputs.pacer import SETTLE, Job, Ready
from bridge.engine.outputs.receiver import Receiver
from bridge.engine.outputs.sound import Sound
from bridge.engine.timers import Action
from bridge.engine.views import Send
from bridge.faults import ignore
from bridge.mapping.ports import MidiPort
from bridge.midi import messages as midi
from bridge.midi.messages import BEND, CC, PEDALS, PROGRAM, SYSEX, Message
from bridge.midi.sysex import RQ1

_AT_REST = {BEND: (0, 64), midi.PRESSURE: (0,)}
_SILENCERS = (midi.ALL_NOTES_OFF, midi.ALL_SOUND_OFF)

Tap = Callable[[tuple[str, Message]], None]  # is given the port's name with each message


class MidiOutput:
    def __init__(self, context: Context, port: MidiPort, receiver: Receiver) -> None:
        self.context, self.port = context, port
        self.receiver, self.pacer = receiver, receiver.pacer
        self.send: Send = ignore  # for notes. It is swapped as the port changes, so keep no copy
        self._in_turn = False
        self._port_send: Send = ignore
        self._direct: Send = ignore
        self._taps: Sequence[Tap] = ()
        self._echoes: Sequence[Echoes] = ()
        self._held = context.held
        self._numbers_waiting = 0
        self._owed: list[Message] = []  # releases that a pulled cable may have kept from the instrument

    def install(self, port: MidiPort, receiver: Receiver) -> None:
        self.port, self.receiver, self.pacer = port, receiver, receiver.pacer
        receiver.on_queue.append(self.choose_send)
        self.choose_send()

    def expect_echoes(self, echoes: Sequence[Echoes]) -> None:
        """They belong to the inputs at which what is sent here may come back."""
        self._echoes = echoes
        self.choose_send()

    @property
    def connected(self) -> bool:
        return self._port_send is not ignore

    def job(
        self,
        sysex: Message,
        done: Action | None = None,
        sound: Sound | None = None,
        ready: Ready | None = None,
    ) -> Job:
        return Job(sysex, self.port.pace.of(len(sysex)), self.send_paced, done, sound, ready)

    def send_paced(self, message: Message) -> None:
        self._direct(message)

    @contextlib.contextmanager
    def in_turn(self) -> Iterator[None]:
        """Meanwhile short messages keep their place among the SysEx, as in a scene's entry."""
        self._in_turn = True
        try:
            yield
        finally:
            self._in_turn = False

    def emit(self, message: Message, now: float, springs: bool = True) -> None:
        """Send any message but a note or SysEx. A pedal or wheel counts as held, if its source `springs`."""
        status, pacer, receiver = message[0], self.pacer, self.receiver
        kind = status & 0xF0
        key = (status, message[1]) if kind == CC else status
        if kind == PROGRAM:
            pacer.hurry(CC | status & 15, now)
            receiver.sounds[status & 15].change(now)
        numbered = kind == CC and message[1] in midi.PARAMETER_NUMBER_CCS
        if numbered and now < pacer.open_at and (self._in_turn or self._numbers_waiting):
            self._numbers_waiting += 1  # an NRPN has no one key, so a newer one goes behind it
            pacer.submit(None, Job(message, 0, self.send_paced, self._number_left, self._sound(message)), now)
        elif self._in_turn and now < pacer.open_at:
            pacer.submit(key, Job(message, 0, self.send_paced, None, self._sound(message)), now)
        else:
            self.send(message)
            if pacer.waiting:
                pacer.cancel(key, now)
        if kind == CC:
            if message[1] in PEDALS:
                self._moved(message, [status, message[1], 0], springs and message[2] > midi.PEDAL_SLACK)
            elif message[1] in _SILENCERS:
                self._end_notes(now, status & 15)
        elif kind in _AT_REST:
            is_away = not midi.is_centred(message[2] << 7 | message[1]) if kind == BEND else message[1] > 0
            self._moved(message, [status, *_AT_REST[kind]], springs and is_away)
        if receiver.followers and kind in (CC, PROGRAM):
            for follower in receiver.followers:
                follower.observe(message, now)

    def _number_left(self, _now: float) -> None:
        self._numbers_waiting -= 1

    def _sound(self, message: Message) -> Sound | None:
        in_patch = message[0] & 0xF0 == CC and self.port.is_in_patch(message[1])
        return self.receiver.sounds[message[0] & 15] if in_patch else None

    def write_sysex(self, key: Hashable, message: Message, sound: Sound | None, now: float) -> None:
        """Send it at the port's pace, in place of any waiting one with this key."""
        self.pacer.submit(key, self.job(message, None, sound, self.receiver.hold_for(message, now)), now)
        for follower in self.receiver.followers:
            follower.observe(message, now)

    def forward_sysex(self, message: Message, now: float) -> None:
        """It is never merged, and no later write overtakes it."""
        device = self.port.device
        if device and (frame := device.model.parse(bytes(message))) and frame.command == RQ1:
            for echoes in self._echoes:
                echoes.expect_answer()
        self.pacer.fence()
        self.write_sysex(None, message, None, now)

    def rest(self, now: float) -> None:
        self.pacer.fence()
        self.pacer.submit("rest", Job(b"", SETTLE), now)

    def replay(self, now: float) -> None:
        """Send the latest of each again, with a rest after a program."""
        for key, messages in list(self.receiver.latest.items()):
            if (cell := self.receiver.cells.get(key)) and cell.value is not None and cell.writer is None:
                continue  # the instrument has since reported a value of its own
            for message in messages:
                if message[0] == SYSEX:
                    sound = next((each for each in self.receiver.sounds if key in each.cells), None)
                    self.write_sysex(key, message, sound, now)
                else:
                    self.emit(message, now, springs=False)
            if messages[-1][0] & 0xF0 == PROGRAM:
                self.rest(now)

    def _moved(self, message: Message, at_rest: list[int], is_held: bool) -> None:
        """A pedal or wheel is held by the output itself, for as long as it is away from rest."""
        key = midi.value_key(message)
        if is_held:
            self._held.hold(self.port.name, key, at_rest).holders[:] = [self]
            return
        self._held.forget(self.port.name, key)
        if pedal := self.receiver.pedals.get(key):
            pedal.lifted()

    def leave_alone(self, key: Hashable) -> None:
        """What seemed a pedal or wheel has turned out to be a knob or fader, so it is not to be put back."""
        self._held.forget(self.port.name, key)

    def _end_notes(self, now: float, channel: int | None = None) -> list[Message]:
        """Strike off the sounding notes, and give their note-offs."""
        offs = self._held.end_notes(self.port.name, channel)
        for off in offs:
            if cell := self.receiver.cells.get((off[0], off[1])):
                self.context.store(cell, 0, None, now)
        return offs

    def release(self, now: float) -> list[Message]:
        """Pedals up, wheels home and notes off. Gives what it sent."""
        releases = self._held.pedals_and_wheels(self.port.name)
        for message in releases:
            self.emit(message, now)
        for message in releases:
            if cell := self.receiver.cells.get(midi.value_key(message)):
                self.context.store(cell, midi.BEND_CENTRE if message[0] & 0xF0 == BEND else 0, None, now)
        offs = self._end_notes(now)
        for message in offs:
            self.send(message)
        return [*releases, *offs]

    def panic(self, now: float) -> None:
        self.pacer.clear(now)
        channels = sorted({self.port.channel - 1, *self._held.channels(self.port.name)})
        for channel in channels:  # whatever put the sustain pedal down, it comes up
            self._moved([CC | channel, PEDALS[0], 127], [CC | channel, PEDALS[0], 0], True)
        self.release(now)
        for channel in channels:
            for controller in _SILENCERS:
                self.send([CC | channel, controller, 0])

    def plug(self, send: Send, now: float) -> None:
        self.release(now)  # what was played while it was away is not sounding
        self._port_send = send
        self.choose_send()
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
        self.choose_send()

    def tap(self, taps: Sequence[Tap]) -> None:
        """Show the loop guard every message that leaves."""
        self._taps = taps
        self.choose_send()

    def probe(self, message: Message) -> None:
        """Send the loop guard's test message, which it must see itself if it comes back."""
        echoes, self._echoes = self._echoes, ()
        self.send(message)
        self._echoes = echoes

    def choose_send(self) -> None:
        """Keeps `send` the port's own function whenever nothing else needs to see the message."""
        self._direct = self._port_send
        if self.connected and (self._echoes or self._taps or self.context.trace is not None):
            self._direct = self._send_noted
        self.send = self._send_between if self.pacer.waiting and self.port.pace.per_byte else self._direct

    def _send_noted(self, message: Message) -> None:
        self._port_send(message)
        context = self.context
        for echoes in self._echoes:
            echoes.sent(message, context.now)
        for tap in self._taps:
            tap((self.port.name, message))
        if context.trace is not None:
            context.note("out", self.port.name, message)

    def _send_between(self, message: Message) -> None:
        self._direct(message)
        self.pacer.yield_to(len(message) * self.port.pace.per_byte)
