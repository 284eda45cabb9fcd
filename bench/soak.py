"""A long night on real JACK ports: drums, knobs, OSC, scene changes, reloads and replugs, all at once.

It is played as songs of a few seconds. After each, everything that went in must have come out.
"""

import contextlib
import itertools
import random
import time
from collections import Counter
from functools import partial

from bench import gauges
from bench.material import KNOBS, desk_ports, desk_rules, drum_take, knob_rules, osc_float, sweeps
from bench.report import table
from bridge.devices.emulator import Emulator
from bridge.devices.library import load_device
from tests.gear import Sink, Source
from tests.studio import Studio
from tests.tablet import free_udp_port
from tests.waiting import wait_for

RIG = """
ports:
  knobs: {{midi: knobs}}
  keys: {{midi: keys}}
  drums: {{midi: TD-17, device: td-17, pads: {{all: {{threshold: 8}}}}}}
  tb3: {{midi: TB-3, device: tb-3}}
  daw: {{midi: daw}}
  pad: {{osc: "127.0.0.1:{listen}", reply: "127.0.0.1:{reply}"}}
{ports}rules:
  - {{from: knobs program, to: scene}}
  - {{from: pad /fader, to: daw ch 3 cc 7, feedback: false}}
  - {{from: pad /fader, to: pad /meter, feedback: false}}
{rules}scenes:
  verse:
    rules: [{{from: drums, to: daw, map: gm}}, {{from: keys, to: daw}}]
  chorus:
    rules:
      - {{from: drums, to: daw ch 11, transpose: {edit}}}
      - {{from: keys, to: daw ch 2, transpose: {edit}}}
"""
SONG = 5.0
_SPARE_RULES = 300  # so that a reload which leaked its rules would show
_SETTLING = 5


class Ears:
    """What an instrument makes of the notes and pedals that reach it."""

    def __init__(self):
        self.struck, self.held = Counter(), set()

    def hear(self, message):
        kind, channel = message[0] & 0xF0, message[0] & 15
        if kind == 0x90 and message[2]:
            self.struck["drums" if channel >= 9 else "keys"] += 1
            self.held.add((channel, message[1]))
        elif kind in (0x80, 0x90):
            self.held.discard((channel, message[1]))
        elif kind == 0xB0 and message[1] == 64:
            (self.held.add if message[2] else self.held.discard)((channel, "sustain"))
        elif message[:2] == b"\xb2\x07":
            self.struck["faders"] += 1


