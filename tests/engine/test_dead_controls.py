"""A control that changes no sound is listed with the reason, with no trace, for as long as that holds."""

import pytest

from tests.desk import Desk

SLOTS = "- {from: knobs cc 16..17, to: tb3 efx1.slot3..4}"


def reasons(desk):
    return {dead.control: dead.why for dead in desk.engine.dead_controls()}


def on_the_panel(desk, port, **values):
    emulator = desk.emulators[port]
    for name, shown in values.items():
        name = name.replace("_", ".")
        reports = emulator.turn(name, emulator.device.find(name).scale.parse(shown))
        desk.play(*(f"{port} {message.hex(' ')}" for message in reports), 500)


def test_nothing_is_said_of_a_control_until_it_is_moved():
    desk = Desk(SLOTS, emulate=True)
    assert reasons(desk) == {}
    desk.play("knobs cc 16 = 9")
    assert desk.engine.dead_controls() == [
        ("knobs cc 16", "tb3", "efx1.slot3", "efx1.type is BYPASS, which has no slot3; change it first")
    ]


def test_each_reason_goes_when_it_is_mended():
    desk = Desk(SLOTS, emulate=True)
    desk.play("knobs cc 16 = 9")
    on_the_panel(desk, "tb3", efx1_type="delay", efx1_delay_switch="off")
    assert reasons(desk) == {"knobs cc 16": "efx1.delay.switch is OFF; switch it on"}
    on_the_panel(desk, "tb3", efx1_delay_switch="on")
    assert reasons(desk) == {}


@pytest.mark.parametrize(
    ("port", "target", "switch", "named"),
    [
        ("tb3", "distortion.drive", "distortion.switch", "distortion.switch"),
        ("tb3", "saw.level", "saw.switch", "saw.switch"),
        ("drums", "kit.mfx.slot2", "kit1.mfx.switch", "kit1.mfx.switch"),
    ],
)
def test_a_write_to_a_group_that_is_off_is_sent_and_explained(port, target, switch, named):
    desk = Desk(f"- {{from: knobs cc 1, to: {port} {target}}}", emulate=True)
    assert desk.play(f"{port} {switch} = off", "knobs cc 1 = 77", 500).to(port)
    assert reasons(desk) == {"knobs cc 1": f"{named} is OFF; switch it on"}


def test_the_button_that_switches_it_off_is_not_dead():
    desk = Desk("- {from: knobs cc 1, to: tb3 distortion.switch}", emulate=True)
    assert len(desk.play("knobs cc 1 = 127", "knobs cc 1 = 0")) == 2 and reasons(desk) == {}


@pytest.mark.parametrize(("more", "way"), [("", "up"), (", range: [255, 0]", "down")])
def test_pickup_says_which_way_to_go(more, way):
    desk = Desk(f"- {{from: knobs cc 1, to: tb3 cutoff, takeover: pickup{more}}}", emulate=True)
    desk.play("tb3 cutoff = 200", "knobs cc 1 = 64")
    assert reasons(desk) == {"knobs cc 1": f"move it {way} to pick up cutoff at 200"}
    desk.play(f"knobs cc 1 = {127 if way == 'up' else 0}")
    assert reasons(desk) == {}


def test_a_range_that_the_present_effect_lacks():
    desk = Desk("- {from: knobs cc 1, to: tb3 efx1.slot2, range: [PAN, STEREO]}", emulate=True)
    on_the_panel(desk, "tb3", efx1_type="compressor")
    desk.play("knobs cc 1 = 9")
    assert "'PAN' is not one of its values" in reasons(desk)["knobs cc 1"]
    on_the_panel(desk, "tb3", efx1_type="delay", efx1_delay_switch="on")
    assert reasons(desk) == {}


@pytest.mark.parametrize("target", ["tb3 cutoff", "synth cc 7"])
def test_an_unplugged_target(target):
    desk, port = Desk(f"- {{from: knobs cc 1, to: {target}}}", emulate=True), target.split()[0]
    desk.play(f"{port} unplug", "knobs cc 1 = 9")
    assert reasons(desk) == {"knobs cc 1": f"{port} is unplugged"}
    desk.play(f"{port} plug", 1000)
    assert reasons(desk) == {}


def test_a_silent_instrument_is_told_from_one_that_answers_and_from_a_port_that_is_never_asked():
    rules = f"{SLOTS}\n- {{from: knobs cc 1, to: tb3 cutoff}}"
    silent, answering = Desk(rules), Desk(rules, emulate=True)
    silent.play("knobs cc 1 = 9", "knobs cc 16 = 9")
    assert [desk.engine.port("tb3").answers for desk in (silent, answering)] == [False, True]
    assert answering.engine.port("knobs").answers is None
    assert reasons(silent) == {
        "knobs cc 1": "tb3 does not answer; check that it is on, and cabled both ways",
        "knobs cc 16": "tb3 does not answer, and efx1.slot3 follows efx1.type, which is not known; "
        "set that first",
    }


def test_with_assume_one_cable_is_no_fault():
    ports = "ports: {knobs: {midi: K}, tb3: {midi: T, device: tb-3, assume: {efx1.type: delay}}}"
    desk = Desk(f"{ports}\nrules:\n{SLOTS}")
    assert desk.play("knobs cc 16 = 9").to("tb3") and reasons(desk) == {}


def test_gear_whose_active_sensing_stops_is_silent_until_it_starts_again():
    desk = Desk("- {from: knobs cc 1, to: piano master-volume}", emulate=True)
    desk.play("piano FE", 1000)
    assert desk.engine.port("piano").answers is False
    desk.play("piano FE")
    assert desk.engine.port("piano").answers is not False


def test_only_the_present_scenes_rules_are_listed():
    desk = Desk(f"rules: [{{from: knobs cc 1, to: scene b}}]\nscenes:\n a:\n  rules:\n  {SLOTS}\n b:", True)
    desk.play("knobs cc 16 = 9")
    assert list(reasons(desk)) == ["knobs cc 16"]
    desk.play("knobs cc 1 = 127")
    assert reasons(desk) == {}
