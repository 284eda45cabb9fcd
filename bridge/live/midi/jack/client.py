"""One client of a JACK server: its ports, and their connections. ctypes lets go of the GIL for each call.

JACK-Client is not used: its objects cost more for an event than the whole engine, and its shutdown callback
makes JACK's own thread wait for the GIL.
"""

import ctypes
import functools
import itertools
import time
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_uint32, c_ulong, c_void_p

from bridge.live.clock import now
from bridge.live.midi.driver import DriverError
from bridge.live.midi.port_names import Direction

LIBRARY = "libjack.so.0"
PATIENCE = 1.0  # seconds to wait for the server

_PROCESS = ctypes.CFUNCTYPE(c_int, c_uint32, c_void_p)
_MIDI = b"8 bit raw midi"
_NO_START_SERVER = 1
_MOST_NAMESAKES = 16
_OURS = {"in": 1, "out": 2}
_THEIRS = {"in": 2, "out": 1}  # what we listen to is an output, as JACK sees it
_CALLS = {
    "jack_client_open": (c_void_p, c_char_p, c_int, c_void_p),
    "jack_client_close": (c_int, c_void_p),
    "jack_activate": (c_int, c_void_p),
    "jack_get_client_name": (c_char_p, c_void_p),
    "jack_client_get_uuid": (c_void_p, c_void_p),
    "jack_get_uuid_for_client_name": (c_void_p, c_void_p, c_char_p),
    "jack_on_shutdown": (None, c_void_p, c_void_p, c_void_p),
    "jack_set_process_callback": (c_int, c_void_p, _PROCESS, c_void_p),
    "jack_get_sample_rate": (c_uint32, c_void_p),
    "jack_get_ports": (ctypes.POINTER(c_char_p), c_void_p, c_char_p, c_char_p, c_ulong),
    "jack_free": (None, c_void_p),
    "jack_port_register": (c_void_p, c_void_p, c_char_p, c_char_p, c_ulong, c_ulong),
    "jack_port_unregister": (c_int, c_void_p, c_void_p),
    "jack_port_name": (c_char_p, c_void_p),
    "jack_port_connected_to": (c_int, c_void_p, c_char_p),
    "jack_connect": (c_int, c_void_p, c_char_p, c_char_p),
}


@functools.cache
def _libjack() -> ctypes.CDLL:
    try:
        jack = ctypes.CDLL(LIBRARY)
    except OSError:
        raise DriverError("JACK is not installed") from None
    for call, (result, *arguments) in _CALLS.items():
        getattr(jack, call).restype, getattr(jack, call).argtypes = result, arguments
    # JACK's threads must not wait for the GIL, so they call C: getpid() does nothing, which silences JACK.
    for silence in jack.jack_set_error_function, jack.jack_set_info_function:
        silence(ctypes.CDLL(None).getpid)
    return jack


def _bytes(name: str) -> bytes:
    return name.encode(errors="surrogateescape")


def _text(name: bytes) -> str:
    return name.decode(errors="surrogateescape")


class JackClient:
    """A port of its own is a number, which `register` gives."""

    def __init__(self, name: str) -> None:
        self._jack, self._client = _libjack(), 0
        for number in range(_MOST_NAMESAKES):
            self.close()
            self._open(f"{name}-{number:02}" if number else name)
            if self._has_own_name():
                break
        self._stopped_at = ctypes.c_int64()  # C's time() writes to the cell that it is given
        self._jack.jack_on_shutdown(self._client, ctypes.CDLL(None).time, ctypes.byref(self._stopped_at))
        self._ports: set[int] = set()

    def _open(self, name: str) -> None:
        for _ in range(2):  # a Ctrl-C in the middle of opening makes it fail, as if there were no server
            self._client = self._client or self._jack.jack_client_open(_bytes(name), _NO_START_SERVER, None)
        if not self._client:
            raise DriverError("no JACK server is running")

    def _has_own_name(self) -> bool:
        """JACK numbers a client whose name is taken. PipeWire may not, and its ports then pass for ours."""
        jack, client = self._jack, self._client
        first = jack.jack_get_uuid_for_client_name(client, jack.jack_get_client_name(client))
        ours = jack.jack_client_get_uuid(client)
        is_own = not (first and ours) or ctypes.string_at(first) == ctypes.string_at(ours)
        for text in filter(None, (first, ours)):
            jack.jack_free(text)
        return is_own

    def activate(self, process: Callable[[int, object], int]) -> None:
        self._process = _PROCESS(process)
        self._jack.jack_set_process_callback(self._client, self._process, None)
        if self._jack.jack_activate(self._client):
            self.close()
            raise DriverError("the JACK server takes no more programs")

    @property
    def gone(self) -> bool:
        return bool(self._stopped_at.value) or not self._client

    @property
    def rate(self) -> int:
        return 0 if self.gone else int(self._jack.jack_get_sample_rate(self._client))

    @property
    def is_pipewire(self) -> bool:
        version = getattr(self._jack, "jack_get_version_string", None)
        if version:
            version.restype = c_char_p
        return bool(version and b"PipeWire" in version())

    def _wait_until(self, is_so: Callable[[], object]) -> bool:
        """False if the server has gone, or seems stuck."""
        deadline = now() + PATIENCE
        while not is_so():
            if self.gone or now() > deadline:
                return False
            time.sleep(0.001)
        return True

    def names(self, direction: Direction) -> list[str]:
        """Other programs' ports."""
        listed = self._listed(direction)
        own = {self._name(port) for port in self._ports} if listed else ()
        return [_text(name) for name in listed if name not in own]

    def _listed(self, direction: Direction) -> list[bytes]:
        found = (
            None if self.gone else self._jack.jack_get_ports(self._client, None, _MIDI, _THEIRS[direction])
        )
        if not found:
            return []
        names = list(itertools.takewhile(bool, (found[n] for n in itertools.count())))
        self._jack.jack_free(found)
        return names

    def _name(self, port: int) -> bytes:
        """Asked each time: PipeWire may still rename a port after it is made."""
        return bytes(self._jack.jack_port_name(port) or b"")

    def register(self, direction: Direction, name: str) -> int:
        port: int | None = self._jack.jack_port_register(
            self._client, _bytes(name), _MIDI, _OURS[direction], 0
        )
        if not port:
            raise DriverError("JACK would not make a port for it")
        self._ports.add(port)
        return port

    def unregister(self, port: int) -> None:
        self._ports.discard(port)
        if not self.gone:
            self._jack.jack_port_unregister(self._client, port)

    def is_connected(self, port: int, far: str) -> bool:
        return not self.gone and bool(self._jack.jack_port_connected_to(port, _bytes(far)))

    def connect(self, port: int, direction: Direction, far: str) -> bool:
        """On PipeWire a port, and then its link, appear a moment after the call that makes them."""

        def asked() -> bool:
            if self.gone:
                return False
            ends = (_bytes(far), self._name(port)) if direction == "in" else (self._name(port), _bytes(far))
            return self._jack.jack_connect(self._client, *ends) == 0 or self.is_connected(port, far)

        def far_has_gone() -> bool:
            return _bytes(far) not in self._listed(direction)

        return (
            (self._wait_until(lambda: far_has_gone() or asked()) if self.is_pipewire else asked())
            and self._wait_until(lambda: self.is_connected(port, far) or far_has_gone())
            and self.is_connected(port, far)
        )

    def close(self) -> None:
        client, self._client = self._client, 0
        if client:
            self._jack.jack_client_close(client)
