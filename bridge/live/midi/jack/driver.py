"""Opening and closing ports on JACK. Neither disturbs the ports that stay."""

import contextlib
import time

from bridge.faults import BridgeError, ignore, quoted
from bridge.live.midi.driver import DriverError, End, vanished
from bridge.live.midi.jack.client import PATIENCE, JackClient
from bridge.live.midi.jack.cycle import Cycle, Inlet
from bridge.live.midi.jack.outlet import JACK_ROOM, PIPEWIRE_ROOM, Outlet
from bridge.live.midi.port_names import NOUNS, Direction, SystemPort, jack_port_names

_STOPPED = "the JACK server has stopped; start it again"
_LINK_STARTS = 0.05  # PipeWire lists a link before it has its buffers, and does not say when it has


class JackDriver:
    def __init__(self, _backend: str, client: str) -> None:
        self._name = client
        self._open: dict[End, Inlet | Outlet] = {}
        self._taken: dict[End, str] = {}  # JACK wants each port of a client named apart
        self._join()

    def _join(self) -> None:
        client = JackClient(self._name)
        cycle = Cycle(client.rate, PIPEWIRE_ROOM if client.is_pipewire else JACK_ROOM)
        client.activate(cycle.process)
        self._client, self._cycle = client, cycle

    @property
    def trouble(self) -> str | None:
        return _STOPPED if self._client.gone else None

    def names(self, direction: Direction) -> list[str]:
        return self._client.names(direction)

    def open(self, end: End) -> None:
        far, direction, cycle = end.far, end.direction, self._cycle
        if self._client.gone:
            raise BridgeError(_STOPPED)
        if isinstance(far, SystemPort) and far.full_name not in self.names(direction):
            raise vanished(direction, far)
        name = next(
            each for each in jack_port_names(direction, far, end.label) if each not in self._taken.values()
        )
        port = self._client.register(direction, name)
        opened = Inlet(end, port) if direction == "in" else Outlet(end, port, cycle.moment, cycle.calls.write)
        self._open[end], self._taken[end] = opened, name
        self._publish()
        if isinstance(opened, Outlet):
            end.send = opened.send
        if isinstance(far, SystemPort):
            if not self._client.connect(port, direction, far.full_name):
                self.release(end)
                raise BridgeError(
                    f"JACK would not connect the MIDI {NOUNS[direction]} {quoted(far.name)}; "
                    "check that its program is running"
                )
            time.sleep(_LINK_STARTS if self._client.is_pipewire else 0)
            self._wait_cycles(2)  # a connection carries nothing before then

    def _publish(self) -> None:
        self._cycle.inlets = tuple(each for each in self._open.values() if isinstance(each, Inlet))
        self._cycle.outlets = tuple(each for each in self._open.values() if isinstance(each, Outlet))

    def _wait_cycles(self, count: int) -> bool:
        return all(not self._client.gone and self._cycle.wait(PATIENCE) for _ in range(count))

    def connected(self, end: End) -> bool:
        """A replugged port has its old name, but no connections."""
        if end not in self._open or self._client.gone:
            return False
        return isinstance(end.far, str) or self._client.is_connected(self._open[end].port, end.far.full_name)

    def release(self, end: End) -> None:
        end.detach()
        end.send = ignore
        if not (opened := self._open.get(end)):
            return
        if isinstance(opened, Outlet):  # the last note-offs must leave, and be read
            while opened.queue and self._wait_cycles(1):
                pass
            self._wait_cycles(3)
        del self._open[end], self._taken[end]
        self._publish()
        self._wait_cycles(1)  # which may still be using the port
        self._client.unregister(opened.port)

    def refresh(self) -> None:
        """Start afresh once a stopped server is back."""
        if self._client.gone:
            self.close()  # first, as libjack frees a dead server's clients behind their owners' backs
            with contextlib.suppress(DriverError):
                self._join()
        moment = self._cycle.moment
        moment.rate = self._client.rate or moment.rate  # PipeWire changes it to suit what plays
        for outlet in self._cycle.outlets:
            outlet.trim()

    def close(self) -> None:
        for end in list(self._open):
            self.release(end)
        # JACK hangs if a client is closed while it is being told of another's closing. And PipeWire kills the
        # callback's thread, which would leave the GIL locked for ever unless that is just between two cycles.
        self._wait_cycles(3)
        self._client.close()
