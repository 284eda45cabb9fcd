"""What every MIDI system's driver is given, and what it must do."""

import itertools
import os
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock
from typing import Protocol

from bridge.engine.views import Handler, Send
from bridge.faults import BridgeError, ignore, quoted
from bridge.live.midi.port_names import LINK, NOUNS, Direction, SystemPort

_TROUBLES_KEPT = 100
_serial = itertools.count(1)


class DriverError(Exception):
    """A refusal, in the MIDI system's own words."""


@dataclass(eq=False, slots=True)
class End:
    """Our end of a connection, or a virtual port. Its driver's threads leave news here, and never wait."""

    direction: Direction
    label: str
    far: SystemPort | str  # a str is the name of a virtual port
    handle: Handler = ignore  # an input's. It is called, and changed, only with `lock` held
    lock: Lock = field(default_factory=threading.Lock)
    send: Send = ignore  # an output's
    own_name: str = ""  # as the system lists it, among the other direction's ports
    troubles: deque[Exception] = field(default_factory=lambda: deque(maxlen=_TROUBLES_KEPT))
    dropped: int = 0  # messages for which there was no room
    # An output's, on a thread of its own: told for how many more seconds the port will be busy.
    fell_behind: Callable[[float], None] = ignore
    dies_of_failure: bool = False
    has_failed: bool = False

    def send_failed(self, error: str) -> None:
        """`error` says why, and perhaps after a semicolon what to do."""
        self.has_failed = True
        why, _, advice = error.partition("; ")
        text = f"a MIDI message could not be sent ({why}); {advice or 'check the connection'}"
        self.troubles.append(BridgeError(text))

    def overflowed(self, count: int) -> None:
        self.dropped += count
        what = "the bridge can handle" if self.direction == "in" else "the port takes"
        text = f"messages come faster than {what} them, and some are dropped; look for a loop, or send less"
        self.troubles.append(BridgeError(text))

    def detach(self) -> None:
        """Once this returns, the handler is not running and is not called again."""
        with self.lock:
            self.handle = ignore


class Driver(Protocol):
    @property
    def trouble(self) -> str | None: ...
    def names(self, direction: Direction) -> list[str]: ...
    def open(self, end: End) -> None: ...
    def connected(self, end: End) -> bool: ...
    def release(self, end: End) -> None: ...
    def refresh(self) -> None: ...
    def close(self) -> None: ...


def link_name() -> str:
    return f"{LINK}-{os.getpid()}-{next(_serial)}"


def vanished(direction: Direction, port: SystemPort) -> BridgeError:
    return BridgeError(f"the MIDI {NOUNS[direction]} {quoted(port.name)} has gone; check its cable")


def too_long(system: str, longest: int) -> str:
    return f"{system} carries no message longer than {longest:,} bytes; send the data in smaller blocks"
