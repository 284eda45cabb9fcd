"""Whatever happens, in whatever order, ends with nothing held and each parameter at its last value."""

from collections import deque
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from bridge.engine.inputs.control import Control
from tests.desk import Desk

TEXT = """
rules:
  - {from: knobs program, to: scene}
  - {from: knobs cc 9, to: panic}
  - {from: knobs cc 1, to: tb3 decay}
  - {from: knobs cc 2, to: tb3 volume}
  - {from: knobs cc 3, to: synth note 61}
  - {from: drums, to: daw, map: {hihat.bow: {0: 46, 60: 42}}, transpose: %d}
scenes:
  one: {rules: [{from: keys, to: daw}], set: {tb3 decay: 11}}
  two: {rules: [{from: keys, to: synth, transpose: %d}, {from: keys note 60, to: tb3}]}
  three: {rules: [{from: keys, to: daw, when: knobs cc 3}, {from: drums pad hihat, to: synth note 61}]}
"""
OUTPUTS, INPUTS = ("daw", "synth", "tb3"), ("keys", "drums", "knobs")
KEYS = st.sampled_from(
    [("keys", 0, 60), ("keys", 0, 61), ("keys", 0, 46), ("drums", 9, 46), ("drums", 9, 42)]
)
GAPS = st.sampled_from([0, 1, 30, 700])


class Listener:
    """An instrument at the far end of a cable: it knows only what reached it."""

    def __init__(self):
        self.held = set()

    def hear(self, message):
        kind, channel = message[0] & 0xF0, message[0] & 15
        if kind in (0x80, 0x90):
            self._set(("note", channel, message[1]), kind == 0x90 and message[2])
        elif kind == 0xB0 and message[1] == 64:
            self._set(("sustain", channel), message[2])
        elif kind == 0xE0:
            self._set(("bend", channel), message[1:] != b"\x00\x40")

    def _set(self, what, held):
        (self.held.add if held else self.held.discard)(what)


