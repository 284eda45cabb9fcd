"""Frames and times on real ports. Nothing here depends on how fast the computer is."""

import itertools
import random
import time

import pytest

from tests.live.stage import falls_silent, hears
from tests.servers import RATE
from tests.waiting import wait_for

PERIODS = pytest.mark.parametrize("studio", [128, 512], indirect=True)
DRUMS = """
    ports: {drums: {midi: TD-17, device: td-17, pads: {all: {threshold: 5}}}, tb3: {midi: TB-3, device: tb-3}}
    rules: [{from: drums, to: tb3}]
"""


def notes(count, channel):
    return [[0x90 + channel - n % 2 * 16, 60, 10 + n // 2] for n in range(count)]


def delays(source, sink):
    """In frames, for each of the source's messages. They are known by their kind and velocity."""

    def arrived():
        return {(e.message[0] >> 4, e.message[-1]): e.frame for e in sink.received[:] if e.message[1] == 60}

    source.drain()
    wait_for(lambda: len(arrived()) == len(source.sent))
    return [arrived()[e.message[0] >> 4, e.message[-1]] - e.frame for e in source.sent]


@PERIODS
@pytest.mark.exact
def test_a_hit_leaves_at_its_own_frame_though_both_instruments_are_cabled_both_ways(stage, studio):
    drums, synth = studio.instrument("TD-17"), studio.instrument("TB-3")
    stage.run(DRUMS + "    scenes: {one: {set: {tb3 cutoff: 9}}}", connections=4)
    drums.offset = random.Random(1).randrange
    drums.send(*notes(120, 9))
    moved = delays(drums, synth)
    assert moved.count(0) >= 110  # on a crowded test machine, the bound on waiting may put off a few
    assert min(moved) == 0


@pytest.mark.exact
def test_two_inputs_are_handled_in_the_order_of_their_frames(stage, studio):
    late, early, synth = studio.source("late"), studio.source("early"), studio.sink("synth")
    ports = "ports: {a: {midi: late}, b: {midi: early}, synth: {midi: synth}}"
    stage.run(f"{ports}\nrules: [{{from: a, to: synth}}, {{from: b, to: synth}}]", connections=3)
    late.offset, early.offset = lambda _: 100, lambda _: 20
    late.send(*notes(100, 0))
    early.send(*notes(100, 1))
    synth.wait(200)
    frames = [(event.message[0] & 15, event.frame % studio.period) for event in synth.received]
    assert frames.count((0, 100)) >= 90 and frames.count((1, 20)) >= 90


@pytest.mark.parametrize("studio", [1024], indirect=True)
@pytest.mark.exact
def test_the_engine_is_given_each_events_true_time(stage, studio, tmp_path):
    keys, synth = studio.source("keys"), studio.sink("synth")
    mapping = "ports: {keys: {midi: keys}, synth: {midi: synth}}\nrules: [{from: keys, to: synth}]"
    stage.run(mapping, "--record", tmp_path / "night.txt", connections=2)
    offsets = itertools.cycle([1000, 24])
    keys.offset = lambda _: next(offsets)
    keys.send(*notes(40, 0))
    synth.wait(40)
    stage.stop()
    lines = (tmp_path / "night.txt").read_text().splitlines()
    times = [float(line.split()[0]) for line in lines if " keys " in line and "plug" not in line]
    errors = [
        abs((b - a) - (later.frame - earlier.frame) / RATE * 1000)
        for (a, b), (earlier, later) in zip(
            itertools.pairwise(times), itertools.pairwise(keys.sent), strict=True
        )
    ]
    assert sorted(errors)[len(errors) // 2] < 0.5  # by the cycle alone, each would be 20 ms out


@pytest.mark.exact
def test_a_flood_is_counted_and_leaves_no_note_on(stage, studio):
    keys, synth = studio.source("keys", per_cycle=400), studio.sink("synth")
    copies = ", ".join(f"{{from: keys, to: synth ch {n}}}" for n in range(1, 17))
    bridge = stage.run(
        f"ports: {{keys: {{midi: keys}}, synth: {{midi: synth}}}}\nrules: [{copies}]", connections=2
    )
    flood = [[0x90 - n % 2 * 16, n // 2 % 127, 1 + n // 256 % 127] for n in range(4_000)]
    keys.send("90 7F 40")  # as if its release were among those dropped
    hears(synth, "90 7F 40")
    while "some are dropped" not in bridge.text:
        keys.drain()
        keys.send(*flood)
    keys.drain()

    def is_over():
        count = len(synth.received)
        time.sleep(0.6)  # longer than between two scans
        return count == len(synth.received)

    wait_for(is_over)
    keys.send("B0 01 7F")
    hears(synth, "B0 01 7F")
    falls_silent(synth)
    stage.stop()
    assert bridge.text.count("some are dropped") <= 2  # once for each port


def test_a_virtual_port_used_both_ways_sends_under_its_plain_name(stage, studio):
    daw = studio.instrument("daw")
    stage.run("ports: {a: {virtual: Bridge}}\nrules: [{from: a cc 1, to: a cc 2}]", connections=2)
    daw.connect("midi-bridge:Bridge")
    daw.connect("midi-bridge:in:Bridge")
    assert daw._in.is_connected_to("midi-bridge:Bridge")
    daw.send("B0 01 05")
    hears(daw, "B0 02 05")
