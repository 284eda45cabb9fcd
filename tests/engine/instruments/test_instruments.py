"""Pacing, and knowing what an instrument holds."""

import itertools

import pytest

from tests.desk import PORTS, Desk, nibbles, roland, tb3, td17

CUTOFF, EFX1, SLOT3 = "00 10 00 00", "00 20 20 00", "00 20 20 06"
SLOTS = """
- {from: knobs cc 1, to: tb3 efx1.slot3}
- {from: knobs cc 2, to: tb3 efx1.type, direct: true}
- {from: knobs cc 3, to: tb3 efx1.delay.time}
- {from: knobs cc 4, to: tb3 cutoff}
- {from: keys, to: tb3}
"""
KIT_VOLUME = "- {from: knobs cc 1, to: drums kit.volume}\n- {from: knobs cc 2, to: drums kit, direct: true}"


def gaps(times):
    return [round(b - a, 3) for a, b in itertools.pairwise(times)]


def test_a_sweep_keeps_to_the_cable_and_its_last_value_arrives():
    sent = Desk(SLOTS).play(*(f"knobs cc 4 = {n}" for n in range(128)), 100, gap=1)
    assert set(gaps(sent.times)) == {4.8}
    assert sent.to("tb3")[-1] == tb3(CUTOFF, "0F 0F") and sent.times[-1] < 2127 + 4.8


def test_no_knob_starves_another():
    desk = Desk("- {from: knobs cc 1, to: tb3 cutoff}\n- {from: knobs cc 2, to: tb3 decay}")
    sent = desk.play("knobs B0 01 00 01 01 02 05", *(f"knobs cc 1 = {n}" for n in range(2, 99)), gap=1)
    assert sent[2] == f"tb3 {tb3('00 20 00 10', '05')}"


def test_a_note_never_waits_behind_sysex():
    sent = Desk(SLOTS).play("knobs B0 04 01 04 02", "keys 90 3C 64", 100, gap=0)
    assert (sent[1], sent.times[1]) == ("tb3 91 3C 64", 2000)


def test_forwarded_sysex_is_paced_and_never_merged():
    write = tb3(CUTOFF, "00 01")
    sent = Desk(SLOTS).play(f"keys {write} {write} {write}")
    assert sent.to("tb3") == [write] * 3 and gaps(sent.times) == [4.8, 4.8]


def test_slots_follow_the_effect():
    desk = Desk(SLOTS)
    assert desk.play("knobs cc 1 = 127") == []
    assert desk.play("knobs cc 3 = 127").to("tb3") == [tb3(SLOT3, nibbles(100))]
    assert desk.play("tb3 efx1.type = compressor", "knobs cc 1 = 127").to("tb3") == [tb3(SLOT3, nibbles(124))]
    assert desk.play("knobs cc 3 = 5") == []


def test_a_type_change_cancels_writes_for_the_old_type():
    desk = Desk(SLOTS)
    desk.play("knobs cc 2 = 8")
    sent = desk.play("knobs B0 04 00 01 7F 02 01 01 00")
    assert sent.to("tb3") == [tb3(CUTOFF, "00 00"), tb3(EFX1, "01"), tb3(SLOT3, "00 00")]


def test_a_waiting_slot_goes_after_its_type():
    sent = Desk(SLOTS).play("knobs B0 04 00 03 7F 02 08")
    assert sent.to("tb3")[1:] == [tb3(EFX1, "08"), tb3(SLOT3, nibbles(100))]


def test_a_program_change_cancels_forgets_and_asks_again():
    desk = Desk(SLOTS)
    desk.play("knobs cc 2 = 8")
    sent = desk.play("knobs B0 04 00 04 01", "keys C0 05", 100, gap=0)
    assert sent.to("tb3") == [tb3(CUTOFF, "00 00"), "C1 05"]
    assert any("11 00 20 20 00" in request for request in sent.requests)
    assert desk.play("knobs cc 1 = 127") == []


