"""Active Sensing: on a MIDI cable, the only sign of an unplug or of being switched on."""

from tests.desk import Desk, tb3

FORWARD = "- {from: keys, to: synth}"


def test_when_it_stops_notes_and_pedals_are_let_go():
    desk = Desk(FORWARD)
    desk.play("keys FE", "keys 90 3C 64", "keys B0 40 7F", "keys FE", gap=0)
    assert desk.play(300) == []
    assert desk.play(300).to("synth") == ["B0 40 00", "80 3C 00"]
    assert "Active Sensing has stopped" in desk.engine.notices[-1]


def test_any_message_keeps_it_alive():
    desk = Desk(FORWARD)
    sent = desk.play("keys FE", "keys 90 3C 64", *["keys B0 01 01"] * 20, gap=290)
    assert "80 3C 00" not in sent.to("synth")
    assert desk.play(1000).to("synth") == ["80 3C 00"]


def test_after_it_stopped_silence_means_nothing_until_it_comes_again():
    desk = Desk(FORWARD)
    assert desk.play("keys FE", 1000, "keys 90 3C 64", 5000).to("synth") == ["90 3C 64"]
    assert desk.play("keys FE", 1000).to("synth") == ["80 3C 00"]


def test_an_instrument_that_is_switched_on_late_gets_its_scene_and_the_knobs_values():
    text = "rules: [{from: knobs cc 1, to: tb3 decay}]\nscenes: {a: {set: {tb3 program: 5}}}"
    desk = Desk(text, habits="sensing on=5s")
    desk.play("knobs cc 1 = 9")
    assert desk.play(6000).to("tb3") == ["C1 04", tb3("00 20 00 10", "09")]
    assert desk.emulators["tb3"].value("decay") == 9


def test_one_that_was_on_already_gets_its_scene_once():
    desk = Desk("scenes: {a: {set: {tb3 program: 5}}}", habits="sensing")
    assert [*desk.opening.to("tb3"), *desk.play(5000).to("tb3")] == ["C1 04"]


def test_a_synth_with_no_device_is_given_its_scene_too():
    desk = Desk("scenes: {a: {set: {synth program: 5, synth cc 74: 10}}}")
    assert desk.play("synth FE", 200).to("synth") == ["C0 04", "B0 4A 0A"]
