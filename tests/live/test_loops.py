"""Cable loops (field report 21), on the virtual clock and on real ports."""

import heapq
import itertools
import random
import time
from math import inf

import pytest

from bridge.engine.engine import Engine
from tests.desk import mapping_of
from tests.live.stage import falls_silent, hears, sounding
from tests.waiting import wait_for

ONE_WAY = "- {from: keys, to: synth}"
TWO_WAYS = "- {from: keys, to: synth}\n- {from: knobs, to: daw}"
PROBE = b"\x89\x00"  # a note-off for note 0
TRIPS = [0.001, 0.003, 0.011, 0.022]


class Wires:
    """The engine, with cables from outputs back to inputs."""

    def __init__(self, rules, cables=None, trip=0.003):
        self.engine, self.cables, self.trip = Engine(mapping_of(rules)), cables or {}, trip
        self.now, self.sent, self._due, self._serial = 0.0, [], [], itertools.count()
        for port in "keys", "knobs", "synth", "daw":
            self.engine.plug_output(port, lambda message, port=port: self._send(port, bytes(message)), 0)
            self.engine.plug_input(port, 0)
        self.engine.start(0)
        self._look()

    def _at(self, at, action):
        heapq.heappush(self._due, (at, next(self._serial), action))

    def _look(self):
        self.engine.look_for_loops(self.now)
        self._at(self.now + 0.1, self._look)

    def _send(self, port, message):
        self.sent.append((self.now, message))
        if self.cables.get(port) in self.engine.mapping.ports:
            self.play(self.now + self.trip, message, self.cables[port])

    def play(self, at, message, port="keys"):
        data, handle = (
            bytes.fromhex(message) if isinstance(message, str) else message,
            self.engine.midi_handler(port),
        )
        self._at(at, lambda: handle(data, self.now))

    def roll(self, start, gap, count, jitter=0.0):
        wobble = random.Random(21)
        hits = [start + n * gap + wobble.uniform(0, jitter) for n in range(count)]
        played = [
            (at + late, m) for at in hits for late, m in ((0, b"\x99\x26\x64"), (gap / 3, b"\x89\x26\x40"))
        ]
        for at, message in played:
            self.play(at, message)
        return played

    def until(self, end):
        while (at := min(self._due[0][0], self.engine.next_due())) <= end:
            self.now = at
            assert len(self.sent) < 60_000, "the traffic is not bounded"
            self.engine.wake(at) or heapq.heappop(self._due)[2]()

    def between(self, start=0, end=inf):
        return [message for at, message in self.sent if start <= at < end]

    @property
    def said(self):
        return list(self.engine.notices)


@pytest.mark.parametrize("trip", TRIPS)
@pytest.mark.parametrize("message", ["90 3C 64", "B0 4A 20", "B0 40 7F", "C0 05", "E0 00 50", "F0 7D 01 F7"])
def test_report_21_a_loop_is_broken_and_named_and_lets_go(message, trip):
    wires = Wires(ONE_WAY, {"synth": "keys"}, trip)
    wires.play(1, message)
    wires.until(10)
    [warning] = wires.said
    assert "goes out to 'synth' comes back in at 'keys'" in warning
    assert not wires.between(3) and not sounding(wires.between())


@pytest.mark.parametrize("trip", [0.0005, 0.003, 0.011])
def test_a_loop_through_two_ports(trip):
    wires = Wires(TWO_WAYS, {"synth": "knobs", "daw": "keys"}, trip)
    wires.play(1, "90 3C 64")
    wires.until(10)
    true = "'synth' comes back in at 'knobs'", "'daw' comes back in at 'keys'"
    assert wires.said and all(any(cable in warning for cable in true) for warning in wires.said)
    assert not wires.between(3) and not sounding(wires.between())


@pytest.mark.parametrize("port", ["keys", "knobs"])
@pytest.mark.parametrize("trip", TRIPS)
@pytest.mark.parametrize("gap", [0.02, 0.07, 0.23])
def test_a_loop_is_broken_while_the_player_plays_on_and_then_each_note_sounds_once(gap, trip, port):
    wires = Wires(f"{ONE_WAY}\n- {{from: knobs, to: synth}}", {"synth": "keys"}, trip)
    notes = [(1 + n * gap, bytes([0x90, 30 + n % 50, 1 + n % 127])) for n in range(int(6 / gap))]
    for at, note in notes:
        wires.play(at, note, port)
        wires.play(at + gap * 0.7, bytes([0x80, note[1], 0]), port)
    wires.until(12)
    assert len(wires.said) == 1
    assert [m for m in wires.between(5) if m[0] == 0x90] == [note for at, note in notes if at >= 5]
    assert not wires.between(9) and not sounding(wires.between())


