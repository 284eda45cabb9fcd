"""Hard use of the port layer. Each runs in a process of its own, since what it guards against is a hang."""

import os
import sys
import threading
import time

from bridge.faults import BridgeError
from bridge.live.midi.hot_plug import HotPlug
from bridge.live.midi.port_names import SystemPort, choose
from bridge.live.midi.system import MidiSystem
from tests.live.midi.relay import Relay, wants


def keep_the_gil(seconds):
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        pass


def rescan(system):
    def held():
        return len(os.listdir("/proc/self/fd")), len(os.listdir("/proc/self/task"))

    relay, gone = Relay(), SystemPort("gone", "gone", "gone")
    hot_plug = HotPlug(system, relay.lock, relay)
    hot_plug.want(wants("in:missing", "out:missing"))
    before, failures = held(), 0
    for _ in range(1000):
        hot_plug.scan()
        try:
            system.open_input(gone, "gone", relay.handle, relay.lock)
        except BridgeError:
            failures += 1
    print("failures", failures, "grew", held() != before)


def reopen(system, name="knobs", rounds=50):
    lock, heard = threading.Lock(), threading.Event()
    for _ in range(int(rounds)):
        heard.clear()
        opened = system.open_input(choose(name, system.inputs(), "in"), "x", lambda *_: heard.set(), lock)
        heard.wait()
        keep_the_gil(0.003)  # so that a callback is waiting for it
        opened.close()
    print("closed", rounds)


def reload(system):
    """Ports come and go beside a route that stays."""
    relay = Relay()
    hot_plug = HotPlug(system, relay.lock, relay)
    steady = wants("in:knobs", "out:synth")
    hot_plug.want(steady)
    sys.stdin.readline()
    for n in range(20):
        hot_plug.want(steady + wants(f"virtual-in:v{n}", f"virtual-out:v{n}", f"in:absent{n}"))
    print("reloaded", flush=True)
    sys.stdin.readline()


def send_and_leave(system):
    output = system.open_output(choose("synth", system.outputs(), "out"), "synth")
    output.send([0xF0, *[0] * 20_000, 0xF7])
    for note in range(128):
        output.send(bytes((0x80, note, 0)))


def greet(system, rounds=20):
    """A scene is sent as soon as its port is open."""
    for number in range(int(rounds)):
        output = system.open_output(choose("synth", system.outputs(), "out"), "synth")
        output.send([0xC0, number % 128])
        output.close()


def flood(system):
    output = system.open_output("flood", "flood")
    print("ready", flush=True)
    sys.stdin.readline()
    for _ in range(10_000):
        output.send(b"\x90\x40\x40")
    print("sent", flush=True)


if __name__ == "__main__":
    backend, ordeal, *arguments = sys.argv[1:]
    with MidiSystem(backend) as midi:
        globals()[ordeal](midi, *arguments)
