"""Only what springs back is put back, and real pedals and wheels rest near home, not on it."""

import pytest

from tests.desk import Desk

TWO_SCENES = """
rules: [{from: knobs program, to: scene}]
scenes:
  a: {rules: [{from: keys, to: synth ch 1}]}
  b: {rules: [{from: keys, to: synth ch 2}]}
"""


@pytest.mark.parametrize(
    ("status", "away", "near"), [("B", "40 7F", "40 02"), ("B", "43 7F", "43 0B"), ("E", "7F 7F", "30 41")]
)
def test_near_rest_ends_the_old_scenes_hold(status, away, near):
    desk = Desk(TWO_SCENES)
    sent = desk.play(f"keys {status}0 {away}", "knobs program = 2", f"keys {status}0 {near}")
    assert len([line for line in sent.to("synth") if line.startswith(f"{status}0")]) == 2
    assert desk.play(f"keys {status}0 {away}").to("synth") == [f"{status}1 {away}"]


def test_a_half_pedal_is_still_held():
    desk = Desk(TWO_SCENES)
    desk.play("keys B0 40 7F", "knobs program = 2", "keys B0 40 20")
    assert "B0 40 00" in desk.play("keys B0 40 00").to("synth")


def test_a_pedal_that_two_feet_hold_is_as_far_down_as_the_deeper():
    desk = Desk("- {from: keys, to: synth}\n- {from: knobs cc 1, to: synth cc 64, mode: hold}")
    sent = desk.play("keys B0 40 30", "knobs cc 1 = 127", "keys B0 40 40", "knobs cc 1 = 0", "keys B0 40 00")
    assert sent.to("synth") == ["B0 40 30", "B0 40 7F", "B0 40 40", "B0 40 00"]


@pytest.mark.parametrize(
    ("rule", "lines", "put_back"),
    [
        ("from: keys bend, to: synth cc 74", ["E0 00 70"], "B0 4A 40"),
        ("from: keys bend, to: synth cc 74", ["E0 00 70", 6000], None),
        ("from: keys bend, to: synth cc 74, springs: true", ["E0 00 70", 6000], "B0 4A 40"),
        ("from: keys bend, to: synth cc 74, springs: false", ["E0 00 70"], None),
        ("from: keys ch 1 bend, to: synth cc 74", ["E0 00 70"], None),
        ("from: keys ch 1 bend, to: synth cc 74", ["E0 00 70", "E0 10 40", 500, "E0 00 70"], "B0 4A 40"),
        ("from: keys bend, to: synth cc 74, feedback: true", ["E0 00 70"], None),
        ("from: keys cc 16, to: synth cc 67", ["B0 10 50"], None),
        ("from: keys cc 16, to: synth cc 67, springs: true", ["B0 10 50"], "B0 43 00"),
        ("from: keys cc 16, to: synth cc 64", ["B0 10 50"], "B0 40 00"),
        ("from: keys, to: synth", ["B0 43 7F", 6000], "B0 43 00"),
        ("from: keys, to: synth", ["B0 43 50", 6000], None),
        ("from: keys ch 1 bend, to: synth bend", ["E0 00 70"], "E0 00 40"),
        ("from: keys ch 1 bend, to: synth bend, springs: false", ["E0 00 70"], None),
        ("from: keys, to: synth, springs: false", ["E0 00 70"], None),
        ("from: keys cc 4, to: synth cc 74, springs: true", ["B0 04 50"], "B0 4A 00"),
    ],
)
def test_what_an_unplug_puts_back(rule, lines, put_back):
    desk = Desk(f"- {{{rule}}}")
    assert desk.play(*(f"keys {line}" if isinstance(line, str) else line for line in lines)).to("synth")
    assert desk.play("keys unplug").to("synth") == [put_back] * bool(put_back)


@pytest.mark.parametrize("ending", ["keys unplug", "knobs cc 9 = 127", "keys 80 3C 00"])
def test_every_note_on_gets_a_note_off(ending):
    desk = Desk("- {from: keys, to: synth}\n- {from: daw, to: synth}\n- {from: knobs cc 9, to: panic}")
    desk.play("keys 90 3C 64", "daw 90 3C 64", "keys 90 3C 64")
    assert desk.play("daw 80 3C 00") == []
    assert desk.play(ending, 1000).to("synth").count("80 3C 00") == 3


def test_a_lost_note_off_does_not_keep_a_held_value_on():
    desk = Desk("- {from: keys note 36, to: synth cc 80, mode: hold}")
    assert desk.play("keys 90 24 64", "keys 90 24 64", "keys 80 24 00").to("synth")[-1] == "B0 50 00"


def test_a_velocity_prefix_goes_only_with_its_note():
    desk = Desk("- {from: keys note C1..B2, to: synth ch 2}\n- {from: keys note C3..C7, to: synth ch 3}")
    sent = desk.play("keys B0 58 20", "keys 90 24 64", "keys 90 3C 64", gap=1)
    assert sent.to("synth") == ["B1 58 20", "91 24 64", "92 3C 64"]
    assert desk.play("keys B0 58 20", "keys 90 3E 64").to("synth") == ["92 3E 64"]  # 100 ms apart: a knob


def test_a_velocity_prefix_that_is_forwarded_anyway_is_not_doubled():
    sent = Desk("- {from: keys, to: synth}").play(
        *["keys B0 58 20", "keys 90 3C 64", "keys 80 3C 00"] * 2, gap=1
    )
    assert sent.to("synth") == ["B0 58 20", "90 3C 64", "80 3C 00"] * 2