def test_once_the_cable_is_pulled_a_roll_is_not_taken_for_its_own_echo():
    wires = Wires(ONE_WAY, {"synth": "keys"})
    wires.play(1, "90 3C 64")
    wires.until(4)
    wires.cables.clear()
    played = wires.roll(4.5, 1 / 30, 150)
    wires.until(12)
    assert "has gone" in wires.said[-1] and not sounding(wires.between())
    assert wires.between(6) == [message for at, message in played if at >= 6]


@pytest.mark.parametrize("jitter", [0, 0.005, 0.02])
def test_report_21_a_roll_passes_untouched_and_on_time(jitter):
    wires = Wires(ONE_WAY)
    played = wires.roll(1, 1 / 30, 1800, jitter)
    wires.until(70)
    assert wires.sent == played and not wires.said


@pytest.mark.parametrize("gap", [0.0005, 0.002, 0.01, 0.02])
def test_a_flood_of_one_note_passes_whole_and_on_time(gap):
    wires = Wires(ONE_WAY)
    played = wires.roll(1, gap, int(5 / gap))
    wires.until(8)
    probes = [sent for sent in wires.sent if sent[1].startswith(PROBE)]
    assert [sent for sent in wires.sent if sent not in probes] == played and not wires.said
    assert len(probes) <= 2


def test_a_flood_that_passes_through_a_program_and_on_is_no_loop():
    wires = Wires("- {from: keys, to: daw}\n- {from: daw, to: synth}", {"daw": "daw"})
    played = wires.roll(1, 0.01, 400)
    wires.until(8)
    assert len([m for m in wires.between() if not m.startswith(PROBE)]) == 2 * len(played) and not wires.said


@pytest.mark.parametrize("trip", TRIPS)
def test_a_port_that_plays_itself_through_thru_sounds_each_later_note_once(trip):
    wires = Wires("- {from: synth, to: synth}", {"synth": "synth"}, trip)
    notes = [(1 + n * 0.2, bytes([0x90, 30 + n, 100])) for n in range(30)]
    for at, note in notes:
        wires.play(at, note, "synth")
        wires.play(at + 0.1, bytes([0x80, note[1], 0]), "synth")
    wires.until(9)
    since = 0 if trip < 0.015 else 3  # a slower THRU has to be shown by the loop guard
    assert [m for m in wires.between(since) if m[0] == 0x90] == [note for at, note in notes if at >= since]
    [warning] = wires.said
    assert "a MIDI loop" in warning and not sounding(wires.between())


def test_a_port_removed_during_a_test_plays_nothing_more():
    for moment in range(100, 160, 2):
        wires = Wires(ONE_WAY, {"synth": "keys"})
        wires.play(1, "90 3C 64")
        wires.until(moment / 100)
        rest = "ports: {knobs: {midi: K}, synth: {midi: Synth}}\nrules: [{from: knobs, to: synth}]"
        wires.engine.install(wires.engine.prepare(mapping_of(rest)), wires.now)
        wires.until(4)
        assert not sounding(wires.between()) and not any("failed" in text for text in wires.said), moment


@pytest.mark.parametrize("ports", [1, 2])
def test_report_21_on_real_ports(stage, studio, ports):
    keys, first, second = studio.source("keys"), studio.thru("first"), studio.thru("second")
    back = (
        "{from: first, to: first}" if ports == 1 else "{from: first, to: second}, {from: second, to: first}"
    )
    mapping = f"""
        ports: {{keys: {{midi: keys}}, first: {{midi: first}}, second: {{midi: second}}}}
        rules: [{{from: keys, to: first}}, {back}]
    """
    bridge = stage.run(mapping, connections=1 + 2 * ports)
    keys.send("90 3C 64", "B0 4A 20")
    bridge.wait_for_text("a MIDI loop: what goes out to")
    keys.send("80 3C 00")
    values = itertools.count()

    def only_what_is_played_arrives():
        start, marks = len(first.received), [bytes([0xB0, 1, next(values) % 128]) for _ in range(20)]
        keys.send(*marks)
        hears(first, marks[-1].hex(" ").upper())
        return len(first.received) - start < 50 and b"\xb0\x4a\x20" not in first.messages[start:]

    wait_for(only_what_is_played_arrives)
    falls_silent(first)
    falls_silent(second)
    stage.stop()


def test_a_roll_and_a_flood_pass_on_real_ports(stage, studio):
    drums, daw = studio.source("drums"), studio.sink("daw")
    mapping = "ports: {drums: {midi: drums}, daw: {midi: daw}}\nrules: [{from: drums, to: daw}]"
    bridge = stage.run(mapping, connections=2)
    for _ in range(45):
        drums.send("99 26 64", "89 26 40")
        time.sleep(1 / 30)
    drums.per_cycle = 8
    drums.send(*["99 26 64", "89 26 40"] * 3000)
    drums.drain()
    sent = [event.message for event in drums.sent]
    wait_for(lambda: [m for m in daw.messages if not m.startswith(PROBE)] == sent)
    assert daw.messages[:90] == sent[:90]
    assert "MIDI loop" not in bridge.text
