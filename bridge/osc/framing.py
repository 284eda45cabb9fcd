"""Packets in a TCP stream: after their length (OSC 1.0), or between SLIP marks (OSC 1.1).

python-osc's own readers take frames of any size, and need two END marks between frames.
"""

from collections.abc import Iterator

from bridge import limits
from bridge.faults import BridgeError

_END, _ESCAPE = b"\xc0", b"\xdb"
_ESCAPED_END, _ESCAPED_ESCAPE = b"\xdb\xdc", b"\xdb\xdd"


class BadStream(BridgeError):
    """The frames cannot be told apart any more, so the connection is of no use."""


class LengthFraming:
    """Make one for each connection. `feed` yields the packets that the new bytes complete."""

    def __init__(self) -> None:
        self._held = bytearray()

    @staticmethod
    def frame(packet: bytes) -> bytes:
        return len(packet).to_bytes(4) + packet

    def feed(self, data: bytes) -> Iterator[bytes]:
        held = self._held
        held += data
        while len(held) >= 4:
            size = int.from_bytes(held[:4])
            if size > limits.OSC_PACKET_BYTES:
                raise BadStream(
                    f"it announced a packet of more than {limits.OSC_PACKET_BYTES:,} bytes; "
                    "set its framing to OSC 1.0, or this port to 'transport: slip'"
                )
            if len(held) < 4 + size:
                return
            packet = bytes(held[4 : 4 + size])
            del held[: 4 + size]
            if packet:
                yield packet


class SlipFraming:
    """As LengthFraming. A stray escape byte is left in the packet, as RFC 1055 suggests."""

    def __init__(self) -> None:
        self._held = bytearray()

    @staticmethod
    def frame(packet: bytes) -> bytes:
        return _END + packet.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(_END, _ESCAPED_END) + _END

    def feed(self, data: bytes) -> Iterator[bytes]:
        *ended, rest = data.split(_END)
        for piece in ended:
            self._hold(piece)
            frame = bytes(self._held)
            self._held.clear()
            if frame:
                yield frame.replace(_ESCAPED_END, _END).replace(_ESCAPED_ESCAPE, _ESCAPE)
        self._hold(rest)

    def _hold(self, piece: bytes) -> None:
        self._held += piece
        # No packet starts with a zero, and every length prefix does. Unnoticed, it would be silence.
        if self._held.startswith(b"\0\0"):
            raise BadStream(
                "it does not send SLIP; set its framing to OSC 1.1, or this port to 'transport: tcp'"
            )
        if len(self._held) > 2 * limits.OSC_PACKET_BYTES:  # every byte may be escaped
            raise BadStream(
                f"it sent a packet of more than {limits.OSC_PACKET_BYTES:,} bytes; send smaller ones"
            )


Framing = LengthFraming | SlipFraming
FRAMINGS: dict[str, type[Framing]] = {"tcp": LengthFraming, "slip": SlipFraming}
