"""Routers side by side on one job, measured from outside on real JACK ports.

MIDI to MIDI is not timed, as JACK rounds it up to its period; the router's CPU for each message is.
"""

import sys
import time
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from bench import chart, gauges
from bench.material import CLEANING, CRASH, HIHAT, KICK, SNARE, TOMS, osc_float
from bench.report import table
from tests.programs import COMMAND
from tests.studio import Studio
from tests.tablet import free_udp_port
from tests.waiting import wait_for

JOB = """
ports:
  knobs: {{midi: knobs}}
  tb3: {{midi: TB-3, device: tb-3, pace: none}}
  pad: {{osc: "127.0.0.1:{listen}", reply: "127.0.0.1:{reply}"}}
rules:
  - {{from: knobs cc 74, to: tb3 cutoff}}
  - {{from: knobs cc 75, to: pad /out}}
  - {{from: pad /in, to: pad /out, feedback: false}}
  - {{from: knobs, to: tb3, drop: [mapped]}}
"""
DRUM_JOB = f"""
ports:
  drums:
    midi: knobs
    device: td-17{CLEANING}
  daw: {{midi: TB-3}}
rules:
  - {{from: drums, to: daw, map: gm}}
"""
BRIDGE = "midi-bridge"
_PEERS = {"floor": "floor.py", "mididings": "mididings_patch.py", "mido": "mido_script.py"}
_ROWS = {
    "dt1": "CPU for a CC turned into a DT1, µs",
    "note": "CPU for a forwarded note, µs",
    "drum": "CPU for a drum message, cleaned and mapped, µs",
    "midi_osc": "MIDI to OSC, median, µs",
    "osc_osc": "OSC to OSC, median, µs",
    "idle": "CPU when idle, % of a core",
    "memory": "Private memory, MB",
    "launch": "Launch to first routed message, ms",
}
_PER_CYCLE = 24  # 9,000 messages a second
_FLOOD, _PINGS, _IDLE = 12_000, 400, 1.2
_PROBES = b"\x81\x00", b"\x89\x00"  # the loop guard's note-off for note 0, which an even flood earns
_PADS = (KICK, HIHAT, SNARE, HIHAT, *TOMS, CRASH)


class _Heat:
    """One router, freshly started."""

    def __init__(self, studio, command):
        self.knobs, self.synth = studio.source("knobs"), studio.sink("TB-3")
        self.lost = 0
        self.knobs.send(*[[0x89, KICK, 64]] * 10_000)
        launched = time.time_ns()
        self.router = studio.start(*command)
        wait_for(lambda: self.synth.received, what=lambda: f"a message from {command}:\n{self.router.text}")
        self.launch = (self.synth.received[0].nanoseconds - launched) / 1e6
        self.knobs.per_cycle = 0  # so that the queue is not cleared under a cycle
        time.sleep(0.5)
        self.knobs.waiting.clear()
        self.idle = self._spent(lambda: time.sleep(_IDLE), 0) / _IDLE

    def _spent(self, action, idle):
        cpu, start = gauges.cpu_seconds(self.router.pid), time.monotonic()
        action()
        return gauges.cpu_seconds(self.router.pid) - cpu - idle * (time.monotonic() - start)

    def cost(self, messages):
        """Microseconds of CPU for each, beyond what idling takes."""

        def flood():
            self.knobs.send(*messages)
            self.knobs.drain()
            time.sleep(0.1)

        self.synth.received.clear()
        self.knobs.per_cycle = _PER_CYCLE
        spent = self._spent(flood, self.idle)
        arrived = [each for each in self.synth.messages if not each.startswith(_PROBES)]
        self.lost += abs(len(messages) - len(arrived))
        return spent / len(messages) * 1e6

    def midi_to_osc(self, tablet):
        self.knobs.per_cycle, arrivals = 1, []
        self.knobs.sent.clear()
        for n in range(_PINGS):
            self.knobs.send([0xB0, 75, n % 128])
            arrivals.append(tablet.receive()[0])
        return median(at - sent.nanoseconds for at, sent in zip(arrivals, self.knobs.sent, strict=True)) / 1e3

    def end(self):
        self.router.stop()
        self.knobs.close()
        self.synth.close()


