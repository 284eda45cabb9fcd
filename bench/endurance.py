"""A running bridge's memory over ten million messages on real JACK ports."""

import random
import time

from bench import gauges
from bench.report import table
from bench.routers import JOB
from tests.studio import Studio
from tests.tablet import free_udp_port
from tests.waiting import wait_for

_PER_CYCLE = 100  # 37,500 a second. Twice that is more than fits in half of each cycle, and some is dropped
_BATCH, _STAGES = 50_000, 5


def _batch():
    """Notes, a knob that makes DT1s and other controllers, each giving one message out."""
    chance, messages = random.Random(1), []
    for n in range(_BATCH // 4):
        channel, note = chance.randrange(16), chance.randrange(128)
        messages += [
            bytes([0x90 | channel, note, chance.randint(1, 127)]),
            bytes([0xB0, 74, n % 100]),
            bytes([0x80 | channel, note, 64]),
            bytes([0xB0 | channel, chance.randrange(12, 32), chance.randrange(128)]),
        ]
    return messages


def measure(run):
    total, batch, rows, received = 1_000_000 if run.quick else 10_000_000, _batch(), [], 0
    with Studio() as studio:
        knobs, synth = studio.source("knobs", _PER_CYCLE), studio.sink("TB-3")
        text = JOB.format(listen=free_udp_port(), reply=studio.tablet().port)
        bridge = studio.run("run", run.file("endurance.yaml", text), "--backend", "jack")
        bridge.wait_for_text("knobs: input connected")
        wait_for(lambda: knobs.connected and synth.connected)
        for sent in range(_BATCH, total + 1, _BATCH):
            knobs.waiting.extend(batch)
            knobs.drain()
            knobs.sent.clear()
            received += (count := len(synth.received))
            del synth.received[:count]
            if sent % (total // _STAGES) == 0:
                rows.append([f"{sent:,}", gauges.private_mb(bridge.pid)])
        time.sleep(1)
        received += len(synth.received)
    table(["Messages", "private MB"], rows)
    run.at_most("private memory", rows[-1][1], 40, " MB")
    run.at_most(f"growth after the first {rows[0][0]}", rows[-1][1] - rows[0][1], 1, " MB")
    run.require("messages lost", abs(total - received))