def test_a_silent_instrument_is_asked_a_few_times_and_named():
    desk = Desk("- {from: knobs cc 1, to: tb3 distortion.type}")
    identity, read = "tb3 F0 7E 10 06 01 F7", "tb3 F0 41 10 00 00 7B 11 00 20 10 00 00 00 00 07 49 F7"
    assert desk.opening.requests == [identity, read, identity, read, read]
    assert "does not answer" in desk.engine.notices[0]


def test_another_model_is_named():
    desk = Desk(SLOTS)
    desk.play("tb3 F0 7E 10 06 02 41 4B 03 00 00 00 00 00 02 F7")
    assert "tb3: a TD-17 answers, not a TB-3" in desk.engine.notices[-1]


def test_assume():
    desk = Desk(PORTS.replace("tb-3}", "tb-3, assume: {efx1.type: delay}}") + "rules:" + SLOTS)
    assert desk.play("knobs cc 1 = 127").to("tb3") == [tb3(SLOT3, nibbles(100))]


def test_refresh_reads_what_the_panel_changed_in_silence():
    desk = Desk(SLOTS + "- {from: knobs cc 9, to: tb3 refresh}", emulate=True)
    desk.emulators["tb3"].turn("efx1.type", 8)
    assert desk.play("knobs cc 9 = 127", "knobs cc 1 = 127").to("tb3") == [tb3(SLOT3, nibbles(100))]


def test_replies_are_not_forwarded_but_panel_edits_are():
    desk = Desk(SLOTS + "- {from: tb3, to: daw}", emulate=True)
    assert desk.opening == []
    assert desk.play(f"tb3 {tb3(EFX1, '08')}") == [f"daw {tb3(EFX1, '08')}"]


def test_a_late_echo_changes_nothing():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay}\n- {from: tb3 decay, to: daw cc 1}")
    first, _ = desk.play("knobs cc 1 = 1", "knobs cc 1 = 2", gap=10).to("tb3")
    assert desk.play(f"tb3 {first}") == []
    assert desk.play("tb3 decay = 9") == ["daw B0 01 09"]


@pytest.mark.parametrize("report", ["tb3 B1 4A 7F", "keys B0 4A 7F", f"tb3 {tb3('10 00 0A 00', '0F 0F')}"])
def test_documented_controllers_and_twins_are_followed(report):
    desk = Desk(SLOTS)
    desk.play(report)
    assert desk.play("knobs cc 4 = 127") == []


def test_nothing_goes_to_an_unknown_kit():
    desk = Desk(KIT_VOLUME)
    assert desk.play("knobs cc 1 = 127") == []
    sent = desk.play("drums C9 0B", "knobs cc 1 = 127")
    assert sent.to("drums") == [td17("03 16 00 1C", "00 00 03 0C")]


def test_the_kit_is_polled():
    desk = Desk(KIT_VOLUME, emulate=True)
    desk.emulators["drums"].turn("kit", 2)
    polls = [each for each in desk.play(2000).requests if "11 00 00 00 00" in each]
    assert len(polls) == 4
    assert desk.play("knobs cc 1 = 127").to("drums") == [td17("03 04 00 1C", "00 00 03 0C")]
    assert not desk.emulators["drums"].complaints


def test_the_firmware_follows_the_identity_reply():
    desk = Desk(KIT_VOLUME)
    desk.play("drums F0 7E 10 06 02 41 4B 03 00 00 00 00 00 01 F7")
    assert desk.engine.port("drums").instrument.device.firmware == "1.02"


@pytest.mark.parametrize("wait", [0, 1000])
def test_undo_holds_what_was_there_before_the_first_write(wait):
    desk = Desk(KIT_VOLUME, emulate=True)
    module = desk.emulators["drums"]
    module.turn("kit7.volume", -123)
    desk.play(
        "knobs cc 2 = 7", wait, "knobs cc 1 = 127", 1000, "drums C9 06", 1000, "knobs cc 1 = 0", 99, gap=0
    )
    assert module.value("kit7.volume") == -601
    for address, data in desk.engine.undo_pieces("drums"):
        module.receive(module.device.model.dt1(address, data), 99)
    assert module.value("kit7.volume") == -123