class Night(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.desk = Desk(TEXT % (0, 0), emulate=True)
        self.listeners = {port: Listener() for port in OUTPUTS}
        self.down, self.unplugged, self.last = [], set(), {"decay": 11}

    def play(self, port, payload, gap=0):
        if port in self.unplugged and payload != "plug":
            return False
        self.hear(self.desk.play(f"{port} {payload}", gap=gap), lost=port if payload == "unplug" else "")
        return True

    def hear(self, sent, lost=""):
        for event in sent.events:
            if event.port in self.listeners and event.port != lost:
                self.listeners[event.port].hear(event.payload)

    @rule(key=KEYS, gap=GAPS)
    def strike(self, key, gap):
        if self.play(key[0], f"9{key[1]} {key[2]:02X} 64", gap):
            self.down.append(key)

    @rule(key=KEYS, gap=GAPS)
    def lift(self, key, gap):
        if self.play(key[0], f"8{key[1]} {key[2]:02X} 40", gap) and key in self.down:
            self.down.remove(key)

    @rule(
        event=st.sampled_from(["keys cc 64", "keys bend", "drums pedal", "knobs cc 3"]),
        value=st.sampled_from([0, 40, 127]),
    )
    def press(self, event, value):
        port, _, what = event.partition(" ")
        self.play(port, f"{what} = {value * 64 if what == 'bend' else value}")  # a bend of 40 counts as rest

    @rule(knob=st.sampled_from([(1, "decay"), (2, "volume")]), value=st.integers(0, 127), gap=GAPS)
    def turn(self, knob, value, gap):
        if self.play("knobs", f"cc {knob[0]} = {value}", gap):
            self.last[knob[1]] = value

    @rule(scene=st.integers(1, 3), gap=GAPS)
    def switch(self, scene, gap):
        if self.play("knobs", f"program = {scene}", gap) and scene == 1:
            self.last["decay"] = 11

    @rule(transpose=st.integers(0, 2))
    def reload(self, transpose):
        self.hear(self.desk.reload(TEXT % (transpose, transpose)))

    @rule(port=st.sampled_from(OUTPUTS + INPUTS), gap=GAPS)
    def pull_or_push_a_cable(self, port, gap):
        self.play(port, "plug" if port in self.unplugged else "unplug", gap)
        self.unplugged ^= {port}
        self.down = [key for key in self.down if key[0] not in self.unplugged]

    @rule()
    def panic(self):
        if self.desk.engine._ports["tb3"].output.pacer.waiting and "knobs" not in self.unplugged:
            self.last.clear()  # a panic drops waiting writes
        self.play("knobs", "cc 9 = 127")

    def teardown(self):
        for port in list(self.unplugged):
            self.pull_or_push_a_cable(port, 0)
        for key in list(self.down):
            self.lift(key, 0)
        for event in "keys cc 64", "keys bend", "knobs cc 3":
            self.press(event, 0)
        self.hear(self.desk.play(3000))
        assert {port: each.held for port, each in self.listeners.items() if each.held} == {}
        synth = self.desk.emulators["tb3"]
        assert {name: synth.value(name) for name in self.last} == self.last
        assert not [notice for notice in self.desk.engine.notices if "failed" in notice]


TestNight = Night.TestCase
TestNight.settings = settings(max_examples=150, stateful_step_count=40)

EVENTS = [
    f"{port} {kind}{channel} {note} 40"
    for port, channel in (("keys", 0), ("drums", 9))
    for kind in "89A"
    for note in ("3C", "2E")
]
EVENTS += [
    *(f"knobs program = {n}" for n in (1, 2, 3)),
    "knobs cc 3 = 127",
    "knobs cc 3 = 0",
    "knobs cc 9 = 127",
]


def assert_every_way_agrees(text, events, gap):
    """What is sent with no trace, and with one; then, as a check on the shortcuts, the same without them."""

    def play(trace):
        sent = Desk(text, trace=trace).play(*events, 1000, gap=gap)
        return sent, [
            (*entry[:3], bytes(entry[3]) if type(entry[3]) is list else entry[3]) for entry in trace or ()
        ]

    (plain, _), (traced, story) = play(None), play(deque())
    with mock.patch.object(Control, "only_route", None):
        (general, _), (_, general_story) = play(None), play(deque())
    assert plain == traced == general
    assert [entry[:3] if entry[1] == "rule" else entry for entry in story] == [
        entry[:3] if entry[1] == "rule" else entry for entry in general_story
    ]


@given(st.lists(st.sampled_from(EVENTS), max_size=60))
def test_neither_the_monitor_nor_a_shortcut_changes_anything(events):
    assert_every_way_agrees(TEXT % (0, 1), events, 90)


KNOBS = """
rules:
  - {from: knobs program, to: scene}
  - {from: knobs cc 9, to: panic}
  - {from: knobs cc 1, to: tb3 efx1.type}
  - {from: knobs cc 2, to: tb3 efx1.slot2}
  - {from: knobs cc 3, to: tb3 cutoff, glide: 200ms}
scenes:
  one:
    rules:
      - {from: knobs cc 4, to: tb3 distortion.switch}
      - {from: knobs cc 5, to: daw cc 5}
      - {from: knobs cc 6, to: daw cc 64}
      - {from: knobs cc 64, to: tb3 accent}
  two:
    rules:
      - {from: knobs cc 4, to: tb3 decay, range: [0, 1]}
      - {from: knobs cc 5, to: ipad /level}
      - {from: knobs cc 6, to: scene}
      - {from: knobs cc 64, to: tb3 decay, takeover: pickup}
"""
TURNS = [f"knobs cc {cc} = {value}" for cc in (1, 2, 3, 4, 5, 6, 64) for value in (0, 1, 70, 127)]
TURNS += ["knobs program = 1", "knobs program = 2"] * 3 + ["knobs cc 9 = 127"]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(TURNS), min_size=30, max_size=90), GAPS)
def test_nor_do_they_for_knobs(events, gap):
    assert_every_way_agrees(KNOBS, events, gap)
