"""What a router does to a player's timing: how far it moves a note, and how late it is on a busy computer."""

import contextlib
import os
import random
import sys
import time

from bench import routers
from bench.race import osc_round_trips
from bench.report import table
from bench.routers import BRIDGE, FLOOR
from bridge.assist.spread import percentile
from tests.studio import Studio
from tests.tablet import free_udp_port
from tests.waiting import wait_for

_PERIODS = 128, 512
_UNRAISED = f"{BRIDGE} --no-priority"


def _start(run, studio, name):
    knobs, synth = studio.source("knobs"), studio.sink("TB-3")
    tablet, listen = studio.tablet(), free_udp_port()
    name, *options = name.split() if name == _UNRAISED else [name]
    studio.start(*routers.command(run, name, listen, tablet.port, *options))
    wait_for(lambda: knobs.connected and synth.connected)
    time.sleep(1)
    return knobs, synth, tablet, listen


def _groove(run, name, period):
    """Each note's delay in frames, and how many were lost. They are played at random frames."""
    count, chance = 100 if run.quick else 400, random.Random(period)
    with Studio(period) as studio:
        knobs, synth, *_ = _start(run, studio, name)
        synth.received.clear()
        knobs.offset = chance.randrange
        knobs.send(*([0x91 - n % 2 * 16, 36 + n // 2 % 12, 1 + n // 24] for n in range(count)))
        knobs.drain()
        time.sleep(0.2)
    arrived = {event.message: event.frame for event in synth.received}
    delays = [arrived[event.message] - event.frame for event in knobs.sent if event.message in arrived]
    return delays, count - len(delays)


def _crowded(run, name):
    """Milliseconds from OSC to OSC, while three programs for each core never rest."""
    with Studio() as studio, contextlib.ExitStack() as crowd:
        *_, tablet, listen = _start(run, studio, name)
        for _ in range(3 * os.cpu_count()):
            crowd.enter_context(studio.start(sys.executable, "-c", "while True: pass"))
        times = [each / 1e3 for each in osc_round_trips(tablet, listen, 500 if run.quick else 3_000)]
    return [percentile(times, share) for share in (50, 99)]


def measure(run):
    if not (names := routers.present(run)):
        return
    grooves = {name: [_groove(run, name, period) for period in _PERIODS] for name in names}
    rows = [[name, *(f"{min(d)} to {max(d)}" for d, _ in each)] for name, each in grooves.items()]
    table(["A note's delay, frames", *(f"period of {period}" for period in _PERIODS)], rows)
    crowds = {n: _crowded(run, n) for n in [*names, _UNRAISED] if n not in routers.FORWARDERS}
    table(["OSC to OSC, every core busy, ms", "median", "99%"], [[n, *each] for n, each in crowds.items()])
    for period, (delays, lost) in zip(_PERIODS, grooves[BRIDGE], strict=True):
        run.at_most(f"frames moved at a period of {period}", max(map(abs, delays)), 0)
        run.require(f"notes lost at a period of {period}", lost)
    run.at_most(
        "the 99th percentile when busy", crowds[BRIDGE][1] / crowds[FLOOR][1], 0.2, " times the floor's"
    )
