"""One port's MIDI in the words of the endpoint notation, for the monitors and for `learn`."""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

from bridge.devices.decoding import Decoder
from bridge.devices.pads import PadNotes, levels
from bridge.mapping.controls import control_endpoint
from bridge.mapping.kinds.channel import BEND, CC, KEY_PRESSURE, NOTE, NRPN, ONE_PROGRAM, PRESSURE, RPN
from bridge.mapping.kinds.instrument import CHOKE, PAD, PEDAL
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.ports import MidiPort
from bridge.midi import messages as midi
from bridge.midi.messages import FINE, describe
from bridge.midi.parameter_numbers import NULL, Selection


class Move(NamedTuple):
    endpoint: Endpoint
    value: float

    def __str__(self) -> str:
        return f"{self.endpoint.what} = {self.value}"


class Traffic:
    """Give every message of the port to one of its methods, once and in order."""

    def __init__(self, port: MidiPort, decoder: Decoder | None = None) -> None:
        self._port, self._decoder = port, decoder or Decoder(port.device, port.only_channel)
        self._selections: dict[int, Selection] = defaultdict(Selection)  # by channel
        self._previous = b""

    def meaning(self, message: bytes, pads: PadNotes | None) -> str:
        """In short: a pad or a parameter if it is one, or else the plain message."""
        if move := self._named(message):
            return str(move)
        if pads and (move := self._drum(message, pads)):
            return f"{move} (note {message[1]})" if move.endpoint.kind.is_note else str(move)
        return self._decoder.summary(message) or describe(message)

    def line(self, message: bytes) -> str:
        """In full: a source that a rule can name, and after a `#` what else it is."""
        previous, self._previous = self._previous, message
        meaning, plain = self._decoder.summary(message), describe(message)
        if message[0] == midi.SYSEX and " = " in meaning:
            return meaning
        if move := self.move(message):
            kind = move.endpoint.kind
            if kind.carried_by or move.endpoint.control:
                return f"{move}  # {plain.partition(' = ')[0]}"
            if kind.numbered:
                is_step = message[1] in (midi.INCREMENT, midi.DECREMENT)
                meaning = meaning or (move.endpoint.what if is_step else str(move))
            elif kind is CC and _is_pair(previous, message):
                meaning = meaning or f"cc {previous[1]} 14bit = {previous[2] << 7 | message[2]}"
        return f"{plain}  # {meaning}" if meaning else plain

    def move(self, message: bytes) -> Move | None:
        """None for a system message, or for one that only selects an NRPN or RPN."""
        if message[0] >= midi.SYSEX:
            return None
        if move := self._named(message):
            return move
        status, channel = message[0] & 0xF0, (message[0] & 15) + 1
        here = partial(Endpoint, self._port.name, channel=channel)
        if status == midi.CC:
            selection, (controller, value) = self._selections[channel], message[1:]
            if selection.select(controller, value):
                return None
            if controller in midi.DATA_ENTRY and selection.number not in (None, NULL):
                wide, narrow = selection.value(controller, value), controller != midi.DATA_LSB
                named = here(RPN if selection.registered else NRPN, number=selection.number, narrow=narrow)
                return Move(named, value if narrow else wide)
        device = self._decoder.device  # it may have been recognised from its SysEx
        pads = device and PadNotes(device, self._port.given_notes, self._port.given_channel)
        if pads and (move := self._drum(message, pads)):
            return move
        if status == midi.PROGRAM:
            return Move(here(ONE_PROGRAM, number=message[1]), _value(message))
        if status in (midi.PRESSURE, midi.BEND):
            return Move(here(BEND if status == midi.BEND else PRESSURE), _value(message))
        kind = {midi.CC: CC, midi.KEY_PRESSURE: KEY_PRESSURE}.get(status, NOTE)
        return Move(here(kind, number=message[1]), _value(message))

    def _named(self, message: bytes) -> Move | None:
        control = self._port.controller.sending(message) if self._port.controller else None
        return Move(control_endpoint(self._port.name, control), _value(message)) if control else None

    def _drum(self, message: bytes, pads: PadNotes) -> Move | None:
        status, channel, name = message[0] & 0xF0, message[0] & 15, self._port.name
        if status == midi.CC and pads.is_pedal(channel, message[1]):
            return Move(Endpoint(name, PEDAL), message[2])
        if status > midi.KEY_PRESSURE or not (pad := pads.pad_at(channel, message[1])):
            return None
        if status == midi.KEY_PRESSURE:
            return Move(Endpoint(name, CHOKE, name=levels(pad)[-1]), message[2])
        return Move(Endpoint(name, PAD, name=pad), message[2] if status == midi.NOTE_ON else 0)


def _value(message: bytes) -> int:
    """Of a channel message, as a rule counts it."""
    status = message[0] & 0xF0
    if status == midi.BEND:
        return (message[2] << 7 | message[1]) - midi.BEND_CENTRE
    return 0 if status == midi.NOTE_OFF else message[-1] + (status == midi.PROGRAM)


def _is_pair(high: bytes, low: bytes) -> bool:
    return FINE <= low[1] < 2 * FINE and high[:2] == bytes((low[0], low[1] - FINE))
