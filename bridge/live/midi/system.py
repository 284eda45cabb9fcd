"""The computer's MIDI ports. For the main thread; never open or close with an input's lock held."""

import atexit
import contextlib
import os
import pkgutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from threading import Lock
from typing import Self, TypeVar

from bridge.engine.views import Handler, Send
from bridge.faults import BridgeError, ignore, printable, quoted
from bridge.live import clock, signals
from bridge.live.midi.backends import BACKENDS
from bridge.live.midi.driver import Driver, DriverError, End, link_name
from bridge.live.midi.port_names import BRIDGE, NOUNS, OPPOSITE, Direction, SystemPort, is_link, system_ports

_P = TypeVar("_P", bound="_OpenPort")


class _OpenPort:
    def __init__(self, system: "MidiSystem", end: End) -> None:
        self.label = end.label
        self._system, self._end = system, end
        self._dropped = 0
        self._has_gap = False

    @property
    def connected(self) -> bool:
        """False once it is known to be dead, even if a port of its name is listed."""
        end, system = self._end, self._system
        return (
            self in system._open
            and not (end.has_failed and end.dies_of_failure)
            and system._driver.connected(end)
        )

    def take_gap(self) -> bool:
        """Whether messages have been dropped since this was last asked. Releases may be among them."""
        has_gap, self._has_gap = self._has_gap, False
        return has_gap

    def _report(self) -> None:
        end, system = self._end, self._system
        if more := end.dropped - self._dropped:
            self._dropped, self._has_gap = self._dropped + more, True
            system.dropped[self.label] += more
        troubles = [end.troubles.popleft() for _ in range(len(end.troubles))]
        for trouble in {repr(each): each for each in troubles}.values():
            system.on_error(self.label, trouble)

    def close(self) -> None:
        with signals.put_off():
            if self in self._system._open:
                self._system._open.remove(self)
                self._system._driver.release(self._end)
                self._report()


class OpenInput(_OpenPort):
    def redirect(self, handle: Handler) -> None:
        """Give the messages to another handler from now on. It needs the input's lock."""
        if self in self._system._open:
            self._end.handle = handle


class OpenOutput(_OpenPort):
    """`send` takes one whole message, from one thread at a time. Its failures go to `on_error`, later."""

    def __init__(self, system: "MidiSystem", end: End) -> None:
        super().__init__(system, end)
        self.send: Send = end.send

    def close(self) -> None:
        self.send = ignore
        super().close()


class MidiSystem:
    """`client` is the name before its virtual ports' names. A job that makes none gives None."""

    def __init__(self, backend: str | None = None, client: str | None = BRIDGE) -> None:
        # Both are given a port's label, with no lock held: what went wrong there, on the main thread; and
        # for how many seconds it is still busy with SysEx, on any.
        self.on_error: Callable[[str, Exception], None] = _print_error
        self.on_behind: Callable[[str, float], None] = ignore
        self.dropped = Counter[str]()  # messages, by label
        self._open: list[_OpenPort] = []
        self._closed = False
        clock.use_fine_timers()
        with signals.put_off():
            self.backend, self._driver = _first_that_works(backend, client or link_name())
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
            if isinstance(end.far, str) and end.direction == OPPOSITE[direction]:
                # On CoreMIDI another program's port may have the very same name; ours is taken as the newer.
                for own in [port for port in ports if port.full_name == end.own_name][-1:]:
                    ports.remove(own)
        return [port for port in ports if port.name and not is_link(port)]

    def open_input(self, port: SystemPort | str, label: str, handle: Handler, lock: Lock) -> OpenInput:
        """A str makes a virtual port. `handle` gets each message, or piece of SysEx, with `lock` held."""
        return self._open_as(OpenInput, End("in", label, port, handle, lock))

    def open_output(self, port: SystemPort | str, label: str) -> OpenOutput:
        return self._open_as(OpenOutput, End("out", label, port, fell_behind=partial(self.on_behind, label)))

    def _open_as(self, kind: type[_P], end: End) -> _P:
        with signals.put_off():
            try:
                self._driver.open(end)
            except DriverError as error:
                name = quoted(end.far if isinstance(end.far, str) else end.far.name)
                raise BridgeError(
                    f"the MIDI {NOUNS[end.direction]} {name} cannot be opened ({error}); "
                    "try a shorter name, or close other MIDI programs"
                ) from None
            self._open.append(opened := kind(self, end))
        return opened

    def refresh(self) -> None:
        """Call now and then: reports what has gone wrong, and finds a JACK server that has come back."""
        if not self._closed:
            with signals.put_off():
                self._driver.refresh()
        for port in self._open:
            port._report()

    def close(self) -> None:
        with signals.put_off():
            if not self._closed:
                self._closed = True
                atexit.unregister(self.close)
                for port in sorted(self._open, key=lambda port: isinstance(port, OpenOutput)):
                    port.close()
                self._driver.close()


def _first_that_works(backend: str | None, client: str) -> tuple[str, Driver]:
    if backend == "jack" and sys.platform == "linux":  # which needs neither RtMidi nor ALSA's library
        known = [backend]
    else:
        from bridge.live.midi import binding

        known = binding.backends()
    if backend and backend not in known:
        raise BridgeError(
            f"this computer has no MIDI system called {quoted(backend)}; choose {' or '.join(known)}"
        )
    tried = [backend] if backend else known
    for each in tried:
        driver = pkgutil.resolve_name(f"{__package__}.{BACKENDS[each].driver}")
        with contextlib.suppress(DriverError), _silenced():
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