def _osc_to_osc(tablet, listen):
    times = []
    for n in range(_PINGS):
        time.sleep(0.001)
        left = tablet.send(osc_float("/in", n % 100 / 100), listen)
        times.append(tablet.receive()[0] - left)
    return median(times) / 1e3


def _bridge(run, text):
    return [COMMAND, "run", run.file("race.yaml", text), "--backend", "jack"]


def _round(run, name):
    with Studio() as studio:
        tablet, listen = studio.tablet(), free_udp_port()
        if name == BRIDGE:
            command = _bridge(run, JOB.format(listen=listen, reply=tablet.port))
        else:
            command = [sys.executable, Path(__file__).parent / "peers" / _PEERS[name], listen, tablet.port]
        heat = _Heat(studio, command)
        figures = {
            "launch": heat.launch,
            "idle": heat.idle * 100,
            "midi_osc": heat.midi_to_osc(tablet),
            "osc_osc": _osc_to_osc(tablet, listen),
            "dt1": heat.cost([[0xB0, 74, n % 128] for n in range(_FLOOD)]),
            "note": heat.cost([[0x91 - n % 2 * 16, 36 + n // 2 % 12, 100] for n in range(_FLOOD)]),
            "memory": gauges.private_mb(heat.router.pid),
            "lost": heat.lost,
        }
        if name == BRIDGE:
            heat.end()
            heat = _Heat(studio, _bridge(run, DRUM_JOB))
            hits = [[0x99 - n % 2 * 16, _PADS[n // 2 % len(_PADS)], 100] for n in range(_FLOOD)]
            figures["drum"] = heat.cost(hits)
            figures["lost"] += heat.lost
        return figures


def measure(run):
    if not find_spec("rtmidi"):
        return run.skip("the race", "its floor needs python-rtmidi, which needs Python 3.11 or 3.12")
    names = [*_PEERS, BRIDGE]
    if not (find_spec("mididings") and find_spec("pyliblo3")):
        run.skip("mididings", "it is not installed; docs/performance.md says how")
        names.remove("mididings")
    rounds = [{name: _round(run, name) for name in names} for _ in range(1 if run.quick else 5)]
    results = {
        name: {key: median(each[name][key] for each in rounds) for key in rounds[0][name]} for name in names
    }
    table(["", *names], [[label, *(results[n].get(key) for n in names)] for key, label in _ROWS.items()])
    _judge(run, results)
    run.require("messages lost at 9,000 a second", sum(each[BRIDGE]["lost"] for each in rounds))
    for name in names[:-1]:
        if lost := sum(each[name]["lost"] for each in rounds):
            print(f"{name} was {lost:,} messages short a tenth of a second after its floods")
    if run.chart:
        keys = ("dt1", "note", "midi_osc", "osc_osc")
        panels = {_ROWS[key]: {name: results[name][key] for name in names} for key in keys}
        run.chart.write_text(chart.bars(panels, BRIDGE), encoding="utf-8")


def _judge(run, results):
    ours, floor = results[BRIDGE], results["floor"]
    run.at_most("CPU for a DT1", ours["dt1"] / floor["dt1"], 2, " times the floor")
    run.at_most("CPU for a forwarded note", ours["note"] / floor["note"], 1.75, " times the floor")
    run.at_most("CPU for a drum message", ours["drum"] / floor["note"], 3, " times the floor's note")
    for key, route in ("midi_osc", "MIDI to OSC"), ("osc_osc", "OSC to OSC"):
        best = min(results[name][key] for name in results if name not in ("floor", BRIDGE))
        run.at_most(route, ours[key] / floor[key], 1.3, " times the floor")
        run.at_most(route, ours[key] / best, 1, " times the quicker peer")
    run.at_most("CPU when idle", ours["idle"] - floor["idle"], 1, "% of a core more than the floor")
    run.at_most("private memory", ours["memory"], 40, " MB")
    run.at_most("launch", ours["launch"] / results["mido"]["launch"], 2, " times the mido script")
