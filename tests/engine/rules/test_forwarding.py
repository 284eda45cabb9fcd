"""Forwarding, and every release following its press."""

import pytest

from tests.desk import Desk

TWO_SCENES = """
rules:
  - {from: knobs cc 59, to: scene next}
scenes:
  one: {rules: [%s]}
  two: {rules: [%s]}
"""
NEXT = "knobs cc 59 = 127"
NRPN_ON_3 = ["B2 63 02", "B2 62 2C", "B2 06 11", "B2 65 7F", "B2 64 7F"]


def test_everything_passes_but_sensing():
    messages = ["92 3C 64", "82 3C 40", "92 3C 01", "92 3C 00", "A1 3C 05", "B0 07 40", "C3 05", "D0 11"]
    messages += ["E0 01 02", "F8", "FA", "F2 01 02", "F1 10", "F0 7D 01 F7", "83 10 20"]
    desk = Desk("- {from: keys, to: daw}")
    assert desk.play("keys FE", *(f"keys {each}" for each in messages)).to("daw") == messages


@pytest.mark.parametrize(
    ("rule", "events", "expected"),
    [
        ("from: keys, to: daw ch 3", "90 3C 64 B0 07 01 C0 01", ["92 3C 64", "B2 07 01", "C2 01"]),
        ("from: keys nrpn 300 7bit, to: daw ch 3", "B0 63 02 62 2C 06 11", NRPN_ON_3),
        ("from: keys, to: tb3", "90 3C 64", ["91 3C 64"]),
        ("from: keys ch 2, to: daw", "90 3C 64 91 3C 64 F8", ["91 3C 64"]),
        ("from: keys, to: daw, transpose: 12", "90 3C 64 7F 64 A0 3C 05", ["90 48 64", "A0 48 05"]),
        ("from: keys note C1..B2, to: daw", "90 2F 64 30 64", ["90 2F 64"]),
        ("from: keys, to: daw, only: [note, cc 64]", "90 3C 64 B0 07 01 40 7F F8", ["90 3C 64", "B0 40 7F"]),
        ("from: keys, to: daw, drop: [clock, note 60]", "F8 FA 90 3C 64 3C 00", ["FA"]),
        ("from: keys, to: daw, only: [sensing]", "FE F8", ["FE"]),
        ("from: keys, to: daw, velocity: {range: [20, 90]}", "90 3C 01 3C 00", ["90 3C 14", "90 3C 00"]),
    ],
)
def test_options(rule, events, expected):
    assert [line.partition(" ")[2] for line in Desk(f"- {{{rule}}}").play(f"keys {events}")] == expected


def test_mapped_is_what_another_rule_uses():
    desk = Desk("""
        - {from: knobs ch 1 cc 1, to: synth cc 1, when: knobs cc 2}
        - {from: knobs cc 4 14bit, to: synth bend}
        - {from: knobs, to: daw, drop: [mapped]}
    """)
    sent = desk.play("knobs B0 01 05 02 05 03 05 04 05 24 05 B1 01 05")
    assert sent.to("daw") == ["B0 03 05", "B1 01 05"]


def test_osc_is_forwarded_whole():
    desk = Desk("""
        ports: {a: {osc: "127.0.0.1:8000"}, b: {reply: "127.0.0.1:9000"}}
        rules: [{from: a, to: b, drop: [/no]}]
    """)
    assert desk.play('a /x 1 2.5 "s"', "a /no 1") == ['b /x 1 2.5 "s"']


@pytest.mark.parametrize(
    ("press", "rest", "released"),
    [
        ("90 3C 64", "80 3C 40", ["80 3C 40"]),
        ("B0 40 50", "B0 40 20 40 00 40 7F", ["B0 40 20", "B0 40 00"]),
        ("E0 00 60", "E0 00 50 00 40 00 10", ["E0 00 50", "E0 00 40"]),
        ("90 31 64 31 00", "A0 31 7F 31 00", ["A0 31 7F", "A0 31 00"]),
        ("B0 14 7F", "B0 14 00 14 7F", ["B0 14 00"]),
        ("B0 14 40", "B0 14 00", []),
    ],
)
def test_a_release_goes_where_its_press_went(press, rest, released):
    desk = Desk(TWO_SCENES % ("{from: keys, to: daw}", "{from: keys, to: synth}"))
    desk.play(f"keys {press}", NEXT)
    assert desk.play(f"keys {rest}").to("daw") == released


def test_a_reload_doubles_no_sustain():
    desk = Desk("- {from: keys, to: daw}")
    desk.play("keys B0 40 7F")
    desk.reload("- {from: keys, to: daw, transpose: 1}")
    assert desk.play("keys B0 40 00") == ["daw B0 40 00"]


