"""Messages in the words of the endpoint notation, and the monitor's lines."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bridge.devices.decoding import Decoder
from bridge.engine import context
from bridge.engine.engine import Engine
from bridge.engine.ports import MidiPortState
from bridge.faults import Place, printable
from bridge.files.words import hex_text
from bridge.mapping.endpoints import levels
from bridge.midi import messages as midi
from bridge.midi.stream import StreamParser
from bridge.midi.sysex import RQ1
from bridge.osc import packets
from bridge.replay.events import Payload

_HOUSEKEEPING = (midi.CLOCK, midi.SENSING)


class Narrator:
    """Give it each port's messages in order, as an effect's type decides what its slots are called."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._decoders: dict[object, Decoder] = {}
        self._kits: dict[str, bytes] = {}
        self._parsers: dict[str, StreamParser] = {}

    def overhear(self, port: str, payload: Payload) -> list[str]:
        """The meaning of each whole message in a piece of an input's stream."""
        if not isinstance(payload, bytes):
            return []
        messages = self._parsers.setdefault(port, StreamParser()).feed(payload)
        return [self.meaning(port, message) for message in messages]

    def meaning(self, port: str, message: Payload) -> str:
        """Of one whole MIDI message; OSC speaks for itself."""
        side = self._engine.ports.get(port)
        if not isinstance(message, bytes):
            return ""
        if not isinstance(side, MidiPortState) or not side.instrument:
            return midi.describe(message)
        return _drum_words(side, message) or self._decoder(side).summary(message) or midi.describe(message)

    def _decoder(self, side: MidiPortState) -> Decoder:
        instrument = side.instrument
        assert instrument
        key = instrument, instrument.device
        if key not in self._decoders:
            self._decoders[key] = Decoder(instrument.device, side.port.channel, instrument.memory.known)
        return self._decoders[key]

    def monitor(self, events: Iterable[context.Event]) -> Iterator[str]:
        """A line for each message in: the rules that took it, and what went out or why nothing did."""
        groups = itertools.count()
        number, time = next(groups), None

        def group_of(event: context.Event) -> int:
            nonlocal number, time
            if event[1] == "in" or event[0] != time:
                number, time = next(groups), event[0]
            return number

        for group in (list(group) for _, group in itertools.groupby(events, group_of)):
            if not self._is_idle_poll(group) and (line := self._line(group)):
                yield printable(f"{max(group[0][0] - self._engine.started_at, 0):9.3f}  {line}")

    def _is_idle_poll(self, group: Sequence[context.Event]) -> bool:
        """A module is asked for its kit twice a second. Only a new answer is worth a line."""
        _, kind, port, message = group[0]
        side = self._engine.ports.get(port)
        instrument = side.instrument if isinstance(side, MidiPortState) and kind in ("in", "out") else None
        polled = instrument and instrument.reader.polled
        frame = instrument and polled and instrument.device.model.parse(bytes(message))
        if not (frame and polled and frame.address == polled.address):
            return False
        if frame.command == RQ1:
            return len(group) == 1
        known, self._kits[port] = self._kits.get(port), frame.data
        return kind == "in" and known == frame.data and all(event[1] == "why" for event in group[1:])

    def _line(self, group: Sequence[context.Event]) -> str:
        heard, places, results = "", dict[str, None](), []
        for _, kind, port, detail in group:
            if kind == "in" and isinstance(detail, tuple):
                heard = f"{port} {packets.describe(*detail)}"
            elif kind == "in":
                if len(detail) == 1 and detail[0] in _HOUSEKEEPING:
                    return self._line([each for each in group[1:] if each[1] == "out" and len(each[3]) > 1])
                heard = f"{port} {'; '.join(self.overhear(port, bytes(detail))) or hex_text(detail[:16])}"
            elif kind == "rule":
                places[self._place(detail.place)] = None
            elif kind == "why":
                place, reason = detail
                results.append(f"nothing{f' from {self._place(place)}' if place else ''}, as {reason}")
            elif kind in ("cable", "scene"):
                results.append(f"{port or kind} {detail}")
            elif isinstance(detail, tuple):
                packet, but = detail
                texts = [packets.describe(*message) for message in packets.decode(packet)]
                results += [f"{port} {text}" for text in texts if but is None]
            else:
                results.append(f"{port} {self.meaning(port, bytes(detail))}")
        if heard and not results:
            results = ["nothing yet" if places else "nothing, as no rule passes it on"]
        rules = f"  [{', '.join(places)}]" if places else ""
        return f"{heard}{rules}  ->  {'; '.join(results)}".strip() if results else ""

    def _place(self, place: Place) -> str:
        return f"{Path(place.file).name}:{place.line}"


def _drum_words(side: MidiPortState, message: bytes) -> str:
    drums, kind = side.drums, message[0] & 0xF0
    if not drums or len(message) != 3 or not drums.hears((message[0] & 15) + 1):
        return ""
    if kind == midi.CC and message[1] == drums.pedal_controller:
        return f"pedal = {message[2]}"
    pad = drums.pads.get(message[1])
    if pad and kind in (midi.NOTE_ON, midi.NOTE_OFF):
        return f"pad {pad} = {message[2] if kind == midi.NOTE_ON else 0} (note {message[1]})"
    return f"choke {levels(pad)[-1]} = {message[2]}" if pad and kind == midi.KEY_PRESSURE else ""
