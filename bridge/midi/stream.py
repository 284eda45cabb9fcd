"""Whole messages out of a raw byte stream.

mido's parser is unsafe for us: it has no running status, and a clock byte destroys the message around it.
"""

from collections.abc import Iterable

from bridge import limits
from bridge.midi.messages import END_OF_SYSEX, SYSEX

LENGTHS = {status: 2 if 0xC0 <= status < 0xE0 else 3 for status in range(0x80, 0xF0)}
LENGTHS |= {0xF1: 2, 0xF2: 3, 0xF3: 2, 0xF6: 1}
_UNDEFINED = (0xF9, 0xFD)


class StreamParser:
    """One for each port: it holds running status, and SysEx that arrives in pieces."""

    def __init__(self) -> None:
        self.partial = bytearray()
        self.dropped = 0  # stray bytes and broken messages
        self.running = 0
        self._skipping = False  # inside a SysEx that grew too long

    def feed(self, data: Iterable[int]) -> list[bytes]:
        chunk, partial = bytes(data), self.partial
        whole = chunk[:1] == b"\xf0" and chunk[-1] == END_OF_SYSEX and chunk[1:-1].isascii()
        if whole and not partial and len(chunk) <= limits.SYSEX_BYTES:
            self.running, self._skipping = 0, False
            return [chunk]
        messages = []
        for byte in chunk:
            if byte >= 0xF8:
                if byte in _UNDEFINED:
                    self.dropped += 1
                else:
                    messages.append(bytes((byte,)))
                continue
            if byte < 0x80:
                self._data(byte)
            elif byte == END_OF_SYSEX and partial and partial[0] == SYSEX:
                messages.append(bytes(partial) + b"\xf7")
                partial.clear()
            else:
                self._status(byte)
            if partial and len(partial) == LENGTHS.get(partial[0]):
                messages.append(bytes(partial))
                partial.clear()
        return messages

    def _data(self, byte: int) -> None:
        if len(self.partial) >= limits.SYSEX_BYTES - 1:
            self.partial.clear()
            self.dropped += 1
            self._skipping = True
        elif self.partial:
            self.partial.append(byte)
        elif self.running:
            self.partial += bytes((self.running, byte))
        elif not self._skipping:
            self.dropped += 1

    def _status(self, byte: int) -> None:
        starts = byte in LENGTHS or byte == SYSEX
        if self.partial or not (starts or self._skipping):
            self.dropped += 1
        self.partial.clear()
        self.running, self._skipping = byte if byte < SYSEX else 0, False
        if starts:
            self.partial.append(byte)
