"""The JACK server, asked directly. Unlike the binding, ctypes lets go of the GIL while the server answers."""

import ctypes
import itertools
import time
from ctypes import c_char_p, c_int, c_uint32, c_ulong, c_void_p

from bridge.live.clock import now
from bridge.live.midi.binding import BindingError, libjack
from bridge.live.midi.port_names import Direction

_NO_START_SERVER = 1
_PORT_FLAGS = {"in": 2, "out": 1}  # what we listen to is an output, as JACK sees it
_PATIENCE = 0.5  # seconds to wait for a cycle
_CALLS = {
    "jack_client_open": (c_void_p, c_char_p, c_int, c_void_p),
    "jack_client_close": (c_int, c_void_p),
    "jack_on_shutdown": (None, c_void_p, c_void_p, c_void_p),
    "jack_get_ports": (ctypes.POINTER(c_char_p), c_void_p, c_char_p, c_char_p, c_ulong),
    "jack_free": (None, c_void_p),
    "jack_port_by_name": (c_void_p, c_void_p, c_char_p),
    "jack_port_connected_to": (c_int, c_void_p, c_char_p),
    "jack_connect": (c_int, c_void_p, c_char_p, c_char_p),
    "jack_disconnect": (c_int, c_void_p, c_char_p, c_char_p),
    "jack_last_frame_time": (c_uint32, c_void_p),
    "jack_get_buffer_size": (c_uint32, c_void_p),
}


def _bytes(name: str) -> bytes:
    return name.encode(errors="surrogateescape")


class JackServer:
    def __init__(self, name: str) -> None:
        jack = libjack()
        if jack is None:
            raise BindingError("JACK is not installed")
        for call, (result, *arguments) in _CALLS.items():
            getattr(jack, call).restype, getattr(jack, call).argtypes = result, arguments
        # JACK's threads must not wait for the GIL, so its callbacks are C functions:
        # getpid() does nothing, which silences JACK, and time() writes to the cell that it is given.
        libc = ctypes.CDLL(None)
        jack.jack_set_error_function(libc.getpid)
        jack.jack_set_info_function(libc.getpid)
        self._jack, self._client = jack, 0
        self._stopped_at = ctypes.c_int64()
        for _ in range(2):  # a Ctrl-C in the middle of opening makes it fail, as if there were no server
            self._client = self._client or jack.jack_client_open(_bytes(name), _NO_START_SERVER, None)
        if not self._client:
            raise BindingError("no JACK server is running")
        jack.jack_on_shutdown(self._client, libc.time, ctypes.byref(self._stopped_at))

    @property
    def gone(self) -> bool:
        return bool(self._stopped_at.value) or not self._client

    def names(self, direction: Direction) -> list[str]:
        if self.gone:
            return []
        found = self._jack.jack_get_ports(self._client, None, b"8 bit raw midi", _PORT_FLAGS[direction])
        if not found:
            return []
        names = list(itertools.takewhile(bool, (found[n] for n in itertools.count())))
        self._jack.jack_free(found)
        return [name.decode(errors="surrogateescape") for name in names]

    def connected(self, source: str, target: str) -> bool:
        port = None if self.gone else self._jack.jack_port_by_name(self._client, _bytes(source))
        return bool(port and self._jack.jack_port_connected_to(port, _bytes(target)))

    def connect(self, source: str, target: str) -> bool:
        if self.gone:
            return False
        if self._jack.jack_connect(self._client, _bytes(source), _bytes(target)) == 0:
            self.wait_cycles(2)  # it takes effect at the start of a cycle
        return self.connected(source, target)

    def disconnect(self, source: str, target: str) -> None:
        if self.connected(source, target):
            self._jack.jack_disconnect(self._client, _bytes(source), _bytes(target))
            self.wait_cycles(1)

    def frame(self) -> int:
        """When the present cycle began."""
        return 0 if self.gone else int(self._jack.jack_last_frame_time(self._client))

    def cycles_since(self, frame: int) -> int:
        if self.gone:
            return 0
        return (self.frame() - frame) % 2**32 // max(1, int(self._jack.jack_get_buffer_size(self._client)))

    def wait_cycles(self, count: int) -> None:
        """Until that many more cycles have begun, or the server seems stuck."""
        for _ in range(count):
            frame, deadline = self.frame(), now() + _PATIENCE
            while self.frame() == frame:
                if self.gone or now() > deadline:
                    return
                time.sleep(0.0005)

    def close(self) -> None:
        self.wait_cycles(2)  # libjack hangs if a client is closed while it is being told of another's closing
        client, self._client = self._client, 0
        if client:
            self._jack.jack_client_close(client)
