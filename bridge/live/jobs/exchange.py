"""Sending to one instrument at its pace, and hearing it without the echo of what was sent."""

from collections import deque
from collections.abc import Iterator
from typing import Protocol

from bridge.devices.device import Device
from bridge.devices.identity import is_request
from bridge.devices.syx import rest_after
from bridge.midi.messages import PROGRAM, SYSEX

SETTLING = 0.1  # after a program change, and between the last write and a read
_MOST_UNECHOED = 512


class Line(Protocol):
    """Both directions of a connection to an instrument, and the clock."""

    def now(self) -> float: ...

    def send(self, message: bytes) -> None: ...

    def receive(self, timeout: float) -> bytes | None:
        """The next whole message, or None once the time is up."""


class Exchange:
    """An answer can have the very bytes of a write, so only order tells it from an echo.

    No instrument sends requests, and THRU keeps the order of messages. So if a request is sent first, it
    comes back first, and from then on the first copy of each message is known to be its echo.
    """

    def __init__(self, line: Line, device: Device) -> None:
        self.device, self.now = device, line.now
        self._line = line
        self._free_at = line.now()
        self._echoes = False
        self._unechoed: deque[bytes] = deque(maxlen=_MOST_UNECHOED)

    def send(self, message: bytes) -> None:
        self.wait_until(self._free_at)  # even after an answer, which does not show that its buffer is empty
        self._line.send(message)
        rest = SETTLING if message[0] & 0xF0 == PROGRAM else 0.0
        if message[0] == SYSEX:
            self._unechoed.append(message)
            rest = rest_after(self.device, message)
        self._free_at = self.now() + rest

    def heard_until(self, time: float) -> Iterator[bytes]:
        while (left := time - self.now()) > 0 and (message := self._line.receive(left)):
            if not self._is_echo(message):
                yield message

    def wait_until(self, time: float) -> None:
        for _ in self.heard_until(time):
            pass  # it answers nothing that is being asked now

    def settle(self) -> None:
        """Let the last write arrive and take effect."""
        self.wait_until(self._free_at + SETTLING)

    def _is_echo(self, message: bytes) -> bool:
        if message not in self._unechoed:
            return False
        self._echoes |= is_request(self.device, message)
        while self._echoes and self._unechoed.popleft() != message:
            pass  # sent before it, so that echo is lost
        return self._echoes
