"""Reading .syx files, checking them against an instrument, and cutting data into its packets."""

import re
from collections.abc import Sequence
from pathlib import Path

from bridge.devices.device import Device
from bridge.devices.identity import recognise
from bridge.devices.parameter import Block
from bridge.devices.scale import GroupScale, TextScale
from bridge.faults import BridgeError, Place
from bridge.files import disk, words
from bridge.midi.messages import SYSEX
from bridge.midi.stream import StreamParser
from bridge.midi.sysex import DEFAULT_ID, DT1, Frame, parse_identity

_REAL_TIME = bytes(range(0xF8, 0x100))
_MESSAGE = re.compile(rb"\xf0[\x00-\x7f]*\xf7|[\x80-\xef][\x00-\x7f]+")
_PADDING = b"\0\x1a\r\n "  # what old librarians and transfer programs leave after the last message


def read_syx(path: Path) -> list[bytes]:
    """The messages in a binary or hex text file. A file with one broken message is refused whole."""
    return parse_syx(disk.read_bytes(path), str(path))


def parse_syx(data: bytes, name: str) -> list[bytes]:
    # mido's reader is unsafe for us: it drops a damaged message without a word.
    if data.startswith(b"MThd"):
        raise BridgeError("this is a MIDI song file; export its SysEx as a .syx file", Place(name))
    stream = data.translate(None, _REAL_TIME)
    if stream.startswith(b"\xf0") or b"\xf7" in stream:
        stream = stream.rstrip(_PADDING)
    else:
        stream = _hex_in(disk.decode_text(data, name), name).translate(None, _REAL_TIME)
    messages: list[bytes] = []
    parser, at = StreamParser(), 0
    while at < len(stream):
        match = _MESSAGE.match(stream, at)
        messages += parser.feed(match[0]) if match else []
        if not match or parser.partial or parser.dropped:
            problem = _damage(stream[at:])
            raise BridgeError(f"message {len(messages) + 1} {problem}; get a fresh copy", Place(name))
        at = match.end()
    if not messages:
        raise BridgeError("there are no messages in it; check that it is the right file", Place(name))
    return messages


def _hex_in(text: str, name: str) -> bytes:
    data = bytearray()
    for number, line in enumerate(text.split("\n"), 1):
        try:
            data += words.hex_bytes(line.partition("#")[0])
        except BridgeError as error:
            raise BridgeError(f"this is not SysEx: {error.message}", Place(name, number)) from None
    return bytes(data)


def _damage(rest: bytes) -> str:
    start = words.hex_text(rest[:12])
    if rest[0] != SYSEX:
        return f"is damaged: {start} is not a whole MIDI message"
    if rest[1:].isascii():
        return f"({start} ...) is cut short: the file ends before its F7"
    if _MESSAGE.match(rest):
        return f"({start} ...) is longer than any instrument's"
    return f"({start} ...) is damaged: it breaks off before its F7"


def writes_in(path: Path, device: Device, unit: int = DEFAULT_ID) -> list[bytes]:
    """The file's DT1s for device ID `unit`, in the device's packets. Wait `rest_after` each one."""
    return checked_writes(read_syx(path), device, unit, str(path))


def checked_writes(messages: Sequence[bytes], device: Device, unit: int, name: str) -> list[bytes]:
    writes = []
    for number, message in enumerate(messages, 1):
        if parse_identity(message):  # a librarian may have recorded it along with the dump
            continue
        try:
            frame = _checked(message, device)
        except BridgeError as error:
            raise BridgeError(f"message {number} {error.message}", Place(name)) from None
        writes += packets(device, frame.address, frame.data, unit)
    if not writes:
        raise BridgeError("it holds no settings; check that it is the right file", Place(name))
    return writes


def _checked(message: bytes, device: Device) -> Frame:
    frame = device.model.parse(message) if message[0] == SYSEX else None
    if frame is None:
        other = recognise(message)
        start = words.hex_text(message[:8])
        whose = f"is for the {other.name}, not" if other else f"({start}) is no data for"
        raise BridgeError(f"{whose} the {device.name}; check that it is the right file")
    if not frame.intact:
        raise BridgeError("has a bad checksum, so the file is damaged; get a fresh copy")
    if frame.command != DT1:
        raise BridgeError("is a request and holds no settings; check that it is the right file")
    if blocks_under(device, frame.address, len(frame.data)):
        return frame
    where = f"writes {len(frame.data)} bytes at {device.model.address_text(frame.address)}"
    for version in device.facts.firmwares:
        if blocks_under(device.at_firmware(version), frame.address, len(frame.data)):
            raise BridgeError(
                f"{where}, which needs firmware {version}; update the {device.name} from {device.firmware}"
            )
    raise BridgeError(f"{where}, outside the {device.name}'s memory; check that it is the right file")


def blocks_under(device: Device, address: int, size: int) -> list[Block]:
    """The blocks that these bytes lie in; none if any byte lies outside them all."""
    at = device.main_address(address)
    end, blocks = at + size, []
    while at < end:
        block = device.block_at(at)
        if block is None:
            return []
        blocks.append(block)
        at = block.address + block.size
    return blocks


def cut_number(device: Device, address: int, size: int) -> str:
    """The name of a number of several bytes that these bytes hold only part of; empty if there is none."""
    start = device.main_address(address)
    for edge in start, start + size:
        if (block := device.block_at(edge)) and (at := edge - block.address):
            for field in block.layout.stored:
                is_number = not isinstance(field.scale, TextScale | GroupScale)
                if is_number and 0 < at - (field.offset or 0) < field.size:
                    return block.full_name(field.name)
    return ""


def packets(device: Device, address: int, data: bytes, unit: int = DEFAULT_ID) -> list[bytes]:
    """DT1s no longer than the device takes, cut between values where that is possible."""
    messages, most = [], device.facts.packet
    while len(data) > most:
        size = most - _bytes_into_value(device, address + most) % most
        messages.append(device.model.dt1(address, data[:size], unit))
        address, data = address + size, data[size:]
    return [*messages, device.model.dt1(address, data, unit)]


def _bytes_into_value(device: Device, address: int) -> int:
    address = device.main_address(address)
    block = device.block_at(address)
    if block is None:
        return 0
    at = address - block.address
    spans = [(group.offset, group.size) for group in block.layout.groups]
    spans += [(field.offset or 0, field.size) for field in block.layout.stored]
    return next((at - offset for offset, size in spans if offset <= at < offset + size), 0)


def rest_after(device: Device, message: bytes) -> float:
    """Seconds from sending a SysEx message to sending the next: longer within a block that is split."""
    pace, frame = device.facts.pace, device.model.parse(message)
    block = device.block_at(device.main_address(frame.address)) if frame and frame.command == DT1 else None
    if block and block.size > device.facts.packet:
        pace = pace._replace(rest=max(pace.rest, device.facts.packet_rest))
    return pace.of(len(message))
