"""Buttons, encoders, takeover, wide controllers, conditions, glides and LFOs."""

import pytest

from tests.desk import Desk, box_desk


def values(sent):
    """Of the one-byte DT1s or the controllers that were sent."""
    return [event.payload[-3 if len(event.payload) > 3 else -1] for event in sent.events]


def cc(number, *sent):
    return [f"knobs cc {number} = {value}" for value in sent]


def test_hold_toggle_and_step():
    desk = Desk("""
        - {from: knobs cc 1, to: tb3 decay, mode: hold, range: [10, 20]}
        - {from: knobs cc 2, to: tb3 distortion.switch, mode: toggle}
        - {from: knobs cc 3, to: tb3 distortion.type, mode: step, step: -1, wrap: true}
    """)
    assert values(desk.play(*cc(1, 0, 30, 90, 127, 0))) == [20, 10]
    assert values(desk.play(*cc(2, 127, 0, 127, 127))) == [1, 0, 1]
    assert values(desk.play(*cc(3, 127, 0, 127))) == [24, 23]


def test_a_toggle_starts_from_the_instruments_value():
    desk = Desk("- {from: knobs cc 2, to: tb3 distortion.switch, mode: toggle}")
    assert values(desk.play("tb3 distortion.switch = on", *cc(2, 127))) == [0]


@pytest.mark.parametrize(
    ("events", "fired"),
    [
        ([*cc(1, 127), 100, *cc(1, 0)], [1]),
        ([*cc(1, 127), 600, *cc(1, 0)], [2]),
        ([*cc(1, 127), 50, *cc(1, 0), 100, *cc(1, 127), 50, *cc(1, 0)], [3]),
        ([*cc(1, 127, 0), 600, *cc(1, 127, 0)], [1, 1]),
        ([*cc(1, 127), "knobs unplug"], []),
    ],
)
def test_each_gesture_fires_alone(events, fired):
    desk = Desk("""
        - {from: knobs cc 1, to: daw cc 9, press: short, value: 1}
        - {from: knobs cc 1, to: daw cc 9, press: long, value: 2}
        - {from: knobs cc 1, to: daw cc 9, press: double, value: 3}
    """)
    assert values(desk.play(*events, 1000, gap=1)) == fired


@pytest.mark.parametrize(
    ("encoding", "ticks"), [("twos-complement", (2, 127)), ("offset", (66, 63)), ("sign-bit", (2, 65))]
)
def test_encoders(encoding, ticks):
    desk = Desk(f"- {{from: knobs cc 1, to: tb3 decay, encoder: {encoding}}}")
    assert values(desk.play(*cc(1, *ticks))) == [66, 65]


@pytest.mark.parametrize(("encoding", "sent"), [("twos-complement", [36]), ("offset", []), ("sign-bit", [])])
def test_what_64_means_to_each_encoder(encoding, sent):
    desk = Desk(f"- {{from: knobs cc 1, to: tb3 decay, encoder: {encoding}}}")
    assert values(desk.play("tb3 decay = 100", *cc(1, 64))) == sent


def test_no_tick_is_lost_to_pacing():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay, encoder: twos-complement}")
    sent = values(desk.play(*cc(1, *[1] * 50), 100, gap=0.5))
    assert sent[-1] == 114 and len(sent) < 10


def test_pickup_waits_to_cross_and_lets_go_when_the_value_changes():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay, takeover: pickup}")
    assert values(desk.play("tb3 decay = 60", *cc(1, 10, 40, 58, 61, 90))) == [61, 90]
    assert values(desk.play(1000, "tb3 decay = 20", *cc(1, 91, 50, 19))) == [19]


def test_pickup_is_not_met_by_the_choice_next_door():
    desk = Desk("- {from: knobs cc 1, to: tb3 distortion.type, takeover: pickup}")
    assert values(desk.play("tb3 distortion.type = Blues OD", *cc(1, 22, 23, 18, 12))) == [2]


def test_takeover_jumps_while_the_value_is_unknown():
    assert values(Desk("- {from: knobs cc 1, to: tb3 decay, takeover: pickup}").play(*cc(1, 10))) == [10]


def test_scale_moves_with_the_hand_and_meets_it_at_the_end():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay, takeover: scale}")
    sent = values(desk.play("tb3 decay = 100", *cc(1, *range(20, 128))))
    assert sent == list(range(101, 128))
    assert values(desk.play(*cc(1, 60))) == [60]


def test_a_14_bit_pair_is_one_value():
    desk = Desk("- {from: knobs cc 1 14bit, to: daw bend}")
    assert desk.play("knobs B0 01 40 21 05", "knobs B0 21 06") == ["daw E0 05 40", "daw E0 06 40"]
    alone = desk.play("knobs B0 01 10")
    assert (alone, alone.times) == (["daw E0 00 10"], [2203])


def test_an_lsb_first_pair():
    desk = Desk("- {from: knobs cc 1 14bit lsb-first, to: daw bend}")
    assert desk.play("knobs B0 21 05 01 40") == ["daw E0 05 40"]


