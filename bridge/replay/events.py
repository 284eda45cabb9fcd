"""Event text: `MILLISECONDS PORT PAYLOAD`, a line each."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bridge import limits
from bridge.devices.pads import PadNotes
from bridge.devices.settings import Encoder, SettingLine
from bridge.faults import BridgeError, Faults, Place, Say, ignore, quoted
from bridge.files import words
from bridge.files.lines import refuse_stray_bytes
from bridge.mapping.endpoints import Names
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.model import Mapping
from bridge.mapping.notation import read_what
from bridge.mapping.ports import MidiPort, OscPort, Port
from bridge.mapping.scales import raw_of
from bridge.midi import messages as midi
from bridge.midi.sysex import unpack
from bridge.osc import packets
from bridge.replay.recordings import Recording

PLUG, UNPLUG = "plug", "unplug"
Payload = bytes | tuple[str, Sequence[packets.Argument]] | str  # MIDI, OSC, or a cable's coming or going

_HEX = re.compile(r"(?:(?:0x)?[0-9a-f]{2}h?[ ,]*)++", re.IGNORECASE)
_REMARK = re.compile(r"(?:^|\s)#.*")
_HALF_A_CC = re.compile(r"cc ?[0-9]+(?: [0-9]+)?")  # these are hex bytes too: a program change on channel 13


class Event(NamedTuple):
    time: float  # seconds
    port: str
    payload: Payload

    def text(self, remark: str = "") -> str:
        payload = self.payload
        if isinstance(payload, tuple):
            payload = packets.describe(*payload)
        elif isinstance(payload, bytes):
            payload = words.hex_text(payload)
        return f"{self.time * 1000:.3f} {self.port} {payload}" + (f"  # {remark}" if remark else "")


def read_events(text: str, name: str, mapping: Mapping) -> list[Event]:
    """In order of time. Raises with every faulty line."""
    return sorted(events_in(io.StringIO(text), name, mapping), key=lambda event: event.time)


def events_in(lines: Iterable[str], name: str, mapping: Mapping, say: Say = ignore) -> Iterator[Event]:
    """In the order of the lines, which have their line ends. After the last, raises with every faulty one."""
    faults, reader, recording = Faults(), _Reader(mapping), Recording(name, say)
    for number, line in enumerate(lines, 1):
        if recording.is_cut(line, number):
            continue
        is_event = line.lstrip()[:1] not in ("", "#")
        try:
            if is_event:
                yield reader.event(line)
            else:
                refuse_stray_bytes(line)
        except BridgeError as error:
            fault = BridgeError(error.message, Place(name, number, reader.column(line) if is_event else 0))
            if not recording.may_excuse(line, fault):
                faults.add(fault)
        recording.note(line, is_event)
    for fault in recording.unexcused():
        faults.add(fault)
    faults.raise_any()


class _Reader:
    def __init__(self, mapping: Mapping) -> None:
        self._names = Names(mapping.ports)
        self._encoders: dict[str, Encoder] = {}
        self._part = 0  # of the line being read

    def column(self, line: str) -> int:
        """Where the part at fault starts."""
        return len(line) - len(line.split(None, self._part)[-1].lstrip()) + 1

    def event(self, line: str) -> Event:
        self._part = 0
        refuse_stray_bytes(line)
        if len(line) > limits.EVENT_LINE_LENGTH:
            raise BridgeError(
                f"the line is over the limit of {limits.EVENT_LINE_LENGTH:,} characters; split it"
            )
        parts = line.split(None, 2)
        if len(parts) < 3 or parts[2].startswith("#"):
            raise BridgeError("a line is MILLISECONDS PORT PAYLOAD; write as in '1000 knobs cc 74 = 64'")
        time = words.number(parts[0]) / 1000
        if not 0 <= time <= limits.EVENT_SECONDS:
            raise BridgeError(
                f"the time {parts[0]} is out of range; count milliseconds from 0, for up to 100 years"
            )
        self._part = 1
        port = self._names.port(parts[1])
        self._part = 2
        return Event(time, port.name, self._payload(port, parts[2].strip()))

    def _payload(self, port: Port, text: str) -> Payload:
        plain = " ".join(_REMARK.sub("", text).split())
        if plain.lower() in (PLUG, UNPLUG):
            return plain.lower()
        if isinstance(port, OscPort):
            return _osc(port, text)
        if _HALF_A_CC.fullmatch(plain):
            raise BridgeError(
                f"{quoted(plain)} has no '='; write as in 'cc 74 = 64', or CC in capitals if it is hex"
            )
        if _HEX.fullmatch(plain):
            return words.hex_bytes(plain)
        what, equals, value = (part.strip() for part in plain.partition("="))
        if not equals and re.fullmatch(r"[0-9a-fA-F]{2}( \w{1,3})*", plain):
            return words.hex_bytes(plain)  # which says what is wrong with them
        endpoint = read_what(port, what)
        kind = endpoint.kind
        if kind.whole_message and not equals:
            return kind.whole_message(endpoint)
        if kind.fixed:
            value = "" if equals else kind.fixed(endpoint)
        if not (value and (kind.messages or kind.carried_by or kind.in_memory or kind.nibbled)):
            raise BridgeError(f"{quoted(plain)} is not a message; write hex bytes, or as in 'cc 74 = 64'")
        return self._message(port, endpoint, value)

    def _message(self, port: MidiPort, endpoint: Endpoint, value: str) -> bytes:
        device, kind = port.device, endpoint.kind
        if device and kind.in_memory:
            encoder = self._encoders.setdefault(port.name, Encoder(device, port.channel, port.unit))
            return b"".join(encoder.changes([SettingLine(endpoint.name, value)], lambda _: None)[0].messages)
        raw = raw_of(endpoint.scale, value)
        if device and kind.nibbled:
            return device.model.dt1(unpack(endpoint.data), bytes([raw]), port.unit)
        if device and kind.carried_by:
            pads = PadNotes(device, port.given_notes)
            number = pads.notes_under(endpoint.name)[0] if endpoint.name else pads.pedal
            endpoint = endpoint._replace(kind=kind.carried_by, number=number)
        channel = (endpoint.channel or port.channel) - 1
        if kind.is_note and not raw:
            return bytes((midi.NOTE_OFF | channel, endpoint.number or 0, 0))
        return b"".join(map(bytes, endpoint.messages(channel, raw)))


def _osc(port: OscPort, text: str) -> Payload:
    if comma := re.search(r"\s[-+]?[0-9]+,[0-9]+(?!\S)", _REMARK.sub("", text).partition('"')[0]):
        words.refuse_decimal_comma(comma[0].strip())
    match = re.fullmatch(r"(/\S*(?:\s+[0-9]{1,2})?)\s+=\s*(.*)", text)
    if not match:
        return packets.parse_text(text)
    endpoint = read_what(port, " ".join(match[1].split()))
    _, arguments = packets.parse_text(f"{endpoint.name} {match[2]}")
    return endpoint.name, (*[None] * (endpoint.argument - 1), *arguments)
