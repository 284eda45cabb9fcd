"""A stand-in for python-rtmidi on Windows and macOS, built from RtMidi's source and its users' reports.

rig = StandIn("winmm").install(monkeypatch)
drums, synth = rig.plug("TD-17"), rig.plug("TB-3")
...                          # anything in this process that opens MIDI ports
drums.play("99 26 64")       # runs the bridge's callback on the calling thread
assert synth.received == [...]
drums.unplug()
"""

import threading
from collections import deque

from bridge.live.midi import binding

_LEGACY = {"winmm": "latin1", "coremidi": "macroman"}
_WINMM_BUFFER = 1024
_DRIVER_ERROR = 8


class Device:
    """`held` says that another program has it open; `broken` makes sends fail while it is still listed."""

    def __init__(self, rig, name, directions):
        self.rig, self.name, self.directions = rig, name, directions
        self.held = self.broken = self.fails_to_close = False
        self.received = []
        self.on_message = None  # called with each message, inside the bridge's send
        self.clients = []

    def play(self, *messages):
        for message in messages:
            data = list(bytes.fromhex(message) if isinstance(message, str) else message)
            size = _WINMM_BUFFER if self.rig.backend == "winmm" else len(data)
            for client in self.clients[:]:
                if client.direction == "in" and self in self.rig.devices and not client.ignores(data[0]):
                    for start in range(0, len(data), size):
                        client.arrive(data[start : start + size])

    def is_open(self, direction):
        return any(client.direction == direction for client in self.clients)

    def unplug(self):
        self.rig.devices.remove(self)


class _Client:
    def __init__(self, rig, api, direction):
        assert api in rig.get_compiled_api(), "the API must always be named"
        self.rig, self.direction = rig, direction
        self.device, self.virtual, self.deleted = None, None, False
        self._on_error, self._failed_to_close = None, False
        rig.clients.append(self)

    def _listed(self):
        assert not self.deleted, "the real binding crashes when used after delete()"
        return [device for device in self.rig.devices if self.direction in device.directions]

    def _fail(self, text):
        if self._on_error is None:
            raise OSError(text)
        self._on_error(_DRIVER_ERROR, text, None)

    def set_error_callback(self, callback):
        self._on_error = callback

    def get_port_count(self):
        count = len(self._listed())
        self.rig.happen("counted")
        return count

    def get_port_name(self, index, encoding="auto"):
        if index >= len(self._listed()):
            return self._fail(f"the 'portNumber' argument ({index}) is invalid.")
        name = self._listed()[index].name + (f" {index}" if self.rig.backend == "winmm" else "")
        return name.encode().decode(_LEGACY[self.rig.backend] if encoding == "auto" else encoding)

    def open_port(self, index, _name):
        self.rig.happen("opening")
        if index >= len(self._listed()):
            return self._fail(f"the 'portNumber' argument ({index}) is invalid.")
        device = self._listed()[index]
        if self.rig.backend == "winmm" and (device.held or device.is_open(self.direction)):
            return self._fail("error creating Windows MM MIDI port.")
        self.device = device
        device.clients.append(self)

    def open_virtual_port(self, name):
        if self.rig.backend == "winmm":
            raise NotImplementedError("Virtual ports are not supported by the Windows MultiMedia API.")
        # RtMidi gives CoreMIDI the name's bytes as ASCII.
        self.virtual = self.rig.plug(
            name.encode().decode("macroman"), ["out" if self.direction == "in" else "in"]
        )
        self.virtual.clients.append(self)

    def close_port(self):
        self._listed()
        if self.device and self.device.fails_to_close:
            assert not self._failed_to_close, "the real binding frees its buffers twice, and crashes"
            self._failed_to_close = True
            return self._fail("error closing Windows MM MIDI input port (midiInUnprepareHeader).")
        if self.device:
            self.device.clients.remove(self)
            self.device = None

    def delete(self):
        self.close_port()
        if self.virtual:
            self.virtual.unplug()
        self.deleted = True
        self.rig.clients.remove(self)


class _In(_Client):
    def __init__(self, rig, api, queue_size):
        super().__init__(rig, api, "in")
        self._queue, self._queue_size, self._callback = deque(), queue_size, None
        self._thread = threading.Lock()  # the system calls back on one thread
        self.ignore_types()

    def ignore_types(self, sysex=True, timing=True, active_sense=True):
        self._ignored = {0xF0: sysex, 0xF1: timing, 0xF8: timing, 0xFE: active_sense}

    def ignores(self, status):
        return self._ignored.get(status, False)

    def set_callback(self, callback, _data=None):
        self._callback = callback

    def cancel_callback(self):
        self._callback = None

    def get_message(self):
        if self._callback:
            return self._fail("a user callback is currently set for this port.")
        return self._queue.popleft() if self._queue else None

    def arrive(self, data):
        with self._thread:
            if callback := self._callback:
                callback((data, 0.0), None)
            elif len(self._queue) < self._queue_size:
                self._queue.append((data, 0.0))


class _Out(_Client):
    def send_message(self, message):
        self._listed()
        data = bytes(message)
        if not data or (len(data) > 3 and data[0] != 0xF0):
            raise ValueError("'message' must be one MIDI message.")
        device = self.device or self.virtual
        if device is None:
            return
        if device.broken or device not in self.rig.devices:
            if self.rig.backend == "winmm":
                self._fail("MidiOutWinMM::sendMessage: error sending MIDI message.")
            return
        device.received.append(data)
        if device.on_message:
            device.on_message(data)


class StandIn:
    """Takes the place of the `rtmidi` module. `clients` are the objects not yet deleted."""

    API_MACOSX_CORE, API_LINUX_ALSA, API_UNIX_JACK, API_WINDOWS_MM = 1, 2, 3, 4

    def __init__(self, backend):
        self.backend = backend
        self.devices, self.clients = [], []
        self.once = {}  # what to do when ports are next "counted", or one is "opening", to stage a race

    def install(self, monkeypatch):
        monkeypatch.setattr(binding, "library", lambda: self)
        return self

    def plug(self, name, directions=("in", "out"), first=False):
        device = Device(self, name, directions)
        self.devices.insert(0 if first else len(self.devices), device)
        return device

    def virtual(self, name, direction):
        """The far side of the bridge's virtual port: play into its "in", or see what its "out" received."""
        [device] = [
            client.virtual
            for client in self.clients
            if client.virtual and (client.virtual.name, client.direction) == (name, direction)
        ]
        return device

    def happen(self, moment):
        self.once.pop(moment, lambda: None)()

    def get_compiled_api(self):
        return [self.API_WINDOWS_MM if self.backend == "winmm" else self.API_MACOSX_CORE]

    def MidiIn(self, api, _name, queue_size=1024):
        return _In(self, api, queue_size)

    def MidiOut(self, api, _name):
        return _Out(self, api, "out")
