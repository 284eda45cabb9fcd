"""The newest value is the one that an instrument is left with, and the one that the bridge believes."""

import pytest

from tests.desk import Desk, roland, tb3, td17

SWITCH = "{from: knobs program, to: scene}"


def test_an_unsent_scene_value_never_returns_over_a_tweak():
    desk = Desk("""
    rules: [{from: knobs program, to: td6 kit}, {from: knobs cc 1, to: td6 kit.volume}]
    scenes: {a: {set: {td6 kit.volume: 20}}}
    """)
    sent = desk.play("knobs program = 5", "knobs cc 1 = 127", "td6 unplug", "td6 plug", 3000)
    assert {line for line in sent.to("td6") if line.startswith("F0")} == {
        roland("00 3F", "01 04 00 15", "7F")
    }


def test_a_value_for_an_absent_module_outlives_a_reload():
    text = f"rules: [{SWITCH}]\nscenes: {{a: {{}}, b: {{set: {{drums kit.volume: 6 dB}}}}}}"
    desk = Desk(text, emulate=True)
    desk.play("drums unplug", "knobs program = 2", 5000)
    desk.reload(text)
    assert desk.play("drums plug", 1000).to("drums") == [td17("03 00 00 1C", "00 00 03 0C")]


def test_a_kit_dial_turned_away_and_back_is_followed():
    desk = Desk("- {from: knobs program, to: td6 program}\n- {from: knobs cc 1, to: td6 kit.volume}")
    sent = desk.play("knobs program = 5", "td6 C9 05", "td6 C9 04", "knobs cc 1 = 127", gap=20)
    assert sent.to("td6")[-1] == roland("00 3F", "01 04 00 15", "7F")


def test_a_thru_echo_of_a_sweep_keeps_pickup_attached():
    desk = Desk("- {from: knobs cc 1, to: tb3 scatter.depth, takeover: pickup}")
    events = [
        line for n in range(2, 20) for line in (f"knobs cc 1 = {n * 6}", f"tb3 B1 45 {(n - 2) * 6:02X}")
    ]
    assert len(desk.play("knobs cc 1 = 0", "knobs cc 1 = 6", *events, gap=1)) == 20


@pytest.mark.parametrize("target", ["piano part1.scale.c", "tb3 decay"])
def test_a_write_that_panic_dropped_is_not_believed(target):
    desk = Desk(f"- {{from: knobs cc 1, to: {target}}}\n- {{from: knobs cc 2, to: panic}}")
    desk.play("knobs B0 01 64 01 7F 02 7F")
    assert len(desk.play("knobs cc 1 = 127")) == 1


def test_a_load_that_panic_dropped_is_forgotten(tmp_path):
    (tmp_path / "a.syx").write_bytes(bytes.fromhex(tb3("00 20 20 00", "08")))
    text = f"""
    rules: [{SWITCH}, {{from: knobs cc 1, to: tb3 efx1.slot3}}, {{from: knobs cc 2, to: panic}}]
    scenes: {{a: {{}}, b: {{set: {{tb3 program: 2}}, load: {{tb3: a.syx}}}}}}
    """
    desk = Desk(text, path=tmp_path / "set.yaml")
    desk.play("knobs C0 01 B0 02 7F")
    assert not [line for line in desk.play("knobs cc 1 = 9", "tb3 unplug", "tb3 plug") if "F0" in line]


def test_a_glide_moves_while_its_source_keeps_sending():
    desk = Desk("- {from: knobs cc 1, to: synth cc 74, glide: 200ms}")
    sent = desk.play("knobs cc 1 = 0", *["knobs cc 1 = 60", "knobs cc 1 = 61"] * 125, gap=4)
    assert sent.events[-1].payload[2] >= 59


def test_scenes_in_quick_succession_do_not_pile_up():
    sets = ", ".join(f"s{n}: {{set: {{piano part1..8.scale.c: {n}}}}}" for n in range(8))
    desk = Desk(f"rules: [{{from: knobs cc 1, to: scene next}}]\nscenes: {{{sets}}}")
    sent = desk.play(*["knobs cc 1 = 127"] * 7, 5000, gap=10)
    assert len(sent) <= 10 and {event.payload[8] for event in sent.events[-8:]} == {0x40 + 7}


def test_one_parts_program_cancels_nothing_of_anothers():
    desk = Desk("""
    rules: [{from: knobs cc 1, to: scene a}, {from: keys, to: piano}]
    scenes: {a: {set: {piano master-volume: 90, piano reverb.macro: 2, piano part2.volume: 10}}}
    """)
    assert "piano B1 07 0A" in desk.play("knobs cc 1 = 127", "keys C0 01", 500, gap=10)


def test_a_knobs_nrpn_lands_after_a_scenes():
    desk = Desk("""
    rules: [{from: knobs cc 1, to: scene a}, {from: knobs cc 2, to: synth nrpn 300}]
    scenes: {a: {set: {synth program: 2, synth nrpn 300: 1000}}}
    """)
    assert desk.play("knobs B0 01 7F 02 7F").to("synth")[-4:-2] == ["B0 06 7F", "B0 26 7F"]


def test_a_replug_repeats_the_forwarded_value_and_not_the_scenes():
    desk = Desk("rules: [{from: keys, to: synth}]\nscenes: {a: {set: {synth cc 7: 100}}}")
    desk.play("keys cc 7 = 10", "synth unplug")
    assert desk.play("synth plug") == ["synth B0 07 0A"]


def test_a_replug_does_not_undo_a_kit_chosen_on_the_panel():
    desk = Desk(
        "- {from: knobs program, to: drums program}\n- {from: knobs cc 1, to: drums kit.volume}", True
    )
    desk.play("knobs program = 5", 1000)
    desk.emulators["drums"].turn("kit", 9)
    assert desk.play(1000, "drums unplug", "drums plug", 1000) == []


def test_a_bare_address_knows_of_a_named_write():
    desk = Desk("- {from: knobs cc 1, to: tb3 dt1 00 20 00 10}\n- {from: knobs cc 2, to: tb3 decay}")
    assert len(desk.play("knobs cc 2 = 1", "knobs cc 1 = 127", "knobs cc 2 = 2", "knobs cc 1 = 127")) == 4


def test_a_knob_does_not_overtake_sysex_that_was_forwarded_before_it():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay}\n- {from: keys, to: tb3}")
    other = "F0 7D 01 F7"
    sent = desk.play("knobs B0 01 01 01 02", f"keys {other}", "knobs cc 1 = 3", 100, gap=0)
    assert sent.to("tb3")[1:] == [other, tb3("00 20 00 10", "03")]


@pytest.mark.parametrize(("number", "repeated"), [(119, ["synth B0 77 05"]), (120, [])])
def test_a_replug_repeats_a_controller_but_not_a_command(number, repeated):
    desk = Desk(f"- {{from: knobs cc 1, to: synth cc {number}}}")
    desk.play("knobs cc 1 = 5", "synth unplug")
    assert desk.play("synth plug") == repeated
