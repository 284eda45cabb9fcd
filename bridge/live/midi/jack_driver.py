"""Opening and closing ports on JACK.

The binding keeps the GIL while it waits for the server, and the server may be waiting for a callback,
which needs the GIL. So the binding only makes and deletes ports, ahead of time or with every callback paused.
Plugging and unplugging are connections alone, made through `JackServer`, and disturb nothing.
"""

import contextlib
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bridge.faults import BridgeError, ignore, quoted
from bridge.live.midi.binding import BindingError, Receiver, Sender
from bridge.live.midi.driver import OPPOSITE, End, Prepare, link_name, make_client, vanished
from bridge.live.midi.jack_ring import Ring
from bridge.live.midi.jack_server import JackServer
from bridge.live.midi.port_names import NOUNS, Direction, SystemPort
from bridge.midi.messages import Message

_STOPPED = "the JACK server has stopped; start it again"
_NUDGE, _NUDGE_WAIT = b"\xfd", 0.5  # a real-time byte that MIDI leaves undefined
_receivers: list[Receiver] = []  # of the whole process, as the GIL is


@dataclass(eq=False)
class _JackEnd(End):
    ring: Ring | None = None

    def take_error(self) -> str | None:
        if self.ring is None:
            return None
        error, self.ring.error = self.ring.error, None
        return error

    def cable(self, far: SystemPort) -> tuple[str, str]:
        return (far.full_name, self.own_name) if self.direction == "in" else (self.own_name, far.full_name)


