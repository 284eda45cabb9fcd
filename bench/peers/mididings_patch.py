"""The job in mididings: a C++ engine, with Python for the checksum and OSC."""

import sys

import pyliblo3 as liblo
from mididings import CTRL, CtrlFilter, Filter, Process, config, run
from mididings.event import SysExEvent


def dt1(event):
    value = round(event.value * 255 / 127)
    body = [0, 0x10, 0, 0, value >> 4, value & 15]
    return SysExEvent(event.port, [0xF0, 0x41, 0x10, 0, 0, 0x7B, 0x12, *body, -sum(body) % 128, 0xF7])


def to_osc(event):
    liblo.send(tablet, "/out", event.value / 127)


config(backend="jack", in_ports=[("in", "knobs:.*")], out_ports=[("out", "TB-3:.*")], silent=True)
tablet = liblo.Address("127.0.0.1", int(sys.argv[2]))
server = liblo.ServerThread(int(sys.argv[1]))
server.add_method("/in", "f", lambda _, arguments: liblo.send(tablet, "/out", arguments[0]))
server.start()
run([~Filter(CTRL), CtrlFilter(74) >> Process(dt1), CtrlFilter(75) >> Process(to_osc)])
