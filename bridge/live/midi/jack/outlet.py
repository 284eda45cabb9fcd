"""An output. What an event causes is written at once, and what other threads send in the next cycle."""

import ctypes
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from threading import get_ident

from bridge import limits
from bridge.live.clock import now
from bridge.live.midi.driver import End, too_long
from bridge.live.midi.jack.buffers import Buffer
from bridge.midi.messages import Message

LONGEST = 16_371  # bytes of one message
_HEADER = 32  # the most that an event takes beyond its bytes
# How much of a buffer is used in a cycle, unless one message is longer. PipeWire does not refuse too much,
# and its link to ALSA is reported to drop a cycle of more than this.
JACK_ROOM, PIPEWIRE_ROOM = LONGEST + _HEADER, 4_096


@dataclass(slots=True)
class Moment:
    """Where the cycle has got to. It carries the period just past, so messages keep their spacing."""

    rate: int
    room: int
    frame_0: float = 0.0  # the time that the cycle's first frame stands for
    frame: int = 0  # of the event that is being handled
    thread: int = 0  # that is handling it


class Outlet:
    __slots__ = "_moment", "_write", "buffer", "end", "frame", "pointer", "port", "queue", "room"

    def __init__(self, end: End, port: int, moment: Moment, write: Callable[..., int]) -> None:
        self.end, self.port, self.pointer = end, port, ctypes.c_void_p.from_param(port)
        self.buffer: Buffer | None = None
        self.room = self.frame = 0  # what is left of this cycle's buffer, and the frame last written
        self.queue: deque[tuple[float, bytes]] = deque()  # each with the time at which it was sent
        self._moment, self._write = moment, write

    def send(self, message: Message) -> None:
        moment, size = self._moment, len(message)
        data = message if type(message) is bytes else bytes(message)
        if moment.thread != get_ident():
            return self.queue.append((now(), data))
        room = self.room - size - 32  # _HEADER, spelt out on the live path
        if room < 0 or self.queue or self._write(self.buffer, moment.frame, data, size):
            self.queue.append((moment.frame_0 + moment.frame / moment.rate, data))
            return self.write_queue(moment.frame)  # what waits must stay ahead, and so may leave sooner
        self.room, self.frame = room, moment.frame

    def write_queue(self, last_frame: int) -> None:
        queue, moment = self.queue, self._moment
        while queue and self.room:
            at, message = queue.popleft()
            frame = round(max(min((at - moment.frame_0) * moment.rate, last_frame), self.frame))
            size, is_first = len(message), self.room == moment.room
            room = self.room - size - _HEADER
            if (
                (room >= 0 or is_first)
                and size <= LONGEST
                and not self._write(self.buffer, frame, message, size)
            ):
                self.room, self.frame = max(room, 0), frame
            elif size > LONGEST or is_first:  # the second, on a server with small buffers
                self.end.send_failed(too_long("JACK", min(size - 1, LONGEST)))
            else:
                self.room = 0
                queue.appendleft((at, message))

    def trim(self) -> None:
        """Call now and then, as nothing empties the queue while the server is stuck."""
        waiting = list(self.queue)
        if len(waiting) > limits.WAITING_MESSAGES or sum(len(m) for _, m in waiting) > limits.WAITING_BYTES:
            self.queue = deque()
            self.end.overflowed(len(waiting))
