"""Rules that pass messages on. Each is compiled for one status byte and one note or controller."""

import bisect
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import NamedTuple

from bridge.engine.conditions import Check
from bridge.engine.junction import Junction, Route
from bridge.engine.outlet import Outlet
from bridge.mapping.endpoints import levels
from bridge.mapping.model import Endpoint, Rule, Trait
from bridge.midi import messages as midi
from bridge.midi.messages import BEND, KEY_PRESSURE, Message

_SAME = bytes(range(128))


class Subject(NamedTuple):
    """What a message is, to a rule's source and its filters."""

    traits: Collection[Trait]
    channel: int | None = None  # from 1
    mapped: bool = False  # another rule uses it
    pad: str = ""
    part_of: Collection[Trait] = ()  # a rule that names one of these uses it too

    def is_a(self, part: Endpoint) -> bool:
        if part.kind == "mapped":
            return self.mapped
        return part.trait in self.traits and part.channel in (None, self.channel)

    def passes(self, rule: Rule) -> bool:
        only, drop = rule.options.only, rule.options.drop
        return (not only or any(map(self.is_a, only))) and not any(map(self.is_a, drop))


class Pass(Route):
    """A controller, program, wheel or pressure."""

    def __init__(self, forward: "Forward", status: int, number: int | None, checked: bool = True) -> None:
        super().__init__(forward.context, forward.rule, forward.checks if checked else ())
        self._outlet, self._status = forward.outlet, status
        self.destination = (forward.outlet, status, number)
        self._kind = status & 0xF0
        self._key: Hashable = status if number is None else (status, number)
        self._data: Sequence[int] = () if number is None else (number,)
        # A returning instrument needs its patch before the values that were set in it.
        self._picks_patch = midi.picks_patch(status, number)

    def move(self, junction: Junction, value: int, now: float) -> None:
        data = (value & 127, value >> 7) if self._kind == BEND else (*self._data, value)
        message = [self._status, *data]
        self._outlet.emit(message, now)
        if cell := self._outlet.cells.get(self._key):  # a rule or a scene sets it too
            self.context.store(cell, value, self, now)
        if junction.springs:
            junction.carry(self, value != junction.rest)
            return
        if self._picks_patch or self._key in self._outlet.latest:
            self._outlet.remember(self._key, [message])
        if (value == 127 or junction.riders) and not self._picks_patch:  # straight from 0 to 127 is a button
            junction.carry(self, value == 127 and junction.previous in (None, 0, 127))

    def ride(self, junction: Junction, value: int, now: float) -> None:
        if junction.springs or not value:
            self.move(junction, value, now)
        else:
            junction.carry(self, False)

    def let_go(self, junction: Junction, now: float) -> None:
        """A fader that was pushed straight to the top stays there."""
        if junction.springs:
            self.move(junction, junction.rest, now)


class NotePass(Route):
    def __init__(self, forward: "Forward", channel: int, note: int, heard: tuple[int, int]) -> None:
        super().__init__(forward.context, forward.rule, forward.checks)
        self.voice = forward.outlet.voice(channel, note)
        self.velocities = forward.rule.options.velocity or _SAME
        self.unchanged = (channel, note) == heard and self.velocities is _SAME
        self.pressure: Pass | None = None  # where a choke goes after this note,
        self.chokes: Sequence[Route] = ()  # or the notes that a map plays in its place

    def strike(self, key: Junction, velocity: int, now: float) -> Route | None:
        self.voice.start(key, self.velocities[velocity])
        return self

    def release(self, key: Junction, message: Message | None, now: float) -> None:
        if message:
            self.voice.stop(key, message[0] & 0xF0, message[2])
        elif key in self.voice.holders:
            self.voice.stop(key)


class ZonePass(NotePass):
    """A hi-hat whose note depends on the pedal's position."""

    zones: Sequence[NotePass]
    positions: Sequence[int]
    pedal: Callable[[], int]

    def strike(self, key: Junction, velocity: int, now: float) -> Route | None:
        return self.zones[max(bisect.bisect_right(self.positions, self.pedal()) - 1, 0)].strike(
            key, velocity, now
        )


class Forward(Route):
    """One forwarding rule, which makes the passes."""

    def __init__(self, rule: Rule, checks: Sequence[Check], outlet: Outlet) -> None:
        super().__init__(outlet.context, rule, checks)
        self.outlet = outlet

    def _channel(self, heard: int) -> int:
        return (self.rule.target.channel or self.outlet.port.only_channel or heard + 1) - 1

    def message_pass(self, status: int, number: int | None) -> Pass:
        return Pass(self, status & 0xF0 | self._channel(status & 15), number)

    def _zones(self, note: int, pad: str) -> list[tuple[int, int]]:
        options = self.rule.options
        zones = (options.map.notes.get(pad) if options.map else None) or ((0, note),)
        return [(at, n + options.transpose) for at, n in zones if 0 <= n + options.transpose < 128]

    def _passes_pressure(self, pressure: Subject) -> bool:
        drum_map = self.rule.options.map
        becomes_note = pressure.pad and drum_map and levels(pressure.pad)[-1] in drum_map.chokes
        return not becomes_note and pressure.passes(self.rule)

    def note_pass(
        self, channel: int, note: int, pad: str, pressure: Subject | None, pedal: Callable[[], int]
    ) -> NotePass | None:
        """None if the note is transposed out of range. `pressure` is given if the rule's source covers it."""
        to, zones = self._channel(channel), self._zones(note, pad)
        passes = [NotePass(self, to, played, (channel, note)) for _, played in zones]
        for each in passes if pressure and self._passes_pressure(pressure) else ():
            each.pressure = Pass(self, KEY_PRESSURE | to, each.voice.note, checked=False)
        if len(passes) < 2:
            return passes[0] if passes else None
        zoned = ZonePass(self, to, zones[0][1], (channel, note))
        zoned.zones, zoned.positions, zoned.pedal = passes, [at for at, _ in zones], pedal
        return zoned

    def pressure_pass(self, channel: int, note: int, pressure: Subject, follows_note: bool) -> Pass | None:
        zones = self._zones(note, pressure.pad)
        if not zones or not self._passes_pressure(pressure):
            return None
        made = Pass(self, KEY_PRESSURE | self._channel(channel), zones[0][1])
        made.follows_note = follows_note
        return made

    def pass_system(self, message: Message, now: float) -> None:
        if message[0] == midi.SYSEX:
            self.outlet.forward_sysex(message, now)
        else:
            self.outlet.send(message)
