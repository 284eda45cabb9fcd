"""Routers side by side on one job, measured from outside on real JACK ports.

MIDI to MIDI is not timed, as JACK rounds it up to its period; the router's CPU for each message is.
"""

import time
from statistics import median

from bench import chart, gauges, routers
from bench.material import CLEANING, CRASH, HIHAT, KICK, SNARE, TOMS, osc_float
from bench.report import table
from bench.routers import BRIDGE, FLOOR, FORWARDERS, JACK_FLOOR
from tests.studio import Studio
from tests.tablet import free_udp_port
from tests.waiting import wait_for

DRUM_JOB = f"""
ports:
  drums:
    midi: knobs
    device: td-17{CLEANING}
  daw: {{midi: TB-3}}
rules:
  - {{from: drums, to: daw, map: gm}}
"""
HEARD_JOB = """
ports: {knobs: {midi: knobs}, synth: {midi: TB-3}}
rules: [{from: knobs, to: synth}, {from: synth cc 1, to: panic}]
"""
_ROWS = {
    "dt1": "CPU for a CC turned into a DT1, µs",
    "note": "CPU for a forwarded note, µs",
    "paged": "The same, with the stage page open, µs",
    "heard": "The same, with the synth's input open, µs",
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
_NOTES = [[0x91 - n % 2 * 16, 36 + n // 2 % 12, 100] for n in range(_FLOOD)]
_HITS = [[0x99 - n % 2 * 16, _PADS[n // 2 % len(_PADS)], 100] for n in range(_FLOOD)]


class _Heat:
    """One router, freshly started."""

    def __init__(self, studio, command, answers=False):
        self.knobs, self.synth = (
            studio.source("knobs"),
            (studio.instrument if answers else studio.sink)("TB-3"),
        )
        self.lost = 0
        self.knobs.send(*[[0x89, KICK, 64]] * 10_000)
        launched = time.time_ns()
        self.router = studio.start(*command)
        wait_for(lambda: self.synth.received, what=lambda: f"a message from {command}:\n{self.router.text}")
        self.launch = (self.synth.received[0].nanoseconds - launched) / 1e6
        self.knobs.per_cycle = 0  # so that the queue is not cleared under a cycle
        if "--web-at" in command:
            routers.open_page(studio, self.router)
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


def osc_round_trips(tablet, listen, count):
    """In microseconds."""
    times = []
    for n in range(count):
        time.sleep(0.001)
        left = tablet.send(osc_float("/in", n % 100 / 100), listen)
        times.append((tablet.receive()[0] - left) / 1e3)
    return times


def _round(run, name):
    with Studio() as studio:
        tablet, listen = studio.tablet(), free_udp_port()
        heat = _Heat(studio, routers.command(run, name, listen, tablet.port))
        figures = {"launch": heat.launch, "idle": heat.idle * 100}
        if name not in FORWARDERS:
            figures["midi_osc"] = heat.midi_to_osc(tablet)
            figures["osc_osc"] = median(osc_round_trips(tablet, listen, _PINGS))
            figures["dt1"] = heat.cost([[0xB0, 74, n % 128] for n in range(_FLOOD)])
        figures |= {
            "note": heat.cost(_NOTES),
            "memory": gauges.private_mb(heat.router.pid),
            "lost": heat.lost,
        }
        for key, text, options, messages in _variants(listen, tablet.port) if name == BRIDGE else ():
            heat.end()
            heat = _Heat(studio, routers.bridge(run, text, *options), answers=key == "heard")
            figures[key] = heat.cost(messages)
            figures["lost"] += heat.lost
        return figures


def _variants(listen, reply):
    job = routers.JOB.format(listen=listen, reply=reply)
    yield "drum", DRUM_JOB, (), _HITS
    yield "paged", job, ("--web-at", "127.0.0.1:0"), _NOTES
    yield "heard", HEARD_JOB, (), _NOTES


def measure(run):
    if not (names := routers.present(run)):
        return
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
        panels = {_ROWS[key]: {n: results[n][key] for n in names if key in results[n]} for key in keys}
        run.chart.write_text(chart.bars(panels, BRIDGE), encoding="utf-8")


def _judge(run, results):
    ours, floor = results[BRIDGE], results[FLOOR]
    run.at_most("CPU for a DT1", ours["dt1"] / floor["dt1"], 2, " times the floor")
    run.at_most("CPU for a forwarded note", ours["note"] / floor["note"], 1.75, " times the floor")
    run.at_most(
        "CPU for a note with the page open", ours["paged"] / ours["note"], 1.25, " times that without"
    )
    run.at_most("CPU for a drum message", ours["drum"] / floor["note"], 3, " times the floor's note")
    for key, route in ("midi_osc", "MIDI to OSC"), ("osc_osc", "OSC to OSC"):
        best = min(results[name][key] for name in results if name not in (FLOOR, BRIDGE, *FORWARDERS))
        run.at_most(route, ours[key] / floor[key], 1.3, " times the floor")
        run.at_most(route, ours[key] / best, 1, " times the quicker peer")
    run.at_most(
        "CPU when idle", ours["idle"] - results[JACK_FLOOR]["idle"], 1, "% of a core more than the JACK floor"
    )
    run.at_most("private memory", ours["memory"], 40, " MB")
    run.at_most("launch", ours["launch"] / results["mido"]["launch"], 2, " times the mido script")