class JackDriver:
    def __init__(self, _backend: str, client: str) -> None:
        self._client = client
        self._server = JackServer(link_name())
        self._reserved: list[tuple[Direction, str]] = []
        self._open: list[_JackEnd] = []
        self._spare: list[_JackEnd] = []
        self._nudger: _JackEnd | None = None

    @property
    def trouble(self) -> str | None:
        return _STOPPED if self._server.gone else None

    def names(self, direction: Direction) -> list[str]:
        return self._server.names(direction)

    def reserve(self, labels: Iterable[tuple[Direction, str]]) -> None:
        self._reserved = list(dict.fromkeys(labels))
        have = {(end.direction, end.label) for end in self._spare + [end for end in self._open if end.far]}
        missing = [each for each in self._reserved if each not in have]
        unwanted = [end for end in self._spare if (end.direction, end.label) not in self._reserved]
        if (missing or unwanted) and not self._server.gone:
            with self._paused(), contextlib.suppress(BindingError):  # opening tries again, and reports
                self._spare = [end for end in self._spare if end not in unwanted]
                self._delete(unwanted)
                for direction, label in missing:
                    self._spare.append(self._make(direction, label, link_name(), label))

    def open(self, direction: Direction, port: SystemPort | str, label: str, prepare: Prepare) -> End:
        if self._server.gone:
            raise BridgeError(_STOPPED)
        if isinstance(port, str):
            with self._paused():
                end = self._make(direction, label, self._client, port)
                self._start(end, prepare)
            return end
        if port.full_name not in self.names(direction):
            raise vanished(direction, port)
        end = self._take_spare(direction, label)
        end.far = port
        self._start(end, prepare)
        if not self._server.connect(*end.cable(port)):
            self.release(end)
            raise BridgeError(
                f"JACK would not connect the MIDI {NOUNS[direction]} {quoted(port.name)}; "
                "check that its program is running"
            )
        return end

    def _take_spare(self, direction: Direction, label: str) -> _JackEnd:
        for end in self._spare:
            if (end.direction, end.label) == (direction, label):
                self._spare.remove(end)
                return _JackEnd(end.client, direction, label, own_name=end.own_name)
        with self._paused():
            return self._make(direction, label, link_name(), label)

    def _start(self, end: _JackEnd, prepare: Prepare) -> None:
        self._open.append(end)
        if isinstance(end.client, Sender):
            end.ring = Ring(end.client.send, self._server)
            end.send = end.ring.send
        else:
            prepare(end.client)

    def connected(self, end: End) -> bool:
        """A replugged port has its old name, but no connections."""
        if not isinstance(end, _JackEnd) or end not in self._open or self._server.gone:
            return False
        return end.far is None or self._server.connected(*end.cable(end.far))

    def release(self, end: End) -> None:
        if not isinstance(end, _JackEnd) or end not in self._open:
            return
        self._stop(end)
        if end.far:
            self._server.disconnect(*end.cable(end.far))
        if end.far and (end.direction, end.label) in self._reserved:
            self._spare.append(end)
        else:
            with self._paused():
                self._delete([end])

    def _stop(self, end: _JackEnd) -> None:
        self._open.remove(end)
        if isinstance(end.client, Receiver):
            end.client.detach()
        elif end.ring:
            waiting = None
            while waiting not in (0, end.ring.waiting):  # the last note-offs must leave
                waiting = end.ring.waiting
                self._server.wait_cycles(3)
            end.ring.close()
            end.send = ignore

    def refresh(self) -> None:
        """Start afresh once a stopped server is back."""
        if self._server.gone:
            self.close()  # first, as libjack frees a dead server's clients behind their owners' backs
            with contextlib.suppress(BindingError):
                self._server = JackServer(link_name())
                self.reserve(self._reserved)

    def close(self) -> None:
        ends, self._spare = self._open + self._spare, []
        if self._nudger:
            ends.append(self._nudger)
            self._nudger = None
        for end in list(self._open):
            self._stop(end)
        if ends:
            with self._paused():
                self._delete(ends)
        self._server.close()

    @contextlib.contextmanager
    def _paused(self) -> Iterator[None]:
        """Messages that arrive meanwhile are late, but neither lost nor out of order."""
        inputs = [end for end in self._open if end.direction == "in"]
        try:
            if self._server.gone:
                for receiver in _receivers:
                    receiver.settle()
            elif _receivers:
                Receiver.pause(_receivers, lambda: self._server.wait_cycles(1))
                self._server.wait_cycles(1)
            if inputs and not self._nudger:
                with contextlib.suppress(BindingError):
                    self._nudger = self._make("out", "nudge", link_name(), "nudge")
            yield
        finally:
            for receiver in _receivers:
                receiver.listen()
            for end in inputs:
                self._nudge(end)

    def _nudge(self, end: _JackEnd) -> None:
        """A message queued just as the callback came back on is found only by the next call, so cause one."""
        receiver, nudger = end.client, self._nudger
        if not (isinstance(receiver, Receiver) and receiver.unchecked and nudger):
            return
        if not (isinstance(nudger.client, Sender) and self._server.connect(nudger.own_name, end.own_name)):
            return
        handle, arrived = receiver.handle, threading.Event()

        def sift(message: Message, time: float) -> None:
            if bytes(message) == _NUDGE:
                arrived.set()
            else:
                handle(message, time)

        receiver.handle = sift
        nudger.client.send(_NUDGE)
        arrived.wait(_NUDGE_WAIT)
        receiver.handle = handle
        self._server.disconnect(nudger.own_name, end.own_name)

    def _make(self, direction: Direction, label: str, client: str, name: str) -> _JackEnd:
        if self._server.gone:
            raise BindingError(_STOPPED)
        before = self.names(OPPOSITE[direction])
        end = _JackEnd(make_client("jack", direction, client), direction, label)
        try:
            end.client.open(None, name)
        except BindingError:
            end.client.delete()
            raise
        if isinstance(end.client, Receiver):
            _receivers.append(end.client)
        # JACK numbers a client whose name is taken.
        new = [each for each in self.names(OPPOSITE[direction]) if each not in before]
        ours = [each for each in new if each.startswith(client) and each.endswith(f":{name}")]
        end.own_name = ours[0] if ours else f"{client}:{name}"
        return end

    def _delete(self, ends: list[_JackEnd]) -> None:
        for end in ends:
            if isinstance(end.client, Receiver):
                _receivers.remove(end.client)
            end.client.close_port()
        if ends:
            self._server.wait_cycles(1)  # RtMidi frees an output's ring while a cycle may be reading it
        for end in ends:
            end.client.delete()
