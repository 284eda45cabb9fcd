"""Keeps RtMidi's ring buffer for a JACK output from filling.

RtMidi spins on a full ring with the GIL held. That never ends if the server has died, or is waiting for the
very callback that is sending. The ring cannot be seen, so this counts what goes in, and takes it as gone
once a whole cycle has passed. What does not fit waits in order, and a short-lived thread feeds it in.
"""

import threading
import time
from collections import deque

from bridge import limits
from bridge.engine.views import Send
from bridge.live.midi.binding import too_long
from bridge.live.midi.jack_server import JackServer
from bridge.midi.messages import Message

_RING = 16_383
_HEADER = 12  # of an event in JACK's port buffer, which must not overflow either; the ring's is smaller
_BATCH = 8_000  # bytes sent between looks at the server's clock
LONGEST = _RING - _HEADER


class Ring:
    def __init__(self, write: Send, server: JackServer) -> None:
        self.error: str | None = None
        self._write, self._server = write, server
        self._batches: deque[tuple[int, int]] = deque()  # the frame by which it was written, and its size
        self._granted = self._room = _BATCH
        self._waiting: deque[Message] = deque()
        self._waiting_bytes = 0
        self._closed = False
        self._guard = threading.Lock()

    def send(self, message: Message) -> None:
        room = self._room - len(message) - 12  # _HEADER, spelt out on the live path
        if room < 0:
            return self._send_slowly(message)
        self._room = room
        self._write(message)

    def _send_slowly(self, message: Message) -> None:
        with self._guard:
            if self._closed:
                return
            if len(message) > LONGEST:
                self.error = too_long("JACK", LONGEST)
            elif not self._waiting and self._write_if_room(message):
                self._granted = self._room = min(_BATCH, self._free())
            elif len(self._waiting) >= limits.WAITING_MESSAGES or self._waiting_bytes >= limits.WAITING_BYTES:
                self.error = "JACK is not taking messages as fast as they come"
            else:
                self._waiting.append(bytes(message))
                self._waiting_bytes += len(message)
                if len(self._waiting) == 1:
                    threading.Thread(target=self._feed, name="jack-backlog", daemon=True).start()

    def _write_if_room(self, message: Message) -> bool:
        """Leaves the quick way shut, so that nothing overtakes what is waiting."""
        self._note(self._granted - self._room)
        self._granted = self._room = 0
        if len(message) + _HEADER > self._free():
            return False
        self._write(message)
        self._note(len(message) + _HEADER)
        return True

    def _note(self, size: int) -> None:
        if size:
            frame = self._server.frame()
            if self._batches and self._batches[-1][0] == frame:
                size += self._batches.pop()[1]
            self._batches.append((frame, size))

    def _free(self) -> int:
        while self._batches and self._server.cycles_since(self._batches[0][0]) >= 2:
            self._batches.popleft()
        return _RING - sum(size for _, size in self._batches)

    def _feed(self) -> None:
        while True:
            with self._guard:
                if self._closed:
                    return
                if written := self._write_if_room(self._waiting[0]):
                    self._waiting_bytes -= len(self._waiting.popleft())
                    if not self._waiting:
                        return
            if not written:
                time.sleep(0.002)

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def close(self) -> None:
        with self._guard:
            self._closed, self._room = True, 0
            self._waiting.clear()
            del self._write