def test_nrpn_out_stays_together_and_ends_with_a_null():
    sent = Desk("- {from: knobs cc 1, to: daw nrpn 300}").play(*cc(1, 127))
    assert sent.to("daw") == ["B0 63 02", "B0 62 2C", "B0 06 7F", "B0 26 7F", "B0 65 7F", "B0 64 7F"]


def test_an_nrpn_rule_keeps_its_bytes_and_others_pass():
    desk = Desk("""
        - {from: knobs nrpn 300 7bit, to: synth cc 9}
        - {from: knobs, to: daw, drop: [mapped]}
    """)
    assert desk.play("knobs B0 63 02 62 2C 06 11") == ["synth B0 09 11"]
    assert desk.play("knobs B0 62 2D 06 12").to("daw") == ["B0 63 02", "B0 62 2D", "B0 06 12"]


@pytest.mark.parametrize(
    ("when", "off", "on"),
    [
        ("knobs cc 9", "knobs cc 9 = 0", "knobs cc 9 = 127"),
        ("not knobs cc 9", "knobs cc 9 = 127", "knobs cc 9 = 0"),
        ("keys note C2", "keys note C2 = 0", "keys note C2 = 1"),
        ("knobs cc 9 = 10..20", "knobs cc 9 = 21", "knobs cc 9 = 20"),
        ("tb3 efx1.type = delay", "tb3 efx1.type = chorus", "tb3 efx1.type = delay"),
        ("tb3 distortion.switch", "tb3 distortion.switch = off", "tb3 distortion.switch = on"),
        ("ipad /shift = 0.7", "ipad /shift 0.6", "ipad /shift 0.7"),
        ("knobs program 5", "knobs program = 4", "knobs program = 5"),
        ("[drums pedal = 80..127, not keys note]", "drums pedal = 0", "drums pedal = 90"),
    ],
)
def test_conditions(when, off, on):
    desk = Desk(f"- {{from: knobs cc 1, to: daw cc 1, when: {when}}}")
    assert values(desk.play(off, *cc(1, 1), on, *cc(1, 2), off, *cc(1, 3))) == [2]


def test_a_value_called_off_is_off_whatever_its_number(tmp_path):
    rule = "{from: daw cc 1, to: daw cc 2, when: box a}"
    desk = box_desk(tmp_path, "a: {at: 00, raw: [0, 16], labels: {16: OFF}}", rule)
    assert values(desk.play("box a = off", "daw cc 1 = 1", "box a = 15", "daw cc 1 = 2")) == [2]


def test_glide_jumps_from_the_unknown_then_arrives_on_time():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay, glide: 200ms}")
    assert values(desk.play(*cc(1, 0))) == [0]
    sent = desk.play(*cc(1, 100), 500)
    assert values(sent) == list(range(5, 101, 5))
    assert sent.times[-1] == 2300
    assert desk.engine.next_due() == float("inf")


def test_a_glide_gives_way_to_any_other_change():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay, glide: 1s}\n- {from: knobs cc 2, to: tb3 decay}")
    assert values(desk.play(*cc(1, 0, 100), *cc(2, 77), 2000))[-1] == 77


def test_an_lfo_runs_only_while_it_applies():
    desk = Desk("- {from: lfo triangle 1hz, to: daw cc 1, when: knobs cc 9}")
    assert desk.opening == [] and desk.engine.next_due() == float("inf")
    sent = desk.play(*cc(9, 127), 895)
    assert values(sent)[0] == 0 and sent.times[values(sent).index(127)] == 2500
    desk.play(*cc(9, 0))
    assert desk.engine.next_due() == float("inf")


def test_an_lfo_follows_the_clock_from_start():
    desk = Desk("- {from: lfo square 1/4, to: daw cc 1, clock: keys}")
    sent = desk.play(*["keys F8"] * 5, "keys FA", *["keys F8"] * 25, gap=10)
    assert (values(sent), sent.times) == ([127, 0, 127], [2000, 2180, 2300])


def test_a_parameter_is_a_source_and_two_cannot_chase_each_other():
    desk = Desk("""
        - {from: tb3 decay, to: piano master-volume, range: [127, 0]}
        - {from: piano master-volume, to: tb3 decay}
    """)
    sent = desk.play("tb3 decay = 27")
    assert values(sent) == [100] and sent.to("tb3") == []


def test_a_step_wraps_within_its_range():
    desk = Desk("- {from: knobs cc 1, to: daw cc 9, mode: step, wrap: true, range: [10, 12]}")
    assert values(desk.play(*cc(1, 127, 0) * 3)) == [12, 10, 11]


def test_a_toggle_takes_the_exact_middle_as_off():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay, mode: toggle, range: [10, 20]}")
    assert values(desk.play("tb3 decay = 15", *cc(1, 127))) == [20]


def test_a_new_glide_starts_from_a_value_that_was_set_meanwhile():
    desk = Desk("- {from: knobs cc 1, to: daw cc 9, glide: 100ms}\n- {from: knobs cc 2, to: daw cc 9}")
    desk.play(*cc(1, 0, 50), gap=15)
    assert values(desk.play(*cc(2, 100), *cc(1, 110), 500, gap=0)) == list(range(100, 111))
