"""The least that Python can do as a JACK client: every event is copied, at its own frame."""

import ctypes
import signal
import sys
from ctypes import c_size_t, c_uint32, c_ulong, c_void_p


class Event(ctypes.Structure):
    _fields_ = (("frame", c_uint32), ("size", c_size_t), ("data", c_void_p))


server = ctypes.CDLL("libjack.so.0")
buffers = ctypes.PyDLL("libjack.so.0")  # which keeps the GIL, as these calls never wait
for call in server.jack_client_open, server.jack_port_register, buffers.jack_port_get_buffer:
    call.restype = c_void_p
client, event = c_void_p(server.jack_client_open(b"floor", 1, None)), Event()
inward, outward = (
    c_void_p(server.jack_port_register(client, name, b"8 bit raw midi", c_ulong(flags), c_ulong(0)))
    for name, flags in ((b"in", 1), (b"out", 2))
)


@ctypes.CFUNCTYPE(ctypes.c_int, c_uint32, c_void_p)
def process(frames, _):
    came = c_void_p(buffers.jack_port_get_buffer(inward, frames))
    going = c_void_p(buffers.jack_port_get_buffer(outward, frames))
    buffers.jack_midi_clear_buffer(going)
    for index in range(buffers.jack_midi_get_event_count(came)):
        buffers.jack_midi_event_get(ctypes.byref(event), came, index)
        buffers.jack_midi_event_write(going, event.frame, c_void_p(event.data), c_size_t(event.size))
    return 0


signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
server.jack_set_process_callback(client, process, None)
server.jack_activate(client)
server.jack_connect(client, b"floor:out", b"TB-3:in")
server.jack_connect(client, f"{sys.argv[1]}:out".encode(), b"floor:in")
signal.sigwait([signal.SIGTERM])
server.jack_client_close(client)
