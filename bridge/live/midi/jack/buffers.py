"""JACK's port buffers, for use within a cycle. These calls never wait, so they keep the GIL."""

import ctypes
from ctypes import c_size_t

from bridge.live.midi.jack.client import LIBRARY


class Event(ctypes.Structure):
    _fields_ = (("frame", ctypes.c_uint32), ("size", c_size_t), ("data", ctypes.POINTER(ctypes.c_char)))


class Buffer(ctypes.c_void_p):
    """As a result it stays a pointer, and so needs no converting for the next call."""


class Calls:
    """0 means success. Arguments are not declared, as checking them would cost as much again. So a size goes
    as a C int, which libffi widens to fill its register."""

    def __init__(self) -> None:
        jack = ctypes.PyDLL(LIBRARY)
        self.buffer_of, self.count = jack.jack_port_get_buffer, jack.jack_midi_get_event_count
        self.get, self.write = jack.jack_midi_event_get, jack.jack_midi_event_write
        self.clear = jack.jack_midi_clear_buffer
        self.buffer_of.restype, self.clear.restype = Buffer, None
