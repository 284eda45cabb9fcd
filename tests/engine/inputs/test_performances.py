"""What must hold for every recorded performance."""

import random

import pytest

from bridge.devices.drum_maps import built_in_maps
from tests.drumming import HIHAT_NOTES, answers, is_hit, kit, left_on, shipped, through

PADS = [
    "all: {threshold: 40, retrigger: 90ms, crosstalk: 60%}",
    "snare: {velocity: {range: [0, 90], curve: exp}, retrigger: 30ms}",
    "hihat: {stomp-guard: true, threshold: 25}",
    "kick: {velocity: 100}",
    "ride: {crosstalk: 90%}",
]
PEDALS = ["", "input: [0, 90], thin: 40ms", "input: [90, 0], curve: s, thin: hits", "jitter: 4, thin: 1s"]
MAPS = [
    *built_in_maps(),
    "{hihat.bow: {0: 46, 20: 23, 60: 42}, hihat.edge: {0: 46, 50: 42}, choke ride: 38}",
    "{base: gm, tom1: 38, tom2: 38, ride: 38, kick: 38}",
]
FILTERS = ["", "drop: [pedal]", "drop: [pad tom1, choke]", "only: [pad]", "transpose: 50", "velocity: 1"]


@pytest.mark.parametrize("device", ["", "td-17"])
def test_plain_forwarding_is_byte_for_byte_in_order_and_on_time(performances, device):
    for path, messages in performances.items():
        assert through(kit(device=device), messages) == messages, path.name


@pytest.mark.parametrize("turn", range(4))
def test_no_mix_of_filters_and_maps_leaves_a_note_on_or_delays_a_hit(performances, turn):
    dice = random.Random(turn)
    for number, (path, messages) in enumerate(performances.items()):
        pads = ", ".join(dice.sample(PADS, dice.randint(0, len(PADS))))
        rule = f"map: {MAPS[(number + 5 * turn) % len(MAPS)]}, {dice.choice(FILTERS)}"
        text = kit(f"pads: {{{pads}}}, pedal: {{{PEDALS[turn]}}}", rule.rstrip(", "))
        each, sent = answers(text, messages)
        assert not left_on(sent), (path.name, text)
        at_once = 0
        for (_, message), answer in zip(messages, each, strict=True):
            hits = sum(map(is_hit, answer))
            assert hits <= (is_hit(message) or message[0] == 0xA9), (path.name, text)
            at_once += hits
        assert at_once == sum(is_hit(message) for _, message in sent) > 0, (path.name, text)


def pedal_at_each_hihat_note(sent):
    position, met = None, []
    for time, message in sent:
        if message[:2] == b"\xb9\x04":
            position = message[2]
        elif is_hit(message) and message[1] in HIHAT_NOTES:
            met.append((time, message, position))
    return met


def positions(sent):
    return [message[2] for _, message in sent if message[:2] == b"\xb9\x04"]


@pytest.mark.parametrize("thin", ["40ms", "hits"])
def test_thinning_keeps_the_position_that_each_hihat_note_meets(performances, thin):
    heard = passed = 0
    for path, messages in performances.items():
        sent = through(kit(f"pedal: {{thin: {thin}}}"), messages)
        assert pedal_at_each_hihat_note(sent) == pedal_at_each_hihat_note(messages), path.name
        assert thin == "hits" or positions(sent)[-1] == positions(messages)[-1]
        heard, passed = heard + len(positions(messages)), passed + len(positions(sent))
    print(f"thin: {thin} passes {passed} of {heard} positions")
    assert passed < heard


def test_thinning_a_shaped_pedal_keeps_them_too(performances):
    pedal = "pedal: {{input: [0, 90], curve: log, jitter: 3{}}}"
    for path, messages in performances.items():
        full, thinned = (through(kit(pedal.format(thin)), messages) for thin in ("", ", thin: 100ms"))
        assert pedal_at_each_hihat_note(thinned) == pedal_at_each_hihat_note(full), path.name


def test_general_midi_gets_every_hit_on_a_note_that_it_has(performances):
    for path, messages in performances.items():
        hits = [(time, m) for time, m in through(shipped("td-17-to-gm"), messages) if is_hit(m)]
        assert [(time, m[2]) for time, m in hits] == [(time, m[2]) for time, m in messages if is_hit(m)]
        assert all(35 <= message[1] <= 81 for _, message in hits), path.name
