"""Opening and closing ports on ALSA, CoreMIDI and WinMM. JACK has a driver of its own."""

import itertools
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from bridge.engine.views import Send
from bridge.faults import BridgeError, ignore, quoted
from bridge.live.midi.binding import BindingError, Receiver, Sender
from bridge.live.midi.port_names import NOUNS, Direction, SystemPort, system_ports

# The near end of a connection is a port too. This client name keeps it out of every bridge's lists.
LINK = "midi-bridge-link"
OPPOSITE: dict[Direction, Direction] = {"in": "out", "out": "in"}

Prepare = Callable[[Receiver], None]

_ALSA_CLIENTS = Path("/proc/asound/seq/clients")
_serial = itertools.count(1)


@dataclass(eq=False)
class End:
    """Our end of a connection, or a virtual port."""

    client: Receiver | Sender
    direction: Direction
    label: str
    far: SystemPort | None = None
    own_name: str = ""  # as the system lists it, among the other direction's ports
    send: Send = ignore

    def take_error(self) -> str | None:
        return self.client.take_error()


class Driver(Protocol):
    @property
    def trouble(self) -> str | None: ...
    def names(self, direction: Direction) -> list[str]: ...
    def reserve(self, labels: Iterable[tuple[Direction, str]]) -> None: ...
    def open(self, direction: Direction, port: SystemPort | str, label: str, prepare: Prepare) -> End: ...
    def connected(self, end: End) -> bool: ...
    def release(self, end: End) -> None: ...
    def refresh(self) -> None: ...
    def close(self) -> None: ...


def link_name() -> str:
    return f"{LINK}-{os.getpid()}-{next(_serial)}"


def make_client(backend: str, direction: Direction, name: str) -> Receiver | Sender:
    return Receiver(backend, name) if direction == "in" else Sender(backend, name)


def vanished(direction: Direction, port: SystemPort) -> BridgeError:
    return BridgeError(f"the MIDI {NOUNS[direction]} {quoted(port.name)} has gone; check its cable")


class PlainDriver:
    trouble: str | None = None

    def __init__(self, backend: str, client: str) -> None:
        self._backend, self._client = backend, client
        # Kept for life: a client for each listing would use up ALSA's few.
        self._scanners = {direction: make_client(backend, direction, link_name()) for direction in OPPOSITE}

    def names(self, direction: Direction) -> list[str]:
        return self._scanners[direction].names()

    def reserve(self, labels: Iterable[tuple[Direction, str]]) -> None:
        """Opening a port disturbs no other here, so nothing is made ahead."""

    def refresh(self) -> None:
        """These systems have no server to lose."""

    def open(self, direction: Direction, port: SystemPort | str, label: str, prepare: Prepare) -> End:
        if isinstance(port, str) and self._backend == "winmm":
            raise BridgeError(
                f"Windows has no virtual ports; make a port called {quoted(port)} with a loopback driver "
                "such as loopMIDI, and write 'midi:' in place of 'virtual:'"
            )
        name = self._client if isinstance(port, str) else link_name()
        end = End(make_client(self._backend, direction, name), direction, label)
        try:
            if isinstance(end.client, Receiver):
                prepare(end.client)
                end.client.listen()
            else:
                end.send = end.client.send
            if isinstance(port, str):
                self._make_virtual(end, port)
            else:
                self._connect(end, port)
        except BaseException:
            self.release(end)
            raise
        return end

    def _make_virtual(self, end: End, name: str) -> None:
        before = self.names(OPPOSITE[end.direction])
        end.client.open(None, name)
        end.own_name = name
        if self._backend == "alsa":  # only its number tells it from another bridge's
            new = [each for each in self.names(OPPOSITE[end.direction]) if each not in before]
            ours = [each for each in new if each.startswith(f"{self._client}:{name[:15]}")]
            end.own_name = ours[0] if ours else name

    def _connect(self, end: End, port: SystemPort) -> None:
        index = self._index(end.direction, port)
        try:
            end.client.open(index, end.label)
        except BindingError:
            self._index(end.direction, port)
            raise BridgeError(
                f"the MIDI {NOUNS[end.direction]} {quoted(port.name)} is probably in use by another program; "
                "close that program, or turn the port off in its settings"
            ) from None
        if self._index(end.direction, port) != index:  # so the index may have meant another port
            raise BridgeError(f"the MIDI ports changed while {quoted(port.name)} was opening; try again")
        end.far = port

    def _index(self, direction: Direction, port: SystemPort) -> int:
        keys = [each.key for each in system_ports(self.names(direction), self._backend)]
        if port.key not in keys:
            raise vanished(direction, port)
        return keys.index(port.key)

    def connected(self, end: End) -> bool:
        """A device replugged under its old ALSA number is listed as before, but has lost its subscribers."""
        if self._backend != "alsa" or end.far is None:
            return True
        try:
            table = _ALSA_CLIENTS.read_text(errors="replace")
        except OSError:
            return True
        ours = next((part for part in table.split("\nClient ") if f'"{end.client.name}"' in part), None)
        address = end.far.full_name.rpartition(" ")[2]
        return ours is None or bool(re.search(rf"Connect(ed From|ing To):.* {address}\b", ours))

    def release(self, end: End) -> None:
        end.send = ignore
        if isinstance(end.client, Receiver):
            end.client.detach()
            end.client.settle()
        end.client.close_port()
        end.client.delete()

    def close(self) -> None:
        for scanner in self._scanners.values():
            scanner.delete()
