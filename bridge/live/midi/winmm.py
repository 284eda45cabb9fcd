"""Sending on Windows, where a driver can take as long over SysEx as the cable does.

RtMidi waits for that with the GIL held, which stops every port. So outputs call Windows through ctypes,
which lets go of it, and each has a thread of its own to do the waiting.
"""

import ctypes
import functools
import queue
import sys
import time
from collections import deque
from collections.abc import Callable
from ctypes import byref, c_size_t, c_uint16, c_uint32, c_void_p, sizeof
from typing import Any

from bridge import limits
from bridge.engine.views import Send
from bridge.live.clock import now
from bridge.live.midi.driver import DriverError, End
from bridge.live.threads import MessageThread
from bridge.midi.messages import SYSEX, Message
from bridge.midi.sysex import DIN_BYTE

_STILL_PLAYING = 65
_PATIENCE = 2.0  # seconds, beyond a message's time on the cable
_NAME_LENGTH = 32

_in_use: list[object] = []  # by a driver that never gave them back, so they must never be freed


class _Header(ctypes.Structure):
    """MIDIHDR"""

    _pack_, _layout_ = 1, "ms"
    _fields_ = (
        ("data", c_void_p),
        ("length", c_uint32),
        ("recorded", c_uint32),
        ("user", c_size_t),
        ("flags", c_uint32),
        ("next", c_void_p),
        ("reserved", c_size_t),
        ("offset", c_uint32),
        ("more_reserved", c_size_t * 8),
    )


class _Capabilities(ctypes.Structure):
    """MIDIOUTCAPSW"""

    _fields_ = (("maker", c_uint32 * 2), ("name", c_uint16 * _NAME_LENGTH), ("sort", c_uint32 * 3))


@functools.cache
def library() -> Any:
    if sys.platform == "win32":
        return ctypes.WinDLL("winmm")
    return None


def has_output(index: int, name: str) -> bool:
    """Whether Windows lists at this index the port that RtMidi does."""
    found = _Capabilities()
    if not library() or library().midiOutGetDevCapsW(c_size_t(index), byref(found), sizeof(found)):
        return False
    return name == bytes(found.name).decode("utf-16-le", "replace").partition("\0")[0].strip()


class WindowsOutput:
    """`send` returns once the driver has finished with the message."""

    def __init__(self, index: int, failed: Callable[[str], None]) -> None:
        self._windows, self._failed, self._handle = library(), failed, c_void_p()
        if code := self._windows.midiOutOpen(byref(self._handle), index, None, None, 0):
            raise DriverError(f"Windows' error {code}")

    def send(self, message: Message) -> None:
        if not self._handle:
            return
        if message[0] == SYSEX:
            code = self._send_sysex(bytes(message))
        else:
            code = self._windows.midiOutShortMsg(self._handle, int.from_bytes(message, "little"))
        if code:
            self._failed(f"Windows' error {code}")

    def _send_sysex(self, message: bytes) -> int:
        windows, data = self._windows, ctypes.create_string_buffer(message)
        header = _Header(ctypes.addressof(data), len(message), len(message))
        arguments = self._handle, byref(header), sizeof(header)
        if refusal := windows.midiOutPrepareHeader(*arguments):
            return int(refusal)
        failure = windows.midiOutLongMsg(*arguments)
        deadline = now() + _PATIENCE + len(message) * DIN_BYTE
        while (kept := windows.midiOutUnprepareHeader(*arguments)) == _STILL_PLAYING and now() < deadline:
            time.sleep(0.0005)
        if kept:
            _in_use.append((header, data))
        return int(failure or kept)

    def close(self) -> None:
        handle, self._handle = self._handle, c_void_p()
        if self._windows.midiOutClose(handle) == _STILL_PLAYING:
            self._windows.midiOutReset(handle)
            self._windows.midiOutClose(handle)


class SysexThread:
    """Sends one port's SysEx, and the messages behind it. A short message behind none goes at once."""

    def __init__(self, end: End, write: Send) -> None:
        self._end, self._write = end, write
        self._waiting: deque[bytes] = deque()  # the first is being sent
        self._bytes_in = self._bytes_out = 0  # each is counted by one thread
        self._bell: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self._thread = MessageThread(self._run, f"sysex {end.label}")
        self._thread.start()

    def send(self, message: Message) -> None:
        if message[0] != SYSEX and not self._waiting:
            self._write(message)
        elif (
            len(self._waiting) >= limits.WAITING_MESSAGES
            or self._bytes_in - self._bytes_out >= limits.WAITING_BYTES
        ):
            self._end.overflowed(1)
        else:
            self._bytes_in += len(message)
            self._waiting.append(bytes(message))
            self._bell.put(True)

    def _run(self) -> None:
        waiting = self._waiting
        while self._bell.get():
            began, size = now(), len(waiting[0])
            self._write(waiting[0])
            self._bytes_out += size
            if waiting.popleft()[0] == SYSEX and waiting:
                self._end.fell_behind((now() - began) / size * (self._bytes_in - self._bytes_out))

    def close(self) -> None:
        """Once all has gone, unless the driver is stuck or far behind."""
        self._bell.put(False)
        self._thread.join(_PATIENCE + min((self._bytes_in - self._bytes_out) * DIN_BYTE, 10 * _PATIENCE))
