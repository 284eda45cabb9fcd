"""The port layer in a process of its own: passes every input to every output, and prints what happens.

Each argument is a want, as `in:NAME`, `out:NAME`, `virtual-in:NAME` or `virtual-out:NAME`.
"""

import signal
import sys
import threading
import time

from bridge.live.midi.hot_plug import HotPlug, Want
from bridge.live.midi.system import MidiSystem

FAULT = [0xB0, 0x66, 0x66]  # makes the handler raise
BURST = [0xB0, 0x67, 0x67]  # is answered with far more than one of JACK's cycles holds


def numbered(count):
    return [bytes((0xA0 + (n >> 14), n >> 7 & 127, n & 127)) for n in range(count)]


class Relay:
    def __init__(self):
        self.lock, self.sends = threading.Lock(), {}

    def handler(self, _port):
        return self.handle

    def handle(self, message, _time):
        if list(message) == FAULT:
            raise ValueError("a faulty rule")
        for each in numbered(6000) if list(message) == BURST else [message]:
            for send in self.sends.values():
                send(each)

    def plugged(self, want, full_name, send):
        if send:
            with self.lock:
                self.sends[want] = send
        print("plugged", want.direction, full_name, flush=True)

    def unplugged(self, want):
        with self.lock:
            self.sends.pop(want, None)
        print("lost", want.direction, want.name, flush=True)

    def problem(self, want, text):
        print("problem", want.direction, text, flush=True)

    def missed_some(self, want, _send):
        print("missed", want.direction, want.name, flush=True)


def wants(*words):
    pairs = [word.split(":", 1) for word in words]
    return [Want(name, kind.removeprefix("virtual-"), name, "virtual" in kind) for kind, name in pairs]


def serve(backend, *words, every=0.02):
    relay, stop = Relay(), []
    signal.signal(signal.SIGTERM, lambda *_: stop.append(True))
    with MidiSystem(backend) as system:
        hot_plug = HotPlug(system, relay.lock, relay)
        hot_plug.want(wants(*words))
        while not stop:
            time.sleep(every)
            hot_plug.scan()
        hot_plug.close()


if __name__ == "__main__":
    serve(*sys.argv[1:])
