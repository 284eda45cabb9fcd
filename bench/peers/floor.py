"""The least that Python on python-rtmidi can do: one hard-wired job, prebuilt bytes, no rules."""

import ctypes
import socket
import struct
import sys

import rtmidi


def opened(port, name):
    port.open_port(next(n for n, each in enumerate(port.get_ports()) if name in each))
    return port


def dt1(value):
    body = [0, 0x10, 0, 0, value >> 4, value & 15]
    return [0xF0, 0x41, 0x10, 0, 0, 0x7B, 0x12, *body, -sum(body) % 128, 0xF7]


def on_midi(event, _):
    data = event[0]
    if data[0] != 0xB0:
        synth.send_message(data)
    elif data[1] == 74:
        synth.send_message(writes[data[2]])
    else:
        udp.sendto(packets[data[2]], reply)


def on_first_midi(event, data):
    # An unmatched Ensure keeps this native thread's Python state; otherwise every callback rebuilds it.
    global handler
    ctypes.pythonapi.PyGILState_Ensure()
    handler = on_midi
    on_midi(event, data)


knobs = opened(rtmidi.MidiIn(rtmidi.API_UNIX_JACK), "knobs")
synth = opened(rtmidi.MidiOut(rtmidi.API_UNIX_JACK), "TB-3")
udp, reply = socket.socket(type=socket.SOCK_DGRAM), ("127.0.0.1", int(sys.argv[2]))
udp.bind(("127.0.0.1", int(sys.argv[1])))
writes = [dt1(round(value * 255 / 127)) for value in range(128)]
packets = [b"/out\0\0\0\0,f\0\0" + struct.pack(">f", value / 127) for value in range(128)]
handler = on_first_midi
knobs.set_callback(lambda event, data: handler(event, data))
while True:
    udp.sendto(b"/out\0\0\0\0,f\0\0" + udp.recv(2048)[-4:], reply)