def test_a_button_held_over_a_kit_change_puts_its_own_kit_back():
    desk = Desk("- {from: knobs cc 1, to: drums kit.mfx.switch, mode: hold}")
    sent = desk.play("drums C9 00", "knobs cc 1 = 127", "drums C9 01", "knobs cc 1 = 0")
    assert sent.to("drums") == [td17("03 00 10 01", "01"), td17("03 00 10 01", "00")]


def test_a_group_is_sent_whole_and_never_read():
    desk = Desk(
        "- {from: knobs cc 1, to: piano part1.scale.c, range: [0, 9]}\n"
        "- {from: knobs cc 3, to: piano part1.scale.d}"
    )
    sent = desk.play("knobs cc 1 = 127", "knobs cc 3 = 0")
    assert sent.to("piano")[1] == roland("42", "40 11 40", "49 40 00" + " 40" * 9)
    assert all(" 7E " in request for request in desk.opening.requests)


def test_a_returning_instrument_gets_the_latest_values_in_order():
    desk = Desk(SLOTS)
    desk.play(
        "keys C0 05", "knobs cc 4 = 1", "knobs cc 2 = 8", "knobs cc 1 = 127", "tb3 unplug", "knobs cc 4 = 127"
    )
    sent = desk.play("tb3 plug", 500)
    assert sent[0] == "tb3 C1 05" and sent.times[1] - sent.times[0] == 50
    assert sorted(sent.to("tb3")[1:3]) == [tb3(CUTOFF, "0F 0F"), tb3(EFX1, "08")]
    assert sent.to("tb3")[3:] == [tb3(SLOT3, nibbles(100))] and sent.requests


def test_a_value_from_the_panel_is_not_written_back_on_return():
    desk = Desk(SLOTS)
    desk.play("knobs cc 4 = 1", 1000, "tb3 B1 4A 40", "tb3 unplug")
    assert desk.play("tb3 plug") == []


@pytest.mark.parametrize("late", [False, True])
def test_a_scenes_first_writes_are_in_the_undo_file(late):
    first = "one: {}, " * late
    scenes = f"scenes: {{{first}two: {{set: {{drums kit: 7, drums kit.volume: 0 dB}}}}}}"
    desk = Desk(f"rules: [{{from: knobs cc 1, to: scene two}}]\n{scenes}", emulate=True)
    desk.play("drums unplug", "knobs cc 1 = 127", "drums plug", 1000)
    ((address, data),) = desk.engine.undo_pieces("drums")
    assert address == 3 << 21 | 12 << 14 and data[0x1C:0x20].hex(" ") == "0f 0d 0a 07"
    assert desk.emulators["drums"].value("kit7.volume") == 0


def test_a_note_puts_waiting_sysex_off_by_its_time_on_the_cable():
    sent = Desk(SLOTS).play("knobs B0 04 01 04 02", "keys 90 3C 64", 100, gap=0)
    assert sent.times[2] == round(2000 + (15 + 3) * 0.32, 3)  # a byte takes 0.32 ms


def test_a_program_change_cancels_a_waiting_write_to_a_bare_address():
    desk = Desk("- {from: knobs cc 1, to: tb3 dt1 00 20 00 10}\n- {from: keys, to: tb3}")
    sent = desk.play("knobs B0 01 01 01 02", "keys C0 05", 100, gap=0)
    assert sent.to("tb3") == [tb3("00 20 00 10", "01"), "C1 05"]


def test_a_returning_modules_values_wait_for_its_input_as_the_undo_file_needs_it():
    desk, sent = Desk("- {from: knobs cc 1, to: drums kit1.volume}"), []
    desk.play("drums unplug", "knobs cc 1 = 127")
    desk.engine.plug_output("drums", lambda message: sent.append(bytes(message)), desk.simulation.now)
    desk.play(100)
    assert sent == []
    desk.engine.plug_input("drums", desk.simulation.now)
    desk.play(1000)
    assert bytes.fromhex(td17("03 00 00 1C", "00 00 03 0C")) in sent
