"""A value belongs to the patch, kit and effect that it was meant for."""

import pytest

from tests.desk import PORTS, Desk, roland, tb3, td17

DELAY, CHORUS = 8, 5
LONGEST = tb3("00 20 20 06", "06 04")  # slot 3, as a delay's time of 100 ms
EFFECTS = """
- {from: knobs cc 1, to: tb3 efx1.delay.time}
- {from: knobs cc 2, to: tb3 efx1.slot3}
- {from: knobs cc 3, to: tb3 efx1.type, value: delay}
- {from: knobs cc 4, to: tb3 cutoff}
- {from: knobs cc 9, to: panic}
- {from: keys, to: tb3}
"""
FADES = """
rules:
  - {from: knobs program, to: scene}
  - {from: knobs cc 1, to: drums kit, direct: true}
  - {from: knobs cc 9, to: panic}
  - {from: keys, to: synth}
scenes:
  a: {set: {synth cc 74: 127, drums kit: 1, drums kit.volume: -40 dB}}
  b: {fade: 2s, set: {synth cc 74: 0, drums kit.volume: 0 dB}}
  c: {set: {synth program: 5, synth cc 74: 10, synth cc 7: 99}}
"""


def with_effect(kind, habits="late=80ms", rules=EFFECTS):
    desk = Desk(rules, habits=habits)
    stock(desk, kind)
    desk.play("keys C0 01", 3000)
    return desk


def stock(desk, kind):
    """From now on each patch has this effect."""
    synth = desk.emulators["tb3"]

    def receive(message, now):
        replies = type(synth).receive(synth, message, now)
        if message[0] == 0xC1:
            synth.turn("efx1.type", kind)
        return replies

    synth.receive = receive


@pytest.mark.parametrize("change", ["keys C0 04", "synth C0 04"], ids=["forwarded", "on the panel"])
def test_a_fade_ends_with_its_patch(change):
    desk = Desk(FADES)
    assert desk.play("knobs program = 2", 500).to("synth")
    assert desk.play(change, 2000).to("synth") in ([], ["C0 04"])


def test_a_program_on_another_channel_ends_no_fade():
    assert Desk(FADES).play("knobs program = 2", "keys C5 04", 2000).to("synth")[-1] == "B0 4A 00"


def test_a_waiting_volume_is_the_channels_and_goes_ahead_of_the_next_program():
    sent = Desk(FADES).play("knobs program = 3", "keys C0 09", 500, gap=10)
    assert sent.to("synth") == ["C0 04", "B0 07 63", "C0 09"]


@pytest.mark.parametrize("ending", ["knobs cc 1 = 5", "drums C9 04", "knobs cc 9 = 127"])
def test_a_stored_kit_gets_the_end_of_its_fade(ending):
    desk = Desk(FADES, habits="late=30ms")
    module = desk.emulators["drums"]
    before = module.value("kit5.volume")
    desk.play("knobs program = 2", 500)
    if ending.startswith("drums"):
        module.turn("kit", 4)
    desk.play(ending, 300)
    assert (module.value("kit1.volume"), module.value("kit5.volume")) == (0, before)


def test_a_panic_stops_other_fades_where_they_are():
    desk = Desk(FADES)
    desk.play("knobs program = 2", 500)
    assert not [line for line in desk.play("knobs cc 9 = 127", 2000) if line.startswith("synth B0 4A")]


@pytest.mark.parametrize(
    ("option", "lines"),
    [
        ("glide: 1s", ["knobs cc 1 = 0", "knobs cc 1 = 127", "keys C0 04"]),
        ("mode: hold", ["knobs cc 1 = 127", "keys C0 04", "knobs cc 1 = 0"]),
        ("mode: hold, length: 500ms", ["knobs cc 1 = 127", "keys C0 04"]),
    ],
)
@pytest.mark.parametrize("target", ["synth cc 74", "synth nrpn 300", "tb3 cutoff", "tb3 dt1 00 20 00 10"])
def test_nothing_that_began_in_one_patch_reaches_the_next(option, lines, target):
    port = target.split()[0]
    desk = Desk(f"- {{from: knobs cc 1, to: {target}, {option}}}\n- {{from: keys, to: {port}}}")
    sent = desk.play(*lines, 2000).to(port)
    assert len(sent) > 1 and sent[-1] in ("C0 04", "C1 04")


@pytest.mark.parametrize("number", [1, 11, 64])
def test_a_release_of_what_belongs_to_the_channel_does(number):
    desk = Desk(f"- {{from: knobs cc 1, to: synth cc {number}, mode: hold}}\n- {{from: keys, to: synth}}")
    assert desk.play("knobs cc 1 = 127", "keys C0 04", "knobs cc 1 = 0")[-1] == f"synth B0 {number:02X} 00"


def test_a_returning_synth_is_not_given_an_earlier_patchs_values():
    desk = Desk("- {from: knobs cc 1, to: synth cc 74}\n- {from: knobs program, to: synth program}")
    desk.play("knobs cc 1 = 5", "knobs program = 3", "synth unplug")
    assert [line for line in desk.play("synth plug", 500).to("synth") if "4A" in line] == []