class _Night:
    def __init__(self, run, studio):
        self.run, self.chance = run, random.Random(1)
        self.gear = {"drums": studio.source("TD-17", 8), "knobs": studio.source("knobs", 16)}
        self.daw, self.tablet, self.listen = studio.sink("daw"), studio.tablet(), free_udp_port()
        self.gear["keys"], self.synth = Source("keys", 4), Sink("TB-3")
        self.device = load_device("tb-3")
        self.ears, self.tb3 = Ears(), Emulator(self.device)
        self.counts, self.knobs, self.meters = Counter(), {}, 0
        self.bridge = studio.run("run", self._save(), "--backend", "jack")
        for port in self.gear:
            self.bridge.wait_for_text(f"{port}: input connected")

    def close(self):
        self.bridge.stop()
        self.gear["keys"].close()
        self.synth.close()

    def _save(self):
        text = RIG.format(
            listen=self.listen,
            reply=self.tablet.port,
            ports=desk_ports(_SPARE_RULES),
            rules=knob_rules() + desk_rules(_SPARE_RULES),
            edit=self.counts["reloads"] % 12 + 1,
        )
        return self.run.file("soak.yaml", text)

    def _reload(self):
        self.counts["reloads"] += 1
        self._save()

    def _play(self, port, message):
        self.gear[port].send(message)
        self.counts["messages"] += 1
        if message[0] & 0xF0 == 0x90:
            self.counts[port] += 1
        elif message[0] == 0xC0:
            self.counts["scene changes"] += 1
        elif port == "knobs":
            self.knobs[KNOBS[message[1] - 16]] = message[2]

    def _slide(self, position):
        self.tablet.send(osc_float("/fader", position), self.listen)
        self.counts.update(["faders", "messages"])

    def _replug_keys(self):
        """With a note and the sustain pedal down."""
        self.gear["keys"].drain()
        self.gear["keys"].close()
        self.gear["keys"] = Source("keys", 4)
        self.counts["replugs"] += 1

    def _replug_synth(self):
        """It comes back knowing nothing."""
        self.synth.close()
        self.synth, self.tb3 = Sink("TB-3"), Emulator(self.device)
        self.counts["replugs"] += 1

    def song(self, number):
        somewhen = partial(self.chance.uniform, 0.5, SONG - 1)
        turning = somewhen() + 1
        steps = [
            *((at, partial(self._play, "drums", m)) for at, m in drum_take(SONG, number)),
            *((at, partial(self._play, "knobs", m)) for at, m in sweeps(turning, number)),
            *((n / 50, partial(self._slide, n % 100 / 100)) for n in range(int(SONG * 50))),
            *((somewhen(), partial(self._play, "knobs", [0xC0, scene])) for scene in (0, 1, 0, 1)),
            (0.1, partial(self._play, "keys", [0x90, 60, 100])),
            (0.2, partial(self._play, "keys", [0xB0, 64, 127])),
            (somewhen(), self._reload),
        ]
        if number % 2:
            steps.append((somewhen(), self._replug_keys))
        else:
            steps.append((somewhen(), self._replug_synth))
            steps += [(SONG, partial(self._play, "keys", m)) for m in ([0x80, 60, 64], [0xB0, 64, 0])]
        start = time.monotonic()
        for at, step in sorted(steps, key=lambda each: each[0]):
            time.sleep(max(start + at - time.monotonic(), 0))
            step()
            self._listen()

    def _listen(self):
        with contextlib.suppress(BlockingIOError):
            while True:
                self.meters += self.tablet.receive(0)[1].startswith(b"/meter")
        while self.daw.received:
            self.ears.hear(self.daw.received.pop(0).message)
        while self.synth.received:
            self.tb3.receive(self.synth.received.pop(0).message, time.monotonic())
        for gear in self.gear.values():
            gear.sent.clear()

    def faults(self):
        self._listen()
        counts, said = self.counts, self.bridge.err
        tops = {name: self.device.find(name).scale.values[-1] for name in KNOBS}
        return {
            "notes and fader moves lost or doubled": sum(
                abs(counts[each] - self.ears.struck[each]) for each in ("drums", "keys", "faders")
            ),
            "OSC replies lost": abs(counts["faders"] - self.meters),
            "notes or pedals stuck": len(self.ears.held),
            "last values that the synth lacks": sum(
                abs(self.tb3.value(name) - knob / 127 * tops[name]) > 0.5 for name, knob in self.knobs.items()
            ),
            "saves not reloaded": counts["reloads"] - sum(line.startswith("reloaded") for line in said),
            "ports not picked up again": sum(not each.connected for each in (self.gear["keys"], self.synth)),
            "faults that the bridge reported": sum("failed" in line or "Traceback" in line for line in said),
        }


def measure(run):
    with Studio() as studio, contextlib.closing(_Night(run, studio)) as night:
        samples, start = [], time.monotonic()
        for number in itertools.count():
            night.song(number)
            with contextlib.suppress(TimeoutError):
                wait_for(lambda: not any(night.faults().values()), _SETTLING)
            time.sleep(0.2)  # for anything that should not come
            faults, minutes, pid = night.faults(), (time.monotonic() - start) / 60, night.bridge.pid
            samples.append([minutes, gauges.private_mb(pid), gauges.threads(pid), gauges.descriptors(pid)])
            if any(faults.values()) or minutes >= run.minutes:
                break
        if any(faults.values()):
            print(
                f"It stopped at song {number + 1}. The bridge last said:", *night.bridge.err[-12:], sep="\n  "
            )
    print(
        ", ".join(
            f"{night.counts[each]:,} {each}" for each in ("messages", "scene changes", "reloads", "replugs")
        )
    )
    print()
    quarters = [samples[(len(samples) - 1) * n // 4] for n in range(5)]
    table(["Minutes", "private MB", "threads", "descriptors"], quarters)
    for what, count in faults.items():
        run.require(what, count)
    # Peaks are compared, since memory rises and falls with each reload.
    half = max(len(samples) // 2, 1)
    for column, (what, limit) in enumerate([("private MB", 1), ("threads", 0), ("descriptors", 0)], 1):
        early, late = (max(each[column] for each in part) for part in (samples[:half], samples[-half:]))
        run.require(f"{what}, from the first half's peak to the second's", late - early, limit)
