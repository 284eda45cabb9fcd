"""One port's MIDI in the endpoint notation."""

from typing import NamedTuple

from bridge.devices.decoding import Decoder
from bridge.mapping.endpoints import levels
from bridge.mapping.model import Endpoint, MidiPort
from bridge.midi import messages
from bridge.midi.messages import DATA_LSB, DATA_MSB, NRPN_LSB, NRPN_MSB, RPN_LSB, RPN_MSB, describe

FINE = 32  # a 14-bit controller's low half is this far above its high half
_SELECTORS = {NRPN_MSB: ("nrpn", 0), NRPN_LSB: ("nrpn", 1), RPN_MSB: ("rpn", 0), RPN_LSB: ("rpn", 1)}
_STEPS = (messages.INCREMENT, messages.DECREMENT)
_KINDS = {
    messages.NOTE_OFF: "note",
    messages.NOTE_ON: "note",
    messages.KEY_PRESSURE: "key-pressure",
    messages.CC: "cc",
}


class Move(NamedTuple):
    endpoint: Endpoint
    value: float


class Traffic:
    """Give every message of the port to `move` or to `line`, once and in order."""

    def __init__(self, port: MidiPort) -> None:
        self._port = port
        self._decoder = Decoder(port.device, port.only_channel)
        self._selected: dict[int, tuple[str, list[int | None]]] = {}  # by channel
        self._coarse: dict[int, int] = {}  # the last CC 6, by channel
        self._previous = b""

    def line(self, message: bytes) -> str:
        """What follows the port's name in the monitor."""
        previous, self._previous = self._previous, message
        meaning, plain = self._decoder.summary(message), describe(message)
        if message[0] == messages.SYSEX and " = " in meaning:
            return meaning
        move = self.move(message)
        kind = move.endpoint.kind if move else ""
        if move and kind in ("pad", "pedal", "choke"):
            return f"{move.endpoint.what} = {move.value}  # {plain.partition(' = ')[0]}"
        if move and kind in ("nrpn", "rpn") and not meaning:
            meaning = move.endpoint.what + ("" if message[1] in _STEPS else f" = {move.value}")
        elif kind == "cc" and FINE <= message[1] < 2 * FINE and previous[:2] == _high_half(message):
            meaning = meaning or f"cc {previous[1]} 14bit = {previous[2] << 7 | message[2]}"
        return f"{plain}  # {meaning}" if meaning else plain

    def move(self, message: bytes) -> Move | None:
        """None for a system message, or for one that only selects an NRPN or RPN."""
        if message[0] >= messages.SYSEX:
            return None
        status, channel = message[0] & 0xF0, (message[0] & 15) + 1
        here = Endpoint(self._port.name, _KINDS.get(status, ""), channel, message[1])
        if status == messages.CC:
            return self._controller(here, channel, message[1], message[2])
        if status == messages.PROGRAM:
            return Move(here._replace(kind="program"), message[1] + 1)
        if status == messages.PRESSURE:
            return Move(here._replace(kind="pressure", number=None), message[1])
        if status == messages.BEND:
            bend = (message[2] << 7 | message[1]) - messages.BEND_CENTRE
            return Move(here._replace(kind="bend", number=None), bend)
        if pad := self._pad(message[1]):
            kind, name = ("pad", pad) if here.kind == "note" else ("choke", levels(pad)[-1])
            here = Endpoint(here.port, kind, name=name)
        return Move(here, 0 if status == messages.NOTE_OFF else message[2])

    def _pad(self, note: int) -> str:
        device = self._decoder.device
        given = {pad: settings.note for pad, settings in self._port.pads if settings.note is not None}
        usual = {name: pad.note for name, pad in device.facts.pads.items()} if device else {}
        return next((pad for pad in [*given, *usual] if given.get(pad, usual[pad]) == note), "")

    def _controller(self, here: Endpoint, channel: int, number: int, value: int) -> Move | None:
        kind, halves = self._selected.get(channel, ("", [None, None]))
        if number in _SELECTORS:
            chosen, half = _SELECTORS[number]
            halves = halves if chosen == kind else [None, None]
            halves[half] = value
            self._selected[channel] = chosen, halves
            return None
        high, low = halves
        is_data = number in (DATA_MSB, DATA_LSB, *_STEPS)
        if is_data and high is not None and low is not None and halves != [127, 127]:
            if number == DATA_MSB:
                self._coarse[channel] = value
            elif number == DATA_LSB:
                value |= self._coarse.get(channel, 0) << 7
            return Move(here._replace(kind=kind, number=high << 7 | low, narrow=number != DATA_LSB), value)
        device = self._decoder.device
        return Move(Endpoint(here.port, "pedal") if device and number == device.facts.pedal else here, value)


def _high_half(message: bytes) -> bytes:
    return bytes((message[0], message[1] - FINE))
