"""DT1 and RQ1 frames for any model.

An address is held as a plain integer of its 7-bit digits, so `+` carries as Roland's arithmetic does.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bridge.faults import BridgeError, quoted
from bridge.files import words

ROLAND, RQ1, DT1 = 0x41, 0x11, 0x12
DEFAULT_ID, EVERY_ID = 0x10, 0x7F
DIN_BYTE = 0.00032  # seconds for ten bits at 31,250 baud


def pack(value: int, size: int, bits: int = 7) -> bytes:
    """High digit first; 4 bits makes nibbles, and a negative value is two's complement."""
    mask = (1 << bits) - 1
    return bytes([value >> shift & mask for shift in range((size - 1) * bits, -1, -bits)])


def unpack(data: Sequence[int], bits: int = 7) -> int:
    value = 0
    for byte in data:
        value = (value << bits) + byte
    return value


def seven_bit_bytes(text: str) -> bytes:
    data = words.hex_bytes(text)
    if not data.isascii():
        raise BridgeError(f"{quoted(text)} has a byte above 7F; Roland's bytes run from 00 to 7F")
    return data


def checksum(body: Sequence[int]) -> int:
    return -sum(body) % 128


class Pace(NamedTuple):
    """How long a SysEx message keeps a port busy."""

    per_byte: float = 0.0
    rest: float = 0.0

    @staticmethod
    def parse(text: str) -> "Pace":
        if text[:1].isalpha():
            return Pace(DIN_BYTE if words.choice(text, ("din", "none"), "pace") == "din" else 0.0)
        return Pace(DIN_BYTE, words.seconds(text))

    def of(self, size: int) -> float:
        return size * self.per_byte + self.rest


class Frame(NamedTuple):
    command: int
    unit: int  # the device ID as sent: one less than the panel shows
    address: int
    data: bytes  # the size, for RQ1
    intact: bool  # the checksum is right


class Model(NamedTuple):
    """What it takes to frame a message for one model."""

    code: bytes
    address_bytes: int

    def dt1(self, address: int, data: bytes, unit: int = DEFAULT_ID) -> bytes:
        return self._frame(DT1, address, data, unit)

    def rq1(self, address: int, size: int, unit: int = DEFAULT_ID) -> bytes:
        return self._frame(RQ1, address, pack(size, self.address_bytes), unit)

    def _frame(self, command: int, address: int, data: bytes, unit: int) -> bytes:
        body = pack(address, self.address_bytes) + data
        return bytes((0xF0, ROLAND, unit, *self.code, command, *body, checksum(body), 0xF7))

    def parse(self, message: bytes) -> Frame | None:
        """The frame in a whole SysEx message, or None if it is not a DT1 or RQ1 of this model."""
        start = 4 + len(self.code)
        data = start + self.address_bytes
        if len(message) < data + 3 or message[1] != ROLAND or message[3 : start - 1] != self.code:
            return None
        if message[start - 1] not in (DT1, RQ1):
            return None
        intact = checksum(message[start:-2]) == message[-2]
        return Frame(message[start - 1], message[2], unpack(message[start:data]), message[data:-2], intact)

    def frames(self, messages: Iterable[Sequence[int]]) -> list[Frame]:
        return [frame for message in messages if (frame := self.parse(bytes(message)))]

    def address_text(self, address: int) -> str:
        return words.hex_text(pack(address, self.address_bytes))


class Identity(NamedTuple):
    unit: int
    maker: int
    family: bytes
    revision: bytes


def identity_request(unit: int = DEFAULT_ID) -> bytes:
    return bytes((0xF0, 0x7E, unit, 0x06, 0x01, 0xF7))


def parse_identity(message: bytes) -> Identity | None:
    if len(message) < 15 or message[1] != 0x7E or message[3:5] != b"\x06\x02":
        return None
    return Identity(message[2], message[5], message[6:8], message[10:14])
