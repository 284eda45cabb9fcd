"""The computer's MIDI ports. For the main thread; never open or close with an input's lock held."""

import atexit
import contextlib
import os
import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator
from threading import Lock
from typing import Self

from bridge.engine.views import Handler, Send
from bridge.faults import BridgeError, ignore, printable, quoted
from bridge.live.midi import binding
from bridge.live.midi.backends import BACKENDS
from bridge.live.midi.binding import BindingError, Receiver
from bridge.live.midi.driver import LINK, OPPOSITE, Driver, End, Prepare
from bridge.live.midi.port_names import NOUNS, Direction, SystemPort, system_ports


class _OpenPort:
    def __init__(self, system: "MidiSystem", end: End) -> None:
        self.label = end.label
        self._system, self._end = system, end
        self._failed = False

    @property
    def connected(self) -> bool:
        """False once it is known to be dead, even if a port of its name is listed."""
        return self in self._system._open and not self._failed and self._system._driver.connected(self._end)

    def close(self) -> None:
        if self in self._system._open:
            self._system._open.remove(self)
            self._system._driver.release(self._end)


class OpenInput(_OpenPort):
    def redirect(self, handle: Handler) -> None:
        """Give the messages to another handler from now on."""
        if isinstance(self._end.client, Receiver) and self in self._system._open:
            self._end.client.handle = handle


class OpenOutput(_OpenPort):
    """`send` takes one whole message, from one thread at a time. Its failures go to `on_error`, later."""

    def __init__(self, system: "MidiSystem", end: End) -> None:
        super().__init__(system, end)
        self.send: Send = end.send

    def _report_failure(self) -> None:
        if error := self._end.take_error():
            # On Windows, this is the only sign of a replug between two scans.
            self._failed = self._system.backend == "winmm"
            why, _, advice = error.partition("; ")
            text = f"a MIDI message could not be sent ({why}); {advice or 'check the connection'}"
            self._system.on_error(self.label, BridgeError(text))

    def close(self) -> None:
        self.send = ignore
        self._report_failure()
        super().close()


class MidiSystem:
    def __init__(self, backend: str | None = None, client: str = "midi-bridge") -> None:
        # Given a port's label and what went wrong there, on any thread, with no lock held.
        self.on_error: Callable[[str, Exception], None] = _print_error
        self.backend, self._driver = _first_that_works(backend, client)
        self._open: list[_OpenPort] = []
        self._closed = False
        atexit.register(self.close)  # a JACK client that just vanishes can stall its server

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def trouble(self) -> str | None:
        """Why no port can be opened just now, if that is so."""
        return self._driver.trouble

    def inputs(self) -> list[SystemPort]:
        return self._ports("in")

    def outputs(self) -> list[SystemPort]:
        return self._ports("out")

    def _ports(self, direction: Direction) -> list[SystemPort]:
        if self._closed:
            return []
        ports = system_ports(self._driver.names(direction), self.backend)
        for end in (port._end for port in self._open):
            if end.far is None and end.direction == OPPOSITE[direction]:
                # On CoreMIDI another program's port may have the very same name; ours is taken as the newer.
                for own in [port for port in ports if port.full_name == end.own_name][-1:]:
                    ports.remove(own)
        return [port for port in ports if port.name and not port.name.startswith(LINK)]

    def reserve(self, inputs: Iterable[str], outputs: Iterable[str]) -> None:
        """Name the labels that system ports may be opened under, so that JACK need not pause then."""
        labels: dict[Direction, Iterable[str]] = {"in": inputs, "out": outputs}
        self._driver.reserve([(direction, label) for direction in labels for label in labels[direction]])

    def open_input(self, port: SystemPort | str, label: str, handle: Handler, lock: Lock) -> OpenInput:
        """A str makes a virtual port. `handle` gets each message, or piece of SysEx, with `lock` held."""

        def prepare(receiver: Receiver) -> None:
            receiver.attach(handle, lock, lambda error: self.on_error(label, error))

        self._open.append(opened := OpenInput(self, self._open_end("in", port, label, prepare)))
        return opened

    def open_output(self, port: SystemPort | str, label: str) -> OpenOutput:
        self._open.append(opened := OpenOutput(self, self._open_end("out", port, label, ignore)))
        return opened

    def _open_end(self, direction: Direction, port: SystemPort | str, label: str, prepare: Prepare) -> End:
        try:
            return self._driver.open(direction, port, label, prepare)
        except BindingError as error:
            name = quoted(port if isinstance(port, str) else port.name)
            raise BridgeError(
                f"the MIDI {NOUNS[direction]} {name} cannot be opened ({error}); "
                "try a shorter name, or close other MIDI programs"
            ) from None

    def refresh(self) -> None:
        """Call now and then: reports failed sends, and finds a JACK server that has come back."""
        for port in self._open:
            if isinstance(port, OpenOutput):
                port._report_failure()
        if not self._closed:
            self._driver.refresh()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            atexit.unregister(self.close)
            for port in sorted(self._open, key=lambda port: isinstance(port, OpenOutput)):
                port.close()
            self._driver.close()


def _first_that_works(backend: str | None, client: str) -> tuple[str, Driver]:
    known = binding.backends()
    if backend and backend not in known:
        raise BridgeError(
            f"this computer has no MIDI system called {quoted(backend)}; choose {' or '.join(known)}"
        )
    tried = [backend] if backend else known
    for each in tried:
        driver = pkgutil.resolve_name(f"{__package__}.{BACKENDS[each].driver}")
        with contextlib.suppress(BindingError), _silenced():
            return each, driver(each, client)
    what = f"the MIDI system {quoted(backend)} is not running" if backend else "no MIDI system is running"
    raise BridgeError(f"{what}; {', or '.join(BACKENDS[each].advice for each in tried)}")


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """ALSA and RtMidi write their complaints straight to standard error."""
    with contextlib.ExitStack() as undo:
        with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
            saved = os.dup(2)
            undo.callback(os.close, saved)
            undo.callback(os.dup2, saved, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


def _print_error(label: str, error: Exception) -> None:
    print(printable(f"{label}: {error}"), file=sys.stderr)
