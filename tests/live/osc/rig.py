"""An OSC port on loopback with a notebook for an engine, and python-osc as the tablet."""

import socket
import threading
import time

from pythonosc.osc_message_builder import OscMessageBuilder

from bridge.faults import Place
from bridge.live.osc.sockets import open_osc
from bridge.mapping.ports import OscPort

PATIENCE = 20


def message(address, *arguments):
    builder = OscMessageBuilder(address)
    for argument in arguments:
        builder.add_arg(argument)
    return builder.build().dgram


def bundle(*elements, seconds=0):
    return (
        b"#bundle\0" + seconds.to_bytes(4) + b"\0\0\0\1" + b"".join(len(e).to_bytes(4) + e for e in elements)
    )


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)


class Rig:
    def __init__(self, stack):
        self.stack, self.lock = stack, threading.Lock()
        self.messages, self.senders, self.joins, self.said = [], [], [], []

    def open(self, **settings):
        calls = {"handle": self.handle, "joined": self.joined, "say": self.said.append}
        calls = {name: settings.pop(name, call) for name, call in calls.items()}
        port = OscPort("ipad", Place(""), **{"listen": ("127.0.0.1", 0)} | settings)
        self.port = open_osc(port, self.lock, **calls)
        self.stack.callback(self.port.close)
        self.address = self.port.listen and ("127.0.0.1", self.port.listen[1])
        return self.port

    def handle(self, address, arguments, time, peer):
        assert self.lock.locked() and (peer is None or peer in self.joins)
        self.senders.append(peer)
        self.messages.append((address, *arguments))

    def joined(self, peer, time):
        assert self.lock.locked()
        self.joins.append(peer)

    def send(self, packet, **whom):
        with self.lock:
            self.port.send(packet, **whom)

    def wait(self, count):
        until(lambda: len(self.messages) >= count)
        return self.messages

    def tablet(self, host="127.0.0.1", port=0, kind=socket.SOCK_DGRAM):
        sock = self.stack.enter_context(socket.socket(socket.AF_INET, kind))
        sock.settimeout(PATIENCE)
        sock.bind((host, port))
        return sock

    def connect(self):
        before, sock = len(self.joins), self.tablet(kind=socket.SOCK_STREAM)
        sock.connect(self.address)
        until(lambda: len(self.joins) > before)
        return sock