@pytest.mark.parametrize("mode", ["", "mode: hold"])
def test_a_held_button_is_released_only_where_it_began(mode):
    rule = "{from: knobs cc 1, to: tb3 %s.switch, " + mode + "}"
    desk = Desk(TWO_SCENES % (rule % "distortion", rule % "saw"))
    desk.play("knobs cc 1 = 127", NEXT)
    assert desk.play("knobs cc 1 = 0") == ["tb3 F0 41 10 00 00 7B 12 00 20 10 00 00 50 F7"]


def test_a_key_outlives_its_condition():
    desk = Desk("- {from: keys, to: daw, when: knobs cc 1}")
    sent = desk.play(
        "keys 90 3D 64", "knobs cc 1 = 127", "keys 90 3C 64 3D 00", "knobs cc 1 = 0", "keys 90 3C 00"
    )
    assert sent == ["daw 90 3C 64", "daw 90 3C 00"]


def test_the_last_to_let_go_releases():
    desk = Desk("- {from: keys, to: daw}\n- {from: knobs, to: daw}")
    assert desk.play("keys 90 3C 64", "knobs 90 3C 65", "keys 80 3C 00") == ["daw 90 3C 64", "daw 90 3C 65"]
    assert desk.play("knobs 80 3C 01") == ["daw 80 3C 00", "daw 80 3C 01"]


def test_a_pad_struck_twice_passes_all_four():
    assert len(Desk("- {from: keys, to: daw}").play("keys 90 3C 64 3C 65 3C 00 3C 00", 2000)) == 4


def test_one_release_for_two_strikes_leaves_nothing_stuck():
    desk = Desk(TWO_SCENES % ("{from: keys, to: daw}", "{from: keys, to: synth}"))
    sent = desk.play("keys 90 3C 64", NEXT, "keys 90 3C 64 3C 00", 1000)
    assert sent.to("synth") == ["90 3C 64", "80 3C 00"]


def test_a_toggled_note_ends_with_its_scene_but_not_with_a_reload():
    text = TWO_SCENES % ("{from: knobs cc 1, to: daw note 60, mode: toggle}", "")
    desk = Desk(text)
    assert desk.play("knobs cc 1 = 127", "knobs cc 1 = 0") == ["daw 90 3C 7F"]
    assert desk.reload(text) == []
    assert desk.play(NEXT) == ["daw 80 3C 00"]


def test_panic():
    desk = Desk(
        "- {from: keys, to: tb3}\n- {from: knobs cc 1, to: tb3 decay}\n- {from: knobs cc 2, to: panic}"
    )
    desk.play("keys B0 40 7F 90 3C 64")
    sent = desk.play("knobs B0 01 01 01 02 02 7F").to("tb3")
    assert sent[1:] == ["B1 40 00", "81 3C 00", "B1 7B 00", "B1 78 00"]
    assert len(desk.play("knobs cc 1 = 2")) == 1, "the dropped value must not count as held"


def test_a_vanished_input_is_let_go():
    desk = Desk("- {from: keys, to: daw}")
    desk.play("keys B0 40 7F 07 7F E0 00 00 90 3C 64")
    assert desk.play("keys unplug").to("daw") == ["B0 40 00", "E0 00 40", "80 3C 00"]


def test_a_returning_output_is_given_its_releases_and_no_stale_note():
    desk = Desk("- {from: keys, to: synth}")
    desk.play("keys 90 3C 64", "synth unplug", "keys 90 3E 64")
    assert desk.play("synth plug").to("synth") == ["80 3C 00", "B0 40 00", "B0 7B 00"]


def test_stopping_releases_and_delivers():
    desk = Desk("- {from: keys, to: daw}\n- {from: knobs cc 1, to: tb3 decay, glide: 9s}")
    desk.play("keys 90 3C 64", "knobs cc 1 = 0", "knobs cc 1 = 127")
    desk.engine.stop(desk.simulation.now)
    sent = desk.play("keys 90 3E 64")
    assert sent.to("daw") == ["80 3C 00"] and sent.to("tb3")[-1].split()[-3] == "7F"


def test_a_port_that_a_reload_removes_starts_no_note():
    desk = Desk("- {from: keys, to: synth}")
    handle = desk.engine.midi_handler("keys")
    desk.reload("ports: {synth: {midi: Synth}}")
    handle([0x90, 60, 100], desk.simulation.now)
    assert desk.taken() == []


def test_sustain_is_no_half_of_a_14_bit_pair():
    desk = Desk("- {from: knobs cc 0 14bit, to: synth bend}\n- {from: knobs, to: daw, drop: [mapped]}")
    assert desk.play("knobs B0 00 01 20 01 40 7F") == ["synth E0 01 01", "daw B0 40 7F"]