@pytest.mark.parametrize("habits", ["late=80ms", "late=300ms thru", "lost=50% seed=1"])
@pytest.mark.parametrize("kind", [DELAY, CHORUS])
def test_a_named_parameter_waits_to_hear_which_effect_the_new_patch_has(habits, kind):
    desk = with_effect(DELAY, habits)
    stock(desk, kind)
    sent = desk.play("keys C0 04", "knobs cc 1 = 3", "knobs cc 1 = 127", 3000, gap=1)
    assert sent.to("tb3") == ["C1 04", *[LONGEST] * (kind == DELAY)]
    assert any("efx1.delay.time was not sent" in each for each in desk.engine.notices) == (kind == CHORUS)


def test_a_late_answer_about_the_patch_before_confirms_nothing():
    desk = with_effect(DELAY, "late=300ms")
    desk.play("keys C0 03", gap=100)  # the question has left, and "delay" is on its way back
    stock(desk, CHORUS)
    assert desk.play("keys C0 04", "knobs cc 1 = 127", 3000, gap=1).to("tb3") == ["C1 04"]


def test_a_value_that_waits_for_its_effect_does_not_follow_a_further_program():
    sent = with_effect(DELAY).play("keys C0 03", "knobs cc 1 = 127", "keys C0 04", 3000, gap=1)
    assert sent.to("tb3") == ["C1 03", "C1 04"]


@pytest.mark.parametrize("kind", [DELAY, CHORUS])
def test_a_returning_instrument_gets_its_slot_only_if_the_effect_is_the_same(kind):
    desk = with_effect(DELAY)
    desk.play("knobs cc 2 = 127", "tb3 unplug")
    stock(desk, kind)
    assert (LONGEST in desk.play("tb3 plug", 2000).to("tb3")) == (kind == DELAY)


def test_after_a_panic_the_effect_is_the_one_that_it_was():
    desk = with_effect(CHORUS)
    sent = desk.play("knobs cc 4 = 1", "knobs cc 3 = 127", "knobs cc 9 = 127", "knobs cc 1 = 127", 999, gap=1)
    assert not [line for line in sent if "00 20 20" in line]


def test_a_panic_keeps_what_an_unplugged_instrument_is_to_be_given():
    desk = Desk(EFFECTS)
    desk.play("tb3 unplug", "knobs cc 4 = 1", "knobs cc 4 = 127", "knobs cc 9 = 127", gap=0)
    assert tb3("00 10 00 00", "0F 0F") in desk.play("tb3 plug", 500).to("tb3")


def test_two_ports_on_one_instrument_share_its_pace_and_its_patch():
    rules = "rules:" + EFFECTS + "- {from: knobs cc 5, to: acid decay}"
    desk = Desk(PORTS + "  acid: {midi: TB-3, device: tb-3}\n" + rules)
    assert desk.play("knobs cc 4 = 1", "knobs cc 5 = 1", 100, gap=0).times == [2000, 2004.8]
    assert desk.play("knobs cc 4 = 2", "knobs cc 5 = 2", "keys C0 04", 100, gap=0).to("acid") == []


def test_a_silent_block_is_named_and_its_type_read_from_the_twin():
    desk = with_effect(DELAY, "silent=efx1")
    assert desk.play("knobs cc 2 = 127").to("tb3") == [LONGEST]
    [notice] = desk.engine.notices
    assert "answers, but is silent on its block efx1" in notice


def test_assume_stands_for_a_silent_block_in_every_patch():
    ports = PORTS.replace("tb-3}", "tb-3, assume: {efx1.type: delay}}")
    desk = with_effect(CHORUS, "silent=efx1,engine.efx1", ports + "rules:" + EFFECTS)
    assert desk.play("keys C0 09", "knobs cc 2 = 127").to("tb3") == ["C1 09", LONGEST]


def test_a_named_parameter_of_a_silent_block_is_sent_unconfirmed():
    assert with_effect(CHORUS, "silent=efx1,engine.efx1").play("knobs cc 1 = 127").to("tb3") == [LONGEST]


def test_a_value_that_shares_a_message_with_an_effects_type_needs_the_type():
    rules = "rules: [{from: knobs cc 1, to: piano part1.efx.depth}]"
    desk = Desk(rules)
    assert desk.play("knobs cc 1 = 64") == [] and "give it under 'assume:'" in desk.engine.notices[-1]
    desk = Desk(PORTS.replace("fp-3}", "fp-3, assume: {part1.efx.type: thru}}") + rules)
    assert desk.play("knobs cc 1 = 64").to("piano") == [roland("42", "40 41 23", "00 00 00 40")]


def test_a_release_after_a_kit_change_waits_with_its_press():
    desk = Desk("- {from: knobs cc 1, to: drums kit.mfx.switch, mode: hold}", habits="late=80ms")
    desk.play(20_000)
    desk.emulators["drums"].turn("kit", 1)
    sent = desk.play("knobs cc 1 = 127", "drums C9 01", "knobs cc 1 = 0", 1000, gap=1)
    assert sent.to("drums")[-1] == td17("03 00 10 01", "00")


def test_a_glide_ends_after_months_of_running():
    desk = Desk("- {from: knobs cc 1, to: tb3 cutoff, glide: 20ms}")
    desk.play(1e10, *(f"knobs cc 1 = {n}" for n in range(0, 128, 9)), gap=1)
    for _ in range(200):  # not `play`, which would never return
        if (due := desk.engine.next_due()) < float("inf"):
            desk.engine.wake(due)
    assert desk.engine.next_due() == float("inf") and desk.taken()[-1] == f"tb3 {tb3('00 10 00 00', '0F 0D')}"
