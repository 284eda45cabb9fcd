"""What synths and programs send back: echoes through MIDI THRU, and reports of their own values."""

import pytest

from tests.desk import PORTS, Desk, tb3

THROUGH = "- {from: keys, to: synth}\n- {from: synth, to: daw}"


@pytest.mark.parametrize("message", ["90 3C 64", "B0 4A 10", "C0 05", "E0 00 50", "F0 7D 01 F7"])
def test_the_first_echo_is_known_and_accounts_for_one_message(message):
    desk = Desk(THROUGH)
    assert desk.play(f"keys {message}", f"synth {message}", gap=3) == [f"synth {message}"]
    assert "'echoes: keep'" in desk.engine.notices[-1]
    assert desk.play(200, f"synth {message}") == [f"daw {message}"]


def test_an_instrument_with_thru_is_forwarded_only_what_it_plays():
    rules = "- {from: keys, to: tb3}\n- {from: knobs cc 1, to: tb3 efx1.delay.time}\n- {from: tb3, to: daw}"
    desk = Desk(rules, habits="thru late=80ms")
    assert desk.opening == []
    sent = desk.play(
        "keys C0 03", "keys 90 3C 64", "tb3 91 3C 64", "tb3 81 3C 00", "keys 80 3C 00", 999, gap=5
    )
    assert sent.to("daw") == ["91 3C 64", "81 3C 00"]


def test_a_second_player_on_the_same_note_is_not_taken_for_an_echo():
    desk = Desk(THROUGH)
    assert desk.play("keys 90 3C 64", "synth 90 3C 64", gap=60).to("daw") == ["90 3C 64"]
    # With THRU, the first note would have come back as well.
    assert desk.play(999, "keys 90 30 64", "keys 90 3E 64", "synth 90 3E 64", gap=3).to("daw") == ["90 3E 64"]


def test_a_release_is_never_taken_for_an_echo():
    desk = Desk(THROUGH)
    sent = desk.play("synth 90 3C 50", "keys 90 3C 64", "keys 80 3C 00", "synth 80 3C 00", gap=3)
    assert sent.to("daw") == ["90 3C 50", "80 3C 00"]


def test_a_fast_roll_on_a_port_that_plays_itself_loses_no_hit():
    roll = ["synth 99 26 64", "synth 89 26 00"] * 30
    assert Desk("- {from: synth, to: synth}").play(*roll, gap=12) == roll


@pytest.mark.parametrize(
    ("port", "is_kept"),
    [
        ("{midi: Synth, echoes: keep}", True),
        ("{virtual: Synth}", True),
        ("{virtual: Synth, echoes: drop}", False),
        ("{midi: {in: A, out: B}}", True),
    ],
)
def test_a_program_that_passes_notes_on_can_be_heard(port, is_kept):
    desk = Desk(PORTS.replace("{midi: Synth}", port) + f"rules:\n{THROUGH}")
    assert desk.play("keys 90 3C 64", "synth 90 3C 64", gap=3).to("daw") == ["90 3C 64"] * is_kept


def test_an_echo_of_an_older_write_does_not_undo_a_newer_one():
    desk = Desk("- {from: knobs cc 1, to: synth cc 74, mode: step}")
    desk.play("synth B0 4A 10", *["knobs cc 1 = 127"] * 2, "synth B0 4A 11", gap=5)
    assert desk.play("knobs cc 1 = 127").to("synth") == ["B0 4A 13"]


def test_a_panel_edit_back_to_an_earlier_value_is_heard():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay}\n- {from: tb3 decay, to: daw cc 1}", habits="thru")
    desk.play("knobs cc 1 = 1", "knobs cc 1 = 2")
    assert desk.play(f"tb3 {tb3('00 20 00 10', '01')}") == ["daw B0 01 01"]


@pytest.mark.parametrize(
    ("target", "report", "off"),
    [
        ("synth cc 74", "synth B0 4A 7F", "synth B0 4A 00"),
        ("synth bend, springs: false", "synth E0 7F 7F", "synth E0 00 00"),
        ("synth cc 1 14bit", "synth B0 01 7F 21 7F", "synth B0 01 00"),
        ("synth nrpn 300", "synth B0 63 02 62 2C 06 7F 26 7F", "synth B0 06 00"),
        ("ipad /mute", "ipad /mute 1.0", "ipad /mute 0.0"),
    ],
)
def test_pickup_and_toggles_hear_what_is_reported(target, report, off):
    rules = f"- {{from: knobs cc 1, to: {target}, takeover: pickup}}\n"
    desk = Desk(rules + f"- {{from: knobs cc 2, to: {target}, mode: toggle}}")
    assert desk.play(report, "knobs cc 1 = 5") == []
    assert off in desk.play("knobs cc 2 = 127")


def test_a_step_goes_on_from_the_program_chosen_on_the_panel():
    desk = Desk("- {from: knobs cc 1, to: synth program, mode: step}")
    assert desk.play("synth C0 09", "knobs cc 1 = 127") == ["synth C0 0A"]


def test_two_arguments_from_one_move_leave_in_one_message():
    assert Desk("- {from: knobs cc 1, to: [ipad /xy 1, ipad /xy 2]}").play("knobs cc 1 = 127") == [
        "ipad /xy 1.0 1.0"
    ]
